// Package mission gets a robot to its goal as the world turns out. It has the plan repaired while that works,
// holds the robot short of a fault that is left, and asks for a search when there is one or a clearly better plan may exist.
//
// A [Mission] sees one goal through by itself. A [Cache] answers a navigator that asks again and again.
// Neither reads a clock or starts a goroutine.
package mission

import (
	"errors"
	"sync/atomic"
	"time"

	"pamo/internal/core/route"
)

// Settings say when a plan is replaced and a goal given up. Start from [DefaultSettings].
type Settings struct {
	Patience      time.Duration // without progress, after which a goal fails
	MinGain       float64       // seconds that a plan must save to replace one that holds; also a tenth of the rest
	TouchCost     float64       // seconds that each push adds to a plan, as in the search
	GoalTolerance float64       // metres from the goal that count as there, for a controller that sends no reports

	// Revisable says that the controller takes revisions. One that does not is sent a repair as a new plan,
	// and is stopped where the other would be held.
	Revisable bool
}

// DefaultSettings outwaits the memory of an object that has been taken away unseen.
func DefaultSettings() Settings {
	return Settings{Patience: 30 * time.Second, MinGain: 2, TouchCost: 2, GoalTolerance: 0.25, Revisable: true}
}

// Why a robot is told to stop, other than a search's own error.
var (
	ErrReplanning = errors.New("stopping to replan")
	ErrCanceled   = errors.New("the goal was cancelled")
	ErrPatience   = errors.New("out of patience")
	ErrObstructed = errors.New("the goal cannot be reached for now")
)

// Plan is a plan with the id by which a follower reports on it.
type Plan struct {
	ID uint64
	route.Plan
	Provisional bool // it leads through obstacles that the robot has not had a good look at
}

// lastID is shared, since one follower may report to a mission and a cache alike.
var lastID atomic.Uint64
