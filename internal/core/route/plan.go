// Package route is what every search returns: plans, and how the search ended.
package route

import (
	"math"

	"pamo/internal/core/geom"
)

// Status says what a search found out.
type Status string

// The ways that a search can end.
const (
	Optimal  Status = "optimal"  // proved best; for a Pareto front, all of it
	Feasible Status = "feasible" // legal, but not proved best
	NoPath   Status = "no_path"  // the search space is exhausted
	Timeout  Status = "timeout"  // the context ended or memory ran out before any plan was found
)

// Outcome is the whole answer of a search.
type Outcome struct {
	Status      Status
	Plans       []Plan // one, or a front from fastest to least pushing
	Expansions  int64
	Unreachable bool // with NoPath: no plan exists, however finely one searches

	// Undelivered says why objects could not be taken to their places, by their ids.
	Undelivered map[string]string
}

// Plan is a path from the start to the goal, with its pushes.
type Plan struct {
	Optimal      bool    // proved best, or to be on the Pareto front
	Length       float64 // metres driven
	Duration     float64 // seconds, at the robot's speeds
	PushDistance float64 // metres driven while pushing

	// Delicate says that the hybrid search did not see the pushes go well under every other mass and friction that it
	// tries: one jammed or wedged, or time ran out. It found no better plan, so watch the pushes.
	Delicate bool

	// Penalties are what the hybrid search minimised beside the Duration.
	Penalties Penalties

	// Cost is what an exact search minimised: the time on its grid or lattice, in seconds.
	// No plan that pushes as little or less costs less than LowerBound. Both are 0 from the hybrid search.
	Cost, LowerBound float64

	// On a grid, Moves has one letter a step: l, u, r or d, and a capital for a push.
	Steps, Pushes int
	Moves         string

	// On a floor, neighbouring Poses are at most 0.1 m and 0.2 rad apart, and joined by an arc, a straight
	// or a turn on the spot. Yaw is where the robot faces, also in reverse.
	Poses    []geom.Pose
	Segments []Segment // they cover Poses, and neighbours share their end pose
}

// Penalties are the parts of a plan's cost beyond its duration, in seconds. A plan that takes longer may cost less.
type Penalties struct {
	Touches   float64 // the touch cost, for each object in each push
	Pushes    float64 // for pushes that may go wrong: long, cramped, off square, rubbing, turning, onto unseen floor, or ending in a passage
	Rollouts  float64 // for those that did go wrong under another friction or mass
	Stops     float64 // for turns on the spot and reversals between pushes
	Clearance float64 // for driving near walls and objects between pushes
}

// Total returns the sum of the parts.
func (p Penalties) Total() float64 { return p.Touches + p.Pushes + p.Rollouts + p.Stops + p.Clearance }

func (p Penalties) plus(q Penalties) Penalties {
	return Penalties{p.Touches + q.Touches, p.Pushes + q.Pushes, p.Rollouts + q.Rollouts, p.Stops + q.Stops, p.Clearance + q.Clearance}
}

// Segment is a stretch of a plan. It is a push if it has objects, and a free move if not.
type Segment struct {
	First, Last int // indices into the plan's poses
	Objects     []Track
}

// IsPush reports whether objects move during the segment.
func (s Segment) IsPush() bool { return len(s.Objects) > 0 }

// Track is how one object moves during a push: it has a pose for each of the robot's from First to Last.
type Track struct {
	ID    string
	Poses []geom.Pose
}

// PivotOf returns the hinge of a track that is the swing of a door's leaf: one that turns about a point on its own -x axis.
// A plan's message says no more of a door than that.
func PivotOf(t Track) (pivot geom.Point, swings bool) {
	const leastTurn, precision = 0.02, 1e-4 // radians, and metres
	first, last := t.Poses[0], t.Poses[len(t.Poses)-1]
	turn := math.Abs(geom.Turn(first.Yaw, last.Yaw))
	if turn < leastTurn {
		return pivot, false
	}
	arm := geom.Point{X: -geom.Distance(first.Point(), last.Point()) / (2 * math.Sin(turn/2))}
	pivot = geom.Apply(first, arm)
	for _, pose := range t.Poses {
		if geom.Distance(geom.Apply(pose, arm), pivot) > precision {
			return pivot, false
		}
	}
	return pivot, -arm.X > precision
}

// Transform takes a plan from a frame's own axes to those that the frame is given in.
func Transform(plan *Plan, frame geom.Pose) {
	compose := func(poses []geom.Pose) {
		for i, pose := range poses {
			poses[i] = geom.Compose(frame, pose)
		}
	}
	compose(plan.Poses)
	for _, segment := range plan.Segments {
		for _, track := range segment.Objects {
			compose(track.Poses)
		}
	}
}
