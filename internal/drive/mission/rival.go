package mission

import (
	"fmt"
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/perceive"
)

const (
	touchGap = 0.1  // metres from an object, within which the collision monitor or a costmap may hold the robot fast
	leeway   = 0.15 // metres more, at which neither does

	// briefTime is the longest that a robot with a good path waits for a better one.
	briefTime = 300 * time.Millisecond
)

// Rival is the answer of the planner that pamo::Planner wraps.
type Rival struct {
	Exists bool         // the plugin wraps a planner
	Path   []geom.Pose  // empty if that has failed
	Sensed []geom.Point // the costmap's marks
}

// effort is how much searching a request is worth.
type effort uint8

const (
	fullSearch  effort = iota
	briefSearch        // Nav2 can do without a plan, so it must not be kept waiting
	hintSearch         // only to name the thing to click
	noSearch
)

// contest is how the rival's path stands before any search.
type contest struct {
	effort    effort
	leastGain float64 // seconds that a push must save

	// duration is the seconds that the path takes. It is infinite if there is none, or one that only gets round an
	// object by not knowing of it.
	duration float64

	robot    *geom.Outline
	holdGap  float64 // metres; touchGap, or what the stop zone needs
	movables []geom.Body
	imprints []geom.Body // if there is no path, where Nav2's map may still show an object that has left
	caught   bool        // the robot stands at an object, and only pamo can get it away
	mayLook  bool        // a camera is to be led to what is in the way, since Nav2's recoveries may never turn it there
}

// weighRival decides on the search, and adds to the world what only Nav2's other sensors have seen.
func (q *inquiry) weighRival(now time.Time, world *perceive.Snapshot, settings *Settings, seeksShortcut bool) error {
	c, state, path := &q.contest, &q.trip.nav2, q.Rival.Path
	err := c.measure(world.Scene, path)
	if err != nil {
		return err
	}
	stranded := !q.Aside && len(path) == 0
	c.leastGain, c.holdGap = settings.MinGain, max(touchGap, settings.StopGap)
	c.mayLook = stranded && worthLooking(world, q.Options.Budget)
	// A robot that merely drives close past an object is left alone.
	c.caught = c.near(world.Start, c.movables, 0) && (state.requests == 1 || state.engaged || len(path) == 0)
	state.touched = state.touched || c.caught

	promising := c.caught || c.beatable(world.Scene)
	switch {
	case !q.Rival.Exists, state.following, promising && math.IsInf(c.duration, 1):
		c.effort = fullSearch
	case promising, c.mayLook, stranded && len(c.imprints) > 0:
		c.effort = briefSearch
	case stranded && anyFound(world), seeksShortcut:
		c.effort = hintSearch
	default:
		c.effort = noSearch
	}
	if c.effort > briefSearch || state.touched { // a pushed object leaves marks behind it in the costmap
		return nil
	}
	points, err := unexplained(world.WithMarks(world.Marks), q.Rival.Sensed)
	world.Marks = slices.Clip(world.Marks)
	for _, point := range points {
		world.Marks = append(world.Marks, perceive.Mark{Point: point, Inspected: now})
	}
	return err
}

func (c *contest) timeLimit(most time.Duration) time.Duration {
	if c.effort == fullSearch {
		return most
	}
	return min(most, briefTime)
}

// prefers reports whether a plan, which may be empty, is to be driven in place of the rival's path.
func (q *inquiry) prefers(plan Plan) bool {
	c, state := &q.contest, &q.trip.nav2
	anyPush := slices.ContainsFunc(plan.Segments, route.Segment.IsPush)
	faster := plan.Duration+c.leastGain < c.duration
	switch {
	case len(plan.Poses) == 0 || c.effort > briefSearch:
		state.following = false
		return false
	case c.caught, anyPush && (state.following || faster), len(q.Rival.Path) == 0 && c.passes(plan, c.imprints):
		state.following = true
	default:
		// After a push, the way may squeeze past the object, or be closed by the costmap's old marks of it.
		state.following = state.touched && (state.following && c.passes(plan, c.movables) || math.IsInf(c.duration, 1))
	}
	state.engaged = state.engaged || state.following
	return state.following || !q.Rival.Exists || c.mayLook && plan.Provisional
}

// rivalStands reports whether the rival's answer is better than pamo's failure. After a push the wrapped planner finds
// its start occupied, which Nav2's tree would not try to recover from.
func (q *inquiry) rivalStands() bool {
	return q.Rival.Exists && (len(q.Rival.Path) > 0 || !q.trip.nav2.engaged)
}

// measure judges a path, which may be empty.
func (c *contest) measure(scene floor.Scene, path []geom.Pose) (err error) {
	c.robot, err = floor.CheckRobot(scene.Robot)
	if err != nil {
		return err
	}
	c.movables, err = movables(scene)
	if err != nil {
		return err
	}
	if len(path) == 0 {
		c.duration = math.Inf(1)
		c.imprints, err = bodiesOf(scene.Imprints)
		return err
	}
	// Nav2's planners keep the inscribed radius from a costmap's cells, which show an object only roughly.
	crosses := func(object geom.Body) bool {
		return slices.ContainsFunc(path, func(pose geom.Pose) bool { return object.Distance(pose.Point()) < c.robot.Core/2 })
	}
	if slices.ContainsFunc(c.movables, crosses) {
		c.duration = math.Inf(1)
		return nil
	}
	for i := 1; i < len(path); i++ {
		c.duration += geom.Distance(path[i-1].Point(), path[i].Point()) / scene.Robot.Speed
	}
	return nil
}

// beatable reports whether any plan with a push could be faster than the path by the least gain.
func (c *contest) beatable(scene floor.Scene) bool {
	start, goal := scene.Start.Point(), scene.Goal.Point()
	return slices.ContainsFunc(c.movables, func(object geom.Body) bool {
		via := object.Distance(start) + object.Distance(goal) - 2*c.robot.Reach
		return max(via, geom.Distance(start, goal))/scene.Robot.Speed+c.leastGain < c.duration
	})
}

// near reports whether the robot is within some spare metres of being held fast by one of some bodies.
func (c *contest) near(pose geom.Pose, bodies []geom.Body, spare float64) bool {
	robot := geom.Place(c.robot, pose)
	return slices.ContainsFunc(bodies, func(body geom.Body) bool { return !geom.Apart(robot, body, c.holdGap+spare) })
}

// passes reports whether a plan comes so near one of some bodies that Nav2 may not drive it.
func (c *contest) passes(plan Plan, bodies []geom.Body) bool {
	return slices.ContainsFunc(plan.Poses, func(pose geom.Pose) bool { return c.near(pose, bodies, leeway) })
}

// movables returns the objects of a scene that may be pushed.
func movables(scene floor.Scene) ([]geom.Body, error) {
	return bodiesOf(slices.DeleteFunc(slices.Clone(scene.Objects), func(o floor.Object) bool { return o.Fixed }))
}

func bodiesOf(objects []floor.Object) ([]geom.Body, error) {
	var bodies []geom.Body
	for _, object := range objects {
		body, err := geom.NewBody(object.Shape, object.Pose)
		if err != nil {
			return nil, fmt.Errorf("object %q: %w", object.ID, err)
		}
		bodies = append(bodies, body)
	}
	return bodies, nil
}
