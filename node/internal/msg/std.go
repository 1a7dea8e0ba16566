package msg

import (
	"math"
	"time"
)

// Time is builtin_interfaces/Time.
type Time struct {
	Sec     int32
	Nanosec uint32
}

// Stamp converts a reading of a node's clock.
func Stamp(t time.Time) Time {
	if t.Unix() < 0 {
		return Time{}
	}
	return Time{Sec: int32(min(t.Unix(), math.MaxInt32)), Nanosec: uint32(t.Nanosecond())}
}

// Time converts a stamp for comparison with a node's clock.
func (t Time) Time() time.Time { return time.Unix(int64(t.Sec), int64(t.Nanosec)) }

// IsZero reports whether the stamp was left unset.
func (t Time) IsZero() bool { return t == Time{} }

// Duration is builtin_interfaces/Duration.
type Duration struct {
	Sec     int32
	Nanosec uint32
}

// Span converts a Go duration.
func Span(d time.Duration) Duration {
	t := time.Unix(0, int64(d)) // rounds seconds down, as ROS does
	return Duration{Sec: int32(t.Unix()), Nanosec: uint32(t.Nanosecond())}
}

// Duration converts to a Go duration.
func (d Duration) Duration() time.Duration {
	return time.Duration(d.Sec)*time.Second + time.Duration(d.Nanosec)
}

// Header is std_msgs/Header.
type Header struct {
	Stamp   Time
	FrameID string
}

// Empty is std_msgs/Empty. It also stands for any request, response or feedback without fields.
type Empty struct{}

// TypeName implements Message.
func (Empty) TypeName() string { return "std_msgs/msg/Empty" }

// String is std_msgs/String.
type String struct{ Data string }

// TypeName implements Message.
func (String) TypeName() string { return "std_msgs/msg/String" }

// Bool is std_msgs/Bool.
type Bool struct{ Data bool }

// TypeName implements Message.
func (Bool) TypeName() string { return "std_msgs/msg/Bool" }

// ColorRGBA is std_msgs/ColorRGBA.
type ColorRGBA struct{ R, G, B, A float32 }

// Clock is rosgraph_msgs/Clock.
type Clock struct{ Clock Time }

// TypeName implements Message.
func (Clock) TypeName() string { return "rosgraph_msgs/msg/Clock" }

// Trigger is std_srvs/Trigger.
const Trigger Service[Empty, TriggerResponse] = "std_srvs/srv/Trigger"

// TriggerResponse is the answer of Trigger.
type TriggerResponse struct {
	Success bool
	Message string
}

// Log is rcl_interfaces/Log, a line on /rosout.
type Log struct {
	Stamp          Time
	Level          uint8
	Name, Msg      string
	File, Function string
	Line           uint32
}

// TypeName implements Message.
func (Log) TypeName() string { return "rcl_interfaces/msg/Log" }
