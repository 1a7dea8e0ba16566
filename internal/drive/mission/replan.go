package mission

import (
	"fmt"
	"math"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/repair"
)

const (
	// While the robot drives, a search starts from a pose some seconds ahead of it: the more, the longer the last
	// search took. The robot does not pass that pose until the answer has come.
	leastLead, mostLead, brakingTime = 0.8, 6.0, 0.5

	settleTime = 300 * time.Millisecond // for a robot that has been told to stop to come to rest
	clickTime  = time.Second            // for which a trip hides its failure, if a click awaits the detector
	strideTime = 2.0                    // planned seconds driven on one plan that count as progress
	followedBy = 0.2                    // metres along its plan that show that something drives the robot
	facing     = 0.25                   // radians from the goal's heading that count as there
	resendBy   = 0.05                   // metres of repairs for which a controller that takes no revisions gets the plan anew

	fromRest = -1 // in place of the pose that a search starts from
)

// pending is a search that has been asked for.
type pending struct {
	search   *Search
	why      string
	from     int               // the pose of the held plan that it starts at, or fromRest
	optional bool              // the plan works, and the search is for a better one
	repeated bool              // the one before it failed in a world that had changed meanwhile
	before   perceive.Snapshot // what the search before it saw

	result *Result // nil while it runs
}

// stand gets a plan for a robot that has none.
func (m *Mission) stand(now time.Time, world *perceive.Snapshot) Update {
	own := &m.own
	r := own.running
	switch {
	case r == nil && !now.Before(own.notBefore) && m.mayRetry(now, world):
		return m.setOff(now, world)
	case r == nil || r.result == nil:
		return Update{}
	}
	own.running, own.latency = nil, now.Sub(m.searchTime).Seconds()
	failure := r.result.Failure
	awaited := own.followed || m.hears(now)
	switch {
	case failure == nil:
		return m.publish(r, r.search.found(*r.result))
	case !r.repeated && m.opened(world): // as by a click that the goal has overtaken
		return m.ask(now, world, &pending{from: fromRest, why: r.why, repeated: true})
	case own.errands.makeDo(failure):
		return m.setOff(now, world)
	case world.ClickWaiting && now.Sub(m.began).Abs() < clickTime && !m.hopeless(failure):
		own.notBefore = now.Add(settleTime)
		return Update{}
	case !awaited || m.hopeless(failure):
		return m.end(Failed, failure)
	}
	m.obstacles = nil // only a look can tell whether they are still there
	return m.fail(failure)
}

// setOff asks for a plan from rest, unless the deliveries have settled the trip.
func (m *Mission) setOff(now time.Time, world *perceive.Snapshot) Update {
	failure := m.own.errands.review(world)
	switch {
	case failure != nil && !m.hopeless(failure):
		return m.fail(failure)
	case failure != nil:
		return m.end(Failed, failure)
	case m.own.errands.over():
		return m.end(Arrived, nil)
	}
	return m.ask(now, world, &pending{from: fromRest, why: m.own.why})
}

// mayRetry spaces out the searches while they fail.
func (m *Mission) mayRetry(now time.Time, world *perceive.Snapshot) bool {
	since := now.Sub(m.searchTime).Abs()
	switch {
	case m.own.failure == nil, since >= recheckTime:
		return true
	case since >= betterEvery/2 && (world.Scanned || world.Map != m.searched.Map):
		return true
	}
	return since >= doubtTime && m.opened(world)
}

// hopeless reports whether waiting will not mend a failure. A goal or a place that was free may be free again.
func (m *Mission) hopeless(f *fault.Failure) bool {
	occupied := f.Kind == fault.GoalOccupied || f.Undelivered != nil
	return f.Kind == fault.Invalid || f.Kind == fault.GoalOutsideMap || occupied && !m.own.planned
}

