package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// expand queues the ways on from a label, and reports whether one of them has no moved object in its way.
func (r *round) expand(l *label) (free bool) {
	l.finished = true
	r.expansions++
	r.work++
	if r.best != nil && l.total+l.time/guideExcess >= r.best.cost {
		return false
	}
	if r.tryGoal(l) {
		return true
	}

	near := r.gather(l.layout, l.pose, geom.BoxAround(l.pose.Point(), r.step))
	primitives := r.cramped
	if l.roomy {
		primitives = r.roomy
	}
	heading, hindered := geom.Heading(l.pose.Yaw), !l.roomy
	try := func(c *curve, end geom.Pose, cost float64) {
		next, clear := r.drive(l, near, c, end, cost)
		free = free || next != nil && !l.layout.hasMoved(next.blocker)
		hindered = hindered || !clear && end.Point().Sub(l.pose.Point()).Dot(l.downhill) > 0.8*r.step
	}
	for i := range primitives {
		p := &primitives[i]
		try(&p.curve, geom.At(l.pose.Point().Add(geom.Rotate(p.end.Point(), heading)), geom.Wrap(l.pose.Yaw+p.end.Yaw)), p.cost)
	}
	if l.roomy && !r.options.PaperPreset {
		// Facing straight downhill finds the gaps that lie between the fixed turns.
		turn := move{turn: math.Atan2(heading.Cross(l.downhill), heading.Dot(l.downhill))}
		c := curve{turn, {distance: r.step}}
		try(&c, c[1].after(turn.after(l.pose)), c.cost(r.robot))
	}

	if hindered || l.lane != 0 {
		r.thread(l)
	}
	if r.options.MaxPush-l.pushed >= shortestStroke && !l.endsStroke() {
		r.offerPushes(l)
	}
	return free
}

// drive queues the label at the end of a curve, unless its cell has a better one. It reports whether nothing was seen in the way.
func (r *round) drive(from *label, near []obstacle, c *curve, end geom.Pose, cost float64) (next *label, clear bool) {
	spare, ok := r.spare(near, end, math.Abs(c[0].distance)+math.Abs(c[1].distance))
	if !ok {
		return nil, false
	}
	l := from.child(end, link{*c, cost})
	if l.outlook, ok = r.look(l.layout, end); !ok {
		return nil, true
	}
	l.roomy = r.canSpin(near, end.Point())
	if c[0].turn == 0 && spare < r.comfort {
		l.lane = from.lane
	}
	key := r.keyOf(&l, spare)
	if r.beaten(key, &l) {
		return nil, true
	}
	crowding, ok := r.sweep(near, from.pose, c, math.Inf(1))
	if !ok {
		return nil, false
	}
	l.cost, l.total = l.cost+crowding, l.total+crowding
	if r.beaten(key, &l) {
		return nil, true
	}
	next = r.claim(key, &l)
	r.queue(next)
	return next, true
}

// tryGoal finishes a plan with one curve to the exact goal, if that is near and the way is clear.
func (r *round) tryGoal(l *label) bool {
	goal := r.world.Goal
	distance := geom.Distance(l.pose.Point(), goal.Point())
	if distance > finishSizes*r.size+r.reach || !r.standsClear(l.layout, goal) {
		return false
	}
	finish, ok := r.connect(l.layout, l.pose, goal, math.Inf(1))
	if ok {
		last := l.child(goal, finish)
		r.consider(&last)
	}
	return ok
}
