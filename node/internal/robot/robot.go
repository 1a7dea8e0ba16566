// Package robot holds the parameters that describe the robot, which the nodes share.
package robot

import (
	"fmt"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/rcl"
	"pamo/node/internal/sense"
	"pamo/node/internal/tf"
)

// Settings are the robot's frames, outline and speeds.
type Settings struct {
	GlobalFrame, OdometryFrame, BaseFrame string
	TransformTolerance                    time.Duration

	Radius    float64
	Footprint string
	StopZone  string

	Speed, PushSpeed, ReverseSpeed, TurnRate, Margin float64
}

// Defaults returns the robot of Nav2's stock configuration, at the library's default speeds.
func Defaults() Settings {
	r := floor.DefaultRobot(geom.Shape{Radius: 0.22})
	return Settings{
		GlobalFrame: "map", OdometryFrame: "odom", BaseFrame: "base_link", TransformTolerance: 300 * time.Millisecond,
		Radius: r.Shape.Radius, Footprint: "[]", StopZone: "[]",
		Speed: r.Speed, PushSpeed: r.PushSpeed, ReverseSpeed: r.ReverseSpeed, TurnRate: r.TurnRate, Margin: r.Margin,
	}
}

// Parameters describes the settings.
func Parameters(s *Settings) []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "global_frame", Field: &s.GlobalFrame, ReadOnly: true,
			Description: "The frame that plans are made in."},
		{Name: "odom_frame", Field: &s.OdometryFrame,
			Description: "The frame of odometry. Where tf lacks it, the localiser's pose is used as it is."},
		{Name: "robot_base_frame", Field: &s.BaseFrame,
			Description: "The robot's frame, in the middle of its axle."},
		{Name: "transform_tolerance", Field: &s.TransformTolerance, Min: 0, Max: 60,
			Description: "Seconds that a transform may be late."},
		{Name: "robot_radius", Field: &s.Radius, Min: geom.MinSize, Max: 10,
			Description: "Radius of a round robot, in metres. Used when there is no footprint."},
		{Name: "footprint", Field: &s.Footprint,
			Description: "The robot's outline as a string of [x, y] corners in metres, as in Nav2. It may be concave."},
		{Name: "stop_zone", Field: &s.StopZone,
			Description: "Corners, as in footprint, within which a safety monitor stops the robot. Nav2's are found unasked."},
		{Name: "speed", Field: &s.Speed, Min: 0.001, Max: 10,
			Description: "Top speed, in m/s."},
		{Name: "push_speed", Field: &s.PushSpeed, Min: 0.001, Max: 10,
			Description: "Top speed while pushing, in m/s."},
		{Name: "reverse_speed", Field: &s.ReverseSpeed, Min: 0, Max: 10,
			Description: "Top speed in reverse, in m/s. 0 forbids reversing."},
		{Name: "turn_rate", Field: &s.TurnRate, Min: 0.001, Max: 10,
			Description: "Top rate of turn, in rad/s."},
		{Name: "margin", Field: &s.Margin, Min: 0, Max: 10,
			Description: "Metres kept from whatever is not being pushed."},
	}
}

// Check says what is wrong with the settings, beyond the ranges of single parameters.
func (s Settings) Check() error {
	if tf.Name(s.GlobalFrame) == "" || tf.Name(s.BaseFrame) == "" {
		return fmt.Errorf("global_frame and robot_base_frame must each name a frame")
	}
	if _, err := ParseCorners(s.Footprint); err != nil {
		return fmt.Errorf("footprint: %w", err)
	}
	if _, err := ParseCorners(s.StopZone); err != nil {
		return fmt.Errorf("stop_zone: %w", err)
	}
	if _, err := floor.CheckRobot(s.Robot()); err != nil {
		return fmt.Errorf("robot_radius or footprint: %w", err)
	}
	return nil
}

// Robot returns the robot of settings that have passed Check.
func (s Settings) Robot() floor.Robot {
	robot, _ := s.fitted()
	return robot
}

// StopGap returns the most metres from the robot at which a thing may be in its stop zone.
func (s Settings) StopGap() float64 {
	_, gap := s.fitted()
	return gap
}

func (s Settings) fitted() (_ floor.Robot, stopGap float64) {
	shape := geom.Shape{Radius: s.Radius}
	if corners, _ := ParseCorners(s.Footprint); len(corners) > 0 {
		shape = geom.Shape{Polygon: corners}
	}
	zone, _ := ParseCorners(s.StopZone)
	return floor.FitStopZone(floor.Robot{
		Shape: shape, Speed: s.Speed, PushSpeed: s.PushSpeed, ReverseSpeed: s.ReverseSpeed, TurnRate: s.TurnRate, Margin: s.Margin,
	}, zone)
}

// Outline returns that of the robot, for settings that have passed Check.
func (s Settings) Outline() *geom.Outline {
	outline, _ := floor.CheckRobot(s.Robot())
	return outline
}

// Frames returns the names of the frames.
func (s Settings) Frames() sense.Frames {
	return sense.Frames{Global: s.GlobalFrame, Odometry: s.OdometryFrame, Base: s.BaseFrame}
}
