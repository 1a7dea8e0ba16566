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

// proxy serves FollowPath, and passes the wheels between controller_server and our driver as the executor says.
//
// A behaviour tree sends a new goal every second, and the robot must not notice. So the trip belongs to the proxy,
// and goals only take turns at advancing it. The last one stops the robot.
type proxy struct {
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
	p := &proxy{
		clock: node.Clock(), log: node.Logger(), settings: settings, life: life, senses: senses, driver: driver,
		turn: make(chan struct{}, 1),
	}
	if p.controller, err = newController(node); err != nil {
		return fmt.Errorf("use_nav2 needs nav2_msgs: %w", err)
	}
	if p.offers, err = newOffers(node); err != nil {
		return err
	}
	if p.monitor, err = newMonitor(node, senses, driver); err != nil {
		return err
	}
	if _, err = rcl.Subscribe(node, "speed_limit", rcl.Reliable(1), driver.limitSpeed); err != nil {
		return err
	}
	node.Go(p.cancelLeftovers)
	return rcl.ServeAction(node, "~/follow_path", msg.FollowPath,
		rcl.ActionHandler[msg.FollowPathGoal, msg.FollowPathResult, msg.FollowPathFeedback]{Accept: p.accept, Execute: p.execute})
}

// cancelLeftovers ends a goal that controller_server may still hold from a follower that crashed.
func (p *proxy) cancelLeftovers(ctx context.Context) {
	const discovery = 10 * time.Second
	ctx, cancel := context.WithTimeout(ctx, discovery)
	defer cancel()
	if p.controller.client.Wait(ctx) != nil {
		return
	}
	select {
	case p.turn <- struct{}{}:
		defer func() { <-p.turn }()
		if p.latest.Load() == nil {
			p.controller.cancelAll()
		}
	default:
	}
}

func (p *proxy) accept(goal *followGoal) bool {
	if !p.life.Active() {
		return false
	}
	if previous := p.latest.Swap(goal); previous != nil {
		previous.Interrupt(errReplaced)
	}
	return true
}

func (p *proxy) execute(ctx context.Context, goal *followGoal) (msg.FollowPathResult, error) {
	ctx, stop := p.life.WhileActive(ctx)
	defer stop()
	err := p.takeTurn(ctx, goal)
	var failed failure
	switch {
	case err == nil || errors.Is(err, rcl.ErrCanceled):
		return msg.FollowPathResult{}, err
	case errors.Is(err, errReplaced):
		return msg.FollowPathResult{ErrorMsg: err.Error()}, err
	case !errors.As(err, &failed):
		failed = failure{msg.FollowUnknown, err.Error()}
	}
	p.log.Warn("Could not follow the path", zap.Uint16("code", failed.code), zap.Error(err))
	return msg.FollowPathResult{ErrorCode: failed.code, ErrorMsg: failed.reason}, err
}

func (p *proxy) takeTurn(ctx context.Context, goal *followGoal) error {
	select {
	case p.turn <- struct{}{}:
	case <-ctx.Done():
		if p.latest.Load() != goal {
			return context.Cause(ctx)
		}
		p.turn <- struct{}{} // there is no later goal to stop the robot
	}
	defer func() { <-p.turn }()

	err := p.unreported
	if err == nil {
		err = p.pursue(ctx, goal)
	}
	p.unreported = nil
	if p.latest.Load() != goal {
		if errors.As(err, new(failure)) {
			p.unreported = err
		}
		if errors.Is(err, errReplaced) || err == nil {
			return err
		}
	}
	p.halt(err)
	return err
}

// halt stops whoever is driving, and ends the trip.
func (p *proxy) halt(cause error) {
	var progress follow.Progress
	if cause == nil && p.trip != nil {
		progress = follow.Progress{Plan: p.trip.id, State: follow.Arrived}
	}
	p.driver.standBy(progress)
	if err := p.controller.stop(); err != nil {
		p.log.Error("The robot may still be driving", zap.Error(err))
	} else {
		p.driver.reclaim(false)
	}
	p.trip = nil
}

// pursue advances the trip until it or the goal ends.
func (p *proxy) pursue(ctx context.Context, goal *followGoal) error {
	if len(goal.Request.Path.Poses) == 0 {
		return failure{msg.FollowInvalidPath, "the path is empty"}
	}
	offer := p.offers.await(ctx, goal.Request.Path)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	step := p.advance
	if offer == nil {
		step = p.oversee
		if err := p.passOn(goal.Request); err != nil {
			return err
		}
	} else if err := p.adopt(offer, goal.Request); err != nil {
		return err
	}
	for {
		feedback, done, err := step()
		if done || err != nil {
			return err
		}
		goal.Feedback(feedback)
		if err := p.clock.Sleep(ctx, p.settings().period()); err != nil {
			return err
		}
	}
}

// passOn gives controller_server the whole of a path that is not the planner's, and so has no pushes that we know of.
func (p *proxy) passOn(request msg.FollowPathGoal) error {
	p.trip = nil
	p.driver.standBy(follow.Progress{})
	p.driver.lend()
	return p.controller.send(request)
}

func (p *proxy) oversee() (feedback msg.FollowPathFeedback, done bool, err error) {
	done, err = p.controller.ended()
	return *p.controller.feedback.Load(), done, err
}
