package controller

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
)

const offersKept = 16

// offerLag is by how much a plan may trail the path that was made of it. A behaviour tree sends a path each second,
// and pamo::Controller gives up on a cycle after 300 ms.
var offerLag = [...]time.Duration{Proxy: 500 * time.Millisecond, Plugins: 100 * time.Millisecond}

// nav2 is what the two routes under Nav2 have in common. A behaviour tree passes on only the bare path, so the plan
// behind it must be found among the navigator's offers.
type nav2 struct {
	offers  []Order // newest first
	path    *path   // nil if there is none to drive
	adopted uint64  // the plan that the executor was last given

	// When and where the robot last got anywhere. A new plan inherits them, since it is no headway in itself.
	moved   time.Time
	movedTo geom.Pose
}

// path is the one that Nav2 wants driven.
type path struct {
	id        uint64
	poses     []geom.Pose
	came      time.Duration // wall time
	searched  bool          // all offers so far have been compared with it
	settled   bool          // it is known whether it is a plan's
	alignment alignment     // with that plan; nil if it is not
	failure   *Failure      // why it cannot be driven
	idle      bool          // it only keeps controller_server at work during an errand
}

func (e Offer) happen(c *Controller) {
	n := &c.nav2
	if len(e.Order.Plan.Poses) == 0 && e.Order.Refusal == "" {
		n.offers = nil
		return
	}
	n.offers = slices.Insert(n.offers[:min(len(n.offers), offersKept-1)], 0, e.Order)
	if n.path != nil {
		n.path.searched = false
	}
}

// matchPath settles which plan the path is, as soon as that can be told.
func (c *Controller) matchPath() {
	p := c.nav2.path
	if p == nil || p.settled {
		return
	}
	if !p.searched {
		p.searched = true
		offer := c.findOffer(p)
		if offer != nil {
			p.settled, p.failure = true, c.adopt(*offer)
			return
		}
	}
	if len(p.poses) == 0 || c.at.Wall-p.came >= offerLag[c.settings.Route] {
		p.settled = true
		c.standBy(follow.Progress{})
	}
}

// findOffer returns the newest offer that a path follows, and aligns the path with it.
func (c *Controller) findOffer(p *path) *Order {
	const sameEnd = 0.01 // metres
	for i := range c.nav2.offers {
		offer := &c.nav2.offers[i]
		if i == 0 && offer.Refusal != "" {
			return offer
		}
		indices, follows := align(offer.Plan, p.poses)
		if !follows {
			continue
		}
		// The proxy reports success at the end of the plan, so that must be the end of the path.
		end := offer.Plan.Poses[len(offer.Plan.Poses)-1].Point()
		if c.settings.Route == Plugins || geom.Distance(end, p.poses[len(p.poses)-1].Point()) < sameEnd {
			p.alignment = indices
			return offer
		}
	}
	return nil
}

// adopt makes a plan the order. The rest of the plan that is being driven changes nothing.
func (c *Controller) adopt(offer Order) *Failure {
	if offer.Refusal != "" {
		return &Failure{InvalidPath, "the path cannot be driven: " + offer.Refusal}
	}
	if offer.ID != 0 && offer.ID == c.nav2.adopted && !c.ownPlan && c.output.Progress.State != follow.Idle {
		c.proxy.refresh(c.output.Stretch)
		return nil
	}
	c.nav2.adopted, c.proxy.given = offer.ID, nil
	err := c.take(offer, true)
	if err != nil {
		return &Failure{InvalidPath, err.Error()}
	}
	return nil
}

// standstill returns a failure once the robot has stood for longer than our patience. A stall or a slip is waited out
// too, since the tree's next request gets another plan.
func (c *Controller) standstill() *Failure {
	const shift, turn = 0.05, 0.2 // the metres or radians that count as getting somewhere
	n, now, progress := &c.nav2, c.at.Now, c.output.Progress
	pose, poseTime, _ := c.pose()
	fresh := now.Sub(poseTime) <= c.settings.Drive.PoseTimeout
	step := geom.Relative(n.movedTo, pose)
	moved := fresh && (step.Point().Norm() > shift || math.Abs(step.Yaw) > turn)
	delegated := c.output.Phase == follow.Yield // the other controller has a progress checker of its own
	if moved || delegated || n.moved.IsZero() || now.Before(n.moved) {
		n.moved, n.movedTo = now, pose
	}
	if now.Sub(n.moved) <= c.settings.Patience {
		return nil
	}
	n.moved = time.Time{} // the tree may try again
	code := NoProgress
	switch {
	case c.settings.Route == Plugins: // one code, from which Nav2's tree recovers
	case !fresh:
		code = NoPose
	case progress.State == follow.Waiting || progress.State == follow.Blocked || c.monitored().Braking:
		code = PatienceExceeded
	case progress.State == follow.Strayed:
		code = NoValidControl
	}
	why := cmp.Or(progress.Reason, "it does not move as it is told")
	return &Failure{code, fmt.Sprintf("the robot has stood still for %v: %s", c.settings.Patience, why)}
}

func (c *Controller) warnOf(failure *Failure) {
	c.warn("Could not follow the path (code %d): %s", failure.Code, failure.Text)
}
