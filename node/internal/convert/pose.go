// Package convert turns ROS messages into the planner's types and back. It needs no ROS to compile.
//
// A function named after a planner type reads a message, which it does not trust. One whose name ends in Msg
// writes a message. Where a function takes a transform, that leads from the message's frame to the global one.
package convert

import (
	"fmt"
	"math"
	"strconv"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// Pose projects a pose onto the floor. Its quaternion may have any length, and all zeros means a yaw of 0.
// The error is worded to follow the pose's name.
func Pose(p msg.Pose) (geom.Pose, error) {
	v, q := p.Position, p.Orientation
	if !geom.Finite(v.X, v.Y, v.Z, q.X, q.Y, q.Z, q.W) {
		return geom.Pose{}, fmt.Errorf("is not finite (NaN or infinity): position %v, orientation %v", v, q)
	}
	if max(math.Abs(v.X), math.Abs(v.Y)) > floor.MaxCoordinate {
		return geom.Pose{}, fmt.Errorf("is at (%v, %v), beyond the limit of %v m", v.X, v.Y, floor.MaxCoordinate)
	}
	forward := tf.Rotate(tf.Unit(q), msg.Vector3{X: 1})
	return geom.Pose{X: v.X, Y: v.Y, Yaw: math.Atan2(forward.Y, forward.X)}, nil
}

// PoseMsg lifts a pose off the floor.
func PoseMsg(p geom.Pose) msg.Pose {
	return msg.Pose{Position: msg.Point{X: p.X, Y: p.Y}, Orientation: msg.Yaw(p.Yaw)}
}

// widen returns the decimal that a float32 was most likely written as: 0.05 rather than 0.05000000074505806.
func widen(x float32) float64 {
	wide, _ := strconv.ParseFloat(strconv.FormatFloat(float64(x), 'g', -1, 32), 64)
	return wide
}

// TransformMsg lifts the pose of a frame off the floor.
func TransformMsg(parent msg.Header, child string, p geom.Pose) msg.TransformStamped {
	transform := msg.Transform{Translation: msg.Vector3{X: p.X, Y: p.Y}, Rotation: msg.Yaw(p.Yaw)}
	return msg.TransformStamped{Header: parent, ChildFrameID: child, Transform: transform}
}
