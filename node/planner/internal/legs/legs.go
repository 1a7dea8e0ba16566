// Package legs plans a way through several poses, each leg in the world that the one before has left.
package legs

import (
	"context"
	"fmt"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
)

// Through returns a solver that passes through some poses on its way to the scene's goal. The legs share the budget.
func Through(via []geom.Pose, solve mission.Solver) mission.Solver {
	if len(via) == 0 {
		return solve
	}
	return func(ctx context.Context, p mission.Problem) (route.Plan, error) {
		whole := route.Plan{Poses: []geom.Pose{p.Scene.Start}}
		for i, goal := range append(slices.Clip(via), p.Scene.Goal) {
			p.Scene.Goal = goal
			leg, err := solve(ctx, p)
			if err != nil {
				return route.Plan{}, fmt.Errorf("leg %d of %d: %w", i+1, len(via)+1, err)
			}
			extend(&whole, leg)
			p.Scene, p.Budget = after(p.Scene, leg), max(0, p.Budget-leg.PushDistance)
		}
		if len(whole.Segments) == 0 {
			whole.Segments = []route.Segment{{}}
		}
		route.Measure(&whole, p.Scene.Robot)
		return whole, nil
	}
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
			scene.Objects[i].Pose, scene.Imprints = end, append(scene.Imprints, object)
		}
	}
	return scene
}

// extend appends a leg that starts where the whole ends.
func extend(whole *route.Plan, leg route.Plan) {
	shift := len(whole.Poses) - 1
	whole.Delicate = whole.Delicate || leg.Delicate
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
