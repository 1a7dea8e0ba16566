//go:build ros

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"pamo/internal/core/route"
	"pamo/internal/drive/controller"
	"pamo/node/internal/convert"
	"pamo/node/internal/loop"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

type followGoal = rcl.Goal[msg.FollowPathGoal, msg.FollowPathFeedback]

// proxy serves FollowPath.
type proxy struct {
	*follower
	goals   sync.Map // the running ones, by their order
	endings loop.Replies[controller.FollowEnded]
	scans   *rcl.Publisher[msg.LaserScan]
}

func (f *follower) serveProxy() error {
	p := &proxy{follower: f}
	if err := f.connectToServer(); err != nil {
		return err
	}
	f.proxy = p
	f.Go(func(ctx context.Context) {
		const discovery = 10 * time.Second
		ctx, cancel := context.WithTimeout(ctx, discovery)
		defer cancel()
		if f.server.client.Wait(ctx) == nil {
			f.core.Handle(controller.ServerFound{})
		}
	})
	accept := func(*followGoal) bool { return f.life.Active() }
	return errors.Join(f.listenToNav2(), f.advertiseWheels(),
		rcl.Advertise(f.Node, "~/scan", rcl.Reliable(1), &p.scans),
		listen(f, "speed_limit", rcl.Reliable(1), func(m *msg.SpeedLimit) controller.Event {
			return controller.SpeedLimit{Limit: m.SpeedLimit, Percentage: m.Percentage}
		}),
		rcl.ServeAction(f.Node, "~/follow_path", msg.FollowPath,
			rcl.ActionHandler[msg.FollowPathGoal, msg.FollowPathResult, msg.FollowPathFeedback]{Accept: accept, Execute: p.execute}))
}

// passScan gives the collision monitor a scan without some beams. The monitor is never switched off: it still stops
// for all else, and if we die its scan goes stale and it stops the robot.
func (p *proxy) passScan(scan *msg.LaserScan, hidden []int) {
	for _, i := range hidden {
		scan.Ranges[i] = float32(math.NaN()) // no reading; infinity would claim that the way is free
	}
	p.scans.Publish(scan)
	if len(hidden) > 0 && p.scans.Subscribers() == 0 && p.CountPublishers(monitorStateTopic) > 0 {
		p.warnings.Warn("The collision monitor does not read pamo_follower/scan, so it will not let the robot push")
	}
}

func (p *proxy) execute(ctx context.Context, goal *followGoal) (msg.FollowPathResult, error) {
	id, r := goal.Order, &goal.Request
	p.goals.Store(id, goal)
	defer p.goals.Delete(id)
	ended, done := p.endings.Expect(id)
	defer done()
	plugins := fmt.Sprintf("%q", []string{r.ControllerID, r.GoalCheckerID, r.ProgressCheckerID, r.PathHandlerID})
	p.core.HandleLocated(controller.Follow{ID: id, Path: p.readPath(r.Path), Plugins: plugins})
	defer context.AfterFunc(ctx, func() { p.core.Handle(controller.CancelFollow{ID: id}) })()
	failure := (<-ended).Failure
	if failure == nil {
		return msg.FollowPathResult{}, nil
	}
	return msg.FollowPathResult{ErrorCode: uint16(failure.Code), ErrorMsg: failure.Text}, errors.New(failure.Text)
}

func (p *proxy) act(effect controller.Effect) {
	switch e := effect.(type) {
	case controller.Delegate:
		request := p.goal(e.Goal).Request
		if len(e.Stretch) > 0 {
			// With a stamp, Nav2's goal check would ignore the localiser's later corrections.
			request.Path = convert.PathMsg(msg.Header{FrameID: p.settings().Robot.GlobalFrame}, route.Resample(e.Stretch))
		}
		go p.server.delegate(e.Job, request)
	case controller.Feedback:
		feedback := msg.FollowPathFeedback{DistanceToGoal: float32(e.Distance), Speed: float32(e.Speed)}
		if e.ServerDistance {
			feedback.DistanceToGoal = p.server.feedback.Load().DistanceToGoal
		}
		if e.ServerSpeed {
			feedback.Speed = p.server.feedback.Load().Speed
		}
		p.goal(e.Goal).Feedback(feedback)
	case controller.FollowEnded:
		p.endings.Send(e.Goal, e)
	}
}

// goal returns one that the core has not ended yet.
func (p *proxy) goal(id uint64) *followGoal {
	goal, _ := p.goals.Load(id)
	return goal.(*followGoal)
}
