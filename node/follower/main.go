//go:build ros

// Command follower drives the robot along the planner's plans. It turns messages into events for a
// [controller.Controller], and that core's effects into messages.
//
// On its own it drives each plan for a goal_pose. With use_nav2 it serves FollowPath instead, and shares each path
// with Nav2's controller_server. With use_nav2_plugins it tells pamo::Controller what to do.
package main

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/controller"
	"pamo/internal/drive/event"
	"pamo/internal/drive/follow"
	"pamo/node/follower/internal/settings"
	"pamo/node/follower/internal/wheels"
	"pamo/node/internal/convert"
	"pamo/node/internal/inherit"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/loop"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

// pulsePeriod is the wall time without a tick after which the core is woken all the same.
const pulsePeriod = 100 * time.Millisecond

func main() { rcl.Main("pamo_follower", run) }

// follower is what the node's parts share.
type follower struct {
	*rcl.Node
	settings func() settings.Settings
	warnings *zap.Logger // which may repeat at the rate of a sensor
	life     *lifecycle.Machine
	frames   *tf.Buffer
	core     *loop.Loop[*controller.Controller, controller.Event, controller.Effect]

	reports *rcl.Publisher[msg.Progress]
	busy    atomic.Bool    // it has a plan
	wheels  *wheels.Wheels // nil under the plugins
	quiet   []*rcl.Subscription

	// Each route has one of these.
	plans    *rcl.Subscription
	proxy    *proxy
	commands loop.Replies[controller.Command]

	server *server // under Nav2
}

func run(ctx context.Context, node *rcl.Node) error {
	parameters, err := rcl.Declare(node, settings.Defaults(), settings.Parameters, settings.Settings.Check)
	if err != nil {
		return err
	}
	f := &follower{Node: node, settings: parameters.Get, warnings: rcl.Sparing(node.Logger())}
	f.frames, err = tf.Listen(node)
	if err := errors.Join(err, rcl.Advertise(node, "pamo/progress", rcl.Reliable(10), &f.reports)); err != nil {
		return err
	}
	f.core = loop.New(node.Clock(), controller.New(), f.locate, f.act)
	err = f.startRecorder()
	if err != nil {
		return err
	}
	configure := func(s settings.Settings) { f.core.Handle(controller.Configure{Settings: s.Controller()}) }
	configure(f.settings())
	parameters.OnChange(configure)

	deactivate := func() { f.core.Handle(controller.Deactivate{}) }
	f.life, err = lifecycle.New(node, lifecycle.Hooks{Activate: f.activate, Deactivate: deactivate})
	routes := [...]func() error{controller.Standalone: f.followPlans, controller.Proxy: f.serveProxy, controller.Plugins: f.servePlugin}
	err = errors.Join(err, f.listenToSenses(), f.listenToPlanner(), routes[f.settings().Controller().Route](),
		inherit.Listen(node), inherit.WatchMonitor(node))
	if err != nil {
		return err
	}
	node.Go(f.tick)
	// The robot stops at the signal, not when everything else has wound down.
	defer context.AfterFunc(ctx, deactivate)()
	defer deactivate()
	node.Spin(ctx)
	return nil
}

func (f *follower) advertiseWheels() (err error) {
	f.wheels, err = wheels.Advertise(f.Node, f.settings().Stamped)
	return err
}

func (f *follower) activate() error {
	f.core.Handle(controller.Activate{})
	return nil
}

func (f *follower) tick(ctx context.Context) {
	const ticksPerLook = 5 // at the graph, which is slow to ask
	var ticked atomic.Bool
	f.Go(func(ctx context.Context) {
		rcl.EveryWallPeriod(ctx, pulsePeriod, func() {
			if !ticked.Swap(false) {
				f.decide(controller.Pulse{})
			}
		})
	})
	ticks := 0
	f.Clock().Every(ctx, f.settings().Period(), func(time.Time) {
		ticked.Store(true)
		f.decide(controller.Tick{})
		ticks++
		if ticks%ticksPerLook == 0 && f.busy.Load() && f.wheels != nil {
			wiring := f.wheels.Wiring()
			wiring.Orphaned = f.plans != nil && f.plans.Publishers() == 0
			f.core.Handle(wiring)
		}
	})
}

func (f *follower) act(at event.Time, effect controller.Effect) {
	switch e := effect.(type) {
	case controller.Velocity:
		f.wheels.Drive(at.Now, f.settings().Robot.BaseFrame, e.Command)
	case controller.Report:
		f.busy.Store(e.Progress.State != follow.Idle && !e.Progress.State.Final())
		m := convert.ProgressMsg(msg.Header{Stamp: msg.Stamp(at.Now), FrameID: f.settings().Robot.GlobalFrame}, e.Progress)
		f.reports.Publish(&m)
	case controller.Note:
		if e.Warning {
			f.warnings.Warn(e.Text)
		} else {
			f.Logger().Info(e.Text)
		}
	case controller.Command:
		f.commands.Send(0, e)
	case controller.Recall:
		go func() { f.core.HandleLocated(controller.ServerAnswered{Failure: f.server.recall(e.Others)}) }()
	case controller.Delegate:
		if f.proxy == nil {
			f.beginErrand(e)
		} else {
			f.proxy.act(e)
		}
	case controller.Feedback, controller.FollowEnded:
		f.proxy.act(e)
	}
}
