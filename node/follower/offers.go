//go:build ros

package main

import (
	"context"
	"slices"
	"sync"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

const (
	offersKept = 16
	offerDelay = 500 * time.Millisecond // by which a plan may trail its path; under the second between a tree's paths
)

// offers remembers the plans behind the planner's last answers to Nav2, since a behaviour tree passes on only
// the bare path.
type offers struct {
	mutex   sync.Mutex
	plans   []*msg.Plan // newest first
	arrived chan struct{}
}

func newOffers(node *rcl.Node) (*offers, error) {
	o := &offers{arrived: make(chan struct{}, 1)}
	_, err := rcl.Subscribe(node, "pamo/offered_plan", rcl.Latched(offersKept), o.add)
	return o, err
}

func (o *offers) add(plan *msg.Plan) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.plans = slices.Insert(o.plans[:min(len(o.plans), offersKept-1)], 0, plan)
	select {
	case o.arrived <- struct{}{}:
	default:
	}
}

// await returns the plan that a path came from, or nil if it is not the planner's.
func (o *offers) await(ctx context.Context, path msg.Path) *msg.Plan {
	ctx, cancel := context.WithTimeout(ctx, offerDelay)
	defer cancel()
	for {
		if plan := o.find(path); plan != nil || ctx.Err() != nil {
			return plan
		}
		select {
		case <-o.arrived:
		case <-ctx.Done():
		}
	}
}

func (o *offers) find(path msg.Path) *msg.Plan {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	for _, plan := range o.plans {
		if tf.Name(plan.Path.Header.FrameID) == tf.Name(path.Header.FrameID) &&
			slices.EqualFunc(plan.Path.Poses, path.Poses, func(a, b msg.PoseStamped) bool { return a.Pose == b.Pose }) {
			return plan
		}
	}
	return nil
}
