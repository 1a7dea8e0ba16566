//go:build ros

package main

import (
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/follow"
	"pamo/node/internal/rcl"
	"pamo/node/internal/robot"
)

// settings are the follower's parameters.
type settings struct {
	Robot robot.Settings
	Drive follow.Settings // its Robot and PoseTimeout are filled in by executor

	Frequency        float64
	Stamped          bool
	UseScan          bool
	HeartbeatTimeout time.Duration

	UsePlugins bool
	UseNav2    bool
	Patience   time.Duration
}

func defaultSettings() settings {
	return settings{
		Robot: robot.Defaults(), Drive: follow.DefaultSettings(floor.Robot{}),
		Frequency: 20, UseScan: true, HeartbeatTimeout: 350 * time.Millisecond,
		Patience: 10 * time.Second,
	}
}

func (s *settings) parameters() []rcl.Parameter {
	return append(robot.Parameters(&s.Robot), []rcl.Parameter{
		{Name: "controller_frequency", Field: &s.Frequency, Min: 10, Max: 200, ReadOnly: true,
			Description: "Velocity commands a second."},
		{Name: "enable_stamped_cmd_vel", Field: &s.Stamped, ReadOnly: true,
			Description: "Send TwistStamped instead of Twist."},
		{Name: "acceleration", Field: &s.Drive.Acceleration, Min: 0.01, Max: 100,
			Description: "Limit on speeding up and planned braking, in m/s²."},
		{Name: "turn_acceleration", Field: &s.Drive.TurnAcceleration, Min: 0.01, Max: 100,
			Description: "Limit on the change of the rate of turn, in rad/s²."},
		{Name: "contact_speed", Field: &s.Drive.ContactSpeed, Min: 0.01, Max: 10,
			Description: "Speed at which an object is first touched, in m/s."},
		{Name: "max_stray", Field: &s.Drive.MaxStray, Min: 0.01, Max: 10,
			Description: "Metres off the path at which the robot stops."},
		{Name: "max_slip", Field: &s.Drive.MaxSlip, Min: 0.01, Max: 10,
			Description: "Metres that a pushed object may be off its track."},
		{Name: "stall_time", Field: &s.Drive.StallTime, Min: 0.1, Max: 600,
			Description: "Seconds without headway after which a push is given up."},
		{Name: "back_off", Field: &s.Drive.BackOff, Min: 0, Max: 10,
			Description: "Metres reversed from an object that would not move."},
		{Name: "use_scan", Field: &s.UseScan,
			Description: "Stop for what the scan shows in the way, if there is a scan."},
		{Name: "scan_margin", Field: &s.Drive.ScanMargin, Min: 0, Max: 10,
			Description: "Metres of path beyond the braking distance that the scan must show free."},
		{Name: "scan_timeout", Field: &s.Drive.ScanTimeout, Min: 0.01, Max: 600,
			Description: "Seconds without a scan after which the robot waits, once there has been one."},
		{Name: "heartbeat_timeout", Field: &s.HeartbeatTimeout, Min: 0.1, Max: 60,
			Description: "Seconds of wall time without the planner's or the detector's heartbeat after which the robot waits."},
		{Name: "use_nav2_plugins", Field: &s.UsePlugins, ReadOnly: true,
			Description: "Drive through pamo::Controller, and send no cmd_vel."},
		{Name: "use_nav2", Field: &s.UseNav2, ReadOnly: true,
			Description: "Serve follow_path for Nav2, and drive no plan from the plan topic."},
		{Name: "handover_distance", Field: &s.Drive.Handover, Min: 0.2, Max: 10,
			Description: "With Nav2, metres before and after a push that the follower drives."},
		{Name: "patience", Field: &s.Patience, Min: 0.5, Max: 3600,
			Description: "With Nav2, seconds that the follower may stand still before follow_path fails."},
	}...)
}

func (s settings) check() error {
	if err := s.Robot.Check(); err != nil {
		return err
	}
	return s.executor(nil).Check()
}

// executor returns the executor's settings for a plan. If that states its robot, the outline is the planner's
// and each speed is the lower of the two.
func (s settings) executor(planned *floor.Robot) follow.Settings {
	drive := s.Drive
	drive.Robot = s.Robot.Robot()
	// A pose is always up to one period old.
	drive.PoseTimeout = s.Robot.TransformTolerance + s.period()
	if r := &drive.Robot; planned != nil {
		r.Shape = planned.Shape
		r.Speed, r.PushSpeed = min(r.Speed, planned.Speed), min(r.PushSpeed, planned.PushSpeed)
		r.ReverseSpeed, r.TurnRate = min(r.ReverseSpeed, planned.ReverseSpeed), min(r.TurnRate, planned.TurnRate)
	}
	return drive
}

func (s settings) period() time.Duration { return time.Duration(float64(time.Second) / s.Frequency) }
