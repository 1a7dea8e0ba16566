package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// push makes one stroke after a straight run-up, or half a stroke if the whole will not go. From its end the robot
// both drives off and, later, pushes on.
func (r *round) push(t task, runUp, cost float64, p *part) {
	from, m := t.from, r.shortened(t.from, runUp, t.stroke)
	l, ok := r.simulate(from, runUp, m)
	if !ok {
		m = m.part(0.5)
		l, ok = r.simulate(from, runUp, m)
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
	l.layout.spent = r.options.MaxPush-l.pushed < shortestStroke
	r.mend(l.layout, l.pose)
	l.layout.unleashed = r.settings == thorough && r.breaches(l.layout)
	pushing := r.claim(key, &l)
	estimate := l.time
	r.place(pushing)
	free := r.expand(pushing)
	pushing.time = estimate
	p.cleared = p.cleared || !math.IsInf(free, 1)
	if m == t.stroke && !r.done && !l.layout.shaky && !l.layout.spent {
		r.offerStrokes(t, pushing, p, gain, free)
	}
}

// offerStrokes queues the ways to push on. They take over the priority of the stroke before: pushing is slow, so by
// its cost a long push would sink below every other attempt before it had achieved anything.
func (r *round) offerStrokes(t task, l *label, p *part, gain, free float64) {
	if t.stroke.turn != 0 {
		*t.steered++
	}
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
		onward := task{kind: pushingOn, from: l, thing: t.thing, stroke: next, steered: t.steered, free: free, priority: priority + delay}
		if next.turn == 0 && !math.IsInf(free, 1) && (t.kind != pushingOn || free < t.free) {
			// The way has only just opened. More room often pays, so look before the robot squeezes through.
			r.push(onward, 0, 0, p)
		} else {
			// Steering branches without end, and must not keep the other contacts waiting.
			r.schedule(p, onward.priority+r.fatigue*float64(*t.steered), onward)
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
	if r.seal == nil && (r.work > sealWork || r.settings == thorough) {
		r.seal = r.findSeal()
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
