package mission

import (
	"context"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
)

// solve answers a question by way of the search's poses. Each leg is planned in the world that the one before has left,
// and the legs share the budget.
func (s *Search) solve(ctx context.Context, solver Solver, q question) ([]route.Plan, *fault.Failure) {
	if len(s.Via) == 0 {
		return s.solveLeg(ctx, solver, q)
	}
	whole := route.Plan{Poses: []geom.Pose{q.scene.Start}}
	for i, goal := range append(slices.Clip(s.Via), q.scene.Goal) {
		q.scene.Goal = goal
		legs, failure := s.solveLeg(ctx, solver, q)
		if failure != nil {
			return nil, failure.Reworded("leg %d of %d: %v", i+1, len(s.Via)+1, failure)
		}
		extend(&whole, legs[0])
		q.scene = after(q.scene, legs[0])
		q.budget = max(0, q.budget-legs[0].PushDistance)
	}
	if len(whole.Segments) == 0 {
		whole.Segments = []route.Segment{{}}
	}
	route.Measure(&whole, q.scene.Robot)
	return []route.Plan{whole}, nil
}

// after returns the scene once a plan has been driven. Where an object stood, the map may still show it.
func after(scene floor.Scene, plan route.Plan) floor.Scene {
	ends := map[string]geom.Pose{}
	for _, segment := range plan.Segments {
		for _, track := range segment.Objects {
			ends[track.ID] = track.Poses[len(track.Poses)-1]
		}
	}
	scene.Start = plan.Poses[len(plan.Poses)-1]
	scene.Objects, scene.Imprints = slices.Clone(scene.Objects), slices.Clip(scene.Imprints)
	for i, object := range scene.Objects {
		if end, pushed := ends[object.ID]; pushed {
			scene.Objects[i].Pose, scene.Objects[i].Hinge = end, floor.HingeAfter(object.Hinge, object.Pose, end)
			scene.Imprints = append(scene.Imprints, object)
		}
	}
	return scene
}

// extend appends a leg that starts where the whole ends.
func extend(whole *route.Plan, leg route.Plan) {
	shift := len(whole.Poses) - 1
	whole.Delicate = whole.Delicate || leg.Delicate
	whole.Penalties.Stops += leg.Penalties.Stops
	whole.Poses = append(whole.Poses, leg.Poses[1:]...)
	for _, segment := range leg.Segments {
		segment.First, segment.Last = segment.First+shift, segment.Last+shift
		switch last := len(whole.Segments) - 1; {
		case segment.First == segment.Last:
		case last >= 0 && !segment.IsPush() && !whole.Segments[last].IsPush():
			whole.Segments[last].Last = segment.Last
		default:
			whole.Segments = append(whole.Segments, segment)
		}
	}
}
