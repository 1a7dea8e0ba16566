package mission

import (
	"cmp"
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/repair"
	"pamo/internal/drive/track"
	"pamo/planner"
)

const (
	doubtTime   = 400 * time.Millisecond // for which a fault that may be noise must last
	reportLife  = time.Second            // for which a controller's report is believed
	blockedTime = 2 * time.Second        // for which the robot waits for what the scan shows to go away
	betterEvery = 2 * time.Second        // between searches for a better plan when objects change
	recheckTime = 5 * time.Second        // and when only the map does

	// In metres.
	standoff  = 0.5 // short of a fault, at which the robot stops with room to turn away
	heedAhead = 3.5 // within which an obstacle that the map lacks calls for a search; farther off, it may yet leave or be named
	strayedBy = 0.6 // off the plan, at which a controller that sends no reports has left it
	movedBy   = 0.2 // by which an object has plainly been moved

	gainShare = 0.1 // of the remaining time, that a better plan must save
)

// trip is the way to one goal, over all its plans.
type trip struct {
	objects *track.Tracker
	began   time.Time
	goals   []geom.Pose // the last is the goal, and the others are on the way; none once the trip is over
	setOut  *geom.Pose  // where its first search began
	plan    *held       // nil while there is none that may be driven

	pushed    float64 // metres, on all plans so far
	jams      map[string]int
	obstacles []perceive.Mark // that have stopped the controller or its load, and that no scan of the navigator's shows
	felt      []perceive.Mark // where the robot or its load has touched something, which no look can clear
	turnedTo  []geom.Point    // to look at what is there
	feltWhy   string          // says so of the last touch, to follow the reason for a failure

	faultSince     time.Time
	searched       perceive.Snapshot // the world that the last search saw
	searchTime     time.Time
	soughtShortcut time.Time

	// gainFactor multiplies the gain that a better plan must bring. It grows each time that one has come to nothing,
	// or an obstacle that is forgotten whenever the robot turns away would draw it back for ever.
	gainFactor float64
	chosen     bool // the plan replaced one that held

	own  ownTrip
	nav2 nav2Trip
}

func newTrip(objects *track.Tracker, now time.Time, goals ...geom.Pose) *trip {
	return &trip{objects: objects, began: now.Add(-reportLife), goals: goals, jams: map[string]int{}, gainFactor: 1}
}

func (t *trip) goal() geom.Pose { return t.goals[len(t.goals)-1] }

// adopt makes a plan the one that is driven.
func (t *trip) adopt(h *held, chosen bool) {
	if !chosen {
		t.abandon()
	}
	t.plan, t.chosen, t.faultSince = h, chosen, time.Time{}
	if h.turnsTo != nil {
		t.turnedTo = append(t.turnedTo, *h.turnsTo)
	}
}

// abandon drops a plan that does not work.
func (t *trip) abandon() {
	if t.chosen {
		t.gainFactor *= 4
	}
	t.plan, t.chosen = nil, false
}

// hear takes in a controller's report, and learns from a stall.
func (t *trip) hear(now time.Time, report follow.Progress) {
	h := t.plan
	if h == nil || report.Plan != h.id || report.State == follow.Idle {
		return
	}
	if report.State != h.report.State {
		h.stateSince = now
		t.learn(now, report)
	} else if report.State == follow.Blocked && report.Obstacle == (geom.Point{}) {
		report.Obstacle = h.report.Obstacle // we hold the robot for it now, so the controller no longer looks
	}
	h.report, h.reportTime = report, now
	t.advance(h.reported(report))
}

// guided reports whether the controller is driving the plan, and so knows best where on it the robot is.
func (t *trip) guided(now time.Time) bool {
	h := t.plan
	return h.report.State != follow.Idle && !h.report.State.Final() && now.Sub(h.reportTime).Abs() < reportLife
}

// locate finds the robot on the plan, unless the controller has, and reports whether it is still near it.
func (t *trip) locate(now time.Time, robot geom.Pose) bool {
	if t.guided(now) {
		return true
	}
	at, share, off := t.plan.nearest(robot)
	if off <= strayedBy {
		t.advance(at, share)
	}
	return off <= strayedBy
}

// advance moves the robot on along the plan, and with it the budget.
func (t *trip) advance(at int, share float64) {
	if h := t.plan; float64(at)+share > float64(h.at)+h.share {
		t.pushed += h.usedBy(at, share).pushed - h.used().pushed
		h.at, h.share = at, share
	}
}

// givenUp reports whether the controller cannot go on with the plan.
func (t *trip) givenUp() bool {
	return t.plan.report.State.Final() && t.plan.report.State != follow.Arrived
}

// standing reports whether the controller has been stopped for a time by something in its way.
func (t *trip) standing(now time.Time, d time.Duration) bool {
	return t.plan.report.State == follow.Blocked && t.guided(now) && now.Sub(t.plan.stateSince).Abs() >= d
}

