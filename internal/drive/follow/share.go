package follow

import (
	"slices"

	"pamo/internal/core/geom"
)

const (
	maxJoin    = 0.6  // metres from which the robot drives onto a plan that another controller has left it near
	parkingRun = 0.6  // metres from the end of a path within which Nav2's controllers slow down and turn to its last heading
	onPath     = 0.03 // metres within which it is on it already
)

// stretch is the part of a plan from one pose to a later one.
type stretch struct {
	first, last int
}

// part is a stretch that one controller drives.
type part struct {
	stretch
	ours   bool // it touches an object, or comes too near one for a controller that avoids contact
	joined bool // the robot has been given the way onto it
}

// closeGap returns the metres from an object within which a costmap of 5 cm cells, or the stop zone, may hold the robot.
func (e *Executor) closeGap() float64 { return max(0.15, e.settings.StopGap) }

// clearGap returns the metres at which neither does.
func (e *Executor) clearGap() float64 { return e.closeGap() + 0.05 }

// begin finds the robot on a new plan, and cuts that into parts.
func (e *Executor) begin(in *Input, pose geom.Pose) {
	e.at, e.slack = e.at+e.course[e.at:].locate(pose), 0
	e.parts = []part{{stretch{0, len(e.toEnd) - 1}, true, true}}
	if e.order.Shared {
		e.parts = e.split(in, pose)
	}
}

// split cuts the plan into parts that alternate between the controllers. Ours are the pushes, and whatever squeezes
// past an object that has been pushed or is at the robot now. The other controller gets no part shorter than the
// hand-over distance, unless that is the whole plan.
func (e *Executor) split(in *Input, pose geom.Pose) []part {
	plan, last := &e.order.Plan, len(e.toEnd)-1
	ours := e.squeezes(e.within(in, pose, e.closeGap()), 0)
	for _, push := range plan.Segments {
		var left []geom.Body
		for _, track := range push.Objects {
			left = append(left, geom.Place(e.outlineOf(in, push, track), track.Poses[len(track.Poses)-1]))
		}
		if push.IsPush() {
			ours = append(append(ours, e.padded(push.First, push.Last, e.settings.Handover)), e.squeezes(left, push.Last)...)
		}
	}
	if len(ours) == 0 {
		return []part{{stretch: stretch{0, last}}}
	}
	slices.SortFunc(ours, func(a, b stretch) int { return a.first - b.first })

	var parts []part
	reached := 0
	reach := func(to int, mine bool) {
		mine = mine || e.toEnd[reached]-e.toEnd[to] < e.settings.Handover
		if len(parts) > 0 && parts[len(parts)-1].ours == mine {
			parts[len(parts)-1].last = to
		} else {
			parts = append(parts, part{stretch: stretch{reached, to}, ours: mine})
		}
		reached = to
	}
	for _, s := range ours {
		reach(max(reached, s.first), false)
		reach(max(reached, s.last), true)
	}
	reach(last, false)
	return parts
}

// padded returns a stretch with the hand-over distance before it, and some metres after it. It lasts until the robot
// drives forward again.
func (e *Executor) padded(first, last int, after float64) stretch {
	poses, s := e.order.Plan.Poses, stretch{first, last}
	for s.first > 0 && e.toEnd[s.first]-e.toEnd[first] < e.settings.Handover {
		s.first--
	}
	for s.last+1 < len(poses) && (e.toEnd[last]-e.toEnd[s.last] < after || geom.Advance(poses[s.last], poses[s.last+1]) <= 0) {
		s.last++
	}
	return s
}

// squeezes returns the stretches, from one pose on, in which the robot is not clear of some bodies.
func (e *Executor) squeezes(bodies []geom.Body, from int) (found []stretch) {
	poses := e.order.Plan.Poses
	near := func(i int) bool {
		robot := geom.Place(e.footprint, poses[i])
		return slices.ContainsFunc(bodies, func(body geom.Body) bool { return !geom.Apart(robot, body, e.clearGap()) })
	}
	for i := from; i < len(poses) && len(bodies) > 0; i++ {
		if first := i; near(i) {
			for i+1 < len(poses) && near(i) {
				i++
			}
			found = append(found, e.padded(first, i, 0))
		}
	}
	return found
}

// yields moves on to the part that the robot is in, and reports whether that is the other controller's. We take over
// some way before its end, where that controller would begin to park.
func (e *Executor) yields(in *Input, pose geom.Pose) bool {
	for ; ; e.parts = e.parts[1:] {
		p, lastPart := e.parts[0], len(e.parts) == 1
		if p.ours {
			if lastPart || e.recovery.active() || e.course[e.at].step < p.last {
				return false
			}
			in.Returned = false // that was said of an earlier part
			continue
		}
		if end := e.course.first(p.last); end >= e.at {
			e.at += e.course[e.at : end+1].locate(pose)
		}
		on := &e.course[e.at]
		near := e.toEnd[min(on.step, p.last)]-e.toEnd[p.last] < parkingRun && on.off(pose) < maxJoin
		if lastPart || !in.Returned && !near {
			return true
		}
	}
}

// joinPart finds the way onto our part from wherever the robot has been left. It steers on if there is room to
// before the first contact, and otherwise turns toward the start of the approach.
func (e *Executor) joinPart(pose geom.Pose) {
	const roomPerOffset = 1.2 / maxCut
	e.parts[0].joined = true
	if e.course[e.at].looking {
		e.resume(pose)
	}
	from := e.at
	for from > 0 && e.course[from].left-e.course[e.at].left < maxJoin {
		from--
	}
	e.at = from + e.course[from:].locate(pose)
	off := e.course[e.at].off(pose)
	if off <= onPath || off > maxJoin {
		return
	}
	entry := e.at
	for entry+1 < len(e.course) && e.course[entry].phase == Transit && e.course[entry].motion == forward && e.course[e.at].left-e.course[entry].left < roomPerOffset*off {
		entry++
	}
	e.slack = off
	if e.course[e.at].left-e.course[entry].left >= roomPerOffset*off {
		return
	}
	if l := e.course[entry]; l.phase == Push && !l.contact {
		return // the object is on the bumper, where a turn would lose it
	}
	for entry > 0 && (e.course[entry].contact || e.course[entry].phase == Push) {
		entry--
	}
	l := e.course[entry]
	e.course, e.at = append(join(pose, l.from, l.step, e.settings.Robot.ReverseSpeed > 0), e.course[entry:]...), 0
	e.course.pace(&e.settings)
}
