// Package choice weighs the path of the planner that pamo::Planner wraps against a plan with pushes.
package choice

import (
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// Primary is the wrapped planner's path, measured in a scene.
type Primary struct {
	// Duration is the seconds that it takes. It is infinite if there is no path, or one that only gets round an
	// object by not knowing of it.
	Duration float64
	// Beatable says whether any plan with a push could be faster by the least gain.
	Beatable bool
}

// measure judges a path, which may be empty.
func (q Question) measure(scene floor.Scene, path []geom.Pose) Primary {
	p := Primary{Duration: duration(scene, path)}
	// Nav2's planners keep the inscribed radius from a costmap's cells, which show an object only roughly.
	crosses := func(object geom.Body) bool {
		return slices.ContainsFunc(path, func(pose geom.Pose) bool { return object.Distance(pose.Point()) < q.robot.Core/2 })
	}
	if slices.ContainsFunc(q.movables, crosses) {
		p.Duration = math.Inf(1)
	}
	p.Beatable = slices.ContainsFunc(q.movables, func(object geom.Body) bool {
		via := object.Distance(scene.Start.Point()) + object.Distance(scene.Goal.Point()) - 2*q.robot.Reach
		return max(via, geom.Distance(scene.Start.Point(), scene.Goal.Point()))/scene.Robot.Speed+q.LeastGain < p.Duration
	})
	return p
}

func duration(scene floor.Scene, path []geom.Pose) float64 {
	if len(path) == 0 {
		return math.Inf(1)
	}
	length := 0.0
	for i := 1; i < len(path); i++ {
		length += geom.Distance(path[i-1].Point(), path[i].Point())
	}
	return length / scene.Robot.Speed
}

// movables returns the objects of a scene that may be pushed.
func movables(scene floor.Scene) ([]geom.Body, error) {
	var bodies []geom.Body
	for _, object := range scene.Objects {
		if object.Fixed {
			continue
		}
		body, err := geom.NewBody(object.Shape, object.Pose)
		if err != nil {
			return nil, fmt.Errorf("object %q: %w", object.ID, err)
		}
		bodies = append(bodies, body)
	}
	return bodies, nil
}