// drive watches over a robot that has a plan.
func (m *Mission) drive(now time.Time, world *perceive.Snapshot) Update {
	h, own := m.plan, &m.own
	near := m.locate(now, world.Start)
	m.noteProgress(now)
	switch {
	case m.delivering() && m.Unattended(now) && m.hears(now):
		return m.end(Failed, fault.New(fault.Invalid, "the follower does not take up the plan: it cannot move objects while Nav2 is on a trip"))
	case !own.followed:
		return Update{}
	case h.hasLooked(world.Start):
		return m.halt(now, "the robot has looked at what is in its way")
	case m.delivering() && own.newGoal:
		return m.halt(now, own.why)
	case m.delivering() && m.arrived(world.Start):
		return m.halt(now, "a push is done")
	case m.arrived(world.Start) && !own.newGoal && h.turnsTo == nil:
		return m.end(Arrived, nil)
	case !near:
		return m.halt(now, "the robot has left the path")
	case m.givenUp():
		return m.halt(now, h.report.Reason)
	case h.report.State == follow.Arrived:
		return m.halt(now, own.why)
	}
	var update Update
	if own.running != nil && own.running.result != nil {
		update = m.collect(now, own.running)
	}
	if m.plan != h {
		return update
	}
	return m.mend(now, world, update)
}

func (m *Mission) delivering() bool { return len(m.own.errands.Deliveries) > 0 }

func (m *Mission) noteProgress(now time.Time) {
	own, used := &m.own, m.plan.used()
	own.followed = own.followed || m.plan.report.State != follow.Idle || used.metres > followedBy
	if used.seconds > own.progressMark+min(strideTime, m.settings.Patience.Seconds()/4) {
		own.progressTime, own.progressMark, own.stuckOn = now, used.seconds, nil
	}
}

// mend repairs the plan, and adds to an update the search and the stop that its fault calls for.
func (m *Mission) mend(now time.Time, world *perceive.Snapshot, update Update) Update {
	own := &m.own
	flaw := m.review(now, world)
	if flaw == nil && !own.newGoal {
		update.Cleared, update.Blocked = own.failure != nil, nil
		own.failure = nil
		if m.awaitsSearch() {
			own.running = nil // the fault has passed
		}
	}
	stop, why := m.stopFor(flaw)
	next := m.nextSearch(now, world, flaw, stop)
	if next != nil {
		asked := m.ask(now, world, next)
		update.Search, update.Why = asked.Search, asked.Why
	}
	if m.awaitsSearch() && (why == "" || own.running.from < stop) {
		stop, why = max(own.running.from, m.plan.at), own.running.why
	}
	return m.instruct(now, update, stop, why)
}

// awaitsSearch reports whether a search runs that the robot cannot do without.
func (m *Mission) awaitsSearch() bool { return m.own.running != nil && !m.own.running.optional }

// collect acts on the result of a search that ran while the robot had a plan.
func (m *Mission) collect(now time.Time, r *pending) Update {
	h, failure := m.plan, r.result.Failure
	m.own.running, m.own.latency = nil, now.Sub(m.searchTime).Seconds()
	passed := r.from != fromRest && h.at > r.from
	switch {
	case r.optional && h.after(brakingTime) > r.from:
		m.searched = r.before // so that it is tried again, from farther ahead
		return Update{}
	case r.optional && failure != nil:
		return Update{}
	case passed, failure != nil && (m.own.newGoal || m.hopeless(failure)):
		return m.halt(now, r.why)
	case failure != nil:
		return m.fail(failure)
	}
	found := r.search.found(*r.result)
	if r.optional && !m.better(&found, r.from, &m.settings) {
		return Update{}
	}
	if r.from != fromRest {
		found.plan = splice(&h.Plan, h.at, r.from, found.plan, h.robot)
	}
	return m.publish(r, found)
}

// stopFor returns the pose that the robot must not pass, and why. The reason is empty if it may drive to the end.
func (m *Mission) stopFor(flaw *repair.Fault) (stop int, why string) {
	stop = m.plan.last()
	if flaw != nil {
		stop, why = m.plan.stopBefore(flaw), flaw.Why
	}
	if m.own.newGoal {
		stop, why = min(stop, m.departure(leastLead)), m.own.why
	}
	return stop, why
}

// departure returns the pose some seconds ahead from which another plan could go on, which is not after a push has begun.
func (m *Mission) departure(lead float64) int {
	from := m.plan.after(lead)
	push, pushes := m.plan.nextPush()
	if pushes {
		return min(from, m.plan.shortOf(push.First, standoff))
	}
	return from
}

