//go:build ros

package rcl_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

type (
	moveGoal    = rcl.Goal[msg.MoveObjectsGoal, msg.MoveObjectsFeedback]
	moveHandler = rcl.ActionHandler[msg.MoveObjectsGoal, msg.MoveObjectsResult, msg.MoveObjectsFeedback]
	moveClient  = rcl.ActionClient[msg.MoveObjectsGoal, msg.MoveObjectsResult, msg.MoveObjectsFeedback]
)

func order(text string) msg.MoveObjectsGoal {
	return msg.MoveObjectsGoal{Header: msg.Header{FrameID: text}}
}

// obedient does with a goal what its order says.
var obedient = moveHandler{
	Accept: func(g *moveGoal) bool { return g.Request.Header.FrameID != "reject" },
	Execute: func(ctx context.Context, g *moveGoal) (msg.MoveObjectsResult, error) {
		switch g.Request.Header.FrameID {
		case "abort":
			return msg.MoveObjectsResult{ErrorCode: 105}, errors.New("stuck")
		case "panic":
			panic("on purpose")
		case "replace":
			g.Interrupt(errors.New("replaced"))
			fallthrough
		case "hold":
			// Feedback is not latched, and a client can find the server before the server has found the client.
			for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
				g.Feedback(msg.MoveObjectsFeedback{Reason: "holding"})
			}
			return msg.MoveObjectsResult{ErrorMsg: context.Cause(ctx).Error()}, ctx.Err()
		}
		return msg.MoveObjectsResult{ErrorMsg: g.Request.Header.FrameID}, nil
	},
}

func actionPair(t *testing.T, handler moveHandler) (server *rcl.Node, client *moveClient) {
	server = rcltest.NewNode(t, "server", "-r", "~/move:=move_objects")
	rcltest.Check(rcl.ServeAction(server, "~/move", msg.MoveObjects, handler))
	return server, rcltest.Must(rcl.NewActionClient(rcltest.NewNode(t, "client"), "move_objects", msg.MoveObjects))
}

func TestAGoalEndsAsItsHandlerSays(t *testing.T) {
	server, client := actionPair(t, obedient)
	rcltest.Spin(t, server)
	ctx := rcltest.Context(t)
	for _, test := range []struct {
		order string
		want  msg.MoveObjectsResult
		err   error
	}{
		{"reject", msg.MoveObjectsResult{}, rcl.ErrRejected},
		{"abort", msg.MoveObjectsResult{ErrorCode: 105}, rcl.ErrAborted},
		{"panic", msg.MoveObjectsResult{}, rcl.ErrAborted},
		{"replace", msg.MoveObjectsResult{ErrorMsg: "replaced"}, rcl.ErrAborted},
		{"fine", msg.MoveObjectsResult{ErrorMsg: "fine"}, nil},
	} {
		var got msg.MoveObjectsResult
		sent, err := client.Send(ctx, order(test.order), nil)
		if err == nil {
			got, err = sent.Result(ctx)
		}
		if got != test.want || !errors.Is(err, test.err) {
			t.Errorf("%s: got %+v, %v", test.order, got, err)
		}
	}
}

func TestCancelingAndShuttingDownEndTheContext(t *testing.T) {
	server, client := actionPair(t, obedient)
	rcltest.Spin(t, server)
	ctx := rcltest.Context(t)
	for _, test := range []struct {
		end        func(*rcl.SentGoal[msg.MoveObjectsResult]) error
		cause, err error
	}{
		{func(g *rcl.SentGoal[msg.MoveObjectsResult]) error { return g.Cancel(ctx) }, rcl.ErrCanceled, rcl.ErrCanceled},
		{func(*rcl.SentGoal[msg.MoveObjectsResult]) error { return client.CancelAll(ctx) }, rcl.ErrCanceled, rcl.ErrCanceled},
		{func(*rcl.SentGoal[msg.MoveObjectsResult]) error { server.Close(); return nil }, rcl.ErrShutdown, rcl.ErrAborted},
	} {
		reasons, first := make(chan string, 1), new(sync.Once)
		sent := rcltest.Must(client.Send(ctx, order("hold"),
			func(f msg.MoveObjectsFeedback) { first.Do(func() { reasons <- f.Reason }) }))
		if reason := rcltest.Receive(t, reasons); reason != "holding" {
			t.Errorf("feedback says %v", reason)
		}
		rcltest.Check(test.end(sent))
		if got, err := sent.Result(ctx); got.ErrorMsg != test.cause.Error() || !errors.Is(err, test.err) {
			t.Errorf("got %+v, %v; want %v, %v", got, err, test.cause, test.err)
		}
	}
}

