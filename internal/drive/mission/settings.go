// Package mission is the navigator's trip. It has the plan repaired while that works, holds the robot short of a fault
// that is left, and asks for a search when there is one or a clearly better plan may exist.
//
// A [Mission] has one trip at a time, which owns the goal, the push budget, the jams and the held plan. It sees a goal
// through by itself after [Mission.Begin], or answers Nav2, which asks again and again, through [Mission.Ask].
package mission

import (
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
	"pamo/planner"
)

// Settings say when a plan is replaced and a goal given up. Start from [DefaultSettings].
type Settings struct {
	Search        Options
	Patience      time.Duration // without progress, after which a goal fails
	MinGain       float64       // seconds that a plan must save to replace one that holds; also a tenth of the rest
	AnswerTime    time.Duration // for which an operator's word on a push is waited for; 0 if there is no operator
	GoalTolerance float64       // metres from the goal that count as there, for a controller that sends no reports
	StopGap       float64       // metres from the robot at which a thing may be in a safety monitor's stop zone
}

// Options decide what a search finds.
type Options struct {
	Algorithm   planner.Algorithm
	Hybrid      planner.HybridOptions
	Budget      float64 // metres of pushing for the whole trip; infinite if unlimited
	TimeLimit   time.Duration
	MemoryLimit int64
	Explain     bool // a search that fails spends the time that is left on finding out why
}

// DefaultSettings outwaits the memory of an object that has been taken away unseen.
func DefaultSettings() Settings {
	return Settings{
		Search:   Options{Budget: math.Inf(1), TimeLimit: 5 * time.Second, Explain: true},
		Patience: 30 * time.Second, MinGain: 2, GoalTolerance: 0.25,
	}
}

// touchCost is the seconds that each push adds to a plan, as in the search.
func (o *Options) touchCost() float64 {
	if o.Hybrid.TouchCost == nil {
		return planner.DefaultTouchCost
	}
	return *o.Hybrid.TouchCost
}

// Plan is a plan with the id by which a controller reports on it.
type Plan struct {
	ID uint64
	route.Plan
	Robot       floor.Robot // at whose speeds it is to be driven
	Provisional bool        // it leads through obstacles that the robot has not had a good look at
}
