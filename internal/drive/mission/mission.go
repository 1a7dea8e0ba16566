package mission

import (
	"errors"
	"fmt"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// Mission takes a robot to one goal at a time. It is not safe for concurrent use, and never blocks.
type Mission struct {
	settings Settings
	trip

	active   bool
	canceled bool
	goal     geom.Pose
	budget   float64
	newGoal  bool // the plan being driven leads to the goal before
	planned  bool // there has been a plan to this goal

	running   *pending
	latency   float64   // seconds that the last search took
	notBefore time.Time // of the next search from rest
	why       string    // it is needed
	failure   error     // why there is no plan, as last published
	hint      string
	turnedTo  []geom.Point // to look at what is there

	followed     bool      // something has driven this goal's plans
	heard        time.Time // when a follower last spoke, even to say that it is idle
	lastStep     time.Time
	progressTime time.Time
	progressMark float64 // planned seconds into the held plan, then
}

// New returns a mission without a goal. What the robot learns of objects goes to the tracker.
func New(settings Settings, objects *track.Tracker) *Mission {
	return &Mission{settings: settings, trip: newTrip(objects, time.Time{})}
}

// Configure changes the settings.
func (m *Mission) Configure(settings Settings) { m.settings = settings }

// Active reports whether there is a goal, or the end of one is yet to be told.
func (m *Mission) Active() bool { return m.active }

// Followed reports whether there is a goal, and something drives its plans.
func (m *Mission) Followed() bool { return m.active && m.followed }

// Begin sets a goal in place of any other. The budget is the metres of pushing for the whole trip, or infinity.
func (m *Mission) Begin(now time.Time, goal geom.Pose, budget float64) {
	next := Mission{
		settings: m.settings, trip: newTrip(m.objects, now), active: true, goal: goal, budget: budget,
		why: "a new goal", heard: m.heard, lastStep: now, progressTime: now,
	}
	if m.active && m.followed {
		next.plan, next.newGoal, next.notBefore, next.followed = m.plan, m.plan != nil, m.notBefore, true
	}
	*m = next
}

// Cancel ends the goal at the next step.
func (m *Mission) Cancel() { m.canceled = m.active }

// Report takes a follower's report, on whichever plan.
func (m *Mission) Report(now time.Time, report follow.Progress) {
	m.heard = now
	m.hear(now, report)
}

// Deliver takes a search's answer, for the next step to act on. The error says why there is no plan.
func (m *Mission) Deliver(search *Search, found Found, err error) {
	if r := m.running; r != nil && r.search == search {
		r.done, r.found, r.err = true, found, err
	}
}

// Step looks at the newest world, whose start is where the robot is. Call it some ten times a second.
func (m *Mission) Step(now time.Time, world perceive.Snapshot) Update {
	if update, over := m.prelude(now); over {
		return update
	}
	world.Goal, m.hint = m.goal, hint(&world)
	if m.plan == nil {
		return m.stand(now, &world)
	}
	return m.drive(now, &world)
}

// hint says what about the robot's senses may be why it is stuck.
func hint(world *perceive.Snapshot) string {
	switch {
	case !world.Scanned:
		return "; the planner gets no scan on the topic scan, so nothing corrects the pose or the objects"
	case !world.Matched:
		return "; the scan does not match the map here, so the localiser may be further off than this passage allows: " +
			"set the pose again, or check the map and the odometry"
	}
	return ""
}

// Lost is Step for when the world cannot be known, for want of a map or of the robot's pose.
func (m *Mission) Lost(now time.Time, cause error) Update {
	update, over := m.prelude(now)
	switch {
	case over:
		return update
	case m.plan != nil && !m.followed:
		return Update{}
	case !m.followed:
		return m.end(Failed, cause)
	}
	m.abandon()
	m.running, m.newGoal, m.why = nil, false, "the world is known again"
	m.searchTime = time.Time{} // so that the next search is due at once
	return m.fail(cause)
}

// prelude ends a goal that is cancelled or has run out of patience.
func (m *Mission) prelude(now time.Time) (update Update, over bool) {
	passed := now.Sub(m.lastStep)
	if passed < 0 { // the clock has been set back
		m.progressTime, m.notBefore, passed = now, now, 0
	}
	m.lastStep = now
	switch {
	case !m.active:
		return Update{}, true
	case m.canceled:
		return m.end(Canceled, ErrCanceled), true
	case !m.followed && m.failure == nil: // nothing has been tried yet
		m.progressTime = now
	case m.plan == nil && m.running != nil && m.failure == nil: // a search has its own deadline
		m.progressTime = m.progressTime.Add(passed)
	case now.Sub(m.progressTime) > m.settings.Patience:
		cause := m.failure
		if cause == nil {
			cause = errors.New(m.standstill())
		}
		return m.end(Failed, fmt.Errorf("%w after %v without progress: %w%s", ErrPatience, m.settings.Patience, cause, m.hint)), true
	}
	return Update{}, false
}

// standstill says why a robot that has a plan gets nowhere.
func (m *Mission) standstill() string {
	switch {
	case m.plan != nil && m.plan.report.Reason != "":
		return m.plan.report.Reason
	case m.plan != nil && m.progressMark > 0:
		return "the robot does not follow the plan"
	}
	return "the last plan was made because of this: " + m.why
}

// fail tells why there is no plan for now, unless that has been told already.
func (m *Mission) fail(cause error) Update {
	told := m.failure != nil && ToClick(m.failure) == ToClick(cause)
	switch m.failure = cause; {
	case told:
		return Update{}
	case m.plan != nil:
		return Update{Blocked: cause}
	}
	return Update{Stop: cause}
}

func (m *Mission) end(outcome Outcome, cause error) Update {
	m.active, m.canceled, m.plan, m.running = false, false, nil, nil
	if cause == nil {
		return Update{End: &End{outcome, "the robot is at the goal"}}
	}
	return Update{Stop: cause, End: &End{outcome, cause.Error()}}
}
