//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"pamo/internal/drive/controller"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// answerTime is how long controller_server may take to accept a goal, or to brake after it is cancelled.
const answerTime = 3 * time.Second

// server is a client of controller_server's. Each call has a goroutine of its own that outlasts the node's, since the
// server must be stopped at shutdown too.
type server struct {
	*follower
	client   *rcl.ActionClient[msg.FollowPathGoal, msg.FollowPathResult, msg.FollowPathFeedback]
	job      atomic.Pointer[rcl.SentGoal[msg.FollowPathResult]] // the last that it has accepted
	feedback atomic.Pointer[msg.FollowPathFeedback]
}

func (f *follower) connectToServer() (err error) {
	f.server = &server{follower: f}
	f.server.feedback.Store(&msg.FollowPathFeedback{})
	f.server.client, err = rcl.NewActionClient(f.Node, "follow_path", msg.FollowPath)
	if err != nil {
		return fmt.Errorf("driving under Nav2 needs nav2_msgs: %w", err)
	}
	return nil
}

// delegate starts a job, or replaces the running one without a stop, and waits for its end.
func (s *server) delegate(job uint64, request msg.FollowPathGoal) {
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	sent, err := s.client.Send(ctx, request, func(f msg.FollowPathFeedback) { s.feedback.Store(&f) })
	if err != nil {
		failure := &controller.Failure{Code: controller.ServerTimedOut, Text: fmt.Sprint("controller_server does not answer: ", err)}
		if errors.Is(err, rcl.ErrRejected) {
			failure = &controller.Failure{Code: controller.Unknown, Text: "controller_server rejected the path; is it active?"}
		}
		s.core.Handle(controller.ServerAnswered{Failure: failure})
		return
	}
	s.job.Store(sent)
	s.core.Handle(controller.ServerAnswered{})
	ended := controller.ServerEnded{Job: job}
	if result, err := sent.Result(context.Background()); err != nil {
		why := cmp.Or(result.ErrorMsg, err.Error())
		ended.Failure = &controller.Failure{Code: max(controller.Code(result.ErrorCode), controller.Unknown), Text: "controller_server: " + why}
	}
	s.core.HandleLocated(ended)
}

// recall returns once the server has let go of the wheels.
func (s *server) recall(others bool) *controller.Failure {
	ctx, cancel := context.WithTimeout(context.Background(), answerTime)
	defer cancel()
	job := s.job.Load()
	if others || job == nil {
		if s.client.Ready() {
			_ = s.client.CancelAll(ctx) // a server that does not answer is not driving either
		}
		return nil
	}
	err := job.Cancel(ctx)
	select {
	case <-job.Done():
		return nil
	case <-ctx.Done():
		return &controller.Failure{Code: controller.ServerTimedOut, Text: fmt.Sprint("controller_server does not stop: ", errors.Join(err, ctx.Err()))}
	}
}
