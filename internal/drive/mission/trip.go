package mission

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/track"
)

const (
	doubtTime   = 400 * time.Millisecond // for which a fault that may be noise must last
	reportLife  = time.Second            // for which a follower's report is believed
	blockedTime = 2 * time.Second        // for which the robot waits for what the scan shows to go away
	betterEvery = 2 * time.Second        // between searches for a better plan when objects change
	recheckTime = 5 * time.Second        // and when only the map does

	gainShare = 0.1 // of the remaining time, that a better plan must save
	strayedBy = 0.6 // metres off the plan at which a controller that sends no reports has left it
)

// trip is the way to one goal, over all its plans. It holds the judgement that a mission and an adviser share.
type trip struct {
	objects *track.Tracker
	plan    *held // nil while there is none that may be driven

	pushed    float64 // metres, on all plans so far
	jams      map[string]int
	obstacles obstacles

	faultSince time.Time
	searched   floor.Scene // the world that the last search saw
	searchTime time.Time

	// wariness multiplies the gain that a better plan must bring. It grows each time that one has come to nothing,
	// or an obstacle that is forgotten whenever the robot turns away would draw it back for ever.
	wariness float64
	chosen   bool // the plan replaced one that held
}

func newTrip(objects *track.Tracker) trip {
	return trip{objects: objects, jams: map[string]int{}, wariness: 1}
}

// adopt makes a plan the one that is driven.
func (t *trip) adopt(plan route.Plan, basis floor.Scene, chosen bool) {
	if !chosen {
		t.abandon()
	}
	t.plan, t.chosen, t.faultSince = hold(plan, basis), chosen, time.Time{}
}

// abandon drops a plan that does not hold.
func (t *trip) abandon() {
	if t.chosen {
		t.wariness *= 4
	}
	t.plan, t.chosen = nil, false
}

// left returns what remains of the whole trip's push budget.
func (t *trip) left(budget float64) float64 { return max(0, budget-t.pushed) }

// hear takes in a follower's report, and learns from a stall.
func (t *trip) hear(now time.Time, report follow.Progress) {
	h := t.plan
	if h == nil || report.Plan != h.ID || report.State == follow.Idle {
		return
	}
	if report.State != h.report.State {
		h.stateSince = now
		if report.State == follow.Stalled && report.Object != "" {
			// One that has moved and then jammed may yet go another way, so it gets a second chance.
			if t.jams[report.Object]++; !report.Budged || t.jams[report.Object] > 1 {
				t.objects.Learn(report.Object)
			}
		}
	}
	h.report, h.reportTime = report, now
	at, share := h.reported(report)
	t.advance(now, at, share)
}

// guided reports whether the follower is driving the plan, and so knows best where on it the robot is.
func (t *trip) guided(now time.Time) bool {
	h := t.plan
	return h.report.State != follow.Idle && !h.report.State.Final() && now.Sub(h.reportTime).Abs() < reportLife
}

// locate finds the robot on the plan, unless the follower has, and reports whether it is still near it.
// The scene is brought up to date with what the robot has pushed unseen on the way.
func (t *trip) locate(now time.Time, scene *floor.Scene) bool {
	if t.guided(now) {
		return true
	}
	at, share, off := t.plan.nearest(scene.Start)
	if off > strayedBy {
		return false
	}
	if carried := t.advance(now, at, share); len(carried) > 0 {
		scene.Objects, scene.Imprints = slices.Clone(scene.Objects), slices.Clip(scene.Imprints)
		for i, object := range scene.Objects {
			if pose, moved := carried[object.ID]; moved {
				scene.Objects[i].Pose, scene.Imprints = pose, append(scene.Imprints, object)
			}
		}
	}
	return true
}

// advance moves the robot on along the plan, and with it the budget and any object that is pushed unseen.
// It returns where those are now.
func (t *trip) advance(now time.Time, at int, share float64) map[string]geom.Pose {
	h, carried := t.plan, map[string]geom.Pose{}
	before, pushed := make(map[string]geom.Pose, len(h.loads)), h.used().pushed
	for id := range h.loads {
		object, _ := h.expected(id)
		before[id] = object.Pose
	}
	if float64(at)+share > float64(h.at)+h.share {
		h.at, h.share = at, share
	}
	t.pushed += h.used().pushed - pushed
	for _, segment := range h.Segments {
		for _, load := range segment.Objects {
			object, _ := h.expected(load.ID)
			if pose, moved := t.objects.Carry(now, load.ID, before[load.ID], object.Pose); moved {
				carried[load.ID] = pose
			}
			before[load.ID] = object.Pose
		}
	}
	return carried
}

// givenUp returns why the follower cannot go on with the plan, if it cannot.
func (t *trip) givenUp(now time.Time, scene *floor.Scene) (why string, over bool) {
	switch h := t.plan; {
	case h.report.State == follow.Blocked && t.guided(now) && now.Sub(h.stateSince) >= blockedTime:
		t.obstacles.add(h.report.Obstacle, scene)
	case !h.report.State.Final() || h.report.State == follow.Arrived:
		return "", false
	}
	return t.plan.report.Reason, true
}

// fault returns what is wrong with the rest of the plan, once that is beyond doubt.
func (t *trip) fault(now time.Time, scene *floor.Scene) *fault {
	if t.plan.report.State == follow.BackingOff && t.guided(now) {
		return nil // a stall is about to be reported, and has something to teach
	}
	found := t.plan.checker.check(scene)
	switch {
	case found == nil:
		t.faultSince = time.Time{}
	case t.faultSince.IsZero():
		t.faultSince = now
	}
	if found != nil && (found.plain || now.Sub(t.faultSince).Abs() >= doubtTime) {
		return found
	}
	return nil
}

// search notes that a search begins, and returns the scene for it.
func (t *trip) search(now time.Time, scene floor.Scene) floor.Scene {
	t.searched, t.searchTime = scene, now
	scene.Objects = slices.Concat(scene.Objects, t.obstacles)
	return scene
}

// worthSearching reports whether the world has changed since the last search in a way that could open a way.
func (t *trip) worthSearching(now time.Time, scene *floor.Scene) bool {
	since := now.Sub(t.searchTime).Abs()
	if since < betterEvery {
		return false
	}
	if scene.Map != t.searched.Map && since >= recheckTime {
		return true
	}
	objects := byID(scene.Objects)
	return slices.ContainsFunc(t.searched.Objects, func(was floor.Object) bool {
		is, found := objects[was.ID]
		ours := t.plan != nil && len(t.plan.loads[was.ID]) > 0
		return !found || was.Fixed && !is.Fixed || !ours && displacement(&is, &was) > plainly
	})
}

// better reports whether a plan from one of the held plan's poses is clearly better than the rest of that.
func (t *trip) better(plan *route.Plan, from int, minGain float64) bool {
	const touchPrice = 2 // seconds, so that a push is dropped once it is needless and not taken up for a small gain
	h := t.plan
	if plan.Delicate && !h.Delicate {
		return false
	}
	cost := func(seconds float64, segments []route.Segment, from int) float64 {
		for _, segment := range segments {
			if segment.IsPush() && segment.Last > from {
				seconds += touchPrice
			}
		}
		return seconds
	}
	present := cost(h.marks[h.last()].seconds-h.marks[from].seconds, h.Segments, from)
	return cost(plan.Duration, plan.Segments, 0) < present-t.wariness*math.Max(minGain, gainShare*present)
}
