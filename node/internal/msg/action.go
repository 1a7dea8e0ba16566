package msg

// The structs below carry any action over its three services and two topics.

// CancelGoal is action_msgs/CancelGoal.
const CancelGoal Service[CancelGoalRequest, CancelGoalResponse] = "action_msgs/srv/CancelGoal"

// Values of GoalStatus.Status and GetResultResponse.Status.
const (
	GoalUnknown int8 = iota
	GoalAccepted
	GoalExecuting
	GoalCanceling
	GoalSucceeded
	GoalCanceled
	GoalAborted
)

// Values of CancelGoalResponse.ReturnCode.
const (
	CancelAccepted int8 = iota
	CancelRejected
	CancelUnknownGoal
	CancelGoalTerminated
)

// UUID is unique_identifier_msgs/UUID.
type UUID struct{ UUID [16]byte }

// GoalInfo is action_msgs/GoalInfo.
type GoalInfo struct {
	GoalID UUID
	Stamp  Time
}

// GoalStatus is action_msgs/GoalStatus.
type GoalStatus struct {
	GoalInfo GoalInfo
	Status   int8
}

// GoalStatusArray is action_msgs/GoalStatusArray.
type GoalStatusArray struct{ StatusList []GoalStatus }

// TypeName implements Message.
func (GoalStatusArray) TypeName() string { return "action_msgs/msg/GoalStatusArray" }

// CancelGoalRequest is the request of CancelGoal.
type CancelGoalRequest struct{ GoalInfo GoalInfo }

// CancelGoalResponse is the answer of CancelGoal.
type CancelGoalResponse struct {
	ReturnCode     int8
	GoalsCanceling []GoalInfo
}

// SendGoalRequest hands a goal to an action server.
type SendGoalRequest[Goal any] struct {
	GoalID UUID
	Goal   Goal
}

// SendGoalResponse acknowledges a goal.
type SendGoalResponse struct {
	Accepted bool
	Stamp    Time
}

// GetResultRequest asks to be told when a goal has ended.
type GetResultRequest struct{ GoalID UUID }

// GetResultResponse tells how a goal ended.
type GetResultResponse[Result any] struct {
	Status int8
	Result Result
}

// FeedbackMessage reports on a running goal.
type FeedbackMessage[Feedback any] struct {
	GoalID   UUID
	Feedback Feedback
}

// SendGoal returns the service that takes the action's goals.
func (a Action[G, R, F]) SendGoal() Service[SendGoalRequest[G], SendGoalResponse] {
	return Service[SendGoalRequest[G], SendGoalResponse](a + "_SendGoal")
}

// GetResult returns the service that gives the action's results.
func (a Action[G, R, F]) GetResult() Service[GetResultRequest, GetResultResponse[R]] {
	return Service[GetResultRequest, GetResultResponse[R]](a + "_GetResult")
}

// FeedbackType returns the ROS type of the action's feedback topic.
func (a Action[G, R, F]) FeedbackType() string { return string(a) + "_FeedbackMessage" }
