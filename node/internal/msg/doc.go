// Package msg holds ROS messages as plain Go structs. It needs no ROS to compile.
//
// Package rcl pairs these structs with the installed ROS types at run time, by
// field name: FrameID is frame_id. A field that only one side has is left at
// its default, so one struct serves every distribution and may omit what we do
// not use. Numbers must have the same type on both sides. A test of package rcl
// holds each struct to its definition, and lists the fields that may be absent.
//
// A tag gives other names to try, in order. A name may reach into a nested message:
//
//	Goals []PoseStamped `ros:"goals.goals,goals"`
package msg

// Message is a struct that can travel on a topic.
type Message interface {
	// TypeName returns the ROS type, such as "nav_msgs/msg/Path".
	TypeName() string
}

// Service names a ROS service type and ties it to its structs.
type Service[Request, Response any] string

// Action names a ROS action type and ties it to its structs.
type Action[Goal, Result, Feedback any] string
