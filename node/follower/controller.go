//go:build ros

package main

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// answerTime is how long controller_server may take to accept a goal, or to brake after it is canceled.
const answerTime = 3 * time.Second

// controller is Nav2's controller_server, as its client sees it. Only the holder of the proxy's turn may use it.
type controller struct {
	client   *rcl.ActionClient[msg.FollowPathGoal, msg.FollowPathResult, msg.FollowPathFeedback]
	goal     *rcl.SentGoal[msg.FollowPathResult] // nil unless it is driving for us
	feedback atomic.Pointer[msg.FollowPathFeedback]
}

func newController(node *rcl.Node) (c *controller, err error) {
	c = &controller{}
	c.feedback.Store(&msg.FollowPathFeedback{})
	c.client, err = rcl.NewActionClient(node, "follow_path", msg.FollowPath)
	return c, err
}

// send starts a goal, or replaces the running one without a stop.
func (c *controller) send(goal msg.FollowPathGoal) error {
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	sent, err := c.client.Send(ctx, goal, func(f msg.FollowPathFeedback) { c.feedback.Store(&f) })
	switch {
	case errors.Is(err, rcl.ErrRejected):
		return failure{msg.FollowUnknown, "controller_server rejected the path; is it active?"}
	case err != nil:
		return failure{msg.FollowTimedOut, fmt.Sprint("controller_server does not answer: ", err)}
	}
	c.goal = sent
	return nil
}

// ended reports whether the goal has ended, and its failure if it has one.
func (c *controller) ended() (bool, error) {
	select {
	case <-c.goal.Done():
	default:
		return false, nil
	}
	result, err := c.goal.Result(context.Background())
	if c.goal = nil; err == nil {
		return true, nil
	}
	if result.ErrorMsg == "" {
		result.ErrorMsg = err.Error()
	}
	return true, failure{max(result.ErrorCode, msg.FollowUnknown), "controller_server: " + result.ErrorMsg}
}

// stop returns once the controller has let go of the wheels.
func (c *controller) stop() error {
	if c.goal == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	err := c.goal.Cancel(ctx)
	select {
	case <-c.goal.Done():
		c.goal = nil
		return nil
	case <-ctx.Done():
		return failure{msg.FollowTimedOut, fmt.Sprint("controller_server does not stop: ", errors.Join(err, ctx.Err()))}
	}
}

// cancelAll ends the goals that others have given the controller, if it is there.
func (c *controller) cancelAll() {
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	if c.client.Ready() {
		_ = c.client.CancelAll(ctx) // a server that does not answer is not driving either
	}
}
