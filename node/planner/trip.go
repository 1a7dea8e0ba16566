//go:build ros

package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/admission"
	"pamo/node/planner/internal/fault"
)

const (
	// stepPeriod is the most wall time between two looks at the world. Each event brings one too,
	// so a simulation that runs fast, and has its follower report as fast, is watched as closely.
	stepPeriod   = 100 * time.Millisecond
	eventsQueued = 64
)

// trip sees the goal from goal_pose through. One goroutine owns its state, and others send that events.
type trip struct {
	*server
	heartbeat *heartbeat
	states    *rcl.Publisher[msg.GoalState]
	revisions *rcl.Publisher[msg.Revision]
	events    chan func()
	over      chan struct{} // closed when events are no longer taken

	mission    *mission.Mission
	goal       msg.Pose
	begun      time.Time // wall time
	heard      time.Time // wall time of a follower's last report
	stopSearch context.CancelFunc
	searching  sync.Mutex // a search that has been stopped ends before the next begins
}

// post hands an event to the trip's goroutine.
func (t *trip) post(event func()) {
	select {
	case t.events <- event:
	case <-t.over:
	}
}

func (t *trip) run(ctx context.Context) {
	defer close(t.over)
	ticker := time.NewTicker(stepPeriod)
	defer ticker.Stop()
	for {
		select {
		case event := <-t.events:
			event()
			for range len(t.events) {
				(<-t.events)()
			}
		case <-ticker.C:
		case <-ctx.Done():
			t.abort(errShuttingDown)
			return
		}
		if t.mission.Active() {
			t.step(ctx)
		}
		t.watchForNav2()
		t.display.reserve(t.mission.Followed())
	}
}

func (t *trip) begin(goal geom.Pose) {
	if !t.life.Active() {
		return
	}
	t.stopSearch()
	t.mission.Begin(t.Clock().Now(), goal, t.parameters.Get().PushBudget())
	if !t.mission.Followed() {
		t.heartbeat.allow(0) // the mission no longer watches over the plan before
	}
	t.goal, t.begun = convert.PoseMsg(goal), time.Now()
	t.tell(msg.TripPlanning, 0, "a new goal")
}

// refuse ends a goal that cannot even be read. It has replaced the one before all the same.
func (t *trip) refuse(goal msg.Pose, why error) {
	t.drop()
	t.halt(fault.Code(why), why)
	t.goal = goal
	t.tell(msg.TripFailed, fault.Code(why), why.Error())
}

// abort cancels the goal, if there is one, and stops the robot.
func (t *trip) abort(why error) {
	if t.mission.Active() {
		t.drop()
		t.halt(0, why)
		t.tell(msg.TripCanceled, 0, why.Error())
	}
}

// replace cancels a goal that nothing drives, and leaves ~/plan to the newer one.
func (t *trip) replace() {
	const reportLife = time.Second
	if t.mission.Active() && !t.mission.Followed() && time.Since(t.heard) > reportLife {
		t.drop()
		t.tell(msg.TripCanceled, 0, admission.ErrReplaced.Error())
	}
}

// drop ends the mission's goal without a word.
func (t *trip) drop() {
	t.heartbeat.allow(0)
	t.stopSearch()
	t.mission.Cancel()
	t.mission.Lost(t.Clock().Now(), mission.ErrCanceled)
}

func (t *trip) step(ctx context.Context) {
	p := t.parameters.Get()
	p.Mission.Revisable = t.revisable()
	t.mission.Configure(p.Replanning())
	switch scene, err := t.world.present(p); {
	case !t.life.Active():
		t.abort(t.whyInactive())
	case err == nil:
		t.apply(ctx, t.mission.Step(t.Clock().Now(), scene))
	case t.mission.Followed() || time.Since(t.begun) >= patienceWith(err, p):
		t.apply(ctx, t.mission.Lost(t.Clock().Now(), err))
	}
}

// revisable reports whether the node that reports on the plans also takes their revisions. A recorder does only one.
func (t *trip) revisable() bool {
	listeners := t.Subscribers(revisionTopic)
	return slices.ContainsFunc(t.Publishers(progressTopic), func(node string) bool { return slices.Contains(listeners, node) })
}

