package mission

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/repair"
)

const (
	// While the robot drives, a search starts from a pose some seconds ahead of it: the more, the longer the last
	// search took. The robot does not pass that pose until the answer has come.
	leastLead, mostLead, brakingTime = 0.8, 6.0, 0.5

	settleTime = 300 * time.Millisecond // for a robot that has been told to stop to come to rest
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
	before   perceive.Snapshot // what the search before it saw

	done  bool
	found Found
	err   error
}

// stand gets a plan for a robot that has none.
func (m *Mission) stand(now time.Time, world *perceive.Snapshot) Update {
	r := m.running
	switch {
	case r == nil && !now.Before(m.notBefore) && m.mayRetry(now, world):
		return m.ask(now, world, &pending{from: fromRest, why: m.why})
	case r == nil || !r.done:
		return Update{}
	}
	m.running, m.latency = nil, now.Sub(m.searchTime).Seconds()
	if r.err == nil {
		return m.publish(r)
	}
	if waiting := m.followed || m.hears(now); !waiting || m.hopeless(r.err) {
		return m.end(Failed, r.err)
	}
	m.obstacles = nil // only a look can tell whether they are still there
	return m.fail(r.err)
}

// hears reports whether a follower is running.
func (m *Mission) hears(now time.Time) bool {
	return !m.heard.IsZero() && now.Sub(m.heard).Abs() < 2*reportLife
}

// mayRetry spaces out the searches while they fail.
func (m *Mission) mayRetry(now time.Time, world *perceive.Snapshot) bool {
	since := now.Sub(m.searchTime).Abs()
	return m.failure == nil || since >= recheckTime || since >= doubtTime && m.opened(world) ||
		since >= betterEvery/2 && (world.Scanned || world.Map != m.searched.Map)
}

// hopeless reports whether waiting will not mend an error. A goal that was free may be free again.
func (m *Mission) hopeless(err error) bool {
	return errors.Is(err, floor.ErrInvalid) || errors.Is(err, floor.ErrGoalOutsideMap) ||
		errors.Is(err, floor.ErrGoalOccupied) && !m.planned
}

// drive watches over a robot that has a plan.
func (m *Mission) drive(now time.Time, world *perceive.Snapshot) Update {
	h := m.plan
	near, used := m.locate(now, world.Start), h.used()
	m.followed = m.followed || h.report.State != follow.Idle || used.metres > followedBy
	if used.seconds > m.progressMark+min(strideTime, m.settings.Patience.Seconds()/4) {
		m.progressTime, m.progressMark = now, used.seconds
	}
	switch {
	case !m.followed:
		return Update{}
	case h.hasTurned(world.Start):
		return m.halt(now, "the robot has looked at what is in its way")
	case m.arrived(world.Start) && !m.newGoal && h.turnsTo == nil:
		return m.end(Arrived, nil)
	case !near:
		return m.halt(now, "the robot has left the path")
	case m.givenUp():
		return m.halt(now, h.report.Reason)
	case h.report.State == follow.Arrived:
		return m.halt(now, m.why)
	}
	var update Update
	if r := m.running; r != nil && r.done {
		if update = m.collect(now, r); update.Plan != nil || update.End != nil || m.plan == nil {
			return update
		}
	}
	fault := m.review(now, world)
	if fault == nil && !m.newGoal {
		update.Cleared, update.Blocked = m.failure != nil, nil
		if m.failure = nil; m.running != nil && !m.running.optional {
			m.running = nil // it has passed
		}
	}
	stop, why := m.stopFor(fault)
	if next := m.nextSearch(now, world, fault, stop); next != nil {
		asked := m.ask(now, world, next)
		update.Search, update.Why = asked.Search, asked.Why
	}
	if r := m.running; r != nil && !r.optional && (why == "" || r.from < stop) {
		stop, why = max(r.from, h.at), r.why
	}
	return m.instruct(now, update, stop, why)
}

// collect acts on the answer to a search.
func (m *Mission) collect(now time.Time, r *pending) Update {
	h := m.plan
	m.running, m.latency = nil, now.Sub(m.searchTime).Seconds()
	switch passed := r.from != fromRest && h.at > r.from; {
	case r.optional && h.after(brakingTime) > r.from:
		m.searched = r.before // so that it is tried again, from farther ahead
		return Update{}
	case r.optional && (r.err != nil || !m.better(&r.found, r.from, m.settings)):
		return Update{}
	case r.err != nil && (m.newGoal || m.hopeless(r.err)), passed:
		return m.halt(now, r.why)
	case r.err != nil:
		return m.fail(r.err)
	case r.from != fromRest:
		r.found.Plan = splice(&h.Plan, h.at, r.from, r.found.Plan, h.robot)
	}
	return m.publish(r)
}

