//go:build ros

package rcl

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"pamo/node/internal/msg"
)

// lateAnswerTime is how long we look out for the acceptance of a goal whose
// sender has given up, in order to cancel it.
const lateAnswerTime = 30 * time.Second

// ActionClient sends goals to an action server.
type ActionClient[G, R, F any] struct {
	node      *Node
	name      string
	goals     *Client[msg.SendGoalRequest[G], msg.SendGoalResponse]
	results   *Client[msg.GetResultRequest, msg.GetResultResponse[R]]
	cancels   *Client[msg.CancelGoalRequest, msg.CancelGoalResponse]
	feedback  *Subscription
	listeners sync.Map // from a goal's msg.UUID to its func(F)
}

// SentGoal is a goal that a server has accepted.
type SentGoal[R any] struct {
	id      msg.UUID
	cancels *Client[msg.CancelGoalRequest, msg.CancelGoalResponse]
	done    chan struct{}
	result  R
	err     error
}

// NewActionClient prepares to send goals to a server, which need not exist yet.
func NewActionClient[G, R, F any](n *Node, name string, kind msg.Action[G, R, F]) (*ActionClient[G, R, F], error) {
	c := &ActionClient[G, R, F]{node: n}
	if err := c.init(name, kind); err != nil {
		return nil, fmt.Errorf("action %s: %w", name, err)
	}
	return c, nil
}

func (c *ActionClient[G, R, F]) init(name string, kind msg.Action[G, R, F]) (err error) {
	n := c.node
	if c.name, err = n.Resolve(name); err != nil {
		return err
	}
	if c.goals, err = NewClient(n, c.name+sendGoalSuffix, kind.SendGoal()); err != nil {
		return err
	}
	if c.results, err = NewClient(n, c.name+getResultSuffix, kind.GetResult()); err != nil {
		return err
	}
	if c.cancels, err = NewClient(n, c.name+cancelGoalSuffix, msg.CancelGoal); err != nil {
		return err
	}
	var receive func(context.Context)
	c.feedback, receive, err = newSubscription(n, c.name+feedbackSuffix, kind.FeedbackType(), Reliable(feedbackDepth),
		func(m *msg.FeedbackMessage[F]) {
			if listen, ok := c.listeners.Load(m.GoalID); ok {
				listen.(func(F))(m.Feedback)
			}
		})
	if err == nil {
		n.plumbing.run(receive)
	}
	return err
}

// Ready reports whether a server is there.
func (c *ActionClient[G, R, F]) Ready() bool {
	return c.goals.Ready() && c.results.Ready() && c.cancels.Ready() && c.feedback.Publishers() > 0
}

// Wait returns once a server is there.
func (c *ActionClient[G, R, F]) Wait(ctx context.Context) error {
	if err := c.node.await(ctx, c.Ready); err != nil {
		return fmt.Errorf("no server for %s: %w", c.name, err)
	}
	return nil
}

// Send waits for a server and for it to accept the goal; otherwise it fails, with
// ErrRejected if the server said no. Should the server accept after ctx has
// ended, the goal is canceled, so none runs that the caller does not know of.
// If set, feedback is called with the server's reports, one at a time.
func (c *ActionClient[G, R, F]) Send(ctx context.Context, goal G, feedback func(F)) (*SentGoal[R], error) {
	if err := errors.Join(c.Wait(ctx), context.Cause(ctx)); err != nil {
		return nil, err
	}
	sent := &SentGoal[R]{cancels: c.cancels, done: make(chan struct{})}
	if _, err := rand.Read(sent.id.UUID[:]); err != nil {
		return nil, err
	}
	verdict := make(chan error) // unbuffered, so that pursue knows whether we heard it
	if !c.node.plumbing.run(func(open context.Context) {
		if feedback != nil {
			c.listeners.Store(sent.id, feedback)
			defer c.listeners.Delete(sent.id)
		}
		c.pursue(open, ctx, &msg.SendGoalRequest[G]{GoalID: sent.id, Goal: goal}, sent, verdict)
	}) {
		return nil, ErrShutdown
	}
	select {
	case err := <-verdict:
		if err != nil {
			return nil, err
		}
		return sent, nil
	case <-ctx.Done():
		return nil, fmt.Errorf("no answer from %s: %w", c.name, context.Cause(ctx))
	}
}

// pursue sees a goal through, for as long as the node is open.
func (c *ActionClient[G, R, F]) pursue(open, sender context.Context, request *msg.SendGoalRequest[G], sent *SentGoal[R], verdict chan<- error) {
	patience, giveUp := context.WithCancel(open)
	defer giveUp()
	stop := context.AfterFunc(sender, func() { time.AfterFunc(lateAnswerTime, giveUp) })
	response, err := c.goals.exchange(patience, request)
	stop()
	if err == nil && !response.Accepted {
		err = fmt.Errorf("%s: %w", c.name, ErrRejected)
	}
	select {
	case verdict <- err:
		if err == nil {
			sent.end(c.results.exchange(open, &msg.GetResultRequest{GoalID: sent.id}))
		}
	case <-sender.Done():
		if err == nil {
			ctx, cancel := context.WithTimeout(open, lateAnswerTime)
			defer cancel()
			c.node.report("Could not cancel a goal that was accepted too late", c.name, sent.Cancel(ctx))
		}
	}
}

// CancelAll asks the server to cancel all of its goals, whoever sent them.
func (c *ActionClient[G, R, F]) CancelAll(ctx context.Context) error {
	_, err := c.cancels.Call(ctx, msg.CancelGoalRequest{})
	return err
}

func (g *SentGoal[R]) end(response *msg.GetResultResponse[R], err error) {
	defer close(g.done)
	if g.err = err; err != nil {
		return
	}
	g.result = response.Result
	switch response.Status {
	case msg.GoalSucceeded:
	case msg.GoalCanceled:
		g.err = ErrCanceled
	case msg.GoalAborted:
		g.err = ErrAborted
	default:
		g.err = fmt.Errorf("%w: it does not know the goal", ErrServerGone)
	}
}

// Done is closed when the goal has ended or its server has gone.
func (g *SentGoal[R]) Done() <-chan struct{} { return g.done }

// Result waits for the goal to end. The result is also valid with ErrAborted and
// ErrCanceled. If ctx ends first, the goal runs on and Result may be called again.
func (g *SentGoal[R]) Result(ctx context.Context) (result R, err error) {
	select {
	case <-g.done:
	case <-ctx.Done():
	}
	select {
	case <-g.done:
		return g.result, g.err
	default:
		return result, context.Cause(ctx)
	}
}

// Cancel asks the server to end the goal, and returns when it has agreed or the
// goal has ended anyway. The goal may run until Done is closed.
func (g *SentGoal[R]) Cancel(ctx context.Context) error {
	select {
	case <-g.done:
		return nil
	default:
	}
	response, err := g.cancels.exchange(ctx, &msg.CancelGoalRequest{GoalInfo: msg.GoalInfo{GoalID: g.id}})
	if err == nil && response.ReturnCode == msg.CancelRejected {
		return fmt.Errorf("%s refused to cancel the goal", g.cancels.name)
	}
	return err
}
