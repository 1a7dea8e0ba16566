//go:build ros

package main

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/follow"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

type followGoal = rcl.Goal[msg.FollowPathGoal, msg.FollowPathFeedback]

var errReplaced = errors.New("a newer path has replaced this one")

// failure is an error with its FollowPath code.
type failure struct {
	code   uint16
	reason string
}

func (f failure) Error() string { return f.reason }

// relay serves FollowPath, and passes the wheels between controller_server and our driver as the executor says.
//
// A behaviour tree sends a new goal every second, and the robot must not notice. So the trip belongs to the relay,
// and goals only take turns at advancing it. The last one stops the robot.
type relay struct {
	clock    *rcl.Clock
	log      *zap.Logger
	settings func() settings
	life     *lifecycle.Machine
	senses   *senses
	driver   *driver
	offers   *offers
	monitor  *monitor

	latest atomic.Pointer[followGoal]
	turn   chan struct{} // holding its one place guards what follows

	controller *controller
	trip       *trip
	unreported error // a failure that came just as its goal was replaced
}

func serveNav2(node *rcl.Node, settings func() settings, senses *senses, driver *driver, life *lifecycle.Machine) (err error) {
	r := &relay{
		clock: node.Clock(), log: node.Logger(), settings: settings, life: life, senses: senses, driver: driver,
		turn: make(chan struct{}, 1),
	}
	if r.controller, err = newController(node); err != nil {
		return fmt.Errorf("use_nav2 needs nav2_msgs: %w", err)
	}
	if r.offers, err = newOffers(node); err != nil {
		return err
	}
	if r.monitor, err = newMonitor(node, senses, driver); err != nil {
		return err
	}
	if _, err = rcl.Subscribe(node, "speed_limit", rcl.Reliable(1), driver.limitSpeed); err != nil {
		return err
	}
	node.Go(r.cancelLeftovers)
	return rcl.ServeAction(node, "~/follow_path", msg.FollowPath,
		rcl.ActionHandler[msg.FollowPathGoal, msg.FollowPathResult, msg.FollowPathFeedback]{Accept: r.accept, Execute: r.execute})
}

// cancelLeftovers ends a goal that controller_server may still hold from a follower that crashed.
func (r *relay) cancelLeftovers(ctx context.Context) {
	const discovery = 10 * time.Second
	ctx, cancel := context.WithTimeout(ctx, discovery)
	defer cancel()
	if r.controller.client.Wait(ctx) != nil {
		return
	}
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
		if r.latest.Load() == nil {
			r.controller.cancelAll()
		}
	default:
	}
}

func (r *relay) accept(goal *followGoal) bool {
	if !r.life.Active() {
		return false
	}
	if previous := r.latest.Swap(goal); previous != nil {
		previous.Interrupt(errReplaced)
	}
	return true
}

func (r *relay) execute(ctx context.Context, goal *followGoal) (msg.FollowPathResult, error) {
	ctx, stop := r.life.WhileActive(ctx)
	defer stop()
	err := r.takeTurn(ctx, goal)
	var failed failure
	switch {
	case err == nil || errors.Is(err, rcl.ErrCanceled):
		return msg.FollowPathResult{}, err
	case errors.Is(err, errReplaced):
		return msg.FollowPathResult{ErrorMsg: err.Error()}, err
	case !errors.As(err, &failed):
		failed = failure{msg.FollowUnknown, err.Error()}
	}
	r.log.Warn("Could not follow the path", zap.Uint16("code", failed.code), zap.Error(err))
	return msg.FollowPathResult{ErrorCode: failed.code, ErrorMsg: failed.reason}, err
}

func (r *relay) takeTurn(ctx context.Context, goal *followGoal) error {
	select {
	case r.turn <- struct{}{}:
	case <-ctx.Done():
		if r.latest.Load() != goal {
			return context.Cause(ctx)
		}
		r.turn <- struct{}{} // there is no later goal to stop the robot
	}
	defer func() { <-r.turn }()

	err := r.unreported
	if err == nil {
		err = r.pursue(ctx, goal)
	}
	r.unreported = nil
	if r.latest.Load() != goal {
		if errors.As(err, new(failure)) {
			r.unreported = err
		}
		if errors.Is(err, errReplaced) || err == nil {
			return err
		}
	}
	r.halt(err)
	return err
}

// halt stops whoever is driving, and ends the trip.
func (r *relay) halt(cause error) {
	var progress follow.Progress
	if cause == nil && r.trip != nil {
		progress = follow.Progress{Plan: r.trip.id, State: follow.Arrived}
	}
	r.driver.standBy(progress)
	if err := r.controller.stop(); err != nil {
		r.log.Error("The robot may still be driving", zap.Error(err))
	} else {
		r.driver.reclaim(false)
	}
	r.trip = nil
}

// pursue advances the trip until it or the goal ends.
func (r *relay) pursue(ctx context.Context, goal *followGoal) error {
	if len(goal.Request.Path.Poses) == 0 {
		return failure{msg.FollowInvalidPath, "the path is empty"}
	}
	offer := r.offers.await(ctx, goal.Request.Path)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	step := r.advance
	if offer == nil {
		step = r.oversee
		if err := r.passOn(goal.Request); err != nil {
			return err
		}
	} else if err := r.adopt(offer, goal.Request); err != nil {
		return err
	}
	for {
		feedback, done, err := step()
		if done || err != nil {
			return err
		}
		goal.Feedback(feedback)
		if err := r.clock.Sleep(ctx, r.settings().period()); err != nil {
			return err
		}
	}
}

// passOn gives controller_server the whole of a path that is not the planner's, and so has no pushes that we know of.
func (r *relay) passOn(request msg.FollowPathGoal) error {
	r.trip = nil
	r.driver.standBy(follow.Progress{})
	r.driver.lend()
	return r.controller.send(request)
}

func (r *relay) oversee() (feedback msg.FollowPathFeedback, done bool, err error) {
	done, err = r.controller.ended()
	return *r.controller.feedback.Load(), done, err
}
