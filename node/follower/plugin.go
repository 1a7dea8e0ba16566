//go:build ros

package main

import (
	"context"
	"fmt"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/follow"
	"pamo/node/follower/internal/align"
	"pamo/node/follower/internal/mask"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// offerLag is by how much a plan may trail the path that was made of it. pamo::Controller gives up after 300 ms.
const offerLag = 100 * time.Millisecond

// pluginServer steps the driver once for each control cycle of pamo::Controller. Requests come one at a time.
type pluginServer struct {
	clock    *rcl.Clock
	log      *zap.Logger
	settings func() settings
	senses   *senses
	driver   *driver
	offers   *offers
	monitor  *monitor

	pathID    uint64
	alignment align.Alignment // of the path with its plan; nil if it has none
	planID    uint64          // that the driver was last given

	asked, moved time.Time // when the last request came, and when the robot was last told to move
}

func servePlugin(node *rcl.Node, settings func() settings, senses *senses, driver *driver) (err error) {
	s := &pluginServer{clock: node.Clock(), log: node.Logger(), settings: settings, senses: senses, driver: driver}
	if s.offers, err = newOffers(node); err != nil {
		return err
	}
	if s.monitor, err = watchMonitor(node); err != nil {
		return err
	}
	node.Logger().Info("Serving pamo::Controller")
	return rcl.Serve(node, "pamo/nav2/compute_command", msg.ComputeCommand, s.command)
}

func (s *pluginServer) command(request *msg.ComputeCommandRequest) msg.ComputeCommandResponse {
	if request.PathID != s.pathID {
		if err := s.takePath(request); err != nil {
			return s.fail(msg.FollowInvalidPath, err.Error())
		}
	}
	if s.alignment == nil {
		return msg.ComputeCommandResponse{Mode: msg.CommandRelease}
	}
	s.driver.limitSpeed(&msg.SpeedLimit{SpeedLimit: request.SpeedLimit, Percentage: request.Percentage})
	out, in := s.driver.poll()
	if in.Now.Sub(s.asked).Abs() > time.Second || out.Command != (follow.Command{}) || out.Phase == follow.Yield {
		s.moved = in.Now
	}
	s.asked = in.Now

	at := len(s.alignment) - 1 - out.Progress.PosesLeft
	switch patience := s.settings().Patience; {
	case out.Progress.State == follow.Arrived:
		return msg.ComputeCommandResponse{Mode: msg.CommandRelease, First: s.alignment.At(len(s.alignment))}
	case out.Phase == follow.Yield && len(out.Stretch) > out.Progress.PosesLeft:
		// No push is left, but the path may go on beyond the plan.
		s.driver.standBy(follow.Progress{})
		s.planID = 0
		first := s.alignment.At(at)
		s.alignment = nil
		return msg.ComputeCommandResponse{Mode: msg.CommandRelease, First: first}
	case out.Phase == follow.Yield:
		return msg.ComputeCommandResponse{Mode: msg.CommandDelegate, First: s.alignment.At(at), Last: s.alignment.At(at + len(out.Stretch) - 1)}
	case out.Progress.State == follow.Idle:
		return s.fail(msg.FollowUnknown, errInactive.Error())
	case in.Now.Sub(s.moved) > patience:
		// A stall or a slip is waited out too, since the tree's next request gets another plan.
		return s.fail(msg.FollowNoProgress, fmt.Sprintf("the robot has stood still for %v: %s", patience, out.Progress.Reason))
	}
	return msg.ComputeCommandResponse{
		Mode:     msg.CommandDrive,
		Velocity: msg.Twist{Linear: msg.Vector3{X: out.Speed}, Angular: msg.Vector3{Z: out.TurnRate}},
		Hidden:   mask.Outlines(out.Loads, in.Pose),
	}
}

// takePath finds the plan behind a path. The rest of the plan that is being driven does not disturb the driver.
func (s *pluginServer) takePath(request *msg.ComputeCommandRequest) error {
	if len(request.Path.Poses) == 0 {
		return fmt.Errorf("the follower has not been sent path %d; it may have been restarted", request.PathID)
	}
	o, alignment, err := s.match(request.Path)
	if err != nil {
		return err
	}
	if alignment == nil {
		s.driver.standBy(follow.Progress{})
	} else if o.ID != s.planID || s.driver.status().Progress.State == follow.Idle {
		o.Shared, o.polled, o.vouched, o.hindered = true, true, s.senses.plannerAlive, s.monitor.hinders
		if err := s.driver.take(o); err != nil {
			return err
		}
	}
	s.pathID, s.alignment, s.planID = request.PathID, alignment, o.ID
	return nil
}

// match returns the newest plan, if the path is that plan's.
func (s *pluginServer) match(path msg.Path) (o order, alignment align.Alignment, err error) {
	// A path is read as a plan without pushes, which brings it into the global frame.
	given, err := readOrder(&msg.Plan{Path: path}, s.senses)
	if err != nil {
		return order{}, nil, nil //nolint:nilerr // it is not the planner's, so it is the wrapped controller's to refuse
	}
	ctx, cancel := context.WithTimeout(context.Background(), offerLag)
	defer cancel()
	for {
		if offer := s.offers.newest(); offer != nil {
			o, err = readOrder(offer, s.senses)
			if alignment, found := align.Find(o.Plan, given.Plan.Poses); found || err != nil {
				return o, alignment, err
			}
		}
		select {
		case <-s.offers.arrived:
		case <-ctx.Done():
			return order{}, nil, nil
		}
	}
}

// fail ends Nav2's goal. The tree may send the same path again.
func (s *pluginServer) fail(code uint16, why string) msg.ComputeCommandResponse {
	s.log.Warn("Could not follow the path", zap.Uint16("code", code), zap.String("reason", why))
	s.asked = time.Time{}
	return msg.ComputeCommandResponse{Mode: msg.CommandFail, ErrorCode: code, ErrorMsg: why}
}

// poll steps an order that the clock does not, and returns what the executor says and was told.
func (d *driver) poll() (follow.Output, follow.Input) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	now := d.clock.Now()
	if d.order == nil {
		return d.output, follow.Input{Now: now}
	}
	in := d.step(now)
	return d.output, in
}

func (o *offers) newest() *msg.Plan {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if len(o.plans) == 0 {
		return nil
	}
	return o.plans[0]
}
