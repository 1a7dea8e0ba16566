package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/core/route"
)

// simulate returns the label after a straight run-up and a stroke, if they move something and break no rule.
func (r *round) simulate(from *label, runUp float64, m move) (l label, ok bool) {
	c := curve{{distance: runUp}, m}
	sweepPast := func(skip func(obstacle) bool) (float64, bool) {
		near := r.gather(from.layout, from.pose, geom.BoxAround(from.pose.Point(), runUp+m.distance))
		return r.sweep(slices.DeleteFunc(near, skip), from.pose, &c, math.Inf(1))
	}
	if _, ok = sweepPast(func(o obstacle) bool { return !r.world.Things[o.thing].Fixed }); !ok || m.isNothing() {
		return l, false
	}
	poses := c[0].integrate(nil, from.pose, route.MaxStep)
	contact, first := c[0].after(from.pose), len(poses)
	poses = m.integrate(poses, contact, strokeStride)
	things, result := r.predict(from.layout, contact, poses[first:], nil)
	if result.Jammed || result.Intruded {
		return l, false
	}
	st := r.strokeOf(from.layout, poses, things, result.Steps)
	if len(st.things) == 0 || !r.isSound(from.layout, contact, &st) {
		return l, false
	}
	crowding, ok := sweepPast(func(o obstacle) bool { return slices.Contains(st.things, o.thing) })
	if !ok {
		return l, false
	}

	next := r.afterStroke(from.layout, st)
	r.limits.take(poseBytes*len(poses)*(1+len(st.things)) + 3*poseBytes*len(next.placed) + layoutBytes)
	l = from.child(poses[len(poses)-1], link{c, c[0].cost(r.robot) + crowding + r.strokeCost(next, m, result.Scraped)})
	l.layout, l.pushed = next, from.pushed+m.distance
	return l, true
}

// isSound holds the physics to exact geometry. The run-up, which it did not see, touches nothing, and no object sinks into the robot.
func (s *space) isSound(l *layout, contact geom.Pose, st *stroke) bool {
	before := make([]geom.Body, len(st.things))
	for k, thing := range st.things {
		before[k] = s.bodyIn(l, thing)
		depth := -contactDepth
		if st.runUp == 0 {
			depth += min(0, geom.Gap(s.world.RobotAt(contact), before[k]))
		}
		for _, pose := range st.poses[:st.runUp] {
			if !geom.Apart(s.world.RobotAt(pose), before[k], depth) {
				return false
			}
		}
		last := geom.Place(before[k].Outline, st.tracks[k][len(st.tracks[k])-1])
		if !geom.Apart(s.world.RobotAt(st.poses[len(st.poses)-1]), last, depth) {
			return false
		}
	}

	before = append(before, s.world.RobotAt(contact))
	after := slices.Clone(before)
	for i, pose := range st.poses[st.runUp:] {
		for k := range st.things {
			after[k] = geom.Place(before[k].Outline, st.tracks[k][i])
		}
		after[len(st.things)] = s.world.RobotAt(pose)
		if !hasCause(before, after) {
			return false
		}
		before, after = after, before
	}
	return true
}

// hasCause reports whether each object that moves in a step is touched by something else that does, and keeps pace with the robot,
// which is the last body. One that is squeezed or levered may leap instead, and then nobody can say where to.
func hasCause(before, after []geom.Body) bool {
	const still, moving, touching, drawnIn = 0.0009, 0.0025, 0.02, 0.008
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

// strokeCost is the time of the stroke that made a layout, and the price of whatever makes it less sure to work.
func (r *round) strokeCost(l *layout, m move, scraped bool) float64 {
	seconds := max(m.distance/min(r.robot.PushSpeed, r.robot.Speed), math.Abs(m.turn)/r.robot.TurnRate)
	cost := seconds + steerCost*math.Abs(m.turn)
	if scraped {
		cost += scrapeCost * seconds
	}
	fresh := 0
	for _, thing := range l.stroke.things {
		body := r.bodyIn(l, thing)
		cost += seconds*r.crowding(r.world.ObjectWalls.Gap(body, r.comfort)) + doorwayCost*r.obstruction(body)
		if l.parent.hasMoved(thing) {
			cost -= doorwayCost * r.obstruction(r.bodyIn(l.parent, thing))
		} else {
			fresh++
		}
	}
	// Meeting the first object has been paid for. Each other one that is drawn in costs as much.
	return cost + r.options.TouchCost*float64(min(fresh, len(l.stroke.things)-1))
}

// predict runs the physics on the objects that a short drive can reach, at first hand or through one another.
// Without materials they are typical.
func (s *search) predict(l *layout, from geom.Pose, path []geom.Pose, material func(int32) physics.Material) ([]int32, physics.Result) {
	push := physics.Push{Robot: s.world.RobotAt(from), Path: path, Walls: s.world.ObjectWalls}
	travel := contactDepth
	for _, to := range path {
		travel, from = travel+physics.Travel(s.world.Footprint, from, to), to
	}
	var things []int32
	addNear := func(body geom.Body, gap float64) {
		for _, o := range s.around(l, body.Bounds().Grown(gap)) {
			if slices.Contains(things, o.thing) || geom.Apart(body, o.Body, gap) {
				continue
			}
			thing := &s.world.Things[o.thing]
			added := physics.Body{Body: o.Body, Fixed: thing.Fixed, Material: physics.Material{Mass: thing.Mass}}
			if material != nil {
				added.Material = material(o.thing)
			}
			things, push.Bodies = append(things, o.thing), append(push.Bodies, added)
		}
	}
	addNear(push.Robot, travel)
	for i := 0; i < len(things); i++ {
		if len(things) > mostBodies {
			return nil, physics.Result{Jammed: true}
		}
		if !push.Bodies[i].Fixed {
			addNear(push.Bodies[i].Body, physics.Outrun*travel)
		}
	}
	return things, s.engine.Push(push)
}

// strokeOf keeps the tracks of the objects that moved. The steps belong to the last of the poses.
func (s *space) strokeOf(l *layout, poses []geom.Pose, things []int32, steps [][]geom.Pose) stroke {
	st := stroke{poses: poses, runUp: len(poses) - len(steps)}
	for k, thing := range things {
		if steps[len(steps)-1][k] == s.bodyIn(l, thing).Pose {
			continue
		}
		track := make([]geom.Pose, len(steps))
		for i, step := range steps {
			track[i] = step[k]
		}
		st.things, st.tracks = append(st.things, thing), append(st.tracks, track)
	}
	return st
}

// obstruction is 1 for an object in a passage no wider than itself, and falls to 0 where two robots could pass beside it.
func (s *space) obstruction(body geom.Body) float64 {
	const directions = 6
	centre, own := centroidOf(body), math.Sqrt(body.Outline.Area)
	wide := own + 4*s.size
	narrowest := wide
	for k := range directions {
		heading, span := geom.Heading(math.Pi*float64(k)/directions), 0.0
		for _, side := range [...]float64{1, -1} {
			free := 0.0
			for span+free < narrowest {
				least, _ := s.world.Walls.Bounds(centre.Add(heading.Scale(side * free)))
				if least < s.world.Walls.Resolution/4 {
					break
				}
				free += least
			}
			span += free
		}
		narrowest = min(narrowest, span)
	}
	return min(1, (wide-narrowest)/(wide-own))
}