// watchForNav2 repairs the plan that Nav2 was given, between its requests.
func (t *trip) watchForNav2() {
	if now := t.Clock().Now(); t.cache.Driven(now) {
		if known, err := t.world.present(t.parameters.Get()); err == nil {
			t.revise(t.cache.Watch(now, known))
		}
	}
}

func (t *trip) revise(r *follow.Revision) {
	if r != nil {
		m := msg.Revision{Plan: t.display.message(r.ID, r.Plan), StopBefore: uint32(r.StopBefore), Reason: r.Why}
		t.revisions.Publish(&m)
		t.display.revise(m.Plan.Path, r.Plan)
	}
}

// apply does what the mission asks.
func (t *trip) apply(ctx context.Context, update mission.Update) {
	code := stopCode(update.Stop)
	if update.Stop != nil {
		t.halt(code, update.Stop)
	}
	if plan := update.Plan; plan != nil {
		m := t.display.message(plan.ID, plan.Plan)
		t.display.show(m, plan.Plan)
		t.heartbeat.allow(m.ID)
		t.tell(msg.TripActive, 0, fmt.Sprintf("%s; %.2f m to drive, %.2f m of it pushing", update.Why, plan.Length, plan.PushDistance))
	}
	t.revise(update.Revision)
	if err := update.Blocked; err != nil {
		t.display.pointOut(err)
		t.tell(msg.TripActive, fault.Code(err), "the robot will stop and wait: "+err.Error())
	}
	if update.Cleared {
		t.display.pointOut(nil)
		t.tell(msg.TripActive, 0, "the way is clear again")
	}
	if update.Search != nil {
		t.search(ctx, update.Search)
	}
	switch {
	case update.End != nil:
		t.heartbeat.allow(0)
		t.stopSearch()
		states := [...]uint8{mission.Arrived: msg.TripArrived, mission.Canceled: msg.TripCanceled, mission.Failed: msg.TripFailed}
		t.tell(states[update.End.Outcome], code, update.End.Reason)
	case update.Stop != nil:
		t.tell(msg.TripPlanning, code, update.Stop.Error())
	}
}

// stopCode is 0 for a stop that is no failure.
func stopCode(why error) uint16 {
	switch code := fault.Code(why); {
	case errors.Is(why, mission.ErrReplanning), errors.Is(why, mission.ErrCanceled):
		return 0
	case errors.Is(why, mission.ErrPatience) && code == msg.PlanUnknown:
		return msg.PlanTimeout
	default:
		return code
	}
}

// halt stops whatever follows plans.
func (t *trip) halt(code uint16, why error) {
	t.heartbeat.allow(0)
	t.display.pointOut(why)
	t.display.show(t.display.failure(code, why), route.Plan{})
}

func (t *trip) search(ctx context.Context, search *mission.Search) {
	t.stopSearch()
	ctx, t.stopSearch = context.WithCancel(ctx)
	p := t.parameters.Get()
	t.Go(func(context.Context) {
		t.searching.Lock()
		found, err := search.Run(ctx, t.searcher.solver(p))
		t.searching.Unlock()
		if ctx.Err() == nil {
			t.cache.Remember(found)
			t.post(func() { t.mission.Deliver(search, found, err) })
		}
	})
}

// tell publishes and logs the goal's state.
func (t *trip) tell(state uint8, code uint16, reason string) {
	t.states.Publish(&msg.GoalState{Header: t.world.header(), Goal: t.goal, State: state, ErrorCode: code, Reason: reason})
	log := t.Logger().Info
	if code != 0 {
		log = t.Logger().Warn
	}
	headline := [...]string{
		msg.TripPlanning: "Looking for a plan", msg.TripActive: "Planned",
		msg.TripArrived: "Arrived", msg.TripCanceled: "Cancelled the goal", msg.TripFailed: "The goal failed",
	}
	log(headline[state] + ": " + reason)
}
