// Package fault says why there is no plan, as plain data that can be recorded.
package fault

import (
	"errors"
	"fmt"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/planner"
)

// Kind is a class of failure. Records hold the numbers, so they never change.
type Kind uint8

// The kinds.
const (
	Unknown Kind = iota
	Invalid      // the request can never be planned
	BadAlgorithm
	Transform
	StartOutsideMap
	GoalOutsideMap
	StartOccupied
	GoalOccupied
	Obstructed // something that may yet leave stands on the goal
	Timeout
	NoPath
	NoGoals
	Replanning // the robot stops only until the next plan
	Canceled
)

// Failure is why there is no plan. A nil one is none.
type Failure struct {
	Kind  Kind
	Text  string
	Click string      // the id of the thing that would open the way if it could be pushed
	At    *geom.Point // where that thing is, or an obstacle that the map lacks

	Blockers    []string          // the ids of the objects that close the way
	Undelivered map[string]string // the objects that cannot be taken to their places, each with the reason
}

func (f *Failure) Error() string { return f.Text }

// New returns a failure with a formatted text.
func New(kind Kind, format string, args ...any) *Failure {
	return &Failure{Kind: kind, Text: fmt.Sprintf(format, args...)}
}

// Reworded returns the same failure with another text.
func (f *Failure) Reworded(format string, args ...any) *Failure {
	reworded := *f
	reworded.Text = fmt.Sprintf(format, args...)
	return &reworded
}

// Is reports whether there is a failure, and it is of a kind.
func Is(f *Failure, kind Kind) bool { return f != nil && f.Kind == kind }

// ToClick returns the id of the thing that a failure asks the user to approve, if there is a failure and it does.
func ToClick(f *Failure) string {
	if f == nil {
		return ""
	}
	return f.Click
}

var plannerErrors = []struct {
	err  error
	kind Kind
}{
	{planner.ErrInvalid, Invalid},
	{planner.ErrStartOutsideMap, StartOutsideMap},
	{planner.ErrGoalOutsideMap, GoalOutsideMap},
	{planner.ErrStartOccupied, StartOccupied},
	{planner.ErrGoalOccupied, GoalOccupied},
}

// Of classifies an error. It is nil for nil.
func Of(err error) *Failure {
	if err == nil {
		return nil
	}
	var wrapped *Failure
	if errors.As(err, &wrapped) {
		return wrapped.Reworded("%v", err)
	}
	failure := New(Unknown, "%v", err)
	for _, known := range plannerErrors {
		if errors.Is(err, known.err) {
			failure.Kind = known.kind
		}
	}
	var misplaced *floor.PlaceError
	if errors.As(err, &misplaced) {
		failure.Undelivered = map[string]string{misplaced.ID: failure.Text}
	}
	return failure
}

// OfResult says why a search has no plan. It is nil if it has one.
func OfResult(result planner.Result) *Failure {
	if len(result.Plans) > 0 {
		return nil
	}
	var failure *Failure
	switch {
	case result.Unreachable:
		failure = New(NoPath, "there is no path")
	case result.Status == planner.NoPath:
		failure = New(NoPath, "no path was found")
		failure.Undelivered = result.Obstruction.Undelivered
	case result.OutOfMemory:
		failure = New(Timeout, "no plan was found within memory_limit")
	default:
		failure = New(Timeout, "no plan was found within max_planning_time")
	}
	if why := result.Obstruction.String(); why != "" {
		failure.Text += ": " + why
	}
	failure.Blockers = result.Obstruction.Objects
	return failure
}
