package rcl

import "errors"

var (
	// ErrTypeMissing means that the package defining a ROS type is not installed.
	ErrTypeMissing = errors.New("ROS type is not installed")
	// ErrShutdown ends goals and calls because the node is stopping.
	ErrShutdown = errors.New("the node is shutting down")
	// ErrCanceled means that a goal's client asked for it to end.
	ErrCanceled = errors.New("the goal was canceled")
	// ErrAborted means that the server gave up on a goal.
	ErrAborted = errors.New("the goal was aborted")
	// ErrRejected means that the server did not accept a goal.
	ErrRejected = errors.New("the goal was rejected")
	// ErrServerGone means that a server left, or forgot a goal, without answering.
	// The middleware notices a killed process only when its lease runs out,
	// after 20 s with Fast DDS.
	ErrServerGone = errors.New("the server went away")
)
