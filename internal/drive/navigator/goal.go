package navigator

import (
	"fmt"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
)

// goal is the last one that the navigator has been given to see through by itself.
type goal struct {
	id      uint64
	pose    geom.Pose
	errand  bool          // it moves objects, which a controller under Nav2 is to drive too
	picked  string        // the object that the user is about to give a place
	given   time.Duration // wall time
	allowed uint64        // the plan that heartbeats name
}

func (e Goal) happen(n *Navigator) {
	if !n.active {
		n.warn("Ignored a goal, since the node is not active")
		n.answerGoal(e.ID, inactive)
		return
	}
	n.dropRequest(replaced)
	n.cancelSearch(ForGoal)
	n.answerGoal(n.goal.id, replaced)
	n.goal = goal{id: e.ID, pose: e.Goal.Pose, errand: len(e.Goal.Deliveries) > 0, given: n.at.Wall, allowed: n.goal.allowed}
	if e.Failure != nil {
		n.mission.Cancel(e.Failure.Text)
		n.stopRobot(e.Failure)
		n.tell(Failed, e.Failure, e.Failure.Text)
		return
	}
	n.mission.Begin(n.at.Now, e.Goal)
	if !n.mission.Followed() {
		n.allow(0) // the mission no longer watches over the plan before
	}
	n.tell(Planning, nil, "a new goal")
	n.step()
}

func (e CancelGoal) happen(n *Navigator) {
	if e.ID == 0 || e.ID == n.goal.id {
		n.cancelGoal("the goal was cancelled")
	}
}

func (n *Navigator) cancelGoal(why string) {
	if n.mission.Active() {
		n.apply(n.mission.Cancel(why))
	}
}

// giveWay cancels a goal that nothing drives, and leaves the plan's topic to a request. Nav2's trips also outrank errands.
func (n *Navigator) giveWay(to *Request) {
	if n.goal.errand && to.Client != Anyone && to.Start == nil {
		n.cancelGoal("Nav2 is on a trip of its own")
	}
	if n.mission.Unattended(n.at.Now) {
		update := n.mission.Cancel(replaced.Text)
		update.Stop = nil
		n.apply(update)
	}
}

func (e Report) happen(n *Navigator) {
	n.notePush(e.Progress)
	changed := n.mission.Report(n.at.Now, e.Progress, e.Revisable)
	if changed && e.Progress.State == follow.Stalled {
		n.warn("The robot has stalled: %s", e.Progress.Reason)
	}
	// Reports come by the robot's clock, so a simulation that runs fast is watched as closely as a real robot.
	if changed || n.at.Now.Sub(n.stepped.Now).Abs() >= stepPeriod {
		n.step()
	}
}

// step has the mission look at the world.
func (n *Navigator) step() {
	if !n.mission.Watches(n.at.Now) {
		return
	}
	n.stepped = n.at
	known, lack := n.snapshot(nil)
	switch {
	case lack == nil:
		n.apply(n.mission.Step(n.at.Now, known))
	case n.mission.Followed() || !n.mayYetCome(lack, n.goal.given):
		n.apply(n.mission.Lost(n.at.Now, lack))
	}
}

// apply does what the mission asks.
func (n *Navigator) apply(update mission.Update) {
	if update.Stop != nil {
		n.stopRobot(update.Stop)
	}
	if update.Plan != nil {
		plan := update.Plan
		n.show(Plan{ID: plan.ID, Plan: plan.Plan, Robot: plan.Robot})
		if n.goal.errand {
			n.emit(Offer{ID: plan.ID, Plan: plan.Plan, Robot: plan.Robot})
		}
		n.allow(plan.ID)
		n.tell(Active, nil, fmt.Sprintf("%s; %.2f m to drive, %.2f m of it pushing", update.Why, plan.Length, plan.PushDistance))
	}
	if update.Revision != nil {
		n.emit(Revision{Revision: *update.Revision, Robot: n.settings.Robot})
		n.shown.plan = update.Revision.Plan
	}
	if update.Blocked != nil {
		n.pointOut(update.Blocked)
		n.tell(Active, update.Blocked, "the robot will stop and wait: "+update.Blocked.Text)
	}
	if update.Cleared {
		n.pointOut(nil)
		n.tell(Active, nil, "the way is clear again")
	}
	if update.Search != nil {
		n.search(ForGoal, update.Search, update.Why)
	}
	switch {
	case update.End != nil:
		n.end(*update.End, update.Stop)
	case update.Stop != nil:
		n.tell(Planning, update.Stop, update.Stop.Text)
	}
}

func (n *Navigator) end(end mission.End, failure *fault.Failure) {
	n.allow(0)
	n.cancelSearch(ForGoal)
	states := [...]State{mission.Arrived: Arrived, mission.Canceled: Canceled, mission.Failed: Failed}
	n.tell(states[end.Outcome], failure, end.Reason)
	if end.Outcome == mission.Failed {
		n.emit(TripFailed{end.Reason})
	}
}

// stopRobot stops whatever follows plans.
func (n *Navigator) stopRobot(why *fault.Failure) {
	n.allow(0)
	n.pointOut(why)
	n.show(Plan{Robot: n.settings.Robot, Failure: why})
}

func (n *Navigator) allow(id uint64) {
	if id != n.goal.allowed {
		n.goal.allowed = id
		n.emit(Allow{id})
	}
}

func (n *Navigator) tell(state State, failure *fault.Failure, reason string) {
	n.emit(GoalState{Goal: n.goal.pose, State: state, Failure: failure, Reason: reason, ID: n.goal.id, Undelivered: n.mission.Undelivered()})
	if state == Canceled && failure == nil {
		failure = replaced
	}
	if state >= Arrived {
		n.answerGoal(n.goal.id, failure)
		n.goal.id = 0
	}
}

func (n *Navigator) answerGoal(id uint64, failure *fault.Failure) {
	if id != 0 {
		n.emit(GoalEnded{id, failure})
	}
}
