package mission

import (
	"math"
	"reflect"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/perceive"
)

// longestPause is how long a robot may stand, with no request from Nav2, and still be on the same trip.
const longestPause = 30 * time.Second

// Request is a question of Nav2's, or of any other client that drives the robot itself, if at all.
type Request struct {
	Via     []geom.Pose
	Options Options
	Aside   bool   // it stands by itself, and is no part of the robot's trip
	Rival   *Rival // nil unless pamo::Planner asks
}

// Reply answers a request: with a plan, with a failure, or by leaving the rival's answer to stand.
type Reply struct {
	Plan     Plan
	Front    []route.Plan // the whole answer to a request that stands aside
	UseRival bool
	Failure  *fault.Failure // beside UseRival, why pamo has no plan either
	Setback  bool           // this is the first time on the trip that there is no way on
}

// nav2Trip is what a trip knows if Nav2 sees it through.
type nav2Trip struct {
	options  Options // of the held plan
	requests int
	stranded bool // there has been no way on

	// Nav2 does not say when a trip ends, and asks only while a push is possible. So the robot is watched instead.
	lastSign time.Time // of life: a request, or motion
	signAt   geom.Point
	reached  bool // the robot has been at the goal

	following bool // pamo's plan was the last choice over the rival's
	engaged   bool // or any earlier one
	touched   bool // the robot has been at an object on it
}

// inquiry is a request that is being answered.
type inquiry struct {
	Request
	trip    *trip
	contest contest // with the rival, if there is one
	search  *Search
}

// Ask takes a request for the way from the world's start to its goal, in place of any other. It returns a reply, or
// else a search for [Mission.Answer]. While the last plan of a trip works, the reply is the rest of it, under the same id.
func (m *Mission) Ask(now time.Time, world perceive.Snapshot, r Request) (Reply, *Search) {
	goals := append(slices.Clone(r.Via), world.Goal)
	q := &inquiry{Request: r, trip: newTrip(m.objects, time.Time{}, goals...)}
	if !r.Aside {
		q.trip = m.tripTo(now, world.Start.Point(), goals)
	}
	t, options := q.trip, r.Options
	t.nav2.requests++
	m.asked = nil
	var shortcutGain *float64
	if !r.Aside {
		shortcutGain = t.shortcutGain(now, &world, &m.settings)
	}
	if r.Rival != nil {
		err := q.weighRival(now, &world, &m.settings, shortcutGain != nil)
		if err != nil || q.contest.effort == noSearch {
			return q.reply(Plan{}, fault.Of(err)), nil
		}
		options.TimeLimit = q.contest.timeLimit(options.TimeLimit)
	}
	if t.plan != nil && (!reflect.DeepEqual(t.nav2.options, r.Options) || !t.works(now, &world)) {
		t.abandon()
	}
	t.nav2.options = r.Options
	if t.plan != nil && (t.plan.nearPush(t.plan.at) || !t.worthSearching(now, &world)) {
		return q.reply(m.give(t.plan), nil), nil
	}
	q.search = t.search(now, &world, options, t.plan == nil)
	q.search.maySwerve = q.search.maySwerve && !r.Aside
	if !r.Aside && m.revisable && m.hears(now) && q.contest.effort == fullSearch {
		q.search.mostLooks, q.search.mustEnd = 1, true
	}
	if q.contest.effort == hintSearch {
		q.search.Since = time.Time{} // the robot will not go to look
	}
	q.search.shortcutGain = shortcutGain
	m.asked = q
	return Reply{}, q.search
}

// Answer takes the result of the search that Ask has returned last.
func (m *Mission) Answer(result Result) Reply {
	q := m.asked
	t := q.trip
	m.asked = nil
	switch {
	case t.plan != nil && (result.Failure != nil || t.plan.nearPush(t.plan.at)):
		return q.reply(m.give(t.plan), nil)
	case result.Failure != nil:
		t.obstacles = nil // only a look can tell whether they are still there
		return q.reply(Plan{}, result.Failure)
	case q.contest.effort == hintSearch:
		return q.reply(Plan{}, nil)
	}
	f := q.search.found(result)
	if q.Aside {
		return m.answerAside(q, f, result.Plans)
	}
	if t.plan == nil || t.better(&f, t.plan.at, &m.settings) {
		h, err := hold(f, m.nextID())
		if err != nil {
			return q.reply(Plan{}, fault.Of(err))
		}
		t.adopt(h, t.plan != nil)
	}
	return q.reply(m.give(t.plan), nil)
}

