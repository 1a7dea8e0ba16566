//go:build ros

package main

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/follow"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// oldestPlan is the age at which a plan that no heartbeat can vouch for is taken to be a latched leftover.
const oldestPlan = 5 * time.Second

// plans passes the plans for goal_pose on to the driver.
//
// The planner's plans have an id, and are driven only while its heartbeat names that id. The two topics race, so a
// plan waits for its heartbeat, and until then the robot keeps to the one before. A plan without an id is someone
// else's, and is driven for as long as the topic has a publisher.
type plans struct {
	node     *rcl.Node
	settings func() settings
	senses   *senses
	driver   *driver
	topic    *rcl.Subscription

	mutex   sync.Mutex
	waiting *order
	named   uint64 // by the last heartbeat
	driving uint64
	vouched atomic.Pointer[time.Time] // when a heartbeat last named the plan being driven
}

func followPlans(node *rcl.Node, settings func() settings, senses *senses, driver *driver) (err error) {
	p := &plans{node: node, settings: settings, senses: senses, driver: driver}
	senses.onHeartbeat = p.takeHeartbeat
	// Previews share the topic, and must not crowd a plan out of the queue.
	p.topic, err = rcl.Subscribe(node, "pamo/plan", rcl.AnyPublisher(10), p.takePlan)
	return err
}

func (p *plans) takePlan(m *msg.Plan) {
	if m.Preview {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.waiting = nil
	if len(m.Path.Poses) == 0 || m.ErrorCode != 0 {
		p.stop(follow.Progress{})
		return
	}
	o, err := readOrder(m, p.senses)
	if age := p.node.Clock().Now().Sub(m.Header.Stamp.Time()); m.ID == 0 && !m.Header.Stamp.IsZero() && age > oldestPlan {
		err = fmt.Errorf("it is %.0f s old", age.Seconds())
	}
	switch {
	case err != nil:
		p.stop(follow.Progress{Plan: m.ID, State: follow.Strayed, Reason: "the plan cannot be driven: " + err.Error()})
	case m.ID == 0:
		o.vouched = func() bool { return p.topic.Publishers() > 0 }
		p.start(o)
	default:
		o.vouched = func() bool { return time.Since(*p.vouched.Load()) <= p.settings().HeartbeatTimeout }
		if p.waiting = &o; m.ID == p.named && p.senses.plannerAlive() {
			p.heed()
		}
	}
}

func (p *plans) takeHeartbeat(id uint64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.named = id
	p.heed()
}

// heed acts on the last heartbeat.
func (p *plans) heed() {
	now := time.Now()
	switch {
	case p.waiting != nil && p.waiting.ID == p.named:
		p.vouched.Store(&now)
		if p.start(*p.waiting) {
			p.waiting = nil
		}
	case p.named == p.driving:
		p.vouched.Store(&now)
	case p.named == 0:
		p.stop(follow.Progress{})
	}
}

// start reports whether the driver has dealt with the order, which it does not while the node is inactive.
func (p *plans) start(o order) bool {
	err := p.driver.take(o)
	if errors.Is(err, errInactive) {
		return false
	}
	if err == nil {
		p.node.Logger().Info("Following a plan", zap.Uint64("id", o.ID), zap.Int("poses", len(o.Plan.Poses)))
	}
	p.driving = o.ID
	return true
}

func (p *plans) stop(progress follow.Progress) {
	p.driving = 0
	p.driver.standBy(progress)
}
