package controller

import (
	"errors"
	"slices"

	"pamo/internal/core/geom"
)

// An errand is a plan that moves objects to places while the follower runs under Nav2. No behaviour tree knows of it:
// the navigator offers it and names it in its heartbeats, and the executor drives all of it.
//
// Under the plugins, only controller_server reaches the wheels and hides the load from the collision monitor. It is
// kept at work by an idle path, whose end is too far off for its goal checker to fire or for any controller to make for.

const idleLength = 1000 // metres

func idlePath(robot geom.Pose) []geom.Pose {
	return []geom.Pose{robot, geom.Compose(robot, geom.Pose{X: idleLength})}
}

func isIdlePath(poses []geom.Pose) bool {
	return len(poses) == 2 && geom.Distance(poses[0].Point(), poses[1].Point()) > idleLength/2
}

// offeredErrand returns the offer that the last heartbeat names, unless it has been taken up or Nav2 is on a trip.
func (c *Controller) offeredErrand() *Order {
	path, named := c.nav2.path, c.plans.named
	nav2Drives := path != nil && !path.idle && (c.settings.Route == Proxy || c.at.Now.Sub(c.cycles.last).Abs() < cyclePause)
	i := slices.IndexFunc(c.nav2.offers, func(offer Order) bool { return offer.ID == named })
	if i < 0 || named == 0 || named == c.plans.driving || nav2Drives {
		return nil
	}
	offer := c.nav2.offers[i]
	return &offer
}

// keepServerCycling has controller_server follow the idle path for as long as there is an errand.
func (c *Controller) keepServerCycling() {
	p := &c.proxy
	switch robot, _, noPose := c.pose(); {
	case p.busy:
	case !c.onErrand() && p.driving:
		c.recall()
	case c.onErrand() && !p.driving && noPose == "":
		p.job++
		p.busy, p.driving, p.replacing = true, true, false
		c.emit(Delegate{Job: p.job, Stretch: idlePath(robot)})
	}
}

func (c *Controller) onErrand() bool {
	return c.order != nil && c.ownPlan && c.order.ID != 0 && c.settings.Route != Standalone
}

// errandCommand answers a cycle on the idle path.
func (c *Controller) errandCommand() Command {
	if !c.onErrand() {
		return Command{Mode: Drive}
	}
	c.step(false)
	robot, _, _ := c.pose()
	return Command{Mode: Drive, Velocity: c.output.Command, Hidden: mask(c.output.Loads, robot)}
}

// failErrand gives an errand up if controller_server has failed at the idle path.
func (c *Controller) failErrand(failure *Failure) {
	if failure != nil && c.settings.Route == Plugins && c.onErrand() {
		c.giveUpOn(errors.New(failure.Text))
	}
}
