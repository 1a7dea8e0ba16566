package follow

import (
	"fmt"
	"time"

	"pamo/internal/core/floor"
)

// Settings are the limits that an executor drives within. Start from [DefaultSettings].
type Settings struct {
	Robot            floor.Robot
	Acceleration     float64 // m/s², also for braking
	TurnAcceleration float64 // rad/s²
	ContactSpeed     float64 // m/s at which an object is first touched

	MaxStray   float64 // metres off the path at which the plan is given up
	MaxSlip    float64 // metres that a pushed object may be off its track
	BackOff    float64 // metres reversed after a push that made no progress
	ScanMargin float64 // metres of path beyond the braking distance that the scan must show free
	Handover   float64 // metres before and after a push that no other controller is left to drive
	StopGap    float64 // metres from the robot at which a thing may be in a safety monitor's stop zone

	PoseTimeout time.Duration // the oldest pose that is driven on
	ScanTimeout time.Duration // the oldest scan, once there has been one
	StallTime   time.Duration // how long the robot tries without getting anywhere
}

// DefaultSettings suits a small indoor robot.
func DefaultSettings(robot floor.Robot) Settings {
	return Settings{
		Robot: robot, Acceleration: 1, TurnAcceleration: 3, ContactSpeed: 0.1,
		MaxStray: 0.15, MaxSlip: 0.2, BackOff: 0.15, ScanMargin: 0.25, Handover: 0.6,
		PoseTimeout: 400 * time.Millisecond, ScanTimeout: time.Second, StallTime: 2 * time.Second,
	}
}

// Check returns what is wrong with the settings, if anything.
func (s Settings) Check() error {
	const small, large = 0.001, 1000
	for _, field := range []struct {
		name         string
		value, least float64
	}{
		{"acceleration", s.Acceleration, small},
		{"turn acceleration", s.TurnAcceleration, small},
		{"contact speed", s.ContactSpeed, small},
		{"stray limit", s.MaxStray, small},
		{"slip limit", s.MaxSlip, small},
		{"back-off distance", s.BackOff, 0},
		{"scan margin", s.ScanMargin, 0},
		{"hand-over distance", s.Handover, 0},
		{"stop zone's reach", s.StopGap, 0},
		{"pose timeout", s.PoseTimeout.Seconds(), small},
		{"scan timeout", s.ScanTimeout.Seconds(), small},
		{"stall time", s.StallTime.Seconds(), small},
	} {
		if !(field.value >= field.least && field.value <= large) {
			return fmt.Errorf("the %s is %v, and must be between %v and %v", field.name, field.value, field.least, large)
		}
	}
	_, err := floor.CheckRobot(s.Robot)
	return err
}
