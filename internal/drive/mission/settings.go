// Package mission keeps a plan true while a robot drives it: it checks the rest of the plan against the newest
// world, keeps it while it holds, and asks for another when it does not or when a clearly better one may exist.
//
// A [Mission] sees one goal through by itself. An [Adviser] answers a navigator that asks again and again.
// Neither reads a clock, starts a goroutine or runs a search of its own.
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
	GoalTolerance float64       // metres from the goal that count as there, for a controller that sends no reports
}

// DefaultSettings outwaits the memory of an object that has been taken away unseen.
func DefaultSettings() Settings {
	return Settings{Patience: 30 * time.Second, MinGain: 2, GoalTolerance: 0.25}
}

// Why a robot is told to stop, other than a search's own error.
var (
	ErrReplanning = errors.New("stopping to replan")
	ErrCanceled   = errors.New("the goal was cancelled")
	ErrPatience   = errors.New("out of patience")
)

// Plan is a plan with the id by which a follower reports on it.
type Plan struct {
	ID uint64
	route.Plan
}

// lastID is shared, since one follower may report to a mission and an adviser alike.
var lastID atomic.Uint64
