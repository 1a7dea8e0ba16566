// Package settings holds the follower node's parameters: their names, defaults, ranges and meaning.
package settings

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/controller"
	"pamo/node/internal/rcl"
	"pamo/node/internal/robot"
	"pamo/node/internal/sense"
)

// Settings are all of the node's own parameters.
type Settings struct {
	controller.Settings // the method Controller completes them
	Robot               robot.Settings
	Sensors             sense.Settings

	Frequency           float64
	Stamped             bool
	UsePlugins, UseNav2 bool
	ControllerID        string
}

// Defaults returns the settings of a node that is given no parameters.
func Defaults() Settings {
	return Settings{Settings: controller.DefaultSettings(floor.Robot{}), Robot: robot.Defaults(), Sensors: sense.Defaults(), Frequency: 20}
}

// Parameters returns those that are kept in s.
func Parameters(s *Settings) []rcl.Parameter {
	return slices.Concat(robot.Parameters(&s.Robot), sense.Parameters(&s.Sensors), []rcl.Parameter{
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
			Description: "Metres reversed after a stall, which also tells held wheels from something in the way."},
		{Name: "use_scan", Field: &s.UseScan,
			Description: "Stop for what the sensors show in the way and, with a laser, drive only on floor that they have shown."},
		{Name: "scan_margin", Field: &s.Drive.ScanMargin, Min: 0, Max: 10,
			Description: "Metres of path beyond the braking distance that the scan must show free."},
		{Name: "scan_timeout", Field: &s.Drive.ScanTimeout, Min: 0.01, Max: 600,
			Description: "Seconds of silence from any laser or camera after which the robot waits."},
		{Name: "heartbeat_timeout", Field: &s.HeartbeatTimeout, Min: 0.1, Max: 60,
			Description: "Seconds of wall time without the planner's or the detector's heartbeat after which the robot waits."},
		{Name: "use_nav2_plugins", Field: &s.UsePlugins, ReadOnly: true,
			Description: "Drive through pamo::Controller, and send no cmd_vel."},
		{Name: "controller_id", Field: &s.ControllerID,
			Description: "With the plugins, the name of pamo::Controller for move_objects, if controller_server has several."},
		{Name: "use_nav2", Field: &s.UseNav2, ReadOnly: true,
			Description: "Serve follow_path for Nav2, and drive no plan from the plan topic."},
		{Name: "handover_distance", Field: &s.Drive.Handover, Min: 0.2, Max: 10,
			Description: "With Nav2, metres before and after a push that the follower drives."},
		{Name: "patience", Field: &s.Patience, Min: 0.5, Max: 3600,
			Description: "With Nav2, seconds that the follower may stand still before follow_path fails."},
	})
}

// Check says what is wrong with the settings, beyond the ranges of single parameters.
func (s Settings) Check() error {
	if err := cmp.Or(s.Robot.Check(), s.Sensors.Check()); err != nil {
		return err
	}
	return s.Controller().Drive.Check()
}

// Controller returns the settings of the node's core.
func (s Settings) Controller() controller.Settings {
	core, robot := s.Settings, &s.Robot
	core.Drive.Robot, core.Drive.StopGap = robot.Robot(), robot.StopGap()
	core.Drive.PoseTimeout = robot.TransformTolerance + s.Period() // a pose is always up to one period old
	core.LocaliserTimeout = max(core.LocaliserTimeout, robot.TransformTolerance)
	core.Localiser = fmt.Sprintf("transform from %s to %s", robot.GlobalFrame, robot.OdometryFrame)
	switch {
	case s.UsePlugins:
		core.Route = controller.Plugins
	case s.UseNav2:
		core.Route = controller.Proxy
	}
	return core
}

// Period returns the time between two commands.
func (s Settings) Period() time.Duration { return time.Duration(float64(time.Second) / s.Frequency) }
