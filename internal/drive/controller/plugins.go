package controller

import (
	"fmt"
	"time"

	"pamo/internal/drive/follow"
)

// cyclePause is a gap between two cycles that shows that Nav2 has done something else, such as a recovery.
const cyclePause = time.Second

// cycles is the route through pamo::Controller.
type cycles struct {
	open bool // one waits for its answer
	last time.Time
}

func (e Cycle) happen(c *Controller) {
	n := &c.nav2
	if c.at.Now.Sub(c.cycles.last).Abs() > cyclePause {
		n.moved = time.Time{}
	}
	c.cycles = cycles{open: true, last: c.at.Now}
	e.Limit.happen(c)
	switch {
	case n.path != nil && n.path.id == e.PathID:
	case e.Path != nil && isIdlePath(e.Path.Poses):
		n.path = &path{id: e.PathID, settled: true, idle: true}
	case e.Path != nil:
		n.path = &path{id: e.PathID, poses: e.Path.Poses, came: c.at.Wall}
	default:
		why := fmt.Sprintf("the follower has not been sent path %d; it may have been restarted", e.PathID)
		n.path = &path{id: e.PathID, settled: true, failure: &Failure{InvalidPath, why}}
	}
}

// answerCycle answers the open cycle, once it is known whose its path is.
func (c *Controller) answerCycle() {
	if !c.cycles.open || !c.nav2.path.settled {
		return
	}
	c.cycles.open = false
	command := c.command(c.nav2.path)
	if command.Mode == Fail {
		c.warnOf(&command.Failure)
	}
	c.emit(command)
}

func (c *Controller) command(p *path) Command {
	switch {
	case p.failure != nil:
		c.nav2.path = nil // the tree may send the same path again
		return Command{Mode: Fail, Failure: *p.failure}
	case p.idle:
		return c.errandCommand()
	case p.alignment == nil:
		if command, needed := c.backingOut(); needed {
			return command
		}
		return Command{Mode: Release}
	case c.order != nil:
		c.step(false)
	}
	out, failure := c.output, c.standstill()
	at := len(p.alignment) - 1 - out.Progress.PosesLeft
	switch {
	case out.Phase == follow.Yield && c.backOut.loads != nil:
		p.alignment = nil
		c.standBy(follow.Progress{})
		return c.command(p)
	case out.Progress.State == follow.Arrived:
		return Command{Mode: Release, First: p.alignment.at(len(p.alignment))}
	case out.Phase == follow.Yield && len(out.Stretch) > out.Progress.PosesLeft:
		// No push is left, but the path may go on beyond the plan.
		released := Command{Mode: Release, First: p.alignment.at(at)}
		p.alignment = nil
		c.standBy(follow.Progress{})
		return released
	case out.Phase == follow.Yield:
		return Command{Mode: Delegated, First: p.alignment.at(at), Last: p.alignment.at(at + len(out.Stretch) - 1)}
	case out.Progress.State == follow.Idle:
		return Command{Mode: Fail, Failure: Failure{Unknown, errInactive.Error()}}
	case failure != nil:
		return Command{Mode: Fail, Failure: *failure}
	}
	pose, _, _ := c.pose()
	return Command{Mode: Drive, Velocity: out.Command, Hidden: mask(out.Loads, pose)}
}
