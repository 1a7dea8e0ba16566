package controller

import (
	"errors"
	"fmt"
	"time"

	"pamo/internal/drive/follow"
)

// oldestPlan is the age at which a plan that no heartbeat can vouch for is taken to be a latched leftover.
const oldestPlan = 5 * time.Second

// plans is the standalone route, which errands take too.
//
// The navigator's plans have an id, and are driven only while its heartbeat names that id. The two race, so a plan waits
// for its heartbeat, and until then the robot keeps to the one before. A plan without an id is someone else's, and is
// driven for as long as its topic has a publisher.
type plans struct {
	waiting *Order
	named   uint64 // by the last heartbeat
	driving uint64
	vouched pulse // the last heartbeat that named that plan
}

func (e Plan) happen(c *Controller) {
	order, age := e.Order, c.at.Now.Sub(e.Stamp)
	if order.ID == 0 && !e.Stamp.IsZero() && age > oldestPlan && len(order.Plan.Poses) > 0 {
		order.Refusal = fmt.Sprintf("it is %.0f s old", age.Seconds())
	}
	c.plans.waiting, c.wiring.Orphaned = nil, false
	switch {
	case order.Refusal != "":
		c.dropPlan(follow.Progress{Plan: order.ID, State: follow.Strayed, Reason: "the plan cannot be driven: " + order.Refusal})
	case len(order.Plan.Poses) == 0:
		c.dropPlan(follow.Progress{})
	case order.ID == 0:
		c.startPlan(order)
	default:
		c.plans.waiting = &order
		if order.ID == c.plans.named && c.plannerAlive() {
			c.heed()
		}
	}
}

func (e Heartbeat) happen(c *Controller) {
	c.senses.planner = pulse{true, c.at.Wall}
	c.plans.named = e.PlanID
	if c.settings.Route != Standalone {
		c.plans.waiting = c.offeredErrand()
	}
	c.heed()
}

// heed acts on the last heartbeat.
func (c *Controller) heed() {
	p := &c.plans
	switch {
	case p.waiting != nil && p.waiting.ID == p.named:
		p.vouched = c.senses.planner
		c.startPlan(*p.waiting)
	case p.named == p.driving:
		p.vouched = c.senses.planner
	case p.named == 0:
		c.dropPlan(follow.Progress{})
	}
}

func (c *Controller) startPlan(order Order) {
	err := c.take(order, false)
	if errors.Is(err, errInactive) {
		return
	}
	if err == nil {
		c.note("Following plan %d, of %d poses", order.ID, len(order.Plan.Poses))
	}
	c.plans.waiting, c.plans.driving = nil, order.ID
}

func (c *Controller) dropPlan(progress follow.Progress) {
	c.plans.driving = 0
	if c.settings.Route == Standalone || c.ownPlan {
		c.standBy(progress)
	}
}

// vouched reports whether whoever made the order still stands behind it.
func (c *Controller) vouched() bool {
	if c.order.ID == 0 {
		return !c.wiring.Orphaned
	}
	return c.plans.vouched.within(c.at.Wall, c.settings.HeartbeatTimeout)
}
