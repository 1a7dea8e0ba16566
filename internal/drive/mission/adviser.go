package mission

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/track"
)

// plansKept is how many earlier answers are still recognised by their poses.
const plansKept = 8

// Solver plans within a push budget, which may be infinite. Its error says why there is no plan.
type Solver func(ctx context.Context, scene floor.Scene, budget float64) (route.Plan, error)

// Adviser answers a navigator that asks for the way to the same goal every second or so, and drives the robot itself.
// It is safe for concurrent use.
type Adviser struct {
	mutex    sync.Mutex
	settings Settings
	trip     *trip
	goals    []geom.Pose // the last is the goal, and the others are on the way
	asked    time.Time
	earlier  []*held
}

// NewAdviser returns an adviser that has not been asked. What the robot learns of objects goes to the tracker.
func NewAdviser(settings Settings, objects *track.Tracker) *Adviser {
	first := newTrip(objects)
	return &Adviser{settings: settings, trip: &first}
}

// Configure changes the settings.
func (a *Adviser) Configure(settings Settings) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.settings = settings
}

// Restart makes the next request begin a trip, even if its goal is the same.
func (a *Adviser) Restart() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.goals = nil
}

// Report takes a follower's report, on whichever plan.
func (a *Adviser) Report(now time.Time, report follow.Progress) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.trip.hear(now, report)
}

// Answer returns the way from the robot, at the scene's start, by way of some poses to the scene's goal.
// While its last answer holds, that is the rest of the same plan under the same id.
// The budget covers all requests for one goal.
func (a *Adviser) Answer(ctx context.Context, now time.Time, scene floor.Scene, via []geom.Pose, budget float64, solve Solver) (Plan, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	t := a.tripTo(now, append(slices.Clone(via), scene.Goal))
	if t.plan != nil && !a.holds(now, &scene) {
		a.keep(t.plan)
		t.abandon()
	}
	if t.plan != nil && (t.plan.nearPush(t.plan.at) || !t.worthSearching(now, &scene)) {
		return a.restOf(t.plan), nil
	}

	problem, left := t.search(now, scene), t.left(budget)
	a.mutex.Unlock()
	plan, err := solve(ctx, problem, left)
	a.mutex.Lock()
	if err == nil && len(plan.Poses) == 0 {
		err = errors.New("the search gave an empty plan")
	}
	switch h := t.plan; {
	case h != nil && (err != nil || h.nearPush(h.at) || !t.better(&plan, h.at, a.settings.MinGain)):
		return a.restOf(h), nil
	case err != nil:
		t.obstacles = nil // only a look can tell whether they are still there
		return Plan{}, err
	}
	a.keep(t.plan)
	t.adopt(plan, problem, t.plan != nil)
	return t.plan.Plan, nil
}

// tripTo goes on with the last trip if the goals are those that it has left, and begins another if not.
func (a *Adviser) tripTo(now time.Time, goals []geom.Pose) *trip {
	passed, pause := len(a.goals)-len(goals), now.Sub(a.asked)
	if passed < 0 || !slices.EqualFunc(a.goals[passed:], goals, samePose) || pause < 0 || pause > a.settings.Patience {
		a.keep(a.trip.plan)
		next := newTrip(a.trip.objects)
		a.trip = &next
	}
	a.goals, a.asked = goals, now
	return a.trip
}

func (a *Adviser) holds(now time.Time, scene *floor.Scene) bool {
	if _, over := a.trip.givenUp(now, scene); over {
		return false
	}
	return a.trip.locate(now, scene) && a.trip.fault(now, scene) == nil
}

func (a *Adviser) restOf(h *held) Plan { return Plan{h.ID, rest(&h.Plan.Plan, h.at, h.basis.Robot)} }

func (a *Adviser) keep(h *held) {
	if h != nil {
		a.earlier = slices.Insert(a.earlier[:min(len(a.earlier), plansKept-1)], 0, h)
	}
}

// Remember makes a plan that was found without Answer known to InvalidPoses, so that its pushes count as planned.
func (a *Adviser) Remember(scene floor.Scene, plan route.Plan) {
	if len(plan.Poses) == 0 {
		return
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.keep(hold(plan, scene))
}

// InvalidPoses returns where a path cannot be driven, from the pose nearest to the robot on. For one of the adviser's
// own answers that is the first fault in the plan, whose pushes are none. For any other it is every pose
// at which the robot would be in a wall or an object.
func (a *Adviser) InvalidPoses(scene floor.Scene, poses []geom.Pose) ([]int, error) {
	if bad, own := a.checkOwn(&scene, poses); own {
		return bad, nil
	}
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

func (a *Adviser) checkOwn(scene *floor.Scene, poses []geom.Pose) (bad []int, own bool) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, h := range slices.Concat([]*held{a.trip.plan}, a.earlier) {
		if h == nil || len(poses) == 0 || len(poses) > len(h.Poses) {
			continue
		}
		skipped := len(h.Poses) - len(poses)
		if !slices.EqualFunc(h.Poses[skipped:], poses, samePose) {
			continue
		}
		// Asking must not move the trip on, so the robot is found on a copy.
		view := *h
		view.checker.plan = &view
		if at, share, off := view.nearest(scene.Start); off <= strayedBy && (h.report.State == follow.Idle || h.report.State.Final()) {
			view.at, view.share = at, share
		}
		found := view.checker.check(scene)
		h.checker.walls, h.checker.wallFault = view.checker.walls, view.checker.wallFault
		if found != nil {
			return []int{max(0, found.pose-skipped)}, true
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
