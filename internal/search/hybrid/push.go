package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/core/route"
)

// push makes one stroke after a straight run-up, or half a stroke if the whole will not go. From its end the robot
// both drives off and, later, pushes on.
func (r *round) push(t task, runUp, cost float64, p *part) {
	from, m := t.from, r.shortened(t.from, runUp, t.stroke)
	l, ok := r.simulate(from, curve{{distance: runUp}, m})
	if !ok {
		m = m.part(0.5)
		l, ok = r.simulate(from, curve{{distance: runUp}, m})
	}
	r.tire(p)
	if !ok {
		return
	}
	l.cost += cost
	l.total = from.total + l.cost
	// The guide of the unchanged floor tells whether the push gains ground, and saves mending a field for a beaten stroke.
	if l.outlook, ok = r.look(r.start, l.pose); !ok {
		return
	}
	key := r.keyOf(&l)
	if m.distance < r.strokes[0].distance && m.turn == 0 {
		key++ // it was cut short, and may not have left its cell
	}
	if r.beaten(key, &l) {
		return
	}
	gain := 0.0
	if before, ok := r.look(r.start, geom.At(move{distance: runUp}.after(from.pose).Point(), l.pose.Yaw)); ok {
		gain = max(0, min(1, (before.time-l.time)*r.robot.Speed/r.strokes[0].distance))
	}
	r.layouts = append(r.layouts, l.layout)
	r.mend(l.layout, l.pose)
	pushing := r.claim(key, &l)
	estimate := l.time
	r.place(pushing)
	free := r.expand(pushing)
	pushing.time = estimate
	p.cleared = p.cleared || !math.IsInf(free, 1)
	if m == t.stroke && !r.done && !l.layout.shaky && r.options.MaxPush-l.pushed >= shortestStroke {
		r.offerStrokes(t, pushing, p, gain, free)
	}
}

// offerStrokes queues the ways to push on. They take over the priority of the stroke before: pushing is slow, so by
// its cost a long push would sink below every other attempt before it had achieved anything.
func (r *round) offerStrokes(t task, l *label, p *part, gain, free float64) {
	priority := t.priority + onwardDelay*(1.2-gain)
	if !math.IsInf(free, 1) {
		priority += branchDelay
	}
	for _, next := range r.strokes {
		delay := 0.0
		switch {
		case next.isSpin() && r.world.Footprint.Round():
			continue
		case next != t.stroke && next.turn != 0:
			delay = branchDelay + r.steering(l, t.thing, next)
		case next.turn != 0:
			delay = onwardDelay
		}
		onward := task{kind: pushingOn, from: l, thing: t.thing, stroke: next, free: free, priority: priority + delay}
		if next.turn == 0 && !math.IsInf(free, 1) && (t.kind != pushingOn || free < t.free) {
			// The way has only just opened. More room often pays, so look before the robot squeezes through.
			r.push(onward, 0, 0, p)
		} else {
			r.schedule(p, onward.priority, onward)
		}
	}
}

// steering puts off a turn, less so if it is toward the centroid of an object that is slipping off.
func (r *round) steering(l *label, thing int32, m move) float64 {
	toward := geom.Turn(l.pose.Yaw, geom.Bearing(l.pose.Point(), centroidOf(r.bodyIn(l.layout, thing))))
	return 2 * steerCost * (math.Abs(m.turn-2*toward) - math.Abs(2*toward))
}

func (r *round) tire(p *part) {
	fatigue := r.fatigue
	if p == r.agenda.parts[straying] {
		fatigue *= strayFatigue
	} else if p.cleared {
		fatigue *= clearedFatigue
	}
	p.fatigue += fatigue
	r.expansions++
	r.work += strokeWork
	if r.wanted == nil && r.work > sealWork {
		r.wanted = r.findWanted()
	}
}

// shortened cuts a stroke to the budget that is left, and at the goal if it would drive straight over that.
func (r *round) shortened(from *label, runUp float64, m move) move {
	length := min(m.distance, r.options.MaxPush-from.pushed-samePlace)
	goal := geom.Relative(from.pose, r.world.Goal)
	if left := goal.X - runUp; m.turn == 0 && math.Abs(goal.Y) < samePlace && left > shortestStroke {
		length = min(length, left)
	}
	if length < m.distance {
		return m.part(length / m.distance)
	}
	return m
}

