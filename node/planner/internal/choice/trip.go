package choice

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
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

	Following bool // pamo's plan was the last choice
	Engaged   bool // or any earlier one
	Touched   bool // the robot has been at an object on it
}

// Question is one request: its scene, which starts at the robot, and what is known before any search.
type Question struct {
	Primary
	robot     *geom.Outline
	movables  []geom.Body
	leastGain float64
	caught    bool // the robot stands at an object, and only pamo can get it away
}

// Ask takes a request and the wrapped planner's path. It reports whether a plan is worth searching for.
func (t *Trip) Ask(now time.Time, scene floor.Scene, path []geom.Pose, leastGain float64) (q Question, search bool, err error) {
	q.leastGain = leastGain
	if q.robot, err = floor.CheckRobot(scene.Robot); err != nil {
		return q, false, err
	}
	if q.movables, err = movables(scene); err != nil {
		return q, false, err
	}
	q.Primary = q.measure(scene, path)
	fresh := t.asked.IsZero() || geom.Distance(t.goal, scene.Goal.Point()) > sameGoal || now.Sub(t.asked).Abs() > longestPause
	if fresh {
		*t = Trip{goal: scene.Goal.Point()}
	}
	t.asked = now
	// A robot that merely drives close past an object is left alone.
	q.caught = q.near(scene.Start, touchGap) && (fresh || t.Engaged || len(path) == 0)
	t.Touched = t.Touched || q.caught
	return q, q.Beatable || q.caught || t.Following, nil
}

// Choose reports whether a plan is to be driven in place of the wrapped planner's path. It may be empty.
func (t *Trip) Choose(q Question, plan route.Plan) bool {
	pushes := slices.ContainsFunc(plan.Segments, route.Segment.IsPush)
	switch {
	case len(plan.Poses) == 0:
		t.Following = false
	case q.caught, pushes && (t.Following || plan.Duration+q.leastGain < q.Duration):
		t.Following = true
	default:
		// After a push, the way may squeeze past the object, or be closed by the costmap's old marks of it.
		squeezes := slices.ContainsFunc(plan.Poses, func(pose geom.Pose) bool { return q.near(pose, clearGap) })
		t.Following = t.Touched && (t.Following && squeezes || math.IsInf(q.Duration, 1))
	}
	t.Engaged = t.Engaged || t.Following
	return t.Following
}

func (q Question) near(pose geom.Pose, gap float64) bool {
	robot := geom.Place(q.robot, pose)
	return slices.ContainsFunc(q.movables, func(object geom.Body) bool { return !geom.Apart(robot, object, gap) })
}
