package mission

import (
	"cmp"
	"time"

	"pamo/internal/drive/fault"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// Mission takes a robot to one goal at a time.
type Mission struct {
	settings Settings
	*trip

	lastID    uint64
	answers   []answer // the plans that have been given out, newest first
	asked     *inquiry // the request that waits for its search
	displaced displaced

	heard      time.Time // when a controller last spoke, even to say that it is idle
	heardState follow.State
	revisable  bool // it takes revisions. One that does not is sent a repair as a new plan, and is stopped where the other would be held.
}

// ownTrip is what a trip knows if the mission sees it through by itself.
type ownTrip struct {
	active   bool
	newGoal  bool // the plan being driven leads to the goal before
	planned  bool // there has been a plan to this goal
	followed bool // something has driven this goal's plans
	errands  errands

	running   *pending
	latency   float64        // seconds that the last search took
	notBefore time.Time      // of the next search from rest
	why       string         // it is needed
	failure   *fault.Failure // why there is no plan, as last published
	stuckOn   *fault.Failure // the last one since the robot made progress, though a plan may have followed it
	hint      string

	lastStep     time.Time
	progressTime time.Time
	progressMark float64 // planned seconds into the held plan, then
}

// New returns a mission without a goal, whose plans have ids above some first one.
// What the robot learns of objects goes to the tracker.
func New(settings Settings, objects *track.Tracker, firstID uint64) *Mission {
	return &Mission{settings: settings, trip: newTrip(objects, time.Time{}), lastID: firstID}
}

// Configure changes the settings.
func (m *Mission) Configure(settings Settings) { m.settings = settings }

// Active reports whether the mission has a goal of its own.
func (m *Mission) Active() bool { return m.own.active }

// Followed reports whether it has, and something drives its plans.
func (m *Mission) Followed() bool { return m.own.active && m.own.followed }

// Unattended reports whether it has, and no controller is going to drive there.
func (m *Mission) Unattended(now time.Time) bool {
	ignored := m.plan != nil && now.Sub(m.searchTime).Abs() > 2*reportLife
	return m.own.active && !m.own.followed && (ignored || !m.hears(now))
}

// Begin sets a goal in place of any other.
func (m *Mission) Begin(now time.Time, goal Goal) {
	next := newTrip(m.objects, now, goal.Pose)
	next.own = ownTrip{active: true, errands: newErrands(goal), why: "a new goal", lastStep: now, progressTime: now}
	if m.Followed() {
		next.plan, next.setOut = m.plan, m.setOut
		next.own.newGoal, next.own.notBefore, next.own.followed = m.plan != nil, m.own.notBefore, true
	}
	m.trip = next
}

// Cancel ends the mission's own goal.
func (m *Mission) Cancel(why string) Update {
	return m.end(Canceled, fault.New(fault.Canceled, "%s", why))
}

// Report takes a controller's report, on whichever plan. It returns whether the state differs from the last report's.
func (m *Mission) Report(now time.Time, report follow.Progress, revisable bool) (changed bool) {
	changed = report.State != m.heardState
	m.heard, m.heardState, m.revisable = now, report.State, revisable
	if changed && report.State == follow.Stalled && report.Plan == 0 {
		m.objects.Learn(report.Object) // a plan without an id is someone else's, and belongs to no trip
	}
	m.hear(now, report)
	if report.State == follow.Pushing && m.plan != nil && m.plan.id == report.Plan {
		m.displaced.note(m.plan, *m.setOut)
	}
	return changed
}

// hears reports whether a controller is running.
func (m *Mission) hears(now time.Time) bool {
	return !m.heard.IsZero() && now.Sub(m.heard).Abs() < 2*reportLife
}

// Deliver takes the result of a search that an update has asked for, for the next step to act on.
func (m *Mission) Deliver(search *Search, result Result) {
	r := m.own.running
	if r != nil && r.search == search {
		r.result = &result
	}
}

// Watches reports whether a step has anything to do.
func (m *Mission) Watches(now time.Time) bool {
	return m.own.active || m.plan != nil && m.guided(now)
}

// Step looks at the newest world, whose start is where the robot is. Call it some ten times a second.
func (m *Mission) Step(now time.Time, world perceive.Snapshot) Update {
	switch {
	case !m.Watches(now):
		return Update{}
	case !m.own.active:
		return m.watch(now, &world)
	case m.outOfPatience(now):
		return m.giveUp()
	}
	world.Goal, m.own.hint = m.goal(), m.feltWhy+hint(&world)
	if m.own.errands.EndAnywhere {
		world.Goal = world.Start
	}
	if m.plan == nil {
		return m.stand(now, &world)
	}
	return m.drive(now, &world)
}

// hint says what about the robot's senses may be why it is stuck.
func hint(world *perceive.Snapshot) string {
	switch {
	case !world.Scanned:
		return "; the planner gets no fresh scan on the topic scan, so nothing corrects the pose or the objects"
	case !world.Matched:
		return "; the scan does not match the map here, so the localiser may be further off than this passage allows: " +
			"set the pose again, or check the map and the odometry"
	}
	return ""
}

// Lost is Step for when the world cannot be known, for want of a map or of the robot's pose.
func (m *Mission) Lost(now time.Time, cause *fault.Failure) Update {
	own := &m.own
	switch {
	case !own.active:
		return Update{}
	case m.outOfPatience(now):
		return m.giveUp()
	case m.plan != nil && !own.followed:
		return Update{}
	case !own.followed:
		return m.end(Failed, cause)
	}
	m.abandon()
	own.running, own.newGoal, own.why = nil, false, "the world is known again"
	m.searchTime = time.Time{} // so that the next search is due at once
	return m.fail(cause)
}

// outOfPatience counts the time for which the robot has got nowhere.
func (m *Mission) outOfPatience(now time.Time) bool {
	own := &m.own
	passed := now.Sub(own.lastStep)
	own.lastStep = now
	switch {
	case passed < 0: // the clock has been set back
		own.progressTime, own.notBefore = now, now
	case own.failure == nil && !own.followed: // nothing has been tried yet
		own.progressTime = now
	case own.failure == nil && m.plan == nil && own.running != nil: // a search has its own deadline
		own.progressTime = own.progressTime.Add(passed)
	default:
		return now.Sub(own.progressTime) > m.settings.Patience
	}
	return false
}

func (m *Mission) giveUp() Update {
	cause := cmp.Or(m.own.failure, m.own.stuckOn)
	if cause == nil {
		cause = fault.New(fault.Unknown, "%s", m.standstill())
	}
	failure := cause.Reworded("out of patience after %v without progress: %v%s", m.settings.Patience, cause, m.own.hint)
	if failure.Kind == fault.Unknown {
		failure.Kind = fault.Timeout
	}
	return m.end(Failed, failure)
}

// standstill says why a robot that has a plan gets nowhere.
func (m *Mission) standstill() string {
	switch {
	case m.plan != nil && m.plan.report.Reason != "":
		return m.plan.report.Reason
	case m.plan != nil && m.own.progressMark > 0:
		return "the robot does not follow the plan"
	}
	return "the last plan was made because of this: " + m.own.why
}

// fail tells why there is no plan for now, unless that has been told already.
func (m *Mission) fail(cause *fault.Failure) Update {
	told := m.own.failure != nil && m.own.failure.Click == cause.Click
	m.own.failure, m.own.stuckOn = cause, cause
	switch {
	case told:
		return Update{}
	case m.plan != nil:
		return Update{Blocked: cause}
	}
	return Update{Stop: cause}
}

func (m *Mission) end(outcome Outcome, cause *fault.Failure) Update {
	errands := &m.own.errands
	if errands.BestEffort {
		m.displaced.forget(errands.done)
	}
	m.trip = newTrip(m.objects, time.Time{})
	if cause == nil {
		return Update{End: &End{outcome, errands.outcome()}}
	}
	return Update{Stop: cause, End: &End{outcome, cause.Text}}
}

func (m *Mission) nextID() uint64 {
	m.lastID++
	return m.lastID
}
