package choice

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

const (
	// In metres.
	touchGap = 0.1  // from an object, within which the collision monitor or a costmap may hold the robot fast
	clearGap = 0.25 // at which neither does
	sameGoal = 0.01

	longestPause = 30 * time.Second // between two requests of one trip
)

// Trip chooses for a navigator that asks for the way to the same goal again and again. Its zero value is ready.
type Trip struct {
	goal  geom.Point
	asked time.Time

	following bool // pamo's plan was the last choice
	Engaged   bool // or any earlier one
	Touched   bool // the robot has been at an object on it
}

// Request is one call of pamo::Planner.
type Request struct {
	Now        time.Time
	World      *perceive.Snapshot
	FromRobot  bool        // the world's start is the robot, and not a later leg's
	HasPrimary bool        // there is a wrapped planner
	Path       []geom.Pose // its answer, if it has one
	MayPush    bool        // the push budget is not zero
	LeastGain  float64     // seconds that a push must save
}

// Search is how much searching a request is worth.
type Search int

// From the least to the most.
const (
	NoSearch Search = iota
	Hint            // only for its failure, which names the thing to click
	Brief           // Nav2 can do without a plan, so it must not be kept waiting
	Full
)

// Question is a request, with what is known before any search.
type Question struct {
	Request
	Primary
	Search Search

	robot    *geom.Outline
	movables []geom.Body
	caught   bool // the robot stands at an object, and only pamo can get it away
}

// Ask takes a request, and decides on the search.
func (t *Trip) Ask(r Request) (q Question, err error) {
	scene := r.World.Scene
	q.Request = r
	if q.robot, err = floor.CheckRobot(scene.Robot); err != nil {
		return q, err
	}
	if q.movables, err = movables(scene); err != nil {
		return q, err
	}
	q.Primary = q.measure(scene, r.Path)
	fresh := t.asked.IsZero() || geom.Distance(t.goal, scene.Goal.Point()) > sameGoal || r.Now.Sub(t.asked).Abs() > longestPause
	if fresh {
		*t = Trip{goal: scene.Goal.Point()}
	}
	t.asked = r.Now
	// A robot that merely drives close past an object is left alone.
	q.caught = q.near(scene.Start, touchGap) && (fresh || t.Engaged || len(r.Path) == 0)
	t.Touched = t.Touched || q.caught

	promising := q.Beatable || q.caught
	switch {
	case !r.HasPrimary || t.following || promising && math.IsInf(q.Duration, 1):
		q.Search = Full
	case promising || q.mayLook():
		q.Search = Brief
	case q.stranded() && slices.ContainsFunc(r.World.Tracked, func(o track.Object) bool { return o.Status == track.Found }):
		q.Search = Hint
	}
	return q, nil
}

// stranded reports whether the wrapped planner has no path for the robot.
func (r Request) stranded() bool { return r.FromRobot && len(r.Path) == 0 }

// mayLook reports whether to lead a camera to what is in the way. Nav2's recoveries turn the robot at random, and
// may never do so.
func (r Request) mayLook() bool { return r.stranded() && r.MayPush && r.World.Watched }

// Choose reports whether a plan is to be driven in place of the wrapped planner's path. It may be empty.
func (t *Trip) Choose(q Question, plan mission.Plan) bool {
	pushes := slices.ContainsFunc(plan.Segments, route.Segment.IsPush)
	switch {
	case len(plan.Poses) == 0:
		t.following = false
		return false
	case q.caught, pushes && (t.following || plan.Duration+q.LeastGain < q.Duration):
		t.following = true
	default:
		// After a push, the way may squeeze past the object, or be closed by the costmap's old marks of it.
		squeezes := slices.ContainsFunc(plan.Poses, func(pose geom.Pose) bool { return q.near(pose, clearGap) })
		t.following = t.Touched && (t.following && squeezes || math.IsInf(q.Duration, 1))
	}
	t.Engaged = t.Engaged || t.following
	return t.following || !q.HasPrimary || q.mayLook() && plan.Provisional
}

func (q Question) near(pose geom.Pose, gap float64) bool {
	robot := geom.Place(q.robot, pose)
	return slices.ContainsFunc(q.movables, func(object geom.Body) bool { return !geom.Apart(robot, object, gap) })
}