// simulate returns the label after a run-up and a stroke, if they move something and break no rule.
func (r *round) simulate(from *label, c curve) (l label, ok bool) {
	area := geom.BoxAround(from.pose.Point(), c[0].distance+c[1].distance)
	sweepPast := func(skip func(obstacle) bool) (float64, bool) {
		return r.sweep(slices.DeleteFunc(r.gather(from.layout, from.pose, area), skip), from.pose, &c, math.Inf(1))
	}
	if _, ok = sweepPast(func(o obstacle) bool { return !r.world.Things[o.thing].Fixed }); !ok {
		return l, false
	}
	poses := c[0].integrate(nil, from.pose, route.MaxStep)
	contact, first := c[0].after(from.pose), len(poses)
	poses = c[1].integrate(poses, contact, strokeStride)
	if len(poses) == first {
		return l, false
	}
	things, result := r.predict(from.layout, contact, poses[first:], nil)
	if result.Jammed || result.Intruded {
		return l, false
	}
	st, pushed := r.strokeOf(from.layout, contact, poses, things, result.Steps)
	if len(st.things) == 0 {
		return l, false
	}
	crowding, ok := sweepPast(func(o obstacle) bool { return slices.Contains(st.things, o.thing) })
	if !ok {
		return l, false
	}

	// The physics began at the first contact, so the run-up must have touched nothing.
	for _, pose := range poses[:first] {
		for _, thing := range st.things {
			if !geom.Apart(r.world.RobotAt(pose), r.bodyIn(from.layout, thing), -contactDepth) {
				return l, false
			}
		}
	}

	end := poses[len(poses)-1]
	l = from.child(end, link{curve: c})
	l.layout, l.pushed = r.afterStroke(from.layout, st), from.pushed+pushed
	r.limits.take(24*(len(poses)+len(st.tracks)) + 64*len(l.layout.placed) + 256)
	seconds := max(c[1].distance/min(r.robot.PushSpeed, r.robot.Speed), math.Abs(c[1].turn)/r.robot.TurnRate)
	l.cost = c[0].cost(r.robot) + seconds + crowding + steerCost*math.Abs(c[1].turn)
	if result.Scraped {
		l.cost += scrapeCost * seconds
	}
	for _, thing := range st.things {
		before, after := r.bodyIn(from.layout, thing), r.bodyIn(l.layout, thing)
		l.cost += seconds * r.crowding(r.world.ObjectWalls.Gap(after, r.comfort))
		l.cost += doorwayCost * r.obstruction(after)
		if from.layout.hasMoved(thing) {
			l.cost -= doorwayCost * r.obstruction(before)
		} else if len(st.things) > 1 {
			l.cost += r.options.TouchCost
		}
		if !geom.Apart(r.world.RobotAt(end), after, -2*contactDepth) && geom.Apart(r.world.RobotAt(from.pose), before, -contactDepth) {
			return l, false
		}
	}
	return l, true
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

// strokeOf keeps the tracks of the objects that moved, and returns how far the robot drove while any did.
// The steps belong to the last of the poses, which follow the one of first contact.
func (s *space) strokeOf(l *layout, contact geom.Pose, poses []geom.Pose, things []int32, steps [][]geom.Pose) (st stroke, pushed float64) {
	st.poses = poses
	var columns []int
	var now []geom.Pose
	for k, thing := range things {
		if pose := s.bodyIn(l, thing).Pose; steps[len(steps)-1][k] != pose {
			st.things, columns, now = append(st.things, thing), append(columns, k), append(now, pose)
		}
	}
	runUp := len(poses) - len(steps)
	for range runUp {
		st.tracks = append(st.tracks, now...)
	}
	for i, step := range steps {
		moved := false
		for k, column := range columns {
			moved, now[k] = moved || now[k] != step[column], step[column]
		}
		if moved {
			pushed += geom.Distance(contact.Point(), poses[runUp+i].Point())
		}
		st.tracks, contact = append(st.tracks, now...), poses[runUp+i]
	}
	return st, pushed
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
