package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// leafLines fans out the lines on which a robot may drive through a door. The doorway's own axis is not known, so they
// run at every angle to which the leaf may stand ajar. The nearer the robot's side passes to the hinge, the harder it has to push.
func leafLines(leaf floor.Leaf, hinge *floor.Hinge, halfWidth float64) (lines []pushLine) {
	length, way := leaf.Length(), floor.SwingOf(hinge)
	for ajar := 0.0; ajar <= widestAjar; ajar += ajarStep {
		across := geom.Heading(-way * ajar)
		heading := geom.Left(across).Scale(way)
		for lever := leastLever; lever < length*math.Cos(ajar); lever += leverStep {
			touch := geom.Point{X: lever/math.Cos(ajar) - length/2}
			lines = append(lines, pushLine{at: touch.Add(across.Scale(halfWidth)), heading: heading, penalty: hingeCost * length / lever})
		}
	}
	return lines
}

// swinger works out the steps of a push through a door.
type swinger struct{ pusher }

// swing extends such a push in closed form: at each pose the leaf has opened just enough to be clear of the robot.
// It returns nil if the leaf would have to pass its stop, or would meet something.
func (p swinger) swing(from *step, m move) *step {
	o := p.objectIn(from.config, from.push.target)
	next, leaf, opened := from.then(m, turnStride), floor.Leaf{Body: o.Body}, track{index: o.index}
	for _, pose := range next.poses {
		turned, ok := p.giveWay(o.index, leaf, p.world.RobotAt(pose))
		if !ok || turned.Pose != leaf.Pose && !p.hasRoom(from.config, o.index, turned) {
			return nil
		}
		leaf, opened.poses = turned, append(opened.poses, turned.Pose)
	}
	next.tracks = []track{opened}
	return p.complete(next, 0)
}

// giveWay returns a leaf after the least turn that takes it out of the robot.
func (p swinger) giveWay(index int32, leaf floor.Leaf, robot geom.Body) (_ floor.Leaf, ok bool) {
	const halvings = 8
	if geom.Apart(robot, leaf.Body, 0) {
		return leaf, true
	}
	thing := &p.world.Things[index]
	way := floor.SwingOf(thing.Hinge)
	tooLittle, enough := 0.0, min(way*floor.HingeAfter(thing.Hinge, thing.Pose, leaf.Pose).Opens, turnStride/leastLever)
	if enough <= 0 || !geom.Apart(robot, leaf.Turned(way*enough).Body, 0) {
		return leaf, false
	}
	for range halvings {
		if between := (tooLittle + enough) / 2; geom.Apart(robot, leaf.Turned(way*between).Body, 0) {
			enough = between
		} else {
			tooLittle = between
		}
	}
	return leaf.Turned(way * enough), true
}

// hasRoom reports whether a leaf is clear of the other objects and, away from its own frame, of the walls.
func (p swinger) hasRoom(c configuration, index int32, leaf floor.Leaf) bool {
	walls, original := p.world.ObjectWalls, floor.Leaf{Body: p.world.Things[index].Body}
	for _, share := range [...]float64{0.5, 0.7, 0.9} {
		if walls.Closed(walls.CellAt(leaf.Along(share))) && !walls.Closed(walls.CellAt(original.Along(share))) {
			return false
		}
	}
	p.near = p.objectsIn(p.near[:0], c, leaf.Bounds())
	meets := func(o *object) bool {
		return o.index != index && !geom.Apart(leaf.Body, o.Body, 0) && geom.Apart(original.Body, o.Body, 0)
	}
	return !slices.ContainsFunc(p.near, meets) && p.sparesFixed(index, leaf.Pose)
}

// isThrough reports whether the robot has left the floor that the leaf sweeps. Until then a closer would keep them in touch.
func (p swinger) isThrough(last *step) bool {
	leaf := floor.Leaf{Body: p.objectIn(last.config, last.push.target).Body}
	return p.world.RobotAt(last.pose).Distance(leaf.Pivot()) > leaf.Length()+contactDepth
}

// swingOn works out one more step through a door. The robot lets go only once it is through, and need not back off.
func (s *search) swingOn(t task) {
	s.expanded++
	door := swinger{pusher{s.problem}}
	next := door.swing(t.step, t.move)
	switch {
	case next == nil && t.move.turn == 0 && t.step.parent != nil:
		s.turnAside(t.step.parent)
		s.turnAside(t.step)
	case next == nil || s.isDuplicate(next):
	case door.isThrough(next):
		s.schedule(&s.open, task{kind: release, step: next}, next.cost, s.toGo(next.pose), next.push.delay)
	default:
		s.carryOn(next, t.move, false)
	}
}

// turnAside queues arcs away from the hinge, for a door beyond which the robot cannot drive straight on.
func (s *search) turnAside(from *step) {
	length, way := s.stepLength(), floor.SwingOf(s.world.Things[from.push.target].Hinge)
	for _, radius := range [...]float64{3, 1.5} {
		s.carryOn(from, move{length, -way * length / (radius * s.size)}, false)
	}
}
