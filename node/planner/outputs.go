//go:build ros

package main

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
	"pamo/internal/drive/event"
	"pamo/internal/drive/navigator"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
	"pamo/node/planner/internal/marker"
	"pamo/node/planner/internal/operator"
)

const offersKept = 4

// outputs publishes the navigator's effects.
type outputs struct {
	plans, offers   *rcl.Publisher[msg.Plan]
	paths           *rcl.Publisher[msg.Path]
	revisions       *rcl.Publisher[msg.Revision]
	markers         *rcl.Publisher[msg.MarkerArray]
	objects, nearby *rcl.Publisher[msg.MovableObjectArray]
	states          *rcl.Publisher[msg.GoalState]
	corrections     *rcl.Publisher[msg.TransformStamped]
	sensors         *rcl.Publisher[msg.String]
	localMaps       *rcl.Publisher[msg.OccupancyGrid]
	heartbeats      *rcl.Publisher[msg.Heartbeat]
	status          *rcl.Publisher[msg.Bool]

	operator operator.Topics

	mayPush atomic.Bool
	beating sync.Mutex // so that no beat names a plan after a newer one has been named
	allowed uint64
}

func (s *server) advertise() error {
	o := &s.out
	return errors.Join(o.operator.Advertise(s.Node),
		rcl.Advertise(s.Node, "~/plan", rcl.Latched(1), &o.plans),
		rcl.Advertise(s.Node, "~/offered_plan", rcl.Latched(offersKept), &o.offers),
		rcl.Advertise(s.Node, "~/path", rcl.Latched(1), &o.paths),
		rcl.Advertise(s.Node, revisionTopic, rcl.Latched(1), &o.revisions),
		rcl.Advertise(s.Node, "~/markers", rcl.Latched(1), &o.markers),
		rcl.Advertise(s.Node, "~/tracked_objects", rcl.Latched(1), &o.objects),
		rcl.Advertise(s.Node, "~/nearby_objects", rcl.Reliable(1), &o.nearby),
		rcl.Advertise(s.Node, "~/goal_state", rcl.Latched(1), &o.states),
		rcl.Advertise(s.Node, "~/correction", rcl.Reliable(1), &o.corrections),
		rcl.Advertise(s.Node, "~/sensors", rcl.Latched(1), &o.sensors),
		rcl.Advertise(s.Node, "~/local_map", rcl.Latched(1), &o.localMaps),
		rcl.Advertise(s.Node, "~/heartbeat", rcl.Reliable(1), &o.heartbeats),
		rcl.Advertise(s.Node, "pamo/nav2/may_push", rcl.Reliable(1), &o.status))
}

func (s *server) header(now time.Time) msg.Header {
	return msg.Header{Stamp: msg.Stamp(now), FrameID: tf.Name(s.parameters.Get().GlobalFrame)}
}

func planMsg(header msg.Header, id uint64, plan route.Plan, robot floor.Robot) *msg.Plan {
	m := convert.PlanMsg(header, plan)
	m.ID, m.Robot = id, convert.RobotMsg(robot)
	return &m
}

func (s *server) act(at event.Time, effect navigator.Effect) {
	o, header := &s.out, s.header(at.Now)
	switch e := effect.(type) {
	case navigator.Search:
		s.Go(s.searcher.Begin(e, func(solved navigator.Solved) { s.core.HandleLocated(solved) }))
	case navigator.CancelSearch:
		s.searcher.Cancel(e.Lane)
	case navigator.Plan:
		m := planMsg(header, e.ID, e.Plan, e.Robot)
		m.Preview = e.Preview
		m.ErrorCode, m.ErrorMsg = convert.FailureMsg(e.Failure)
		o.plans.Publish(m)
		o.paths.Publish(&m.Path)
	case navigator.Offer:
		m := planMsg(header, e.ID, e.Plan, e.Robot)
		m.Preview = true
		o.offers.Publish(m)
	case navigator.Revision:
		r := &e.Revision
		m := msg.Revision{Plan: *planMsg(header, r.ID, r.Plan, e.Robot), StopBefore: uint32(r.StopBefore), Reason: r.Why}
		o.revisions.Publish(&m)
		o.paths.Publish(&m.Plan.Path)
	case navigator.Allow:
		o.allow(e.ID)
	case navigator.Correction:
		m := convert.TransformMsg(header, tf.Name(s.parameters.Get().OdometryFrame), e.Pose)
		o.corrections.Publish(&m)
	case navigator.Sensors:
		o.sensors.Publish(&msg.String{Data: strings.Join(e.Names, "\n")})
	case navigator.Objects:
		m := convert.ObjectsMsg(header, e.Objects)
		o.objects.Publish(&m)
	case navigator.Nearby:
		m := convert.ObjectsMsg(header, e.Objects)
		o.nearby.Publish(&m)
	case navigator.MayPush:
		o.mayPush.Store(e.Possible)
	case navigator.GoalState:
		s.tell(header, e)
		s.giveFeedback(e)
	case navigator.GoalEnded:
		s.endings.Send(e.ID, e)
	case navigator.Picture:
		p := s.parameters.Get()
		m := marker.Draw(header, marker.Picture{Objects: e.Objects, Asked: e.Asked, Plan: e.Plan, Robot: p.Robot().Shape, RobotFrame: tf.Name(p.BaseFrame)})
		o.markers.Publish(&m)
	case navigator.Answer:
		s.answers.Send(e.ID, answer{e, header})
	case navigator.Verdict:
		s.log(!e.Changed, e.Text)
	case navigator.Store:
		s.store.Queue(e.Memory)
	case navigator.Note:
		s.log(e.Warning, e.Text)
	default:
		o.operator.Publish(header, effect)
	}
}

var headlines = [...]string{
	navigator.Planning: "Looking for a plan", navigator.Active: "Planned",
	navigator.Arrived: "Arrived", navigator.Canceled: "Cancelled the goal", navigator.Failed: "The goal failed",
}

func (s *server) tell(header msg.Header, e navigator.GoalState) {
	code, _ := convert.FailureMsg(e.Failure)
	s.out.states.Publish(&msg.GoalState{Header: header, Goal: convert.PoseMsg(e.Goal), State: uint8(e.State), ErrorCode: code, Reason: e.Reason})
	s.log(code != 0, headlines[e.State]+": "+e.Reason)
}

func (s *server) log(warning bool, text string) {
	if warning {
		s.Logger().Warn(text)
		return
	}
	s.Logger().Info(text)
}

func (o *outputs) allow(id uint64) {
	o.beating.Lock()
	defer o.beating.Unlock()
	o.allowed = id
	o.heartbeats.Publish(&msg.Heartbeat{PlanID: id})
}

// beat tells the follower and the plugin that the planner lives. It has a goroutine of its own and goes by wall time,
// so that neither a large map nor a paused clock stops it.
func (s *server) beat(ctx context.Context) {
	o, beats := &s.out, 0
	rcl.EveryWallPeriod(ctx, msg.HeartbeatPeriod, func() {
		if !s.life.Active() {
			return
		}
		o.beating.Lock()
		o.heartbeats.Publish(&msg.Heartbeat{PlanID: o.allowed})
		o.beating.Unlock()
		beats++
		if beats%2 == 0 && o.status.Subscribers() > 0 {
			o.status.Publish(&msg.Bool{Data: o.mayPush.Load()})
		}
	})
}
