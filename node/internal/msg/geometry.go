package msg

import "math"

// Point is geometry_msgs/Point.
type Point struct{ X, Y, Z float64 }

// Point32 is geometry_msgs/Point32.
type Point32 struct{ X, Y, Z float32 }

// Vector3 is geometry_msgs/Vector3.
type Vector3 struct{ X, Y, Z float64 }

// Quaternion is geometry_msgs/Quaternion. Its zero value is not a rotation: use Yaw(0).
type Quaternion struct{ X, Y, Z, W float64 }

// Yaw returns the rotation by an angle about the vertical.
func Yaw(angle float64) Quaternion {
	sin, cos := math.Sincos(angle / 2)
	return Quaternion{Z: sin, W: cos}
}

// Pose is geometry_msgs/Pose.
type Pose struct {
	Position    Point
	Orientation Quaternion
}

// PoseStamped is geometry_msgs/PoseStamped.
type PoseStamped struct {
	Header Header
	Pose   Pose
}

// TypeName implements Message.
func (PoseStamped) TypeName() string { return "geometry_msgs/msg/PoseStamped" }

// PoseArray is geometry_msgs/PoseArray.
type PoseArray struct {
	Header Header
	Poses  []Pose
}

// TypeName implements Message.
func (PoseArray) TypeName() string { return "geometry_msgs/msg/PoseArray" }

// PoseWithCovariance is geometry_msgs/PoseWithCovariance.
type PoseWithCovariance struct {
	Pose       Pose
	Covariance [36]float64
}

// PoseWithCovarianceStamped is geometry_msgs/PoseWithCovarianceStamped.
type PoseWithCovarianceStamped struct {
	Header Header
	Pose   PoseWithCovariance
}

// TypeName implements Message.
func (PoseWithCovarianceStamped) TypeName() string {
	return "geometry_msgs/msg/PoseWithCovarianceStamped"
}

// Twist is geometry_msgs/Twist.
type Twist struct{ Linear, Angular Vector3 }

// TypeName implements Message.
func (Twist) TypeName() string { return "geometry_msgs/msg/Twist" }

// TwistStamped is geometry_msgs/TwistStamped.
type TwistStamped struct {
	Header Header
	Twist  Twist
}

// TypeName implements Message.
func (TwistStamped) TypeName() string { return "geometry_msgs/msg/TwistStamped" }

// TwistWithCovariance is geometry_msgs/TwistWithCovariance.
type TwistWithCovariance struct {
	Twist      Twist
	Covariance [36]float64
}

// Transform is geometry_msgs/Transform.
type Transform struct {
	Translation Vector3
	Rotation    Quaternion
}

// TransformStamped is geometry_msgs/TransformStamped. The header's frame is the parent.
type TransformStamped struct {
	Header       Header
	ChildFrameID string
	Transform    Transform
}

// TFMessage is tf2_msgs/TFMessage.
type TFMessage struct{ Transforms []TransformStamped }

// TypeName implements Message.
func (TFMessage) TypeName() string { return "tf2_msgs/msg/TFMessage" }

// PointStamped is geometry_msgs/PointStamped.
type PointStamped struct {
	Header Header
	Point  Point
}

// TypeName implements Message.
func (PointStamped) TypeName() string { return "geometry_msgs/msg/PointStamped" }

// TypeName implements Message.
func (TransformStamped) TypeName() string { return "geometry_msgs/msg/TransformStamped" }
