//go:build ros

package rcl

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
)

// An action is three services and two topics under its name. We serve them
// directly and not through rcl_action, which would keep neither results nor
// waiting clients for us, is not safe across threads, and never forgets a goal
// while simulated time stands still.
const (
	sendGoalSuffix   = "/_action/send_goal"
	cancelGoalSuffix = "/_action/cancel_goal"
	getResultSuffix  = "/_action/get_result"
	feedbackSuffix   = "/_action/feedback"
	statusSuffix     = "/_action/status"

	feedbackDepth = 10
)

// ActionHandler is the program's side of an action server.
type ActionHandler[G, R, F any] struct {
	// Accept, if set, decides whether to take a goal. It sees goals in their
	// order of arrival and must be quick, since the client is waiting.
	Accept func(goal *Goal[G, F]) bool
	// Execute runs once for each accepted goal, on a goroutine of its own.
	// Without an error the goal has succeeded. With one it was canceled if its
	// client asked for that, and is aborted otherwise. The result is sent either way.
	//
	// The cause of ctx ending is ErrCanceled, ErrShutdown or that given to Interrupt.
	Execute func(ctx context.Context, goal *Goal[G, F]) (R, error)
}

// Goal is a request to an action server.
type Goal[G, F any] struct {
	Request G
	// Order rises with the time of arrival, over all of the node's actions.
	Order uint64

	id        msg.UUID
	interrupt context.CancelCauseFunc
	feedback  *Publisher[msg.FeedbackMessage[F]]
	ended     atomic.Bool
}

// Feedback reports progress to the client, unless the goal has ended.
func (g *Goal[G, F]) Feedback(feedback F) {
	if !g.ended.Load() {
		g.feedback.Publish(&msg.FeedbackMessage[F]{GoalID: g.id, Feedback: feedback})
	}
}

// Interrupt cancels the goal's context, for instance to replace it with another.
func (g *Goal[G, F]) Interrupt(cause error) { g.interrupt(cause) }

type actionServer[G, R, F any] struct {
	node     *Node
	name     string
	handler  ActionHandler[G, R, F]
	goals    *goalTable[R]
	feedback *Publisher[msg.FeedbackMessage[F]]
	status   *Publisher[msg.GoalStatusArray]
}

// ServeAction serves an action. Every goal that it accepts ends exactly once.
func ServeAction[G, R, F any](n *Node, name string, kind msg.Action[G, R, F], handler ActionHandler[G, R, F]) error {
	s := &actionServer[G, R, F]{node: n, handler: handler, goals: newGoalTable[R]()}
	if err := s.init(name, kind); err != nil {
		return fmt.Errorf("action %s: %w", name, err)
	}
	return nil
}

func (s *actionServer[G, R, F]) init(name string, kind msg.Action[G, R, F]) (err error) {
	n := s.node
	if s.name, err = n.Resolve(name); err != nil {
		return err
	}
	s.feedback, err = newPublisher[msg.FeedbackMessage[F]](n, s.name+feedbackSuffix, kind.FeedbackType(), Reliable(feedbackDepth))
	if err != nil {
		return err
	}
	if s.status, err = NewPublisher[msg.GoalStatusArray](n, s.name+statusSuffix, Latched(1)); err != nil {
		return err
	}
	goals, goalsErr := newService(n, s.name+sendGoalSuffix, kind.SendGoal(), s.takeGoal)
	results, resultsErr := newService(n, s.name+getResultSuffix, kind.GetResult(), s.goals.claim)
	cancels, cancelsErr := newService(n, s.name+cancelGoalSuffix, msg.CancelGoal,
		func(request *msg.CancelGoalRequest, answer func(msg.CancelGoalResponse)) {
			answer(s.goals.cancel(request.GoalInfo))
		})
	if err := errors.Join(goalsErr, resultsErr, cancelsErr); err != nil {
		return err
	}
	n.Go(goals)
	// These outlast Spin, so that clients hear how the shutdown ended their goals.
	for _, work := range []func(context.Context){results, cancels, s.publishStatus} {
		n.plumbing.run(n.onceSpinning(work))
	}
	n.beforeClose(func(ctx context.Context) { _ = n.await(ctx, s.goals.settled) }) // we leave either way
	return nil
}

func (s *actionServer[G, R, F]) takeGoal(request *msg.SendGoalRequest[G], answer func(msg.SendGoalResponse)) {
	if err := s.goals.admit(request.GoalID); err != nil {
		s.node.log.Warn("Rejected a goal", zap.String("name", s.name), zap.Error(err))
		answer(msg.SendGoalResponse{})
		return
	}
	ctx, interrupt := context.WithCancelCause(s.node.handlers.ctx)
	goal := &Goal[G, F]{
		Request: request.Goal, Order: s.node.goalCount.Add(1),
		id: request.GoalID, interrupt: interrupt, feedback: s.feedback,
	}
	if s.handler.Accept != nil && !s.handler.Accept(goal) {
		interrupt(ErrRejected)
		answer(msg.SendGoalResponse{})
		return
	}
	info := msg.GoalInfo{GoalID: goal.id, Stamp: msg.Stamp(s.node.clock.Now())}
	entry := s.goals.open(info, interrupt)
	answer(msg.SendGoalResponse{Accepted: true, Stamp: info.Stamp})

	finish := func(context.Context) {
		result, err := s.execute(ctx, goal)
		goal.ended.Store(true)
		interrupt(nil)
		s.goals.close(entry, result, err == nil)
	}
	if !s.node.handlers.run(finish) {
		finish(ctx) // the shutdown has begun, so this is brief
	}
}

// execute turns a panic into an aborted goal, so that the node serves the next one.
func (s *actionServer[G, R, F]) execute(ctx context.Context, goal *Goal[G, F]) (result R, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
			s.node.log.Error("A goal met a bug", zap.String("name", s.name), zap.Error(err), zap.Stack("stack"))
		}
	}()
	return s.handler.Execute(ctx, goal)
}

// publishStatus keeps the status topic current, off the path of acknowledgements.
func (s *actionServer[G, R, F]) publishStatus(ctx context.Context) {
	for {
		select {
		case <-s.goals.changed:
			s.status.Publish(&msg.GoalStatusArray{StatusList: s.goals.statuses()})
		case <-ctx.Done():
			return
		}
	}
}
