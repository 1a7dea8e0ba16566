// Package settings holds the planner node's parameters: their names, defaults, ranges and meaning.
package settings

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/track"
	"pamo/internal/files/kinds"
	"pamo/node/internal/convert"
	"pamo/node/internal/robot"
	"pamo/node/internal/sense"
	"pamo/planner"
)

// Values of SaveRequests.
const (
	SaveNone   = "none"
	SaveFailed = "failed"
	SaveAll    = "all"
)

const mebibyte = 1 << 20

// Search holds the settings that decide what a search finds.
type Search struct {
	Algorithm       string
	MaxPushDistance float64 // negative: no limit
	MaxPlanningTime time.Duration
	MemoryLimit     int64 // MiB
	Tolerance       float64
	AllowUnknown    bool
	TouchCost       float64
	Effort          int
	PaperPreset     bool
	Explain         bool
	Nav2Clearance   float64
}

// Settings are all of the node's own parameters.
type Settings struct {
	robot.Settings
	Search

	LethalCost int
	UseScan    bool
	Sensors    sense.Settings

	ObjectLength, ObjectWidth, ObjectRadius float64
	Classes                                 convert.Classes
	Tracking                                track.Settings
	KindsFile                               string
	AllowedDoors                            []float64 // x and y by turns

	UseGoalPose    bool
	Mission        mission.Settings
	MaxRequestRate float64

	SaveRequests     string
	SaveDirectory    string
	MaxSavedRequests int
}

// Defaults returns the settings of a node that is given no parameters.
func Defaults() Settings {
	core := navigator.DefaultSettings(floor.Robot{})
	return Settings{
		Settings: robot.Defaults(),
		Search: Search{
			Algorithm: string(planner.Hybrid), MaxPushDistance: -1, MaxPlanningTime: core.Mission.Search.TimeLimit,
			MemoryLimit: planner.DefaultMemoryLimit / mebibyte, TouchCost: planner.DefaultTouchCost, Explain: true,
			Nav2Clearance: core.Nav2Clearance,
		},

		LethalCost: convert.GridOccupied, UseScan: core.UseScan, Sensors: sense.Defaults(),

		ObjectLength: 0.5, ObjectWidth: 0.5,
		Classes:  convert.Classes{Pushable: []string{"box"}, MinScore: 0.5},
		Tracking: core.Tracking,

		UseGoalPose: true, Mission: core.Mission, MaxRequestRate: 500,

		SaveRequests: SaveNone, MaxSavedRequests: 20,
	}
}

// Check says what is wrong with the settings, beyond the ranges of single parameters.
func (s Settings) Check() error {
	if _, err := floor.CheckObjects([]floor.Object{{ID: "of object_poses", Shape: s.ObjectShape()}}); err != nil {
		return err
	}
	if len(s.AllowedDoors)%2 != 0 || !geom.Finite(s.AllowedDoors...) {
		return fmt.Errorf("allowed_doors must be finite numbers in pairs, x and y, and is %v", s.AllowedDoors)
	}
	return cmp.Or(s.Classes.Check(), s.Sensors.Check(), s.Settings.Check())
}

// ObjectShape returns the shape of whatever object_poses reports.
func (s Settings) ObjectShape() geom.Shape {
	if s.ObjectRadius > 0 {
		return geom.Shape{Radius: s.ObjectRadius}
	}
	return geom.Shape{Length: s.ObjectLength, Width: s.ObjectWidth}
}

// LoadKinds returns the kinds of furniture that the node is to know.
func (s Settings) LoadKinds() ([]furniture.Kind, error) {
	if s.KindsFile == "" {
		return furniture.Shipped(), nil
	}
	return kinds.Load(s.KindsFile)
}

// Navigator returns the settings of the node's core.
func (s Settings) Navigator(known []furniture.Kind) navigator.Settings {
	s.Tracking.Kinds = known
	for i := 1; i < len(s.AllowedDoors); i += 2 {
		s.Tracking.AllowedDoors = append(s.Tracking.AllowedDoors, geom.Point{X: s.AllowedDoors[i-1], Y: s.AllowedDoors[i]})
	}
	s.Mission.Search = mission.Options{
		Algorithm: planner.Algorithm(s.Algorithm), Budget: s.MaxPushDistance,
		Hybrid:    planner.HybridOptions{TouchCost: &s.TouchCost, Effort: s.Effort, PaperPreset: s.PaperPreset},
		TimeLimit: s.MaxPlanningTime, MemoryLimit: s.MemoryLimit * mebibyte, Explain: s.Explain,
	}
	s.Mission.StopGap = s.StopGap()
	if s.MaxPushDistance < 0 {
		s.Mission.Search.Budget = math.Inf(1)
	}
	return navigator.Settings{
		Robot: s.Robot(), AllowUnknown: s.AllowUnknown, Tolerance: s.Tolerance,
		UseScan: s.UseScan, PosePatience: s.TransformTolerance, Nav2Clearance: s.Nav2Clearance,
		Tracking: s.Tracking, Mission: s.Mission,
	}
}