// nextSearch returns the search to begin, if one is called for and the robot is somewhere that it can start from.
func (m *Mission) nextSearch(now time.Time, world *perceive.Snapshot, flaw *repair.Fault, stop int) *pending {
	h, own := m.plan, &m.own
	lead := max(leastLead, min(2*own.latency+brakingTime, mostLead))
	next := &pending{why: own.why, from: min(stop, m.departure(lead))}
	switch {
	case m.awaitsSearch():
		return nil
	case own.newGoal:
	case flaw != nil && m.certain(now, flaw) && m.mayRetry(now, world):
		next.why = flaw.Why
	case flaw == nil && own.running == nil && !m.delivering() && !h.nearPush(next.from) && m.worthSearching(now, world):
		next.why, next.optional = "there may be a better way", true
	default:
		return nil
	}
	moving := !m.guided(now) || h.report.State == follow.Driving
	switch {
	case moving && next.from >= h.after(brakingTime) && next.from < h.last():
		return next
	case !next.optional && m.standing(now, settleTime):
		m.noteObstacle(now, world, h.report.Obstacle)
		next.from = fromRest
		return next
	}
	return nil // it stops soon, and the search starts from there
}

// instruct completes an update with what the controller must know: the repairs, and where to stop.
func (m *Mission) instruct(now time.Time, update Update, stop int, why string) Update {
	h, own := m.plan, &m.own
	if m.revisable && h.report.State != follow.Idle {
		update.Revision = h.revise(stop, why)
		return update
	}
	noWayOn := own.running == nil && own.failure != nil
	switch {
	case why != "" && (stop < h.after(brakingTime) || noWayOn):
		own.failure = nil // the search from rest tells of it, with the stop
		return m.halt(now, why)
	case why == "" && h.unsent > resendBy && own.running == nil:
		h.unsent, h.id = 0, m.nextID()
		fitted := m.give(h)
		update.Plan, update.Why = &fitted, "the plan has been fitted to what is now known"
	}
	return update
}

func (m *Mission) arrived(robot geom.Pose) bool {
	h := m.plan
	if h.report.State != follow.Idle {
		return h.report.State == follow.Arrived
	}
	end, tolerance := h.Poses[h.last()], m.settings.GoalTolerance
	driven := h.Metres[h.last()]-h.used().metres <= 2*tolerance
	return driven && geom.Distance(robot.Point(), end.Point()) <= tolerance && math.Abs(geom.Turn(robot.Yaw, end.Yaw)) <= facing
}

func (m *Mission) ask(now time.Time, world *perceive.Snapshot, r *pending) Update {
	r.before = m.searched
	r.search = m.search(now, world, m.settings.Search, !r.optional)
	r.search.shortcutGain = m.shortcutGain(now, world, &m.settings)
	if r.from != fromRest {
		r.search.World.Start = m.plan.Poses[r.from]
	}
	// Any other controller would take the end of the turn for the goal.
	if m.revisable && m.hears(now) {
		r.search.mayTurn, r.search.mostLooks = r.from == fromRest, 1
		if m.own.failure != nil && now.Sub(m.own.progressTime) > gazeTime {
			r.search.mostLooks++
		}
	}
	m.own.running = r
	return Update{Search: r.search, Why: r.why}
}

func (m *Mission) publish(r *pending, f found) Update {
	f.plan = m.own.errands.firstStage(f.plan, f.scene.Robot)
	h, err := hold(f, m.nextID())
	if err != nil {
		return m.end(Failed, fault.Of(err))
	}
	m.adopt(h, r.optional)
	own, why := &m.own, r.why
	own.newGoal, own.planned, own.failure, own.progressMark, own.why = false, true, nil, 0, why
	if f.turnsTo != nil {
		why = fmt.Sprintf("the robot goes to look at what is in its way at (%.1f, %.1f)", f.turnsTo.X, f.turnsTo.Y)
	}
	published := m.give(h)
	return Update{Plan: &published, Why: why}
}

// halt drops the plan, and has the next one made once the robot is at rest.
func (m *Mission) halt(now time.Time, why string) Update {
	own, stopped := &m.own, m.plan.report.State.Final()
	m.abandon()
	own.running, own.newGoal, own.why, own.notBefore = nil, false, why, now.Add(settleTime)
	if stopped {
		return Update{}
	}
	return Update{Stop: fault.New(fault.Replanning, "stopping to replan: %s", why)}
}
