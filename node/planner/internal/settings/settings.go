// Package settings holds the planner node's parameters: their names, defaults, ranges and meaning.
package settings

import (
	"cmp"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/track"
	"pamo/node/internal/convert"
	"pamo/node/internal/robot"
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

	ForNav2 bool // no parameter: it is set for the requests of Nav2's tree

	LethalCost int
	UseScan    bool

	ObjectLength, ObjectWidth, ObjectRadius float64
	Classes                                 convert.Classes
	Tracking                                track.Settings

	UseGoalPose    bool
	Mission        mission.Settings
	MaxRequestRate float64

	SaveRequests     string
	SaveDirectory    string
	MaxSavedRequests int
}

// Defaults returns the settings of a node that is given no parameters.
func Defaults() Settings {
	return Settings{
		Settings: robot.Defaults(),
		Search: Search{
			Algorithm: string(planner.Hybrid), MaxPushDistance: -1, MaxPlanningTime: 5 * time.Second,
			MemoryLimit: planner.DefaultMemoryLimit / mebibyte, TouchCost: planner.DefaultTouchCost, Explain: true,
			Nav2Clearance: 0.3,
		},

		LethalCost: convert.GridOccupied, UseScan: true,

		ObjectLength: 0.5, ObjectWidth: 0.5,
		Classes:  convert.Classes{Pushable: []string{"box"}, MinScore: 0.5},
		Tracking: track.DefaultSettings(),

		UseGoalPose: true, Mission: mission.DefaultSettings(), MaxRequestRate: 500,

		SaveRequests: SaveNone, MaxSavedRequests: 20,
	}
}

// Check says what is wrong with the settings, beyond the ranges of single parameters.
func (s Settings) Check() error {
	if _, err := floor.CheckObjects([]floor.Object{{ID: "of object_poses", Shape: s.ObjectShape()}}); err != nil {
		return err
	}
	return cmp.Or(s.Classes.Check(), s.Settings.Check())
}

// ObjectShape returns the shape of whatever object_poses reports.
func (s Settings) ObjectShape() geom.Shape {
	if s.ObjectRadius > 0 {
		return geom.Shape{Radius: s.ObjectRadius}
	}
	return geom.Shape{Length: s.ObjectLength, Width: s.ObjectWidth}
}

// Replanning returns the mission's settings, which weigh a push as the search does.
func (s Settings) Replanning() mission.Settings {
	s.Mission.TouchCost = s.TouchCost
	return s.Mission
}

// PushBudget returns the most metres of pushing, which may be infinite.
func (s Settings) PushBudget() float64 {
	if s.MaxPushDistance < 0 {
		return math.Inf(1)
	}
	return s.MaxPushDistance
}

// Request returns the request for a scene and a push budget.
func (s Settings) Request(scene floor.Scene, budget float64) planner.Request {
	request := planner.Request{
		Floor: &scene, Algorithm: planner.Algorithm(s.Algorithm), MemoryLimit: s.MemoryLimit * mebibyte, Explain: s.Explain,
		Hybrid: planner.HybridOptions{TouchCost: &s.TouchCost, Effort: s.Effort, PaperPreset: s.PaperPreset},
	}
	if s.ForNav2 {
		request.Hybrid.Clearance = &s.Nav2Clearance
	}
	if !math.IsInf(budget, 1) {
		request.MaxPush = &budget
	}
	return request
}
