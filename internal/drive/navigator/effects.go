package navigator

import (
	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// Effect is something that the navigator wants done: one of [Effects]. What it holds must not be changed.
type Effect any

// Effects has one of each kind, for those that store them.
var Effects = []Effect{
	Search{}, CancelSearch{},
	Plan{}, Offer{}, Revision{}, Allow{}, Correction{}, Sensors{}, Objects{}, Nearby{}, MayPush{},
	GoalState{}, GoalEnded{}, TripFailed{}, Picture{}, Note{}, Question{}, Moved{},
	Answer{}, Validity{}, Verdict{}, Learnt{}, Forgotten{}, Permissions{}, Store{}, Refused{},
}

// Lane is what a search is for. Each lane runs one search at a time.
type Lane uint8

// The lanes.
const (
	ForGoal Lane = iota
	ForRequest
	Lanes
)

// Search is to be run in place of any other in its lane. Its result comes back as [Solved].
type Search struct {
	ID   uint64
	Lane Lane
	Task *mission.Search `record:"-"` // a whole snapshot; a replay runs no search
	Why  string
}

// CancelSearch says that a lane's result is no longer wanted.
type CancelSearch struct{ Lane Lane }

// Plan is a plan to drive, or an empty one that stops the robot and says why. A preview is only to be shown.
type Plan struct {
	ID      uint64
	Plan    route.Plan
	Robot   floor.Robot
	Preview bool
	Failure *fault.Failure
}

// Offer tells the controller of the plan behind a path that Nav2 is given. An empty one withdraws those before it.
type Offer struct {
	ID    uint64
	Plan  route.Plan
	Robot floor.Robot
}

// Revision is the newest form of the plan that is being driven.
type Revision struct {
	Revision follow.Revision
	Robot    floor.Robot
}

// Allow names the plan that heartbeats are to name from now on. 0 is none.
type Allow struct{ ID uint64 }

// Correction is the pose of the odometry frame in the map, as scans have refined it.
type Correction struct{ Pose geom.Pose }

// Sensors names the robot's lasers, so that a controller which starts while one is silent waits for it.
type Sensors struct{ Names []string }

// Objects is all that is tracked, whenever that changes. A crowd of them comes only once a second.
type Objects struct{ Objects []floor.Object }

// Nearby is the part of a crowd that is in the laser's range, whenever that changes, and after each [Objects].
type Nearby struct{ Objects []floor.Object }

// MayPush says whether pamo::Planner has any reason to ask while the planner that it wraps has a path.
type MayPush struct{ Possible bool }

// State is that of a goal. The numbers are sent over ROS, so they never change.
type State uint8

// The states. From Arrived on they are final.
const (
	Planning State = iota
	Active
	Arrived
	Canceled
	Failed
)

// GoalState is news of the goal.
type GoalState struct {
	Goal    geom.Pose
	State   State
	Failure *fault.Failure // what keeps the robot from it, if anything does
	Reason  string

	ID          uint64
	Undelivered []string
}

// GoalEnded answers a goal that has an id.
type GoalEnded struct {
	ID      uint64
	Failure *fault.Failure
}

// TripFailed says that a trip has gone wrong, on whichever route, so that its record is worth keeping.
type TripFailed struct{ Reason string }

// Picture is all that there is to show a user, whenever that changes.
type Picture struct {
	Objects []track.Object
	Asked   string // the id of the one that the user is asked to click
	Plan    route.Plan
}

// Question asks whether an object may be pushed. One without an object withdraws the last.
type Question struct {
	Object floor.Object
	Saved  float64 // seconds; infinite if there is no other way
}

// Moved is an object where a push has left it.
type Moved struct {
	Object floor.Object
	Before geom.Pose
}

// Note is a line for the log.
type Note struct {
	Warning bool
	Text    string
}

// Answer ends a request: with plans, with a failure, or by leaving the rival's answer to stand.
type Answer struct {
	ID       uint64
	Plans    []route.Plan // one, or for mo the front
	Robot    floor.Robot
	UseRival bool
	Failure  *fault.Failure
}

// Validity lists the poses at which a path cannot be driven, or says why it could not be checked.
type Validity struct {
	Invalid []int
	Failure *fault.Failure
}

// Verdict is what came of a click, at once or when the thing was made out.
type Verdict struct {
	Changed bool
	Text    string
}

// Learnt lists the objects that would not move.
type Learnt struct{ Objects []floor.Object }

// Forgotten names the objects that may be tried again.
type Forgotten struct{ IDs []string }

// Permissions is what has been said and learnt of objects on this map.
type Permissions struct {
	Approved, Forbidden, Immovable, Animate []floor.Object

	Imprints   []floor.Object // where the map may show objects that have left
	ClicksOnly bool           // a stored memory has been lost, so nothing is pushed without a click
}

// Store is what the next process is to be given as [Restore], in place of all before it.
type Store struct{ Memory perceive.Memory }

// Refused says why the event changed nothing.
type Refused struct{ Failure *fault.Failure }
