package hybrid

import (
	"math"
	"slices"
	"unsafe"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// A push is worked out a task at a time, as the open list gets to it: it is offered at a standoff, begun, extended step by step,
// and released after any step.

// mayPush reports whether an object is worth more work.
func (s *search) mayPush(index int32) bool {
	if s.blockers == nil && math.IsInf(s.bound, 1) && s.work() > troubleWork {
		s.blockers = newBlockers(s.heuristic)
	}
	return s.blockers == nil || s.blockers.include(index)
}

// offerPushes queues the pushes that begin in a node's cell.
func (s *search) offerPushes(index int32, t *stateTile) {
	n := s.nodes[index]
	for _, o := range t.movable {
		if !o.bounds.Grown(s.standoffRange()).Meets(geom.BoxAround(s.pointOf(n.cell), 0)) {
			continue
		}
		for _, standoff := range s.standoffsOf(o) {
			if standoff.cell != n.cell {
				continue
			}
			line, queue := &s.lines[o.index][standoff.line], &s.simulations
			if line.square || o.hinged {
				queue = &s.open
			}
			// Where the robot will be when the push has begun, the heuristic no longer charges for this object.
			pose := s.poseAt(o, standoff)
			toGo := s.toGo(move{distance: geom.Distance(pose.Point(), o.Pose.Point()) - o.Outline.Core}.after(pose))
			s.schedule(queue, task{kind: begin, node: index, object: o, standoff: standoff}, float64(n.cost)+s.beginCost(o, standoff), toGo, 0)
		}
	}
}

func (s *search) beginCost(o *object, standoff standoff) float64 {
	return s.options.TouchCost + s.lines[o.index][standoff.line].penalty + shortRunCost*float64(standoff.shorter)
}

// begin approaches an object, unless another standoff of the same line has done so.
func (s *search) begin(t task) {
	n, o := s.nodes[t.node], t.object
	origin, line, pose := s.origins[n.origin], s.lines[o.index][t.standoff.line], s.poseAt(o, t.standoff)
	once, again := [2]int32{n.origin, o.index<<12 | int32(t.standoff.line)}, [2]int32{o.index, int32(t.standoff.line)}
	if s.begun[once] || s.attempts[again] > s.repeats || !s.mayPush(o.index) {
		return
	}
	if origin.push != nil && origin.push.target == o.index && origin.parent.sliding && math.Abs(geom.Turn(origin.pose.Yaw, pose.Yaw)) < negligible {
		return // it would only carry on with the push that it has just ended
	}
	space := freeSpace{problem: s.problem, config: origin.config}
	if !space.fits(pose) || s.isDeadEnd(origin.config, pose.Point()) {
		return
	}
	cost := float64(n.cost) + s.beginCost(o, t.standoff)
	if !s.round && !space.canSpin(space.along(pose.Point(), pose.Point(), 0), pose.Point()) {
		cost += manoeuvreCost
	}
	first := pusher{s.problem}.approach(origin, &push{target: o.index, from: t.node, start: pose, before: float64(n.cost)}, line)
	if first == nil {
		return
	}
	first.cost, first.touches = first.cost+cost, 1
	attempts := float64(s.attempts[again])
	first.push.delay = 2 * s.repeatDelay * attempts * (1 + attempts)
	s.begun[once] = true
	s.attempts[again]++
	s.carryOn(first, move{distance: s.stepLength()}, first.sliding)
}

// pushOn queues the push that a robot may be in the middle of when it plans: straight on, into an object just ahead.
func (s *search) pushOn(start *step) {
	for _, o := range s.objectsIn(nil, nil, geom.BoxAround(start.pose.Point(), s.standoffRange())) {
		if o.fixed {
			continue
		}
		nearest := aimer{s.problem}.lineAhead(o, start.pose)
		first := pusher{s.problem}.approach(start, &push{target: o.index, from: none, start: start.pose}, nearest)
		if first != nil {
			first.cost += nearest.penalty
			if first.move.distance > s.robot.Margin {
				first.cost, first.touches = first.cost+s.options.TouchCost, 1
			}
			s.carryOn(first, move{distance: s.stepLength()}, first.sliding)
		}
	}
}

func (s *search) stepLength() float64 { return stepSizes * s.size / s.fineness }

// carryOn queues the next step of a push, as far as the budget allows.
func (s *search) carryOn(from *step, m move, sliding bool) {
	if left := s.options.MaxPush - from.pushed - sweepError/100; left < m.distance {
		if m = m.part(left / m.distance); left < 2*contactDepth {
			return
		}
	}
	kind, queue := simulate, &s.simulations
	switch {
	case s.original(from.push.target).hinged:
		kind, queue = swing, &s.open
	case sliding:
		kind, queue = slide, &s.open
	}
	cost := from.cost + m.distance*s.pushRate() + turningCost*math.Abs(m.turn) + s.steeringCost(from, m)
	end, delay := m.after(from.pose), from.push.delay
	if kind == simulate {
		place := mix(uint64(from.push.target), poseCell(s.objectIn(from.config, from.push.target).Pose, s.size/s.fineness, headingCell))
		delay += s.repeatDelay*float64(s.tried[place]) + jamCost/2*s.obstruction(from)
		s.tried[place]++
	}
	s.schedule(queue, task{kind: kind, step: from, move: m}, cost, s.toGo(end), delay)
}

// extend works out one more step of a push, after which the robot may let go or carry on.
func (s *search) extend(t task) {
	target := t.step.push.target
	if !s.mayPush(target) || t.kind == simulate && s.steps[target] >= s.physicsSteps {
		return
	}
	s.expanded++
	var next *step
	if t.kind == simulate {
		s.simulated++
		s.steps[target]++
		next = pusher{s.problem}.simulate(t.step, t.move)
	} else {
		var whole bool
		next, whole = slider{pusher{s.problem}}.slide(t.step, t.move)
		if !whole {
			s.carryOn(t.step, t.move, false) // the object meets something, which may give way or guide it
			t.move = move{}
		}
	}
	if next == nil {
		return
	}
	next.cost += s.failureCost(next)
	if !math.IsInf(s.options.MaxPush, 1) {
		next.cost += s.budgetCost * next.move.distance
	}
	if t.kind == simulate && s.isDuplicate(next) {
		return
	}
	delay := next.push.delay
	if s.isBetweenWalls(next) {
		delay += aisleDelay
	}
	s.schedule(&s.open, task{kind: release, step: next}, next.cost+stopCost, s.toGo(next.pose), delay)
	if !t.move.isNothing() {
		s.carryOn(next, t.move, next.sliding)
	}
	s.branch(next)
}

// isBetweenWalls reports whether a push that ended with a step would leave the robot no way but back. The heuristic knows objects
// only where they began, so it would have the search try that after every step along an aisle.
func (s *search) isBetweenWalls(last *step) bool {
	robot, o := last.pose.Point(), s.objectIn(last.config, last.push.target)
	if geom.Distance(robot, s.world.Goal.Point()) < 3*s.size {
		return false
	}
	side := geom.Left(geom.Heading(last.pose.Yaw)).Scale(o.Outline.Core + s.size)
	for _, beside := range [...]geom.Point{robot.Add(side), robot.Sub(side), o.Pose.Point().Add(side), o.Pose.Point().Sub(side)} {
		if s.walls.atLeast(beside) > s.size-s.spacing {
			return false
		}
	}
	return true
}

// branch queues the other ways in which a push may go on.
func (s *search) branch(from *step) {
	length := s.stepLength()
	if from.move.turn != 0 {
		s.carryOn(from, move{distance: length}, false)
	} else {
		for _, radius := range [...]float64{3, -3, 1.5, -1.5} {
			s.carryOn(from, move{length, length / (radius * s.size)}, false)
		}
	}
	if !s.round && s.robot.ReverseSpeed == 0 && !from.move.isSpin() { // it can get away only by turning the object aside
		s.carryOn(from, move{turn: 2 * headingCell}, false)
		s.carryOn(from, move{turn: -2 * headingCell}, false)
	}
}

// release ends a push, and begins the transit after it.
func (s *search) release(last *step) {
	origin := last.then(move{}, route.MaxStep)
	if !s.original(last.push.target).hinged {
		origin = pusher{s.problem}.retreat(last)
	}
	if origin != nil && !s.isDeadEnd(origin.config, origin.pose.Point()) {
		s.join(origin)
	}
}

// poseAt returns the robot's pose at a standoff of an object.
func (s *search) poseAt(o *object, from standoff) geom.Pose {
	line := s.lines[o.index][from.line]
	at, heading := o.placed(line)
	distances, _ := s.standoffDistances(line)
	return geom.At(at.Sub(heading.Scale(distances[from.shorter])), math.Atan2(heading.Y, heading.X))
}

// standoffsOf returns the standoffs of an object. Unless the pass is thorough, one that has moved is pushed again only squarely.
func (s *search) standoffsOf(o *object) []standoff {
	if o.standoffGrid == s.grid {
		return o.standoffs
	}
	s.scratch = s.scratch[:0]
	for i, line := range s.linesOf(o.index) {
		if !line.square && o.moved && s.fineness == 1 {
			break
		}
		at, heading := o.placed(line)
		distances, count := s.standoffDistances(line)
		for k, distance := range distances[:count] {
			if x, y, ok := s.cellAt(at.Sub(heading.Scale(distance))); ok {
				s.scratch = append(s.scratch, standoff{s.cellOf(x, y), int16(i), uint8(k)})
			}
		}
	}
	o.standoffs, o.standoffGrid = slices.Clone(s.scratch), s.grid
	s.limits.take(uintptr(len(o.standoffs)) * unsafe.Sizeof(standoff{}))
	return o.standoffs
}
