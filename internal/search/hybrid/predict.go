package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
)

// predictor asks Box2D what a push does, and doubts the answer.
type predictor struct{ *problem }

// predict runs Box2D on the objects that a short drive can reach, at first hand or through one another, and returns the tracks
// of those that move. Without materials they are typical.
func (p predictor) predict(c configuration, from geom.Pose, path []geom.Pose, material func(int32) physics.Material) ([]track, physics.Result) {
	push := physics.Push{Robot: p.world.RobotAt(from), Path: path, Walls: p.world.ObjectWalls}
	travel := contactDepth
	for _, to := range path {
		travel, from = travel+physics.Travel(p.world.Footprint, from, to), to
	}
	var group []*object
	addNear := func(body geom.Body, gap float64) {
		p.near = p.objectsIn(p.near[:0], c, body.Bounds().Grown(gap))
		for _, o := range p.near {
			if slices.Contains(group, o) || geom.Apart(body, o.Body, gap) {
				continue
			}
			added := physics.Body{Body: o.Body, Fixed: o.fixed || o.hinged, Material: physics.Material{Mass: p.world.Things[o.index].Mass}}
			if material != nil {
				added.Material = material(o.index)
			}
			group, push.Bodies = append(group, o), append(push.Bodies, added)
		}
	}
	addNear(push.Robot, travel)
	for i, movable := 0, 0; i < len(group); i++ {
		if push.Bodies[i].Fixed {
			continue
		}
		if movable++; movable > mostBodies {
			return nil, physics.Result{Jammed: true}
		}
		addNear(group[i].Body, physics.Outrun*travel)
	}
	result := p.engine.Push(push)
	var tracks []track
	for k, o := range group {
		if result.Jammed || result.Steps[len(path)-1][k] == o.Pose {
			continue
		}
		t := track{o.index, make([]geom.Pose, len(path))}
		for i := range path {
			t.poses[i] = result.Steps[i][k]
		}
		tracks = append(tracks, t)
	}
	return tracks, result
}

// isSound holds a prediction to exact geometry: no object sinks into the robot, and each one that moves has a cause.
func (p predictor) isSound(s *step) bool {
	robot := p.world.RobotAt(s.parent.pose)
	var before []geom.Body
	for _, t := range s.tracks {
		body := p.objectIn(s.config, t.index).Body
		depth := min(0, geom.Gap(robot, body)) - contactDepth
		if before = append(before, body); !geom.Apart(p.world.RobotAt(s.pose), geom.Place(body.Outline, t.poses[len(t.poses)-1]), depth) {
			return false
		}
	}
	before = append(before, robot)
	after := slices.Clone(before)
	for i, pose := range s.poses {
		for k, t := range s.tracks {
			after[k] = geom.Place(before[k].Outline, t.poses[i])
		}
		if after[len(s.tracks)] = p.world.RobotAt(pose); !hasCause(before, after) {
			return false
		}
		before, after = after, before
	}
	return true
}

// hasCause reports whether each object that moves between two poses is touched by something else that does, and keeps pace with
// the robot, which is the last body. One that is squeezed or levered may leap instead, and then nobody can say where to.
func hasCause(before, after []geom.Body) bool {
	const (
		still    = 0.0009 // m or rad; less is the solver's slop
		moving   = 0.0025 // m or rad; less cannot move another object
		touching = 0.02   // m
		drawnIn  = 0.008  // m by which an object may come nearer to the robot
	)
	robot := len(before) - 1
	motion := func(k int) float64 {
		return max(geom.Distance(before[k].Pose.Point(), after[k].Pose.Point()), math.Abs(geom.Turn(before[k].Pose.Yaw, after[k].Pose.Yaw)))
	}
	pace := physics.Outrun*physics.Travel(after[robot].Outline, before[robot].Pose, after[robot].Pose) + contactDepth
	movers, drawn := 0, false
	for k := range robot {
		if motion(k) <= still {
			continue
		}
		touched := false
		for j := robot; j >= 0 && !touched; j-- {
			touched = j != k && (j == robot || motion(j) > moving) && !geom.Apart(after[j], after[k], touching)
		}
		if !touched || geom.Distance(centroidOf(before[k]), centroidOf(after[k])) > pace {
			return false
		}
		if motion(k) > moving {
			movers++
		}
		drawn = drawn || max(0, geom.Gap(after[robot], after[k])) < geom.Gap(after[robot], before[k])-drawnIn
	}
	return !drawn || movers > 1 // only another object can send one toward the robot
}
