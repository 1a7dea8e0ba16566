//go:build ros

package main

import (
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/health"
	"pamo/node/planner/internal/settings"
)

// reportsQueued is how many of a follower's reports may wait. A change of state must not be lost among them.
const reportsQueued = 50

const progressTopic, revisionTopic = "~/progress", "~/revision"

// startTrip connects the trip to goal_pose, to the follower and to its service.
func (s *server) startTrip() error {
	p := s.parameters.Get()
	t := &trip{
		server: s, mission: mission.New(p.Replanning(), s.world.tracker),
		events: make(chan func(), eventsQueued), over: make(chan struct{}), stopSearch: func() {},
	}
	s.trip, s.cache = t, mission.NewCache(p.Replanning(), s.world.tracker)
	s.parameters.OnChange(func(p settings.Settings) { s.cache.Configure(p.Replanning()) })
	s.Go(t.run)

	var errs [6]error
	t.heartbeat, errs[0] = s.startHeartbeat()
	t.states, errs[1] = rcl.NewPublisher[msg.GoalState](s.Node, "~/goal_state", rcl.Latched(1))
	_, errs[2] = rcl.Subscribe(s.Node, progressTopic, rcl.Reliable(reportsQueued), t.reportTaker())
	// Not latched: a goal that was sent before this node started must not set the robot off.
	_, errs[3] = rcl.Subscribe(s.Node, "goal_pose", rcl.Reliable(1), t.takeGoal)
	errs[4] = rcl.Serve(s.Node, "~/cancel_goal", msg.Trigger, t.cancelGoal)
	t.revisions, errs[5] = rcl.NewPublisher[msg.Revision](s.Node, revisionTopic, rcl.Latched(1))
	return errors.Join(errs[:]...)
}

func (t *trip) takeGoal(m *msg.PoseStamped) {
	if !t.parameters.Get().UseGoalPose {
		return
	}
	if !t.life.Active() {
		t.Logger().Warn("Ignored a goal, since the node is not active")
		return
	}
	t.turns.Interrupt()
	goal, err := t.world.place(context.Background(), "the goal", *m)
	if err != nil {
		t.post(func() { t.refuse(m.Pose, err) })
		return
	}
	t.post(func() { t.begin(goal) })
}

func (t *trip) cancelGoal(*msg.Empty) msg.TriggerResponse {
	had := make(chan bool, 1)
	t.post(func() {
		had <- t.mission.Active()
		t.abort(mission.ErrCanceled)
	})
	select {
	case active := <-had:
		if active {
			return msg.TriggerResponse{Success: true, Message: mission.ErrCanceled.Error()}
		}
	case <-t.over:
	}
	return msg.TriggerResponse{Message: "there is no goal to cancel"}
}

// cancel ends the goal, if there is one.
func (t *trip) cancel(why error) { t.post(func() { t.abort(why) }) }

// giveWay lets an action's goal replace one that nothing drives. It never waits, since a client does.
func (t *trip) giveWay() {
	select {
	case t.events <- t.replace:
	default:
	}
}

// reportTaker returns the handler of a follower's reports, which may be on the trip's plan or on one for Nav2.
func (t *trip) reportTaker() func(*msg.Progress) {
	input := health.Input{Name: progressTopic}
	var before follow.State
	return func(m *msg.Progress) {
		report, err := convert.Progress(m)
		if t.world.note(&input, err); err != nil {
			return
		}
		if m.PlanID == 0 && report.State == follow.Stalled && before != follow.Stalled {
			t.world.tracker.Learn(report.Object) // no mission watches over a plan without an id
		}
		if report.State == follow.Stalled && before != follow.Stalled {
			t.Logger().Warn("The robot has stalled", zap.String("object", report.Object))
		}
		before, report.Plan = report.State, ownID(m.PlanID)

		now := t.Clock().Now()
		t.cache.Report(now, report)
		t.post(func() {
			t.heard = time.Now()
			t.mission.Report(now, report)
		})
	}
}
