package msg

// PushRequest is pamo/PushRequest.
type PushRequest struct {
	Header    Header
	Object    MovableObject
	Kind      string
	TimeSaved float64
}

// TypeName implements Message.
func (PushRequest) TypeName() string { return "pamo/msg/PushRequest" }

// MovedObject is pamo/MovedObject.
type MovedObject struct {
	Header        Header
	ID, Kind      string
	Before, After Pose
}

// TypeName implements Message.
func (MovedObject) TypeName() string { return "pamo/msg/MovedObject" }
