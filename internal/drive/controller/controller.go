// Package controller is the core of the follower node. It drives the navigator's plans, alone or by turns with Nav2's
// controller, and stops the robot whenever it is in doubt. See package event for what a core is.
package controller

import (
	"fmt"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/event"
	"pamo/internal/drive/follow"
)

const (
	reportPeriod = 100 * time.Millisecond
	clockTimeout = 400 * time.Millisecond // of wall time without a tick, after which a simulated clock has stopped
	stopRepeats  = 4                      // for a base that may lose a message
)

// Route is where plans come from, and how commands reach the wheels.
type Route uint8

// The routes.
const (
	Standalone Route = iota // it drives each [Plan]
	Proxy                   // it serves [Follow], and shares each path with controller_server
	Plugins                 // it answers each [Cycle] of pamo::Controller
)

// Settings are all that a user can change. Start from [DefaultSettings].
type Settings struct {
	Route Route // it never changes
	Drive follow.Settings

	UseScan          bool
	LocaliserTimeout time.Duration // how old the localiser's last word may be; odometry carries the robot in between
	Localiser        string        // names that transform, for the user
	HeartbeatTimeout time.Duration // of wall time
	Patience         time.Duration // for which the robot may stand still before Nav2 is told of a failure
}

// DefaultSettings are those of a node without parameters.
func DefaultSettings(robot floor.Robot) Settings {
	return Settings{
		Drive: follow.DefaultSettings(robot), UseScan: true,
		LocaliserTimeout: 3 * time.Second, Localiser: "transform from map to odom",
		HeartbeatTimeout: 350 * time.Millisecond, Patience: 10 * time.Second,
	}
}

// Controller is the state machine.
type Controller struct {
	settings Settings
	active   bool
	wiring   Wiring
	limit    SpeedLimit
	senses   senses

	executor *follow.Executor
	order    *Order    // nil unless the executor is at work
	ownPlan  bool      // heartbeats vouch for it, and the executor drives all of it
	revision *Revision // the newest, which may have overtaken its plan
	output   follow.Output
	reported time.Time
	ticked   time.Duration // wall time

	engaged   bool // the last command came from a plan
	stopsOwed int

	plans   plans // on the standalone route, and for errands
	nav2    nav2  // on the two others
	cycles  cycles
	backOut backOut
	proxy   proxy

	at      event.Time // of the event at hand
	effects []Effect
}

// New returns a controller that awaits [Configure].
func New() *Controller { return &Controller{} }

// Handle takes an event, and returns what is to be done, in order.
func (c *Controller) Handle(at event.Time, e Event) []Effect {
	c.at = at
	e.happen(c)
	c.matchPath()
	switch c.settings.Route {
	case Plugins:
		c.answerCycle()
		c.keepServerCycling()
	case Proxy:
		c.superviseServer()
	}
	effects := c.effects
	c.effects = nil
	return effects
}

func (c *Controller) emit(effect Effect) { c.effects = append(c.effects, effect) }

func (c *Controller) note(format string, args ...any) {
	c.emit(Note{Text: fmt.Sprintf(format, args...)})
}

func (c *Controller) warn(format string, args ...any) {
	c.emit(Note{Warning: true, Text: fmt.Sprintf(format, args...)})
}

func (e Configure) happen(c *Controller) {
	c.settings = e.Settings
	if c.executor == nil {
		c.executor = new(follow.Executor)
	}
	c.giveUpOn(c.configure())
}

func (Activate) happen(c *Controller) { c.active = true }

func (Deactivate) happen(c *Controller) {
	c.endFollow(&Failure{Unknown, errInactive.Error()})
	c.standBy(follow.Progress{})
	c.active, c.stopsOwed = false, 0
}

func (Tick) happen(c *Controller) {
	c.ticked = c.at.Wall
	switch {
	case c.order == nil:
		c.rest()
		c.report(c.output)
	case c.settings.Route != Plugins: // there, each cycle brings a step
		c.step(false)
	}
	c.giveFeedback()
}

func (Pulse) happen(c *Controller) {
	if c.engaged && c.at.Wall-c.ticked > clockTimeout {
		c.rest()
	}
}

func (e Wiring) happen(c *Controller) { c.wiring = e }

func (e SpeedLimit) happen(c *Controller) {
	if e != c.limit {
		c.limit = e
		c.giveUpOn(c.configure())
	}
}
