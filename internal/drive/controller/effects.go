package controller

import (
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
)

// Effect is something that the controller wants done: one of [Effects]. What it holds must not be changed.
type Effect any

// Effects has one of each kind, for those that store them.
var Effects = []Effect{
	Velocity{}, Report{}, Note{}, Hide{},
	Command{}, Delegate{}, Recall{}, Feedback{}, FollowEnded{},
}

// Velocity is for the wheels.
type Velocity struct{ Command follow.Command }

// Report is for the navigator.
type Report struct{ Progress follow.Progress }

// Note is a line for the log.
type Note struct {
	Warning bool
	Text    string
}

// Hide names the beams of the reading just taken that Nav2's collision monitor must not see.
type Hide struct{ Beams []int }

// Code is an error code of Nav2's FollowPath.
type Code uint16

// The codes that the controller gives itself.
const (
	Unknown          Code = 100
	NoPose           Code = 102
	InvalidPath      Code = 103
	PatienceExceeded Code = 104
	NoProgress       Code = 105
	NoValidControl   Code = 106
	ServerTimedOut   Code = 107
)

// Failure is why a path was not driven to its end. A code of 0 is a cancellation, or a newer path.
type Failure struct {
	Code Code
	Text string
}

// Mode is who drives in a cycle of pamo::Controller. The numbers are sent over ROS, so they never change.
type Mode uint8

// The modes.
const (
	Release   Mode = iota // the wrapped controller, to the end of the path
	Delegated             // the wrapped controller, over a stretch
	Drive
	Fail
)

// Command answers a [Cycle].
type Command struct {
	Mode        Mode
	First, Last int // the wrapped controller's stretch of the path
	Velocity    follow.Command
	Hidden      [][]geom.Point // polygons in the robot's own axes, which the collision monitor must not see
	Failure     Failure
}

// Delegate has controller_server drive, in place of whatever it drives now.
type Delegate struct {
	Job     uint64
	Goal    uint64      // the [Follow] whose plugins it is to use, or 0 for an errand
	Stretch []geom.Pose // empty for that goal's own path
}

// Recall has controller_server let go of the wheels.
type Recall struct {
	Others bool // the goals that it has are not ours
}

// Feedback is for the client of a [Follow].
type Feedback struct {
	Goal            uint64
	Distance, Speed float64

	// These say which of the two controller_server knows better.
	ServerDistance, ServerSpeed bool
}

// FollowEnded answers a [Follow].
type FollowEnded struct {
	Goal    uint64
	Failure *Failure
}
