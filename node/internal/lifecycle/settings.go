package lifecycle

import (
	"time"

	"pamo/node/internal/rcl"
)

// Settings are the parameters that New adds to a node.
type Settings struct {
	Autostart       bool
	HeartbeatPeriod time.Duration
}

// Defaults returns the settings of a node that needs no manager.
func Defaults() Settings {
	return Settings{Autostart: true, HeartbeatPeriod: 100 * time.Millisecond}
}

// Parameters lists the settings under their ROS names.
func (s *Settings) Parameters() []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "autostart", Field: &s.Autostart, ReadOnly: true,
			Description: "Become active at once. If false, wait for a lifecycle manager."},
		{Name: "bond_heartbeat_period", Field: &s.HeartbeatPeriod, Min: 0, Max: 60, ReadOnly: true,
			Description: "Seconds between heartbeats to the lifecycle manager; 0 sends none."},
	}
}
