package msg

// The values of CollisionMonitorState.ActionType that can bring the robot to a stop.
const (
	MonitorStop     uint8 = 1
	MonitorApproach uint8 = 3
)

// CollisionMonitorState is nav2_msgs/CollisionMonitorState.
type CollisionMonitorState struct{ ActionType uint8 }

// TypeName implements Message.
func (CollisionMonitorState) TypeName() string { return "nav2_msgs/msg/CollisionMonitorState" }

// SpeedLimit is nav2_msgs/SpeedLimit. A limit of 0 is none.
type SpeedLimit struct {
	Percentage bool
	SpeedLimit float64
}

// TypeName implements Message.
func (SpeedLimit) TypeName() string { return "nav2_msgs/msg/SpeedLimit" }
