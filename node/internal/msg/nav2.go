package msg

// Nav2's actions and services.
const (
	ComputePathToPose       Action[ComputePathToPoseGoal, ComputePathResult, Empty]       = "nav2_msgs/action/ComputePathToPose"
	ComputePathThroughPoses Action[ComputePathThroughPosesGoal, ComputePathResult, Empty] = "nav2_msgs/action/ComputePathThroughPoses"
	FollowPath              Action[FollowPathGoal, FollowPathResult, FollowPathFeedback]  = "nav2_msgs/action/FollowPath"
	IsPathValid             Service[IsPathValidRequest, IsPathValidResponse]              = "nav2_msgs/srv/IsPathValid"
)

// Error codes of ComputePathToPose, which Plan and ComputePlan share.
const (
	PlanUnknown uint16 = 200 + iota
	PlanInvalidPlanner
	PlanTFError
	PlanStartOutsideMap
	PlanGoalOutsideMap
	PlanStartOccupied
	PlanGoalOccupied
	PlanTimeout
	PlanNoValidPath
	PlanNoViapoints // exists only with ThroughPosesOffset added
)

// ThroughPosesOffset turns a Plan error code into that of ComputePathThroughPoses.
const ThroughPosesOffset uint16 = 100

// Error codes of FollowPath.
const (
	FollowUnknown uint16 = 100 + iota
	FollowInvalidController
	FollowTFError
	FollowInvalidPath
	FollowPatienceExceeded
	FollowNoProgress
	FollowNoValidControl
	FollowTimedOut
)

// ComputePathToPoseGoal is the goal of ComputePathToPose.
type ComputePathToPoseGoal struct {
	Goal, Start PoseStamped
	Viapoints   []PoseStamped // after Kilted
	PlannerID   string
	UseStart    bool
}

// ComputePathThroughPosesGoal is the goal of ComputePathThroughPoses.
type ComputePathThroughPosesGoal struct {
	Goals       []PoseStamped `ros:"goals.goals,goals"` // Kilted wraps the list in nav_msgs/Goals
	GoalsHeader Header        `ros:"goals.header"`      // from Kilted on
	Start       PoseStamped
	PlannerID   string
	UseStart    bool
}

// ComputePathResult is the result of both planner actions.
type ComputePathResult struct {
	Path         Path
	PlanningTime Duration
	ErrorCode    uint16
	ErrorMsg     string
}

// IsPathValidRequest is the request of IsPathValid.
type IsPathValidRequest struct{ Path Path }

// IsPathValidResponse is the answer of IsPathValid.
type IsPathValidResponse struct {
	Success            bool // after Kilted
	IsValid            bool
	InvalidPoseIndices []int32
}

// FollowPathGoal is the goal of FollowPath.
type FollowPathGoal struct {
	Path                                           Path
	ControllerID, GoalCheckerID, ProgressCheckerID string
	PathHandlerID                                  string // after Kilted
}

// FollowPathResult is the result of FollowPath.
type FollowPathResult struct {
	ErrorCode uint16
	ErrorMsg  string
}

// FollowPathFeedback is the feedback of FollowPath.
type FollowPathFeedback struct {
	DistanceToGoal float32 `ros:"distance_to_goal,tracking_feedback.distance_to_goal"`
	Speed          float32 `ros:"speed,tracking_feedback.speed"`
}
