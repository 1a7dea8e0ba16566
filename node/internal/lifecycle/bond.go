//go:build ros

package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// heartbeatTimeout is what Nav2's servers announce. No peer reads it.
const heartbeatTimeout = 4 * time.Second

// bond tells Nav2's lifecycle manager that the node is alive while it is active.
// Like Nav2's own servers, it carries on if the manager falls silent, so it has
// no need to listen. A nil bond does nothing.
type bond struct {
	node      *rcl.Node
	period    time.Duration
	publisher *rcl.Publisher[msg.BondStatus]

	mu       sync.Mutex
	instance string // names one spell of activity; empty between them
}

func newBond(node *rcl.Node, settings Settings) (*bond, error) {
	if settings.HeartbeatPeriod == 0 {
		return nil, nil
	}
	publisher, err := rcl.NewPublisher[msg.BondStatus](node, "bond", rcl.Reliable(5))
	if errors.Is(err, rcl.ErrTypeMissing) {
		if !settings.Autostart {
			node.Logger().Warn("No heartbeat will reach the lifecycle manager", zap.Error(err))
		}
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	b := &bond{node: node, period: max(settings.HeartbeatPeriod, time.Millisecond), publisher: publisher}
	node.Go(b.beat)
	return b, nil
}

// set forms the bond or breaks it.
func (b *bond) set(active bool) {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if active {
		b.instance = fmt.Sprintf("%016x%016x", rand.Uint64(), rand.Uint64())
	}
	b.send(active)
	if !active {
		b.instance = ""
	}
}

// beat runs on the wall clock, as the manager does under simulated time too.
func (b *bond) beat(ctx context.Context) {
	rcl.EveryWallPeriod(ctx, b.period, func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.send(true)
	})
}

func (b *bond) send(active bool) {
	if b.instance == "" {
		return
	}
	b.publisher.Publish(&msg.BondStatus{
		Header: msg.Header{Stamp: msg.Stamp(b.node.Clock().Now())},
		ID:     b.node.Name(), InstanceID: b.instance, Active: active,
		HeartbeatTimeout: float32(heartbeatTimeout.Seconds()), HeartbeatPeriod: float32(b.period.Seconds()),
	})
}
