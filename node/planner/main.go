//go:build ros

// Command planner is the ROS 2 node pamo. It keeps a picture of the world from its topics, answers goals with
// plans, and replans for a follower. docs/ros.md describes its interface.
//
//	topics -> world -> actions, trip -> searcher -> display
package main

import (
	"context"
	"errors"

	"pamo/internal/drive/mission"
	"pamo/node/internal/inherit"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/admission"
	"pamo/node/planner/internal/settings"
)

func main() { rcl.Main("pamo", run) }

var errShuttingDown = errors.New("the planner is shutting down")

// server is what the node's parts share.
type server struct {
	*rcl.Node
	parameters *rcl.Parameters[settings.Settings]
	life       *lifecycle.Machine
	stopping   <-chan struct{} // closed when the process is told to end

	world    *world
	searcher *searcher
	display  *display
	cache    *mission.Cache
	trip     *trip

	turns   admission.Preemptor
	limiter admission.Limiter
}

func run(ctx context.Context, node *rcl.Node) (err error) {
	s := &server{Node: node, stopping: ctx.Done()}
	if s.parameters, err = rcl.Declare(node, settings.Defaults(), settings.Parameters, settings.Settings.Check); err != nil {
		return err
	}
	if s.life, err = lifecycle.New(node, lifecycle.Hooks{Deactivate: func() { s.trip.cancel(s.whyInactive()) }}); err != nil {
		return err
	}
	// Inputs come first, so that a client which has found an action has also had time to find the topics.
	for _, start := range []func() error{
		s.startWorld, s.startDisplay, s.startSearcher, s.startTrip,
		s.serveLearnt, s.servePermission, s.serveNav2, s.serveComputePlan, s.startDiagnostics,
	} {
		if err := start(); err != nil {
			return err
		}
	}
	if err := inherit.Listen(node); err != nil {
		return err
	}
	node.Logger().Info("Ready to plan")
	node.Spin(ctx)
	return nil
}

// whyInactive tells a shutdown from a deactivation, which is its first step.
func (s *server) whyInactive() error {
	select {
	case <-s.stopping:
		return errShuttingDown
	default:
		return lifecycle.ErrInactive
	}
}

// optional turns the lack of a message package into a note in the log.
func (s *server) optional(feature string, err error) error {
	if errors.Is(err, rcl.ErrTypeMissing) {
		s.Logger().Info("Going without " + feature + ", whose message package is not installed")
		return nil
	}
	return err
}

// nudge wakes a goroutine. Nudges that come while it is busy count as one.
type nudge chan struct{}

func newNudge() nudge { return make(nudge, 1) }

func (n nudge) send() {
	select {
	case n <- struct{}{}:
	default:
	}
}
