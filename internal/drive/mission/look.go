package mission

import (
	"context"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/perceive"
)

// sameThing is the metres between two places that one look covers.
const sameThing = 0.5

// orLook returns a plan that goes to look at what is in the way, if a detector may name that and the sure plan is a
// long way round. It allows for a push of each thing that it leads through.
func (s *Search) orLook(ctx context.Context, solve Solver, sure, look Found) Found {
	const pushTime = 10 // seconds
	if s.Budget == 0 {
		return sure
	}
	var err error
	if look.Plan, err = solve(ctx, Problem{Scene: look.Scene, Budget: s.Budget, brief: true}); err != nil {
		return sure
	}
	footprint, _ := floor.CheckRobot(s.World.Robot) // the search has accepted it
	seconds, blocked := look.Plan.Duration, false
	for _, pose := range look.Plan.Poses {
		was := blocked
		blocked = slices.ContainsFunc(s.World.Marks, func(m perceive.Mark) bool { return geom.Distance(m.Point, pose.Point()) < footprint.Reach })
		if blocked && !was {
			seconds += pushTime
		}
	}
	if len(look.Plan.Poses) == 0 || seconds >= sure.Plan.Duration {
		return sure
	}
	return look
}

// turnToLook returns a plan that only turns the robot to the thing that a failure blames, if that is beside or behind
// it. A camera that looks ahead may never have seen it, so it is too early to ask the user.
func (s *Search) turnToLook(ctx context.Context, solve Solver, failure error) (_ Found, turns bool) {
	w := &s.World
	at, found := blamed(failure)
	if !found || !s.mayTurn || !w.Watched || slices.ContainsFunc(s.turnedTo, func(p geom.Point) bool { return geom.Distance(p, at) < sameThing }) {
		return Found{}, false
	}
	robot := w.Start.Point()
	bearing := geom.Bearing(robot, at)
	if geom.Distance(robot, at) > perceive.LookRange || math.Abs(geom.Turn(w.Start.Yaw, bearing)) < 2*facing {
		return Found{}, false
	}
	scene := w.WithMarks(w.Marks)
	scene.Goal = geom.At(robot, bearing)
	plan, err := solve(ctx, Problem{Scene: scene, brief: true})
	return Found{Plan: plan, Scene: scene, turnsTo: &at}, err == nil && len(plan.Poses) > 0
}

// hasTurned reports whether the plan only turns the robot to look, and has done so. That is before the follower
// would say that it has arrived.
func (h *held) hasTurned(robot geom.Pose) bool {
	return h.turnsTo != nil && math.Abs(geom.Turn(robot.Yaw, h.Poses[h.last()].Yaw)) <= facing
}
