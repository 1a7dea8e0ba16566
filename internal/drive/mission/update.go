package mission

import "pamo/internal/drive/follow"

// Update is what a mission asks of its caller. Most often it is empty.
type Update struct {
	Plan     *Plan            // to be driven from now on
	Revision *follow.Revision // of the plan that is being driven
	Stop     error            // why the robot must stop, which an empty plan tells it
	Blocked  error            // why no plan is found, while the robot keeps the one that it has and waits short of its fault
	Cleared  bool             // that fault has passed
	Search   *Search          // to be run in place of any that is running, and handed to Deliver
	End      *End             // the goal is over, and any search can be cancelled
	Why      string           // what led to the plan or the search
}

// End is how a goal ended.
type End struct {
	Outcome Outcome
	Reason  string
}

// Outcome is one of the ways that a goal can end.
type Outcome uint8

// The outcomes.
const (
	Arrived Outcome = iota
	Canceled
	Failed
)

func (o Outcome) String() string { return [...]string{"arrived", "cancelled", "failed"}[o] }
