package msg

// MovableObject is pamo/MovableObject.
type MovableObject struct {
	ID                    string
	Pose                  Pose
	Length, Width, Radius float64
	Polygon               []Point32
	Fixed                 bool
	Mass                  float64
}

// MovableObjectArray is pamo/MovableObjectArray.
type MovableObjectArray struct {
	Header  Header
	Objects []MovableObject
}

// TypeName implements Message.
func (MovableObjectArray) TypeName() string { return "pamo/msg/MovableObjectArray" }

// ObjectTrack is pamo/ObjectTrack.
type ObjectTrack struct {
	ID    string
	Poses []Pose
}

// Values of Segment.Kind.
const (
	SegmentMove uint8 = iota
	SegmentPush
)

// Segment is pamo/Segment.
type Segment struct {
	Kind        uint8
	First, Last uint32
	Objects     []ObjectTrack
}

// Robot is pamo/Robot.
type Robot struct {
	Radius                                           float64
	Footprint                                        []Point32
	Speed, PushSpeed, ReverseSpeed, TurnRate, Margin float64
}

// Plan is pamo/Plan.
type Plan struct {
	Header                         Header
	Path                           Path
	Segments                       []Segment
	Length, Duration, PushDistance float64
	Optimal, Delicate              bool
	ErrorCode                      uint16
	ErrorMsg                       string
	ID                             uint64
	Preview                        bool
	Robot                          Robot
}

// TypeName implements Message.
func (Plan) TypeName() string { return "pamo/msg/Plan" }

// ComputePlan is the planner's own action.
const ComputePlan Action[ComputePlanGoal, ComputePlanResult, Empty] = "pamo/action/ComputePlan"

// ComputePlanGoal is the goal of ComputePlan.
type ComputePlanGoal struct {
	Goal, Start     PoseStamped
	UseStart        bool
	Algorithm       string
	MaxPushDistance float64
}

// ComputePlanResult is the result of ComputePlan.
type ComputePlanResult struct {
	Plans     []Plan
	ErrorCode uint16
	ErrorMsg  string
}
