package mission

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// plansKept is how many earlier answers are still recognised by their poses.
const plansKept = 8

// Cache answers a navigator that asks for the way to the same goal every second or so, and drives the robot itself.
// It is safe for concurrent use.
type Cache struct {
	mutex    sync.Mutex
	settings Settings
	trip     *trip
	goals    []geom.Pose // the last is the goal, and the others are on the way
	asked    time.Time
	answers  []answer // newest first
}

// answer is a plan as it was given out, and as it is now.
type answer struct {
	poses []geom.Pose
	*held
}

// NewCache returns a cache that has not been asked. What the robot learns of objects goes to the tracker.
func NewCache(settings Settings, objects *track.Tracker) *Cache {
	first := newTrip(objects, time.Time{})
	return &Cache{settings: settings, trip: &first}
}

// Configure changes the settings.
func (c *Cache) Configure(settings Settings) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.settings = settings
}

// Restart makes the next request begin a trip, even if its goal is the same.
func (c *Cache) Restart() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.goals = nil
}

// Report takes a follower's report, on whichever plan.
func (c *Cache) Report(now time.Time, report follow.Progress) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.trip.hear(now, report)
}

// Watch repairs the plan that is being driven, between requests. It returns the revision for the follower, if there
// is one, and holds the robot short of a fault until the next request finds another way.
func (c *Cache) Watch(now time.Time, world perceive.Snapshot) *follow.Revision {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	t := c.trip
	if t.plan == nil || !t.guided(now) {
		return nil
	}
	if fault := t.review(now, &world); fault != nil {
		return t.plan.revise(t.plan.shortOf(fault.Pose, standoff), fault.Why)
	}
	return t.plan.revise(0, "")
}

// Driven reports whether a follower is driving the last answer.
func (c *Cache) Driven(now time.Time) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.trip.plan != nil && c.trip.guided(now)
}

// Answer returns the way from the robot, at the world's start, by way of some poses to its goal.
// While its last answer works, that is the rest of the same plan, repaired, under the same id.
// The budget covers all requests for one goal.
func (c *Cache) Answer(ctx context.Context, now time.Time, world perceive.Snapshot, via []geom.Pose, budget float64, solve Solver) (Plan, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	t := c.tripTo(now, append(slices.Clone(via), world.Goal))
	if t.plan != nil && !c.works(now, &world) {
		t.abandon()
	}
	if t.plan != nil && (t.plan.nearPush(t.plan.at) || !t.worthSearching(now, &world)) {
		return c.give(t.plan), nil
	}

	search := t.search(now, &world, t.left(budget), t.plan == nil)
	c.mutex.Unlock()
	found, err := search.Run(ctx, solve)
	c.mutex.Lock()
	switch h := t.plan; {
	case h != nil && (err != nil || h.nearPush(h.at) || !t.better(&found, h.at, c.settings)):
		return c.give(h), nil
	case err != nil:
		t.obstacles = nil // only a look can tell whether they are still there
		return Plan{}, err
	}
	if err := t.adopt(found, t.plan != nil); err != nil {
		return Plan{}, err
	}
	return c.give(t.plan), nil
}

// tripTo goes on with the last trip if the goals are those that it has left, and begins another if not.
func (c *Cache) tripTo(now time.Time, goals []geom.Pose) *trip {
	passed, pause := len(c.goals)-len(goals), now.Sub(c.asked)
	if passed < 0 || !slices.EqualFunc(c.goals[passed:], goals, samePose) || pause < 0 || pause > c.settings.Patience {
		next := newTrip(c.trip.objects, now)
		c.trip = &next
	}
	c.goals, c.asked = goals, now
	return c.trip
}

func (c *Cache) works(now time.Time, world *perceive.Snapshot) bool {
	t := c.trip
	if t.givenUp() || !t.locate(now, world.Start) {
		return false
	}
	fault := t.review(now, world)
	return fault == nil || !t.certain(now, fault)
}

// give returns the rest of a plan, and remembers it as it is now.
func (c *Cache) give(h *held) Plan {
	if len(c.answers) == 0 || &c.answers[0].poses[0] != &h.Poses[0] {
		c.answers = slices.Insert(c.answers[:min(len(c.answers), plansKept-1)], 0, answer{h.Poses, h})
	}
	return h.remainder()
}

// Remember makes a plan that was found without Answer known to InvalidPoses, so that its pushes count as planned.
func (c *Cache) Remember(found Found) {
	if len(found.Plan.Poses) == 0 {
		return
	}
	h, err := hold(found)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err == nil {
		c.give(h)
	}
}

// InvalidPoses returns where a path cannot be driven, from the pose nearest to the robot on. For one of the cache's
// own answers that is the first fault in the plan, whose pushes are none. For any other it is every pose
// at which the robot would be in a wall or an object.
func (c *Cache) InvalidPoses(known perceive.Snapshot, poses []geom.Pose) ([]int, error) {
	if bad, own := c.checkOwn(&known, poses); own {
		return bad, nil
	}
	scene := known.WithMarks(known.Marks)
	world, err := floor.Survey(scene)
	if err != nil {
		return nil, err
	}
	first := 0
	for i, pose := range poses {
		if geom.Distance(pose.Point(), scene.Start.Point()) < geom.Distance(poses[first].Point(), scene.Start.Point()) {
			first = i
		}
	}
	var bad []int
	var near []int32
	for i := first; i < len(poses); i++ {
		robot := world.RobotAt(geom.Relative(world.Origin, poses[i]))
		if !geom.Finite(poses[i].X, poses[i].Y, poses[i].Yaw) || world.Walls.Gap(robot, floor.Slack) < 0 {
			bad = append(bad, i)
			continue
		}
		near = world.Near(robot.Bounds(), near[:0])
		if slices.ContainsFunc(near, func(k int32) bool { return !geom.Apart(robot, world.Things[k].Body, 0) }) {
			bad = append(bad, i)
		}
	}
	return bad, nil
}

func (c *Cache) checkOwn(world *perceive.Snapshot, poses []geom.Pose) (bad []int, own bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, given := range c.answers {
		skipped := len(given.poses) - len(poses)
		if len(poses) == 0 || skipped < 0 || !slices.EqualFunc(given.poses[skipped:], poses, samePose) {
			continue
		}
		// Asking must change nothing, so it is a copy that finds the robot and is repaired.
		h := *given.held
		if at, _, off := h.nearest(world.Start); off <= strayedBy && (h.report.State == follow.Idle || h.report.State.Final()) {
			h.at = at
		}
		if _, fault := h.Repair(c.trip.sceneFor(&h, world), h.at); fault != nil {
			return []int{max(0, fault.Pose-skipped)}, true
		}
		return nil, true
	}
	return nil, false
}

// samePose forgives what a pose loses on its way through a message and a transform.
func samePose(a, b geom.Pose) bool {
	const rounding = 1e-4
	return geom.Distance(a.Point(), b.Point()) < rounding && math.Abs(geom.Turn(a.Yaw, b.Yaw)) < rounding
}
