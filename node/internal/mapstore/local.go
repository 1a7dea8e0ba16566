//go:build ros

package mapstore

import (
	"errors"
	"sync/atomic"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// Local keeps a store filled with the planner's [Window]. Only while there is none does it receive the whole map.
type Local struct {
	Store
	whole, window *rcl.Subscription
	heard         atomic.Bool // a window
}

// Listen subscribes to both. It tells of each map that it refuses.
func (l *Local) Listen(node *rcl.Node, refused func(error)) error {
	take := func(m *msg.OccupancyGrid) {
		if err := l.SetGrid(m); err != nil {
			refused(err)
		}
	}
	var errWhole, errWindow error
	l.whole, errWhole = rcl.Subscribe(node, "map", rcl.AnyPublisher(1).Bulky(), take)
	l.window, errWindow = rcl.Subscribe(node, "pamo/local_map", rcl.Latched(1), func(m *msg.OccupancyGrid) {
		l.heard.Store(true)
		take(m)
	})
	return errors.Join(errWhole, errWindow)
}

// Choose decides anew which of the two to receive.
func (l *Local) Choose() {
	if l.window.Publishers() == 0 {
		l.heard.Store(false)
	}
	l.whole.Pause(l.heard.Load())
}
