package grid

import (
	"context"
	"slices"
)

// Obstruction says why a problem has no path, as far as that is quickly found.
type Obstruction struct {
	// WallsAlone is set if there is no path even without objects.
	WallsAlone bool
	// Objects are the cells of a few objects without which there is a path within the budget.
	Objects []int
	// LeastPushes, if positive, is the least budget for which a path was found.
	LeastPushes int
}

// The effort of an explanation is counted in expansions, so that it is the same on
// every run. Setting up a search counts as one for every cellsPerExpansion cells.
const (
	budgetEffort      = 120_000
	objectsEffort     = 40_000
	cellsPerExpansion = 32
)

// Explain looks into a problem that Solve has proved to have no path.
func Explain(ctx context.Context, problem Problem, options Options) Obstruction {
	l := newLimits(ctx, options.MemoryLimit)
	objects, open := fewestObjects(problem, l)
	if !open {
		return Obstruction{WallsAlone: !l.over}
	}
	options.Front = false
	obstruction := Obstruction{Objects: indispensable(ctx, problem, options, objects)}
	if options.MaxPushes >= 0 {
		// With a push slower than any walk, the fastest path has the fewest pushes.
		problem.MoveTime, problem.PushTime, options.MaxPushes = 1, 1<<32, Unlimited
		if p := attempt(ctx, problem, options, budgetEffort); len(p.archive.plans) > 0 {
			obstruction.LeastPushes = p.archive.plans[0].Pushes
		}
	}
	return obstruction
}

// attempt runs the prover alone, for a limited number of expansions.
func attempt(ctx context.Context, problem Problem, options Options, expansions int64) *prover {
	l := newLimits(ctx, options.MemoryLimit)
	b, ok := newBoard(problem, l)
	if !ok {
		return &prover{}
	}
	p := newProver(b, options, l)
	p.prove(expansions, func() { l.over = true })
	return p
}

// indispensable takes objects whose removal opens a path, and puts back each one
// that the robot can be shown to cope with.
func indispensable(ctx context.Context, problem Problem, options Options, objects []int) []int {
	problem.Cells = slices.Clone(problem.Cells)
	for _, cell := range objects {
		problem.Cells[cell] = Free
	}
	effort := int64(objectsEffort)
	return slices.DeleteFunc(objects, func(cell int) bool {
		if effort -= int64(len(problem.Cells) / cellsPerExpansion); effort <= 0 || ctx.Err() != nil {
			return false
		}
		problem.Cells[cell] = Object
		p := attempt(ctx, problem, options, 1+effort/2)
		effort -= p.stats.Expansions
		if len(p.archive.plans) == 0 {
			problem.Cells[cell] = Free
		}
		return len(p.archive.plans) > 0
	})
}

// fewestObjects returns the objects on a route that crosses the fewest, in the order
// met. It reports false if walls or a limit stop it.
func fewestObjects(p Problem, l *limits) (objects []int, open bool) {
	toward := allocate[int32](len(p.Cells), l) // by cell: the next one toward the goal, plus 1
	if toward == nil {
		return nil, false
	}
	toward[p.Goal] = int32(p.Goal) + 1
	// Each layer is the cells behind one more object.
	for layer := []int32{int32(p.Goal)}; len(layer) > 0 && toward[p.Start] == 0; {
		var behind []int32
		for ; len(layer) > 0 && !l.tick(); layer = layer[1:] {
			cell := int(layer[0])
			column := cell % p.Width
			inside := [4]bool{column > 0, cell >= p.Width, column < p.Width-1, cell+p.Width < len(p.Cells)}
			for i, next := range [4]int{cell - 1, cell - p.Width, cell + 1, cell + p.Width} {
				if !inside[i] || toward[next] != 0 || p.Cells[next] == Wall {
					continue
				}
				if toward[next] = int32(cell) + 1; p.Cells[next] == Object {
					behind = append(behind, int32(next))
				} else {
					layer = append(layer, int32(next))
				}
			}
		}
		layer = behind
	}
	if toward[p.Start] == 0 {
		return nil, false
	}
	for cell := p.Start; cell != p.Goal; {
		if cell = int(toward[cell]) - 1; p.Cells[cell] == Object {
			objects = append(objects, cell)
		}
	}
	return objects, true
}
