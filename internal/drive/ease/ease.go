// Package ease moves the free stretches of a plan away from walls and objects, where there is room.
//
// The quickest path grazes every corner by the robot's margin. That suits a controller that keeps to it within a
// centimetre, but those of Nav2 cut corners, and count on a planner that leaves them room to.
package ease

import (
	"context"
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

const (
	runUp       = 0.6             // metres before and after a push that stay as they were planned
	shortestRun = 1.0             // metres
	widestSpin  = 2 * math.Pi / 3 // a turn on the spot up to this is rounded like any other corner
)

// Plan returns a plan that keeps a clearance, in metres, as far as it can. The pushes, reversing and the two ends
// stay as they are, and so does whatever is left when ctx ends. The result is as legal as the plan was.
func Plan(ctx context.Context, scene floor.Scene, plan route.Plan, clearance float64) route.Plan {
	if clearance <= scene.Robot.Margin || len(plan.Poses) == 0 {
		return plan
	}
	world, err := floor.NewWorld(scene)
	if err != nil {
		return plan
	}
	room := &room{world: world, wanted: world.Footprint.Reach + clearance, moved: map[int32]geom.Body{}}
	pushes := follow.PushStretches(plan, runUp)

	eased := route.Plan{Poses: []geom.Pose{plan.Poses[0]}, Delicate: plan.Delicate}
	for _, segment := range plan.Segments {
		first := len(eased.Poses) - 1
		at := segment.First
		for _, run := range freeRuns(plan.Poses, segment, pushes) {
			eased.Poses = append(eased.Poses, plan.Poses[at+1:run.First+1]...)
			eased.Poses = append(eased.Poses, room.ease(ctx, plan.Poses[run.First:run.Last+1])...)
			at = run.Last
		}
		eased.Poses = append(eased.Poses, plan.Poses[at+1:segment.Last+1]...)
		eased.Segments = append(eased.Segments, route.Segment{First: first, Last: len(eased.Poses) - 1, Objects: segment.Objects})
		room.push(segment.Objects)
	}
	route.Measure(&eased, scene.Robot)
	return eased
}

// freeRuns returns the stretches of a segment that lead forward and are no part of the stretches of pushes.
func freeRuns(poses []geom.Pose, segment route.Segment, pushes []follow.Stretch) (runs []follow.Stretch) {
	const still = 1e-6
	first, last := segment.First, segment.Last
	for _, push := range pushes {
		if push.First <= first {
			first = max(first, push.Last)
		} else {
			last = min(last, push.First)
		}
	}
	open, spun := false, 0.0
	for i := first; i < last; i++ {
		switch advance := geom.Advance(poses[i], poses[i+1]); {
		case advance < -still:
			open = false
		case advance <= still:
			spun += geom.Turn(poses[i].Yaw, poses[i+1].Yaw)
		case open && math.Abs(spun) <= widestSpin:
			runs[len(runs)-1].Last, spun = i+1, 0
		default:
			runs, open, spun = append(runs, follow.Stretch{First: i, Last: i + 1}), true, 0
		}
	}
	return runs
}

// ease returns the poses that replace all but the first of a run. Where the eased run is not legal, as for a long
// robot in a tight bend, it tries each half.
func (r *room) ease(ctx context.Context, run []geom.Pose) []geom.Pose {
	local := make([]geom.Pose, len(run))
	for i, pose := range run {
		local[i] = geom.Relative(r.world.Origin, pose)
	}
	band := newBand(local)
	if ctx.Err() != nil || band == nil || !band.relax(r) {
		return run[1:]
	}
	poses := band.poses(local[0].Yaw)
	if !r.admits(poses) {
		half := len(run) / 2
		return append(append([]geom.Pose(nil), r.ease(ctx, run[:half+1])...), r.ease(ctx, run[half:])...)
	}
	for i, pose := range poses {
		poses[i] = geom.Compose(r.world.Origin, pose)
	}
	poses[len(poses)-1] = run[len(run)-1]
	return poses
}