// sceneFor returns the world as far as a plan heeds it.
func (t *trip) sceneFor(h *held, world *perceive.Snapshot) floor.Scene {
	robot, doubts := world.Start.Point(), h.provisional || world.Watched
	heeded := slices.DeleteFunc(slices.Concat(world.Marks, t.felt), func(m perceive.Mark) bool {
		return geom.Distance(m.Point, robot) > heedAhead || m.Guessed && !h.heedsBases || doubts && m.Inspected.Before(t.began)
	})
	return attempt{scene: withRoomAtEdge(world.WithMarks(heeded)), intoUnknown: h.intoUnknown}.resolved().scene
}

// review repairs the plan, and returns what is still wrong with the rest of it.
func (t *trip) review(now time.Time, world *perceive.Snapshot) *repair.Fault {
	h := t.plan
	if h.report.State == follow.BackingOff && t.guided(now) {
		return nil // a stall is about to be reported, and has something to teach
	}
	if world.Blind { // a controller that has started since the laser failed cannot tell
		return &repair.Fault{Pose: h.at, Why: "a laser shows nothing: it has failed, or is covered", Global: true}
	}
	scene := t.sceneFor(h, world)
	moved, fault := h.Repair(scene, h.at)
	h.unsent += moved
	if fault != nil && fault.Pose > h.viewpoint() {
		fault = nil
	}
	if fault != nil {
		fault.Why = describe(fault, &scene)
	}
	// The controller may see what the plan does not: its scan is newer, and it does not ask whether a return is a wall.
	if h.report.Obstacle != (geom.Point{}) && t.standing(now, blockedTime) && (fault == nil || fault.Pose > h.at) {
		fault = &repair.Fault{Pose: h.at, Why: h.report.Reason, Sure: true}
	}
	switch {
	case fault == nil:
		t.faultSince = time.Time{}
	case t.faultSince.IsZero():
		t.faultSince = now
	}
	return fault
}

// certain reports whether a fault is beyond doubt, and calls for a search now.
// One that lies beyond a push that is under way may look different when that has ended.
func (t *trip) certain(now time.Time, fault *repair.Fault) bool {
	push, found := t.plan.nextPush()
	deferred := found && push.First <= t.plan.at && t.plan.shortOf(fault.Pose, standoff) >= push.Last
	return !deferred && !fault.Global && (fault.Sure || now.Sub(t.faultSince).Abs() >= doubtTime)
}

// search notes that a search begins, with what is left of the budget.
func (t *trip) search(now time.Time, world *perceive.Snapshot, options Options, blame bool) *Search {
	t.searched, t.searchTime = *world, now
	if t.setOut == nil {
		start := world.Start
		t.setOut = &start
	}
	options.Budget = max(0, options.Budget-t.pushed)
	s := &Search{World: *world, Via: t.goals[:len(t.goals)-1], Options: options, Since: t.began, Blame: blame}
	s.World.Scene = withRoomAtEdge(world.Scene)
	s.World.Marks = slices.Concat(world.Marks, t.obstacles, t.felt)
	s.turnedTo = slices.Clip(t.turnedTo)
	plainTrip := len(s.Via) == 0 && len(t.own.errands.Deliveries) == 0
	s.maySwerve = plainTrip && cmp.Or(options.Algorithm, planner.Hybrid) == planner.Hybrid && !options.Hybrid.PaperPreset
	t.own.errands.assign(s)
	return s
}

// opened reports whether an object has changed since the last search in a way that could open a way.
func (t *trip) opened(world *perceive.Snapshot) bool {
	before, kept := make(map[string]*floor.Object, len(t.searched.Objects)), 0
	for i := range t.searched.Objects {
		before[t.searched.Objects[i].ID] = &t.searched.Objects[i]
	}
	for _, is := range world.Objects {
		was := before[is.ID]
		if was == nil {
			if !is.Fixed && len(t.searched.Marks) > 0 {
				return true // it may be what some marks were
			}
			continue
		}
		ours := t.plan != nil && pushes(&t.plan.Plan, is.ID)
		freed := was.Fixed && !is.Fixed
		moved := !ours && geom.Distance(is.Pose.Point(), was.Pose.Point()) > movedBy
		kept++
		if freed || moved {
			return true
		}
	}
	return kept < len(before)
}

// worthSearching reports whether the world has changed since the last search in a way that could give a better plan.
func (t *trip) worthSearching(now time.Time, world *perceive.Snapshot) bool {
	since := now.Sub(t.searchTime).Abs()
	cleared := len(world.Marks) < len(t.searched.Marks)*3/4
	return since >= betterEvery && t.opened(world) || since >= recheckTime && (world.Map != t.searched.Map || cleared)
}

// better reports whether a plan from one of the held plan's poses is clearly better than the rest of that.
func (t *trip) better(other *found, from int, settings *Settings) bool {
	h, plan := t.plan, &other.plan
	if plan.Delicate && !h.Delicate || other.provisional && !h.provisional {
		return false
	}
	cost := func(seconds float64, segments []route.Segment, from int) float64 {
		for _, segment := range segments {
			if segment.IsPush() && segment.Last > from {
				seconds += settings.Search.touchCost()
			}
		}
		return seconds
	}
	present := cost(h.usedBy(h.last(), 0).seconds-h.usedBy(from, 0).seconds, h.Segments, from)
	return cost(plan.Duration, plan.Segments, 0) < present-t.gainFactor*math.Max(settings.MinGain, gainShare*present)
}