// stopFor returns the pose that the robot must not pass, and why. The reason is empty if it may drive to the end.
func (m *Mission) stopFor(fault *repair.Fault) (stop int, why string) {
	h := m.plan
	if stop = h.last(); fault != nil {
		stop, why = h.shortOf(fault.Pose, standoff), fault.Why
	}
	if m.newGoal {
		stop, why = min(stop, m.departure(leastLead)), m.why
	}
	return stop, why
}

// departure returns the pose some seconds ahead from which another plan could go on, which is not after a push has begun.
func (m *Mission) departure(lead float64) int {
	from := m.plan.after(lead)
	if push, found := m.plan.nextPush(); found {
		return min(from, m.plan.shortOf(push.First, standoff))
	}
	return from
}

// nextSearch returns the search to begin, if one is called for and the robot is somewhere that it can start from.
func (m *Mission) nextSearch(now time.Time, world *perceive.Snapshot, fault *repair.Fault, stop int) *pending {
	h := m.plan
	next := &pending{why: m.why, from: min(stop, m.departure(max(leastLead, min(2*m.latency+brakingTime, mostLead))))}
	switch {
	case m.running != nil && !m.running.optional:
		return nil
	case m.newGoal:
	case fault != nil && m.certain(now, fault) && m.mayRetry(now, world):
		next.why = fault.Why
	case fault == nil && m.running == nil && !h.nearPush(next.from) && m.worthSearching(now, world):
		next.why, next.optional = "there may be a better way", true
	default:
		return nil
	}
	switch moving := !m.guided(now) || h.report.State == follow.Driving; {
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
	h := m.plan
	if m.settings.Revisable && h.report.State != follow.Idle {
		update.Revision = h.revise(stop, why)
		return update
	}
	switch {
	case why != "" && (stop < h.after(brakingTime) || m.running == nil && m.failure != nil):
		m.failure = nil // the search from rest tells of it, with the stop
		return m.halt(now, why)
	case h.unsent > resendBy && why == "" && m.running == nil:
		h.unsent, h.id = 0, lastID.Add(1)
		fitted := h.remainder()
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
	return h.Metres[h.last()]-h.used().metres <= 2*tolerance &&
		geom.Distance(robot.Point(), end.Point()) <= tolerance && math.Abs(geom.Turn(robot.Yaw, end.Yaw)) <= facing
}

func (m *Mission) ask(now time.Time, world *perceive.Snapshot, r *pending) Update {
	r.before = m.searched
	r.search = m.search(now, world, m.left(m.budget), !r.optional)
	if r.from != fromRest {
		r.search.World.Start = m.plan.Poses[r.from]
	}
	// Any other controller would take the end of the turn for the goal.
	r.search.mayTurn, r.search.turnedTo = r.from == fromRest && m.settings.Revisable && m.hears(now), slices.Clip(m.turnedTo)
	m.running = r
	return Update{Search: r.search, Why: r.why}
}

func (m *Mission) publish(r *pending) Update {
	if err := m.adopt(r.found, r.optional); err != nil {
		return m.end(Failed, err)
	}
	m.newGoal, m.planned, m.failure, m.progressMark, m.why = false, true, nil, 0, r.why
	if at := r.found.turnsTo; at != nil {
		m.turnedTo, r.why = append(m.turnedTo, *at), fmt.Sprintf("the robot turns to look at what is in its way at (%.1f, %.1f)", at.X, at.Y)
	}
	published := m.plan.plan()
	return Update{Plan: &published, Why: r.why}
}

// halt drops the plan, and has the next one made once the robot is at rest.
func (m *Mission) halt(now time.Time, why string) Update {
	stopped := m.plan.report.State.Final()
	m.abandon()
	m.running, m.newGoal, m.why, m.notBefore = nil, false, why, now.Add(settleTime)
	if stopped {
		return Update{}
	}
	return Update{Stop: fmt.Errorf("%w: %s", ErrReplanning, why)}
}
