//go:build ros

package main

import (
	"context"
	"sync"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// firstID sets this process's plans apart from those of any before it, which a follower may still hold.
var firstID = uint64(time.Now().UnixNano())

// wireID returns the id by which others know a plan. 0 stands for none.
func wireID(id uint64) uint64 {
	if id == 0 {
		return 0
	}
	return firstID + id
}

// ownID undoes wireID. An id from another process becomes one that no plan has.
func ownID(wire uint64) uint64 { return wire - firstID }

// heartbeat tells a follower that the planner lives, and which plan it may drive.
// It beats in wall time on a goroutine of its own, so that neither a search nor a paused clock stops it.
type heartbeat struct {
	publisher *rcl.Publisher[msg.Heartbeat]
	mutex     sync.Mutex
	allowed   uint64
}

func (s *server) startHeartbeat() (h *heartbeat, err error) {
	h = new(heartbeat)
	h.publisher, err = rcl.NewPublisher[msg.Heartbeat](s.Node, "~/heartbeat", rcl.Reliable(1))
	s.Go(func(ctx context.Context) {
		rcl.EveryWallPeriod(ctx, msg.HeartbeatPeriod, func() {
			if s.life.Active() {
				h.beat()
			}
		})
	})
	return h, err
}

func (h *heartbeat) beat() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.publisher.Publish(&msg.Heartbeat{PlanID: h.allowed})
}

// allow names the plan that may be driven, by its wire id, and says so at once.
func (h *heartbeat) allow(id uint64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if id != h.allowed {
		h.allowed = id
		h.publisher.Publish(&msg.Heartbeat{PlanID: id})
	}
}
