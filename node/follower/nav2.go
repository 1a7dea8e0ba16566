//go:build ros

package main

import (
	"context"
	"errors"

	"pamo/internal/drive/controller"
	"pamo/node/follower/internal/wheels"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

const (
	offersKept        = 16
	monitorStateTopic = "collision_monitor_state"
)

// listenToNav2 takes what both routes under Nav2 need.
func (f *follower) listenToNav2() error {
	err := listen(f, monitorStateTopic, rcl.Reliable(10), func(m *msg.CollisionMonitorState) controller.Event {
		return controller.Monitor{
			Braking: m.ActionType == msg.MonitorStop || m.ActionType == msg.MonitorApproach,
			Slowing: m.ActionType == msg.MonitorSlowdown || m.ActionType == msg.MonitorLimit,
		}
	})
	if errors.Is(err, rcl.ErrTypeMissing) {
		err = nil
	}
	return errors.Join(err, listen(f, "pamo/offered_plan", rcl.Latched(offersKept), func(m *msg.Plan) controller.Event {
		return controller.Offer{Order: f.readOrder(m)}
	}))
}

// readPath returns nil for an empty path. One that cannot be read is left to Nav2's controller to refuse.
func (f *follower) readPath(path msg.Path) *controller.Path {
	if len(path.Poses) == 0 {
		return nil
	}
	return &controller.Path{Poses: f.readOrder(&msg.Plan{Path: path}).Plan.Poses}
}

// servePlugin answers each control cycle of pamo::Controller. Requests come one at a time.
func (f *follower) servePlugin() error {
	spinning, stop := context.WithCancel(context.Background())
	f.Go(func(ctx context.Context) { context.AfterFunc(ctx, stop) })
	f.Logger().Info("Serving pamo::Controller")
	serve := func(request *msg.ComputeCommandRequest) msg.ComputeCommandResponse {
		answered, done := f.commands.Expect(0)
		defer done()
		limit := controller.SpeedLimit{Limit: request.SpeedLimit, Percentage: request.Percentage}
		f.decide(controller.Cycle{PathID: request.PathID, Path: f.readPath(request.Path), Limit: limit})
		select {
		case command := <-answered:
			return commandMsg(command)
		case <-spinning.Done():
			return commandMsg(controller.Command{Mode: controller.Drive}) // which stands still
		}
	}
	return errors.Join(f.connectToServer(), f.listenToNav2(), rcl.Serve(f.Node, "pamo/nav2/compute_command", msg.ComputeCommand, serve))
}

func (f *follower) beginErrand(e controller.Delegate) {
	s := f.settings()
	path := convert.PathMsg(msg.Header{FrameID: s.Robot.GlobalFrame}, e.Stretch)
	go f.server.delegate(e.Job, msg.FollowPathGoal{Path: path, ControllerID: s.ControllerID})
}

func commandMsg(c controller.Command) msg.ComputeCommandResponse {
	m := msg.ComputeCommandResponse{
		Mode: uint8(c.Mode), First: uint32(c.First), Last: uint32(c.Last), Velocity: wheels.Twist(c.Velocity),
		ErrorCode: uint16(c.Failure.Code), ErrorMsg: c.Failure.Text,
	}
	for _, corners := range c.Hidden {
		m.Hidden = append(m.Hidden, msg.Polygon{Points: convert.PolygonMsg(corners)})
	}
	return m
}
