package controller

import (
	"math"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
)

var (
	replaced = &Failure{Text: "a newer path has replaced this one"}
	canceled = &Failure{Text: "the goal was cancelled"}
)

// proxy is the route that serves FollowPath, and passes the wheels between controller_server and the executor.
// A behaviour tree sends a new goal every second, and the robot must not notice.
type proxy struct {
	newest  uint64        // the id of the newest goal
	plugins string        // that it chooses
	endings []FollowEnded // to be told once controller_server has let go of the wheels
	driven  bool          // the executor has had the wheels on this trip

	// What controller_server is doing for us.
	busy      bool // a Delegate or a Recall awaits its answer
	recalling bool
	replacing bool // the last Delegate came while it had a job, which goes on if that fails
	driving   bool // it may be commanding the wheels
	job       uint64
	given     []geom.Pose // the stretch that it has, unless that is out of date
	whole     uint64      // the goal whose own path it has
}

// refresh has a stretch given anew if repairs have moved the rest of it by more than a controller would notice.
func (p *proxy) refresh(rest []geom.Pose) {
	const noticed = 0.05 // metres
	for k := 1; k <= min(len(p.given), len(rest)); k++ {
		if geom.Distance(p.given[len(p.given)-k].Point(), rest[len(rest)-k].Point()) > noticed {
			p.given = nil
		}
	}
}

func (e Follow) happen(c *Controller) {
	p := &c.proxy
	if e.ID < p.newest {
		c.emit(FollowEnded{e.ID, replaced})
		return
	}
	if c.nav2.path != nil {
		c.emit(FollowEnded{c.nav2.path.id, replaced})
	}
	if e.Plugins != p.plugins {
		p.given = nil
	}
	p.newest, p.plugins = e.ID, e.Plugins
	c.nav2.path = &path{id: e.ID, came: c.at.Wall}
	switch {
	case !c.active:
		c.endFollow(&Failure{Unknown, errInactive.Error()})
	case e.Path == nil:
		c.endFollow(&Failure{InvalidPath, "the path is empty"})
	default:
		c.nav2.path.poses = e.Path.Poses
	}
}

func (e CancelFollow) happen(c *Controller) {
	if c.nav2.path != nil && c.nav2.path.id == e.ID {
		c.endFollow(canceled)
	}
}

// endFollow ends the goal, if there is one, and stops whoever is driving.
func (c *Controller) endFollow(failure *Failure) {
	n := &c.nav2
	if c.settings.Route != Proxy || n.path == nil {
		return
	}
	var progress follow.Progress
	if failure == nil && n.path.alignment != nil {
		progress = follow.Progress{Plan: n.adopted, State: follow.Arrived}
	}
	if failure != nil && failure.Code != 0 {
		c.warnOf(failure)
	}
	c.proxy.endings = append(c.proxy.endings, FollowEnded{n.path.id, failure})
	c.proxy.driven = false
	n.path, n.adopted, n.moved = nil, 0, time.Time{}
	c.standBy(progress)
}

// ServerFound ends a goal that controller_server may still hold from a follower that crashed.
func (ServerFound) happen(c *Controller) {
	if c.proxy.newest == 0 && !c.proxy.busy {
		c.recall()
	}
}

func (e ServerAnswered) happen(c *Controller) {
	p := &c.proxy
	if p.recalling || e.Failure != nil && !p.replacing {
		p.driving = false
	}
	if p.recalling || e.Failure != nil {
		p.given, p.whole = nil, 0
	}
	if p.recalling && e.Failure != nil {
		c.warn("The robot may still be driving: %s", e.Failure.Text)
	}
	p.busy, p.recalling = false, false
	if e.Failure != nil {
		c.endFollow(e.Failure)
	}
	c.failErrand(e.Failure)
}

func (e ServerEnded) happen(c *Controller) {
	p, current := &c.proxy, c.nav2.path
	if e.Job != p.job || !p.driving || p.recalling {
		return
	}
	passedOn := current != nil && current.id == p.whole
	p.driving, p.given, p.whole = false, nil, 0
	switch {
	case c.settings.Route == Plugins:
		c.failErrand(e.Failure)
	case e.Failure != nil || passedOn:
		c.endFollow(e.Failure)
	case c.order != nil:
		c.step(true)
	}
}

// superviseServer follows each event. It ends the goal when it is over, and gives the wheels to whoever should have them.
func (c *Controller) superviseServer() {
	p := &c.proxy
	c.checkFollow()
	current := c.nav2.path
	switch {
	case p.busy:
	case current == nil && p.driving, len(p.endings) > 0 && p.driving:
		c.recall()
	case len(p.endings) > 0:
		for _, ending := range p.endings {
			c.emit(ending)
		}
		p.endings = nil
	case current == nil || !current.settled:
	case current.alignment == nil && p.whole != current.id:
		c.delegate(nil)
	case current.alignment == nil:
	case c.output.Phase == follow.Yield && p.given == nil:
		c.note("controller_server drives %d poses", len(c.output.Stretch))
		c.delegate(c.output.Stretch)
	case c.output.Phase != follow.Yield && (p.driving || !p.driven):
		c.note("The follower drives")
		p.driven = true
		c.recall()
	}
}

func (c *Controller) checkFollow() {
	current := c.nav2.path
	switch {
	case current == nil || !current.settled:
	case current.failure != nil:
		c.endFollow(current.failure)
	case current.alignment == nil:
	case c.output.Progress.State == follow.Arrived:
		c.endFollow(nil)
	default:
		failure := c.standstill()
		if failure != nil {
			c.endFollow(failure)
		}
	}
}

// delegate has controller_server drive a stretch or, without one, the whole of a path that is not the navigator's.
func (c *Controller) delegate(stretch []geom.Pose) {
	p, goal := &c.proxy, c.nav2.path.id
	p.job++
	p.replacing = p.driving
	p.busy, p.driving, p.given, p.whole = true, true, stretch, 0
	if stretch == nil {
		p.whole = goal
	}
	c.emit(Delegate{Job: p.job, Goal: goal, Stretch: stretch})
}

func (c *Controller) recall() {
	c.proxy.busy, c.proxy.recalling = true, true
	c.emit(Recall{Others: !c.proxy.driving})
}

func (c *Controller) giveFeedback() {
	current, out := c.nav2.path, &c.output
	if c.settings.Route != Proxy || current == nil || !current.settled {
		return
	}
	passedOn := current.alignment == nil
	c.emit(Feedback{
		Goal: current.id, Distance: out.Progress.Distance, Speed: math.Abs(out.Speed),
		ServerDistance: passedOn, ServerSpeed: passedOn || out.Phase == follow.Yield,
	})
}
