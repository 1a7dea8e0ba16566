package mission

import (
	"pamo/internal/core/floor"
	"pamo/internal/core/route"
)

// Update is what a mission asks of its caller. Most often it is empty.
type Update struct {
	Plan   *Plan   // to be driven from now on
	Stop   error   // why the robot must stop, which an empty plan tells it
	Search *Search // to be run in place of any that is running, and handed to Deliver
	End    *End    // the goal is over, and any search can be cancelled
	Why    string  // what led to the plan or the search
}

// Search is a planning problem.
type Search struct {
	Scene  floor.Scene
	Budget float64 // metres of pushing; infinite if unlimited

	purpose purpose
	why     string
	from    int         // the pose of the held plan that it starts at
	before  floor.Scene // the world that the search before it saw

	done bool
	plan route.Plan
	err  error
}

type purpose uint8

const (
	fromRest purpose = iota // the robot stands still and has no plan
	toMend                  // the plan fails farther on, and the robot drives on meanwhile
	toBetter                // the plan holds
)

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
