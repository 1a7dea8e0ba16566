// Package planner plans paths for a robot that may push things out of its way.
//
// It implements RC-PAMO*, MO-PAMO* and H-PAMO* from Ren et al., "Search-Based Path Planning in Interactive
// Environments among Movable Obstacles", behind one call, [Solve]. It knows nothing of ROS, files or clocks.
// Units are metres, radians and seconds, and y is up.
package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
)

// Algorithm names a search.
type Algorithm string

// The searches.
const (
	Hybrid Algorithm = "hybrid" // H-PAMO*: arcs and real physics, on floors only; it proves nothing
	RC     Algorithm = "rc"     // RC-PAMO*: the fastest plan within the push budget
	MO     Algorithm = "mo"     // MO-PAMO*: the Pareto front of time against pushing
)

// DefaultMemoryLimit is the bytes that a search may use unless a request says otherwise.
const DefaultMemoryLimit = 1 << 30

// Request is a problem and how to solve it. Exactly one of Floor and Grid is set; all else is optional.
type Request struct {
	Floor *Floor
	Grid  *Grid

	Algorithm   Algorithm // by default Hybrid on a floor and RC on a grid
	MaxPush     *float64  // the most metres driven while pushing; nil is unlimited
	MemoryLimit int64     // bytes; 0 is DefaultMemoryLimit
	Hybrid      HybridOptions

	// Explain spends more of the context's time, when there is no plan, on finding the result's Obstruction.
	Explain bool
}

// Result is what a search found. It has plans exactly when its status is Optimal or Feasible.
type Result struct {
	Status      Status
	Plans       []Plan // one, or for MO the front from fastest to least pushing
	Expansions  int64
	Unreachable bool        // with NoPath: that is proved, and not only the end of the search's own steps
	OutOfMemory bool        // with Timeout: the memory limit ended the search, and not the context
	Obstruction Obstruction // why there is no plan, as far as that is known
}

// Solve plans until it is done or the context ends, and then returns the best that it has. The same request
// gives the same result unless the context cuts it short. Solve changes nothing in the request, and may be
// called concurrently.
//
// Finding no plan is a result, not an error. An error means that the request cannot be planned, and wraps one
// of this package's Err values.
func Solve(ctx context.Context, request Request) (Result, error) {
	request.MemoryLimit = cmp.Or(request.MemoryLimit, DefaultMemoryLimit)
	if err := request.check(); err != nil {
		return Result{}, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if request.Grid != nil {
		result, err := solveGrid(ctx, request)
		result.OutOfMemory = result.Status == Timeout && ctx.Err() == nil
		return result, err
	}
	return solveFloor(ctx, request)
}

func (r Request) check() error {
	switch {
	case (r.Floor == nil) == (r.Grid == nil):
		return fmt.Errorf("it needs either a floor or a grid")
	case r.Algorithm != "" && r.Algorithm != Hybrid && r.Algorithm != RC && r.Algorithm != MO:
		return fmt.Errorf("the algorithm %q is none of hybrid, rc and mo", r.Algorithm)
	case r.Algorithm == Hybrid && r.Grid != nil:
		return fmt.Errorf("the hybrid algorithm needs a floor; a grid takes rc or mo")
	case !(r.pushBudget() >= 0):
		return fmt.Errorf("the push budget is %v, and must be 0 or more", r.pushBudget())
	case r.MemoryLimit < 0:
		return fmt.Errorf("the memory limit is %d, and must be 0 or more", r.MemoryLimit)
	}
	return r.Hybrid.check()
}

// pushBudget is MaxPush, or infinity.
func (r Request) pushBudget() float64 {
	if r.MaxPush == nil {
		return math.Inf(1)
	}
	return *r.MaxPush
}
