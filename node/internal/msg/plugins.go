package msg

// What the Nav2 plugins ask of the nodes.
const (
	ChoosePath     Action[ChoosePathGoal, ChoosePathResult, Empty]        = "pamo/action/ChoosePath"
	ComputeCommand Service[ComputeCommandRequest, ComputeCommandResponse] = "pamo/srv/ComputeCommand"
)

// Nav2Settings is pamo/Nav2Settings.
type Nav2Settings struct {
	GlobalFrame, RobotBaseFrame string
	Footprint                   []Point32
	FootprintPadding            float64
	ParameterNames              []string
	ParameterValues             []float64
}

// TypeName implements Message.
func (Nav2Settings) TypeName() string { return "pamo/msg/Nav2Settings" }

// ChoosePathGoal is the goal of ChoosePath.
type ChoosePathGoal struct {
	Start, Goal PoseStamped
	Viapoints   []PoseStamped
	HasPrimary  bool
	PrimaryPath Path
	Sensed      []Point32
}

// ChoosePathResult is the result of ChoosePath.
type ChoosePathResult struct {
	UsePrimary bool
	Path       Path
	ErrorCode  uint16
	ErrorMsg   string
}

// ComputeCommandRequest is the request of ComputeCommand.
type ComputeCommandRequest struct {
	PathID     uint64
	Path       Path
	SpeedLimit float64
	Percentage bool
}

// Values of ComputeCommandResponse.Mode.
const (
	CommandRelease uint8 = iota
	CommandDelegate
	CommandDrive
	CommandFail
)

// ComputeCommandResponse is the answer of ComputeCommand.
type ComputeCommandResponse struct {
	Mode        uint8
	First, Last uint32
	Velocity    Twist
	Hidden      []Polygon
	ErrorCode   uint16
	ErrorMsg    string
}

// Polygon is geometry_msgs/Polygon.
type Polygon struct{ Points []Point32 }
