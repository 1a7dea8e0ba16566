package mission

import (
	"errors"
	"fmt"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

const (
	// While the robot drives, a search starts from a pose some seconds ahead of it: the more, the longer the last
	// search took. The answer is of use until that pose is only brakingTime away.
	leastLead, mostLead, brakingTime = 1.2, 6.0, 0.4
	faultRoom                        = 0.5 // metres from that pose to a fault, in which to turn away

	settleTime = 400 * time.Millisecond // for a robot that has been told to stop to come to rest
	strideTime = 2.0                    // planned seconds driven on one plan that count as progress
	followedBy = 0.2                    // metres along its plan that show that something drives the robot
	facing     = 0.25                   // radians from the goal's heading that count as there
)

// stand gets a plan for a robot that has none.
func (m *Mission) stand(now time.Time, scene floor.Scene) Update {
	search := m.running
	switch {
	case search == nil:
		retry := m.failure == nil || now.Sub(m.searchTime).Abs() >= recheckTime || m.worthSearching(now, &scene)
		if now.Before(m.notBefore) || !retry {
			return Update{}
		}
		return m.ask(now, scene, &Search{purpose: fromRest, why: m.why})
	case !search.done:
		return Update{}
	}
	m.running, m.latency = nil, now.Sub(m.searchTime).Seconds()
	if search.err == nil {
		return m.publish(search.plan, search)
	}
	waiting := m.followed || !m.heard.IsZero() && now.Sub(m.heard).Abs() < 2*reportLife
	if !waiting || m.hopeless(search.err) {
		return m.end(Failed, search.err)
	}
	m.obstacles = nil // only a look can tell whether they are still there
	return m.fail(search.err)
}

// hopeless reports whether waiting will not mend an error. A goal that was free may be free again.
func (m *Mission) hopeless(err error) bool {
	return errors.Is(err, floor.ErrInvalid) || errors.Is(err, floor.ErrGoalOutsideMap) ||
		errors.Is(err, floor.ErrGoalOccupied) && !m.planned
}

// drive watches over a robot that has a plan.
func (m *Mission) drive(now time.Time, scene floor.Scene) Update {
	h := m.plan
	near := m.locate(now, &scene)
	m.followed = m.followed || h.report.State != follow.Idle || h.used().metres > followedBy
	if seconds := h.used().seconds; seconds > m.progressMark+min(strideTime, m.settings.Patience.Seconds()/4) {
		m.progressTime, m.progressMark = now, seconds
	}
	switch {
	case !m.followed:
		return Update{}
	case m.arrived(scene.Start) && !m.newGoal:
		return m.end(Arrived, nil)
	case !near:
		return m.halt(now, "the robot has left the path")
	}
	if why, over := m.givenUp(now, &scene); over {
		return m.halt(now, why)
	}
	if update := m.collect(now, scene.Robot); update != (Update{}) {
		return update
	}
	return m.review(now, scene)
}

// collect acts on a search from a pose ahead, once it is done or the robot has come too near to that pose.
func (m *Mission) collect(now time.Time, robot floor.Robot) Update {
	h, search := m.plan, m.running
	if search == nil {
		return Update{}
	}
	late := h.secondsTo(search.from) < brakingTime
	if !late && !search.done {
		return Update{}
	}
	m.running, m.latency = nil, now.Sub(m.searchTime).Seconds()
	switch {
	case search.purpose == toMend && (late || search.err != nil):
		return m.halt(now, search.why)
	case late:
		m.searched = search.before // so that it is tried again, from farther ahead
	case search.purpose == toMend, search.err == nil && m.better(&search.plan, search.from, m.settings.MinGain):
		return m.publish(splice(&h.Plan.Plan, h.at, search.from, search.plan, robot), search)
	}
	return Update{}
}

// review begins a search if the plan fails or may be bettered, and stops the robot if that cannot wait.
func (m *Mission) review(now time.Time, scene floor.Scene) Update {
	h, found := m.plan, m.fault(now, &scene)
	from, lead := h.at, max(leastLead, min(2*m.latency+brakingTime, mostLead))
	if m.newGoal {
		lead = leastLead // it must not look as if the robot had not heard
	}
	for from < h.last() && h.secondsTo(from) < lead {
		from++
	}
	mending := m.running != nil && m.running.purpose == toMend
	if mending {
		from = m.running.from
	}
	smooth := from < h.last() && !h.nearPush(from) && m.underWay(now)
	switch {
	case found != nil && (!smooth || h.marks[found.pose].metres < h.marks[from].metres+faultRoom):
		return m.halt(now, found.why)
	case mending:
	case m.newGoal && !smooth:
		return m.halt(now, m.why)
	case m.newGoal:
		return m.ask(now, scene, &Search{purpose: toMend, why: m.why, from: from})
	case found != nil:
		return m.ask(now, scene, &Search{purpose: toMend, why: found.why, from: from})
	case m.running == nil && smooth && m.worthSearching(now, &scene):
		return m.ask(now, scene, &Search{purpose: toBetter, why: "there may be a better way", from: from})
	}
	return Update{}
}

// underWay reports whether the robot can be expected to go on along its plan.
func (m *Mission) underWay(now time.Time) bool {
	return !m.guided(now) || m.plan.report.State == follow.Driving
}

func (m *Mission) arrived(robot geom.Pose) bool {
	h := m.plan
	if h.report.State != follow.Idle {
		return h.report.State == follow.Arrived
	}
	end, tolerance := h.Poses[h.last()], m.settings.GoalTolerance
	return h.marks[h.last()].metres-h.used().metres <= 2*tolerance &&
		geom.Distance(robot.Point(), end.Point()) <= tolerance && math.Abs(geom.Turn(robot.Yaw, end.Yaw)) <= facing
}

func (m *Mission) ask(now time.Time, scene floor.Scene, search *Search) Update {
	if search.purpose != fromRest {
		scene.Start = m.plan.Poses[search.from]
	}
	search.before = m.searched
	search.Scene, search.Budget = m.search(now, scene), m.left(m.budget)
	m.running = search
	return Update{Search: search, Why: search.why}
}

func (m *Mission) publish(plan route.Plan, search *Search) Update {
	m.adopt(plan, search.Scene, search.purpose == toBetter)
	m.newGoal, m.planned, m.failure, m.progressMark, m.why = false, true, nil, 0, search.why
	published := m.plan.Plan
	return Update{Plan: &published, Why: search.why}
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
