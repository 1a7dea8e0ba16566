// Package fault gives each way of failing to plan its error code, which is that of Nav2's ComputePathToPose.
package fault

import (
	"errors"
	"fmt"

	"pamo/internal/drive/mission"
	"pamo/node/internal/msg"
	"pamo/planner"
)

type coded struct {
	error
	code uint16
}

func (c coded) Unwrap() error { return c.error }

// New is fmt.Errorf for an error with a code.
func New(code uint16, format string, args ...any) error {
	return coded{fmt.Errorf(format, args...), code}
}

// Code returns the code of an error from New or planner.Solve. It is 0 for nil, and UNKNOWN for any other.
func Code(err error) uint16 {
	var known coded
	switch {
	case err == nil:
		return 0
	case errors.As(err, &known):
		return known.code
	case errors.Is(err, mission.ErrObstructed):
		return msg.PlanGoalOccupied
	case errors.Is(err, planner.ErrStartOutsideMap):
		return msg.PlanStartOutsideMap
	case errors.Is(err, planner.ErrGoalOutsideMap):
		return msg.PlanGoalOutsideMap
	case errors.Is(err, planner.ErrStartOccupied):
		return msg.PlanStartOccupied
	case errors.Is(err, planner.ErrGoalOccupied):
		return msg.PlanGoalOccupied
	}
	return msg.PlanUnknown
}

// OfResult says why a search has no plan. It is nil if it has one.
func OfResult(result planner.Result) error {
	why := result.Obstruction.String()
	if why != "" {
		why = ": " + why
	}
	switch {
	case len(result.Plans) > 0:
		return nil
	case result.Unreachable:
		return New(msg.PlanNoValidPath, "there is no path%s", why)
	case result.Status == planner.NoPath:
		return New(msg.PlanNoValidPath, "no path was found%s", why)
	case !result.OutOfMemory:
		return New(msg.PlanTimeout, "no plan was found within max_planning_time%s", why)
	}
	return New(msg.PlanTimeout, "no plan was found within memory_limit%s", why)
}
