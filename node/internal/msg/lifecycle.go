package msg

// The services of a managed node.
const (
	ChangeState             Service[ChangeStateRequest, ChangeStateResponse] = "lifecycle_msgs/srv/ChangeState"
	GetState                Service[Empty, GetStateResponse]                 = "lifecycle_msgs/srv/GetState"
	GetAvailableStates      Service[Empty, GetAvailableStatesResponse]       = "lifecycle_msgs/srv/GetAvailableStates"
	GetAvailableTransitions Service[Empty, GetAvailableTransitionsResponse]  = "lifecycle_msgs/srv/GetAvailableTransitions"
)

// State is lifecycle_msgs/State.
type State struct {
	ID    uint8
	Label string
}

// Transition is lifecycle_msgs/Transition.
type Transition struct {
	ID    uint8
	Label string
}

// TransitionDescription is lifecycle_msgs/TransitionDescription.
type TransitionDescription struct {
	Transition            Transition
	StartState, GoalState State
}

// TransitionEvent is lifecycle_msgs/TransitionEvent.
type TransitionEvent struct {
	Timestamp             uint64 // nanoseconds
	Stamp                 Time   // takes the place of Timestamp in newer distributions
	Transition            Transition
	StartState, GoalState State
}

// TypeName implements Message.
func (TransitionEvent) TypeName() string { return "lifecycle_msgs/msg/TransitionEvent" }

// ChangeStateRequest is the request of ChangeState.
type ChangeStateRequest struct{ Transition Transition }

// ChangeStateResponse is the answer of ChangeState.
type ChangeStateResponse struct{ Success bool }

// GetStateResponse is the answer of GetState.
type GetStateResponse struct{ CurrentState State }

// GetAvailableStatesResponse is the answer of GetAvailableStates.
type GetAvailableStatesResponse struct{ AvailableStates []State }

// GetAvailableTransitionsResponse is the answer of GetAvailableTransitions.
type GetAvailableTransitionsResponse struct{ AvailableTransitions []TransitionDescription }

// BondStatus is bond/Status.
type BondStatus struct {
	Header                            Header
	ID, InstanceID                    string
	Active                            bool
	HeartbeatTimeout, HeartbeatPeriod float32
}

// TypeName implements Message.
func (BondStatus) TypeName() string { return "bond/msg/Status" }
