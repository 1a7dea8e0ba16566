// Package navigator is the core of the planner node. It owns the robot's pose, the tracked objects, all permissions and
// the trip, and decides what the controller is to drive. See package event for what a core is.
package navigator

import (
	"fmt"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/event"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// stepPeriod is the least time between two looks at the world that nothing calls for. It is a little under a tick.
const stepPeriod = 80 * time.Millisecond

// Settings are all that a user can change. Start from [DefaultSettings].
type Settings struct {
	Robot        floor.Robot
	AllowUnknown bool
	Tolerance    float64 // metres that an occupied goal may be moved

	UseScan       bool
	PosePatience  time.Duration // for which a goal waits for the robot's pose
	Nav2Clearance float64       // metres that a path for Nav2 keeps from obstacles where there is room

	Tracking track.Settings
	Mission  mission.Settings
}

// DefaultSettings are those of a node without parameters.
func DefaultSettings(robot floor.Robot) Settings {
	return Settings{
		Robot: robot, UseScan: true, PosePatience: 300 * time.Millisecond, Nav2Clearance: 0.3,
		Tracking: track.DefaultSettings(), Mission: mission.DefaultSettings(),
	}
}

// Navigator is the state machine.
type Navigator struct {
	settings Settings
	active   bool

	world    world
	mission  *mission.Mission
	goal     goal
	request  *request // nil unless a client waits
	newest   uint64   // the id of the newest request
	searches [Lanes]running
	searched uint64 // how many searches have been asked for
	shown    display
	operator operator

	at      event.Time // of the event at hand
	stepped event.Time
	effects []Effect
}

// running is the search in a lane. Its task is nil if there is none.
type running struct {
	id   uint64
	task *mission.Search
}

// New returns a navigator that awaits [Start].
func New() *Navigator { return &Navigator{} }

// Handle takes an event, and returns what is to be done, in order.
func (n *Navigator) Handle(at event.Time, e Event) []Effect {
	n.at = at
	e.happen(n)
	n.reviewQuestion()
	n.showChanges()
	effects := n.effects
	n.effects = nil
	return effects
}

func (n *Navigator) emit(effect Effect) { n.effects = append(n.effects, effect) }

func (n *Navigator) warn(format string, args ...any) {
	n.emit(Note{Warning: true, Text: fmt.Sprintf(format, args...)})
}

// refuse says why the event at hand changes nothing, if there is an error.
func (n *Navigator) refuse(err error) {
	if err != nil {
		n.emit(Refused{fault.Of(err)})
	}
}

func (e Start) happen(n *Navigator) {
	n.world.model = perceive.NewModel(e.Settings.Tracking)
	n.world.noMap = fault.New(fault.Timeout, "there is no map yet")
	n.world.noFix = fault.New(fault.Transform, "the robot's pose is unknown")
	n.mission = mission.New(e.Settings.Mission, n.world.model.Tracker, e.FirstID)
	Configure{e.Settings}.happen(n)
}

func (e Configure) happen(n *Navigator) {
	footprint, err := floor.CheckRobot(e.Settings.Robot)
	if err != nil {
		n.refuse(err)
		return
	}
	n.settings, n.world.footprint = e.Settings, footprint
	n.world.model.Tracker.Configure(e.Settings.Tracking)
	n.mission.Configure(e.Settings.Mission)
	n.shown.objectsChanged = true
}

func (Activate) happen(n *Navigator) { n.active = true }

func (e Deactivate) happen(n *Navigator) {
	n.active = false
	n.cancelGoal(e.Why)
	n.dropRequest(fault.New(fault.Unknown, "%s", e.Why))
}

func (Tick) happen(n *Navigator) {
	n.tryRequest()
	if n.at.Wall-n.stepped.Wall >= stepPeriod {
		n.step()
	}
}

func (n *Navigator) search(lane Lane, task *mission.Search, why string) {
	n.searched++
	task.World.Seen = n.world.model.SeenFloor()
	n.searches[lane] = running{n.searched, task}
	n.emit(Search{ID: n.searched, Lane: lane, Task: task, Why: why})
}

func (n *Navigator) cancelSearch(lane Lane) {
	if n.searches[lane].task != nil {
		n.searches[lane] = running{}
		n.emit(CancelSearch{lane})
	}
}

func (e Solved) happen(n *Navigator) {
	if e.Result.Failure == nil && e.Result.Plans[0].Delicate {
		n.warn("The plan is delicate: with another mass or friction, a pushed object may jam or scrape a wall")
	}
	switch e.ID {
	case n.searches[ForGoal].id:
		n.proposeShortcut(e.Result.Shortcut)
		n.mission.Deliver(n.searches[ForGoal].task, e.Result)
		n.searches[ForGoal] = running{}
		n.step()
	case n.searches[ForRequest].id:
		n.searches[ForRequest] = running{}
		n.proposeShortcut(e.Result.Shortcut)
		n.reply(n.mission.Answer(e.Result))
	}
}
