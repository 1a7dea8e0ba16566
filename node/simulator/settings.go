//go:build ros

package main

import (
	"errors"
	"math"
	"time"

	"pamo/internal/drive/sim"
	"pamo/node/internal/rcl"
	"pamo/node/internal/robot"
	"pamo/node/internal/tf"
)

// The detector's choices. But for the last, each is the topic that it speaks on.
const (
	onObjects     = "objects"
	onObjectPoses = "object_poses"
	onDetections  = "detections"
	noDetector    = "none"
)

type settings struct {
	Scene string
	World sim.Settings

	GlobalFrame, OdomFrame, BaseFrame string

	Stamped        bool
	CommandTimeout time.Duration
	RealTimeFactor float64
	Detector       string
}

func defaults() settings {
	frames := robot.Defaults()
	return settings{
		World:       sim.DefaultSettings(),
		GlobalFrame: frames.GlobalFrame, OdomFrame: "odom", BaseFrame: frames.BaseFrame,
		CommandTimeout: 500 * time.Millisecond, RealTimeFactor: 1, Detector: onObjects,
	}
}

func (s *settings) parameters() []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "scene", Field: &s.Scene, ReadOnly: true,
			Description: "The scene file, which must have a map. Required."},
		{Name: "seed", Field: &s.World.Seed, ReadOnly: true,
			Description: "Draws the noise, and each object's mass, friction and centre of mass."},
		{Name: "imperfection", Field: &s.World.Imperfection, Min: 0, Max: sim.MaxImperfection, ReadOnly: true,
			Description: "The size of the robot's flaws: 0 is none, 1 typical, 2 poor."},
		{Name: "heavy", Field: &s.World.Heavy, ReadOnly: true,
			Description: "The ids of objects that look movable and are not."},
		{Name: "real_time_factor", Field: &s.RealTimeFactor, Min: 0, Max: 100,
			Description: "Simulated seconds in a real one; 0 pauses. Other than 1 it needs use_sim_time."},
		{Name: "enable_stamped_cmd_vel", Field: &s.Stamped, ReadOnly: true,
			Description: "Take TwistStamped instead of Twist."},
		{Name: "cmd_vel_timeout", Field: &s.CommandTimeout, Min: step.Seconds(), Max: 3600,
			Description: "Simulated seconds after the last command at which the robot stops."},
		{Name: "detector", Field: &s.Detector, Choices: []string{onObjects, onObjectPoses, onDetections, noDetector},
			Description: "The topic that reports objects: objects, object_poses, detections or none."},
		{Name: "noise", Field: &s.World.Noise, Min: 0, Max: 1, ReadOnly: true,
			Description: "Standard deviation of a detected pose, in metres and radians."},
		{Name: "field_of_view", Field: &s.World.FieldOfView, Min: 0, Max: math.Ceil(200*math.Pi) / 100, ReadOnly: true,
			Description: "Radians that the detector sees; 0 is all around."},
		{Name: "view_range", Field: &s.World.ViewRange, Min: 0, Max: 1000, ReadOnly: true,
			Description: "Metres that the detector sees. If this and field_of_view are 0, it sees everything, through walls too."},
		{Name: "beams", Field: &s.World.Beams, Min: 0, Max: 10_000, ReadOnly: true,
			Description: "Beams of the scan, all around; 0 is no scan."},
		{Name: "scan_range", Field: &s.World.ScanRange, Min: 0.1, Max: 1000, ReadOnly: true,
			Description: "Metres that the scan reaches."},
		{Name: "scan_noise", Field: &s.World.ScanNoise, Min: 0, Max: 1, ReadOnly: true,
			Description: "Standard deviation of the scan's ranges, in metres."},
		{Name: "global_frame", Field: &s.GlobalFrame, ReadOnly: true,
			Description: "The frame of the map."},
		{Name: "odom_frame", Field: &s.OdomFrame, ReadOnly: true,
			Description: "The frame of odometry, which begins where the robot starts."},
		{Name: "robot_base_frame", Field: &s.BaseFrame, ReadOnly: true,
			Description: "The frame of the robot."},
	}
}

// check judges the settings of a simulator that does, or does not, keep the time.
func (s settings) check(keepsTime bool) error {
	global, odom, base := tf.Name(s.GlobalFrame), tf.Name(s.OdomFrame), tf.Name(s.BaseFrame)
	switch {
	case s.Scene == "":
		return errors.New("there is no scene: add --ros-args -p scene:=FILE")
	case global == "" || odom == "" || base == "" || global == odom || odom == base || global == base:
		return errors.New("global_frame, odom_frame and robot_base_frame must name three different frames")
	case s.RealTimeFactor != 1 && !keepsTime:
		return errors.New("real_time_factor can differ from 1 only if the simulator was started with use_sim_time")
	}
	return nil
}
