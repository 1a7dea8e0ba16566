//go:build ros

package main

import (
	"pamo/node/internal/convert"
	"pamo/node/internal/rcl"
	"pamo/node/internal/robot"
)

// settings are the detector's parameters.
type settings struct {
	robot.Settings
	LethalCost  int
	PushUnknown bool
}

func defaults() settings {
	return settings{Settings: robot.Defaults(), LethalCost: convert.GridOccupied}
}

func (s *settings) parameters() []rcl.Parameter {
	return append(robot.Parameters(&s.Settings), []rcl.Parameter{
		{Name: "lethal_cost_threshold", Field: &s.LethalCost, Min: 1, Max: convert.GridOccupied,
			Description: "The least value that is a wall in the map."},
		{Name: "push_unknown", Field: &s.PushUnknown,
			Description: "Let the robot push, unasked, what stands still and has the shape of a box. A laser cannot tell that from a vase or a child."},
	}...)
}
