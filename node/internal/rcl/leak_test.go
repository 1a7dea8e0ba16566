//go:build ros

package rcl_test

import (
	"strings"
	"testing"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

func TestCMemoryIsGivenBack(t *testing.T) {
	server, client := actionPair(t, obedient)
	heard := listen[msg.Path](server, "path", rcl.AnyPublisher(1))
	paths := rcltest.Must(rcl.NewPublisher[msg.Path](server, "path", rcl.Latched(1)))
	rcltest.Spin(t, server)
	ctx := rcltest.Context(t)

	// Each message is large enough for its loss to stand out from the middleware's own pools.
	const size, rounds = 8 << 10, 400
	text := strings.Repeat("x", size)
	path := msg.Path{Poses: []msg.PoseStamped{{Header: msg.Header{FrameID: text}}}}
	use := func() int64 {
		for range rounds {
			paths.Publish(&path)
			rcltest.Receive(t, heard)
			rcltest.Must(rcltest.Must(client.Send(ctx, msg.MoveObjectsGoal{Header: msg.Header{FrameID: text}, Objects: []msg.ObjectGoal{{ID: text}}}, nil)).Result(ctx))
		}
		return rcltest.CHeap()
	}
	// A pool grows now and then, but a leak grows every time.
	for last, tries := use(), 1; ; tries++ {
		now := use()
		if now-last < size*rounds/50 {
			return
		}
		if tries == 4 {
			t.Fatalf("C's heap grows by %d bytes a round", (now-last)/rounds)
		}
		last = now
	}
}