// answerAside remembers plans that nothing drives, so that their pushes count as planned when their paths are checked.
func (m *Mission) answerAside(q *inquiry, f found, front []route.Plan) Reply {
	for _, f.plan = range front {
		h, err := hold(f, 0)
		if err == nil {
			m.give(h)
		}
	}
	reply := q.reply(Plan{Plan: front[0], Robot: f.scene.Robot}, nil)
	reply.Front = front
	return reply
}

// Refuse replies to a request that could not be read, or whose world is not known.
func (m *Mission) Refuse(r Request, failure *fault.Failure) Reply {
	q := inquiry{Request: r, trip: m.trip}
	if r.Aside {
		q.trip = newTrip(m.objects, time.Time{})
	}
	return q.reply(Plan{}, failure)
}

func (q *inquiry) reply(plan Plan, failure *fault.Failure) Reply {
	reply, state := Reply{Plan: plan, Failure: failure}, &q.trip.nav2
	if q.Rival != nil && !q.prefers(plan) {
		reply = Reply{Failure: failure, UseRival: failure == nil || q.rivalStands()}
	}
	noWay := failure != nil && (q.Rival == nil || len(q.Rival.Path) == 0)
	if noWay && !q.Aside && !state.stranded {
		state.stranded, reply.Setback = true, true
	}
	return reply
}

// tripTo goes on with the last trip if the goals are those that it has left, and begins another if not.
func (m *Mission) tripTo(now time.Time, robot geom.Point, goals []geom.Pose) *trip {
	passed := len(m.goals) - len(goals)
	sameGoals := passed >= 0 && slices.EqualFunc(m.goals[passed:], goals, samePose)
	pause := now.Sub(m.nav2.lastSign)
	if !sameGoals || pause < 0 || pause > longestPause {
		m.trip = newTrip(m.objects, now)
	}
	m.goals = goals
	m.nav2.lastSign, m.nav2.signAt = now, robot
	return m.trip
}

// KeepWaiting tells that Nav2 waits for a reply, so the pause does not end its trip.
func (m *Mission) KeepWaiting(now time.Time) { m.nav2.lastSign = now }

// Moved tells where the robot is, which shows whether Nav2 is still on its trip.
func (m *Mission) Moved(now time.Time, robot geom.Point) {
	if m.own.active || len(m.goals) == 0 {
		return
	}
	state, tolerance := &m.nav2, m.settings.GoalTolerance
	toGoal := geom.Distance(robot, m.goal().Point())
	state.reached = state.reached || len(m.goals) == 1 && toGoal <= 2*tolerance
	switch {
	case now.Sub(state.lastSign) > longestPause, state.reached && toGoal > 2*tolerance+strayedBy:
		m.trip = newTrip(m.objects, now)
	case geom.Distance(robot, state.signAt) > movedBy:
		state.lastSign, state.signAt = now, robot
	}
}

func (t *trip) works(now time.Time, world *perceive.Snapshot) bool {
	if t.givenUp() || !t.locate(now, world.Start) || t.plan.hasLooked(world.Start) {
		return false
	}
	flaw := t.review(now, world)
	return flaw == nil || !t.certain(now, flaw)
}

// watch repairs the plan that is being driven, between requests. It holds the robot short of a fault until the next
// request finds another way.
func (t *trip) watch(now time.Time, world *perceive.Snapshot) Update {
	flaw := t.review(now, world)
	switch {
	case flaw != nil:
		return Update{Revision: t.plan.revise(t.plan.stopBefore(flaw), flaw.Why)}
	case t.plan.turnsTo != nil:
		return Update{Revision: t.plan.revise(t.plan.viewpoint(), looking)}
	}
	return Update{Revision: t.plan.revise(0, "")}
}

// samePose forgives what a pose loses on its way through a message and a transform.
func samePose(a, b geom.Pose) bool {
	const rounding = 1e-4
	return geom.Distance(a.Point(), b.Point()) < rounding && math.Abs(geom.Turn(a.Yaw, b.Yaw)) < rounding
}
