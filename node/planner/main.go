//go:build ros

// Command planner is the ROS 2 node pamo. It turns messages into events for a [navigator.Navigator], and that core's
// effects into messages. docs/ros.md describes its interface.
package main

import (
	"context"
	"errors"
	"sync"
	"time"

	"pamo/internal/drive/navigator"
	"pamo/node/internal/inherit"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/loop"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
	"pamo/node/planner/internal/admission"
	"pamo/node/planner/internal/health"
	"pamo/node/planner/internal/searcher"
	"pamo/node/planner/internal/settings"
	"pamo/node/planner/internal/store"
)

const tickPeriod = 100 * time.Millisecond

func main() { rcl.Main("pamo", run) }

// server is what the node's parts share.
type server struct {
	*rcl.Node
	parameters *rcl.Parameters[settings.Settings]
	life       *lifecycle.Machine
	frames     *tf.Buffer

	core     *loop.Loop[*navigator.Navigator, navigator.Event, navigator.Effect]
	searcher *searcher.Searcher
	store    *store.Store
	out      outputs
	maps     maps
	answers  loop.Replies[answer]
	endings  loop.Replies[navigator.GoalEnded]
	moving   sync.Map // the running goals of move_objects, by their order
	limiter  admission.Limiter

	grid, gridUpdates, mask, objects, objectPoses, detections, scans, found health.Input
}

func run(ctx context.Context, node *rcl.Node) (err error) {
	s := &server{Node: node}
	s.parameters, err = rcl.Declare(node, settings.Defaults(), settings.Parameters, settings.Settings.Check)
	if err != nil {
		return err
	}
	kinds, err := s.parameters.Get().LoadKinds()
	if err != nil {
		return err
	}
	s.frames, err = tf.Listen(node)
	if err := errors.Join(err, s.advertise()); err != nil {
		return err
	}
	s.searcher = searcher.New(node.Logger(), s.parameters.Get)
	s.core = loop.New(node.Clock(), navigator.New(), s.locate, s.act)
	err = s.startRecorder()
	if err != nil {
		return err
	}
	s.core.Handle(navigator.Start{Settings: s.parameters.Get().Navigator(kinds), FirstID: uint64(time.Now().UnixNano())})
	s.restorePermissions()
	s.parameters.OnChange(func(p settings.Settings) { s.core.Handle(navigator.Configure{Settings: p.Navigator(kinds)}) })
	s.life, err = lifecycle.New(node, s.hooks(ctx))
	if err != nil {
		return err
	}
	// Inputs come first, so that a client which has found an action has also had time to find the topics.
	err = errors.Join(
		s.listenToMaps(), s.listenToObjects(), s.listenToSensors(), s.listenToInitialPose(), s.servePermission(),
		s.listenToGoals(), s.serveDeliveries(), s.serveActions(), s.startDiagnostics(), inherit.Listen(node), inherit.WatchMonitor(node),
		rcl.Serve(node, "~/save_request", msg.Trigger, func(*msg.Empty) msg.TriggerResponse { return triggered(s.searcher.SaveLast()) }))
	if err != nil {
		return err
	}
	node.Go(s.searcher.SaveQueued)
	node.Go(s.beat)
	node.Go(func(ctx context.Context) {
		rcl.EveryWallPeriod(ctx, tickPeriod, func() { s.core.HandleLocated(navigator.Tick{}) })
		s.core.Handle(shuttingDown)
	})
	node.Logger().Info("Ready to plan")
	node.Spin(ctx)
	return nil
}

var shuttingDown = navigator.Deactivate{Why: "the planner is shutting down"}

func (s *server) hooks(running context.Context) lifecycle.Hooks {
	activate := func() error {
		s.core.Handle(navigator.Activate{})
		return nil
	}
	deactivate := func() {
		why := navigator.Deactivate{Why: lifecycle.ErrInactive.Error()}
		if running.Err() != nil {
			why = shuttingDown
		}
		s.core.Handle(why)
	}
	return lifecycle.Hooks{Activate: activate, Deactivate: deactivate}
}

// optional turns the lack of a message package into a note in the log.
func (s *server) optional(feature string, err error) error {
	if errors.Is(err, rcl.ErrTypeMissing) {
		s.Logger().Info("Going without " + feature + ", whose message package is not installed")
		return nil
	}
	return err
}

func triggered(message string, err error) msg.TriggerResponse {
	if err != nil {
		return msg.TriggerResponse{Message: err.Error()}
	}
	return msg.TriggerResponse{Success: true, Message: message}
}
