package controller

import (
	"errors"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
)

var errInactive = errors.New("the follower is not active")

// take drives an order in place of the last. One that cannot be driven stops the robot.
func (c *Controller) take(order Order, shared bool) error {
	if !c.active {
		return errInactive
	}
	c.order, c.ownPlan = &order, !shared
	err := c.configure()
	if err == nil {
		err = c.executor.Follow(follow.Order{ID: order.ID, Plan: order.Plan, Shared: shared})
	}
	if err == nil {
		err = c.revise()
	}
	c.giveUpOn(err)
	if err == nil && shared {
		c.step(false) // who is to drive must be known before the other controller is told anything
	}
	return err
}

// configure gives the executor its settings. If the order states its robot, the outline is that one's, and each speed
// is the lower of the two.
func (c *Controller) configure() error {
	settings := c.settings.Drive
	r := &settings.Robot
	if c.order != nil && c.order.Robot != nil {
		planned := c.order.Robot
		r.Shape = planned.Shape
		r.Speed, r.PushSpeed = min(r.Speed, planned.Speed), min(r.PushSpeed, planned.PushSpeed)
		r.ReverseSpeed, r.TurnRate = min(r.ReverseSpeed, planned.ReverseSpeed), min(r.TurnRate, planned.TurnRate)
	}
	most := c.limit.Limit
	if c.limit.Percentage {
		most *= r.Speed / 100
	}
	if most > 0 {
		r.Speed, r.PushSpeed, r.ReverseSpeed = min(r.Speed, most), min(r.PushSpeed, most), min(r.ReverseSpeed, most)
	}
	err := c.executor.Configure(settings)
	if err != nil {
		return err
	}
	c.senses.footprint, err = geom.NewOutline(r.Shape)
	return err
}

func (e Revision) happen(c *Controller) {
	c.revision = &e
	c.giveUpOn(c.revise())
}

// revise applies the newest revision, if it is of the order at hand.
func (c *Controller) revise() error {
	r := c.revision
	switch {
	case r == nil || c.order == nil || r.Order.ID != c.order.ID:
		return nil
	case r.Order.Refusal != "":
		return errors.New(r.Order.Refusal)
	}
	return c.executor.Revise(follow.Revision{ID: r.Order.ID, Plan: r.Order.Plan, StopBefore: r.StopBefore, Why: r.Why})
}

// giveUpOn drops the order if there is an error, and reports that as its progress.
func (c *Controller) giveUpOn(err error) {
	if err != nil && c.order != nil {
		c.standBy(follow.Progress{Plan: c.order.ID, State: follow.Strayed, Reason: err.Error()})
	}
}

// standBy stops the robot at once if we are driving it, and from then on reports the given progress.
func (c *Controller) standBy(progress follow.Progress) {
	c.executor.Stop()
	c.order = nil
	c.rest()
	c.report(follow.Output{Progress: progress})
}

// step has the executor decide on one command. With returned, the other controller has just finished its stretch.
func (c *Controller) step(returned bool) {
	in, noPose := c.sense()
	in.Busy, in.Returned = c.proxy.driving && c.settings.Route == Proxy, returned
	in.Pause = c.silence()
	out := c.executor.Step(in)
	c.notePush(in.Pose, &out)
	if out.Phase == follow.Wait && in.Pause == "" && noPose != "" {
		out.Progress.Reason = "there is no pose of the robot: " + noPose
	}
	if out.Progress.State == follow.Stalled || out.Held {
		c.blameWiring(&out)
	}
	switch {
	case out.Phase == follow.Done:
		c.standBy(out.Progress)
		return
	case out.Phase.Drives() && !in.Busy:
		c.drive(out.Command)
	default:
		c.rest()
	}
	c.report(out)
}

// silence returns which peer's silence keeps the robot from driving, if any does.
func (c *Controller) silence() string {
	vouched := c.plannerAlive()
	if c.settings.Route == Standalone || c.ownPlan {
		vouched = c.vouched()
	}
	switch {
	case !vouched:
		return "the planner is silent"
	case c.detectorRestarting():
		return "the detector is silent"
	}
	return ""
}

// blameWiring gives the true cause of a stall if the base cannot be hearing us. No object is to blame then.
func (c *Controller) blameWiring(out *follow.Output) {
	w, stall := &c.wiring, &out.Progress
	cause := w.Unheard
	// A recorder may take our commands, so a base of the other type is the likelier cause wherever no object is touched.
	if w.Mismatch != "" && (w.Unheard != "" || stall.Object == "") {
		cause = w.Mismatch
	}
	if cause != "" {
		out.Phase, stall.State, stall.Reason = follow.Done, follow.Stalled, cause
		stall.Object, stall.Obstacle = "", geom.Point{}
	}
}

func (c *Controller) drive(command follow.Command) {
	if c.settings.Route == Plugins {
		return // controller_server sends our commands
	}
	c.engaged, c.stopsOwed = true, 0
	c.emit(Velocity{command})
}

// rest stops the robot if we were the last to drive it. Otherwise we are silent, so that others can drive.
func (c *Controller) rest() {
	if c.engaged {
		c.engaged, c.stopsOwed = false, 1
		if c.settings.Route == Standalone { // under Nav2 another node may take the wheels the moment that we let go
			c.stopsOwed += stopRepeats
		}
	}
	if c.stopsOwed > 0 {
		c.stopsOwed--
		c.emit(Velocity{})
	}
}

// report sends the progress when it is due, or its state has changed.
func (c *Controller) report(out follow.Output) {
	before, progress := c.output.Progress, out.Progress
	// Each path that is left to Nav2 is taken up and dropped again at once.
	passing := out.Phase == follow.Yield || c.output.Phase == follow.Yield && progress.State == follow.Idle
	c.output = out
	if progress.State != before.State && !passing {
		c.announce(progress)
	}
	changed := progress.State != before.State || progress.Plan != before.Plan
	age := c.at.Now.Sub(c.reported)
	due := age < 0 || age > reportPeriod*9/10 // ticks jitter, so one that is nearly due goes out now
	if c.active && (changed || due) {
		c.reported = c.at.Now
		c.emit(Report{progress})
	}
}

func (c *Controller) announce(progress follow.Progress) {
	switch {
	case progress.Reason != "":
		c.warn("Stopped (%v): %s", progress.State, progress.Reason)
	case progress.Object != "":
		c.note("Progress: %v %q", progress.State, progress.Object)
	default:
		c.note("Progress: %v", progress.State)
	}
}
