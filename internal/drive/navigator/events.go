package navigator

import (
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
	"pamo/planner"
)

// Event is something that the navigator is told. All poses are in the map's frame.
// The navigator may keep what an event holds, and never changes it.
type Event interface{ happen(n *Navigator) }

// Events has one of each kind, for those that store them.
var Events = []Event{
	Start{}, Configure{}, Activate{}, Deactivate{}, Tick{},
	Map{}, Located{}, Placed{}, Sensed{}, Listed{}, Detected{}, Found{},
	Click{}, Permit{}, ListLearnt{}, ForgetLearnt{}, PushUnknown{}, Zones{}, Restore{}, ListPermissions{}, ClearPermissions{},
	Goal{}, PutBack{}, Pick{}, CancelGoal{}, Report{}, Request{}, Withdraw{}, CheckPath{}, Solved{},
}

// Start is the first event.
type Start struct {
	Settings Settings
	FirstID  uint64 // sets this run's plans apart from those of any before it, which a controller may still hold
}

// Configure changes the settings.
type Configure struct{ Settings Settings }

// Activate lets the navigator take goals.
type Activate struct{}

// Deactivate ends the goal, and has later ones ignored.
type Deactivate struct{ Why string }

// Tick comes ten times a second of wall time.
type Tick struct{}

// Map is the newest map, or why there is none.
type Map struct {
	Map     *floor.Map
	Failure *fault.Failure
}

// Located is the robot's newest fix, or why there is none. One comes just before each event that plans.
type Located struct {
	Fix     perceive.Fix
	Failure *fault.Failure
}

// Placed is where the user says that the robot is.
type Placed struct{ Pose geom.Pose }

// Sensed is a sensor's reading, and the robot's fix at its time.
type Sensed struct {
	Reading laser.Reading
	Fix     perceive.Fix
}

// Listed is the whole list of objects, or why it could not be read.
type Listed struct {
	Objects []floor.Object
	Failure *fault.Failure
}

// Detected is what one detector that knows classes has in view.
type Detected struct {
	Stamp   time.Time
	Source  string
	Objects []floor.Object
	Labels  []track.Label // one for each, if the detector gives classes
}

// Found is the shapes that the laser detector proposes.
type Found struct {
	Stamp   time.Time
	Objects []floor.Object
}

// Click allows or forbids the push of what is at a point. A [Verdict] answers it.
type Click struct{ At geom.Point }

// Permit does so by id.
type Permit struct {
	ID    string
	Allow bool
}

// ListLearnt asks for the objects that would not move. [Learnt] answers it.
type ListLearnt struct{}

// ForgetLearnt lets those objects be tried again: the ones named, or else all. [Forgotten] answers it.
type ForgetLearnt struct{ IDs []string }

// PushUnknown is the laser detector's parameter of that name.
type PushUnknown struct{ Allowed bool }

// Zones is a mask whose occupied cells are where push_unknown holds, if the settings confine it.
type Zones struct{ Mask *floor.Map }

// Restore is what an earlier process has stored. It follows [Start].
type Restore struct{ Memory perceive.Memory }

// ListPermissions asks what has been said and learnt of objects on this map. [Permissions] answers it.
type ListPermissions struct{}

// ClearPermissions forgets all that, on every map.
type ClearPermissions struct{}

// Goal is a pose to drive to, or objects to move. One that could not be read ends the goal before it all the same.
type Goal struct {
	ID      uint64 // unless it is 0, one [GoalEnded] follows
	Goal    mission.Goal
	Failure *fault.Failure
}

// PutBack is the goal of returning what the robot has pushed.
type PutBack struct{}

// Pick is one of two clicks that make a goal: the first on an object, and the second on its place.
type Pick struct{ At geom.Point }

// CancelGoal ends the goal, if there is one and it has the id. 0 stands for any.
type CancelGoal struct{ ID uint64 }

// Report is a controller's word on whichever plan.
type Report struct {
	Progress  follow.Progress
	Revisable bool // that controller takes revisions
}

// Client is who makes a request.
type Client uint8

// The clients.
const (
	Anyone Client = iota // wants plans, and drives none
	Tree                 // Nav2's behaviour tree, for which pamo plans every trip
	Plugin               // pamo::Planner, which may have a path already
)

// Request asks for a plan, and replaces the request before it. One [Answer] follows, unless it is withdrawn.
type Request struct {
	ID      uint64 // rises with the time of arrival
	Client  Client
	Failure *fault.Failure // why the rest could not be read

	Goal  geom.Pose
	Via   []geom.Pose
	Start *geom.Pose // nil for the robot

	Algorithm planner.Algorithm // empty for that of the settings
	Budget    *float64          // nil for that of the settings
	Rival     mission.Rival     // from the plugin
}

// Withdraw says that a request's client no longer waits.
type Withdraw struct{ ID uint64 }

// CheckPath asks whether a path can still be driven. [Validity] answers it.
type CheckPath struct{ Poses []geom.Pose }

// Solved is the result of a [Search].
type Solved struct {
	ID     uint64
	Result mission.Result
}
