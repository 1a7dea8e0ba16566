package controller

import (
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

// When a push ends early, as when its click is withdrawn, Nav2 gets the robot back with its bumper at an obstacle.
// Its collision monitor then lets it move in no direction, so the follower first backs it out.

const (
	backOutLength = 0.25 // metres
	backOutTime   = 6 * time.Second
)

// backOut is what is needed for that. Its zero value needs none.
type backOut struct {
	from  geom.Pose // where the robot last pushed
	loads []geom.Body
	began time.Time
}

// notePush follows each step of a plan that Nav2 was given.
func (c *Controller) notePush(pose geom.Pose, out *follow.Output) {
	b := &c.backOut
	switch {
	case c.ownPlan:
	case out.Phase == follow.Push:
		*b = backOut{from: pose, loads: out.Loads}
	case geom.Distance(pose.Point(), b.from.Point()) > backOutLength/2:
		*b = backOut{}
	}
}

// backingOut returns the command for a cycle on a path that is not ours, if the robot has yet to back out.
func (c *Controller) backingOut() (_ Command, needed bool) {
	b := &c.backOut
	if b.loads == nil {
		return Command{}, false
	}
	if b.began.IsZero() {
		b.began = c.at.Now
	}
	robot, _, noPose := c.pose()
	clear := geom.Distance(robot.Point(), b.from.Point()) > backOutLength*0.9
	overdue := c.at.Now.Sub(b.began).Abs() > backOutTime
	if clear || overdue || noPose != "" || c.settings.Drive.Robot.ReverseSpeed == 0 {
		*b = backOut{}
		c.standBy(follow.Progress{})
		return Command{}, false
	}
	if c.order == nil { // as after each new path
		way := route.NewBuilder(robot)
		way.Straight(geom.Apply(robot, geom.Point{X: geom.Distance(robot.Point(), b.from.Point()) - backOutLength}))
		if c.take(Order{Plan: way.Plan(c.settings.Drive.Robot)}, false) != nil {
			return Command{}, false
		}
	}
	c.step(false)
	return Command{Mode: Drive, Velocity: c.output.Command, Hidden: mask(slices.Concat(b.loads, c.output.Loads), robot)}, true
}