func TestAGoalAcceptedTooLateIsCanceled(t *testing.T) {
	ctx, giveUp := context.WithCancel(rcltest.Context(t))
	gaveUp, causes := make(chan struct{}), make(chan error, 1)
	server, client := actionPair(t, moveHandler{
		Accept: func(*moveGoal) bool {
			giveUp()
			<-gaveUp
			return true
		},
		Execute: func(ctx context.Context, _ *moveGoal) (msg.MoveObjectsResult, error) {
			<-ctx.Done()
			causes <- context.Cause(ctx)
			return msg.MoveObjectsResult{}, ctx.Err()
		},
	})
	rcltest.Spin(t, server)
	_, err := client.Send(ctx, msg.MoveObjectsGoal{}, nil)
	close(gaveUp)
	if cause := rcltest.Receive(t, causes); !errors.Is(err, context.Canceled) || !errors.Is(cause, rcl.ErrCanceled) {
		t.Errorf("the client got %v and the server %v", err, cause)
	}
}

func TestABurstOfGoalsGetsTheRightAnswersWhileOtherHandlersAreStuck(t *testing.T) {
	server, client := actionPair(t, obedient)
	stuck, free := make(chan bool), make(chan bool)
	defer close(free)
	rcltest.Must(rcl.Subscribe(server, "map", rcl.Latched(1), func(m *msg.OccupancyGrid) {
		stuck <- len(m.Data) == 4<<20
		<-free
	}))
	rcltest.Must(rcl.NewPublisher[msg.OccupancyGrid](server, "map", rcl.Latched(1))).Publish(&msg.OccupancyGrid{Data: make([]int8, 4<<20)})
	rcltest.Spin(t, server)
	if !rcltest.Receive(t, stuck) {
		t.Fatal("the map lost cells")
	}
	ctx := rcltest.Context(t)
	rcltest.Must(client.Send(ctx, order("hold"), nil))
	var burst sync.WaitGroup
	for i := range 200 {
		burst.Add(1)
		go func() {
			defer burst.Done()
			got, err := rcltest.Must(client.Send(ctx, order(fmt.Sprint(i)), nil)).Result(ctx)
			if err != nil || got.ErrorMsg != fmt.Sprint(i) {
				t.Errorf("goal %d: got %+v, %v", i, got, err)
			}
		}()
	}
	burst.Wait()
}

func TestACallNoticesThatItsServerLeft(t *testing.T) {
	server := rcltest.NewNode(t, "server") // it never spins, so it never answers
	rcltest.Check(rcl.Serve(server, "ask", msg.Trigger, func(*msg.Empty) msg.TriggerResponse { return msg.TriggerResponse{} }))
	client := rcltest.Must(rcl.NewClient(rcltest.NewNode(t, "client"), "ask", msg.Trigger))
	rcltest.Check(client.Wait(rcltest.Context(t)))
	failed := make(chan error)
	go func() {
		_, err := client.Call(rcltest.Context(t), msg.Empty{})
		failed <- err
	}()
	rcltest.Eventually(t, "the request to be sent", func() bool { return client.Pending() == 1 })
	server.Close()
	if err := rcltest.Receive(t, failed); !errors.Is(err, rcl.ErrServerGone) {
		t.Errorf("got %v", err)
	}
}
