package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// expand queues the ways on from a label. It returns the least estimate of a whole plan through one that has no moved
// object in its way, which is infinite if there is none.
func (r *round) expand(l *label) (free float64) {
	free = math.Inf(1)
	l.finished = true
	r.expansions++
	r.work++
	r.visit(l)
	if r.best != nil && l.total+l.time >= smoothingGain*r.best.cost {
		return free
	}
	if r.tryGoal(l) {
		return free
	}

	near := r.gather(l.layout, l.pose, geom.BoxAround(l.pose.Point(), r.step))
	primitives := r.cramped
	if l.roomy {
		primitives = r.roomy
	}
	if l.endsStroke() {
		primitives = slices.Concat(primitives, r.parting)
	}
	heading, hindered := geom.Heading(l.pose.Yaw), !l.roomy
	try := func(c *curve, end geom.Pose, cost float64) {
		next, unhindered := r.drive(l, near, c, end, cost)
		if next != nil && !l.layout.hasMoved(next.blocker) {
			free = min(free, next.total+next.time)
		}
		hindered = hindered || !unhindered && end.Point().Sub(l.pose.Point()).Dot(l.downhill) > 0.8*r.step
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
func (r *round) drive(from *label, near []obstacle, c *curve, end geom.Pose, cost float64) (next *label, unhindered bool) {
	l := from.child(end, link{*c, cost})
	var ok bool
	if l.outlook, ok = r.look(l.layout, end); !ok {
		return nil, false
	}
	if l.layout.spent && !l.layout.unleashed && l.layout.hasMoved(l.blocker) {
		return nil, true // the whole budget has gone on an object that is still in the way
	}
	l.roomy = r.canSpin(near, end.Point())
	if c[0].turn == 0 && c[0].distance*geom.Heading(end.Yaw).Dot(from.downhill) > 0 && (l.tight || !l.roomy) {
		l.lane = from.lane
	}
	key := r.keyOf(&l)
	if r.beaten(key, &l) {
		return nil, true
	}
	if _, ok = r.spare(near, end, math.Abs(c[0].distance)+math.Abs(c[1].distance)); !ok {
		return nil, false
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

// tryGoal finishes a plan with one curve to the exact goal, or to a way into it, if that is near and clear.
func (r *round) tryGoal(l *label) bool {
	near := func(pose geom.Pose, sizes float64) bool {
		return geom.Distance(l.pose.Point(), pose.Point()) <= sizes*r.size+r.reach
	}
	if l.layout.onGoal != noThing || !near(r.world.Goal, 3*finishSizes) {
		return false
	}
	land := func(way []knot) bool {
		first, ok := r.connect(l.layout, l.pose, way[0].pose, math.Inf(1))
		if ok {
			last := l.child(way[0].pose, first)
			for _, k := range way[1:] {
				last = r.keep(&last).child(k.pose, k.link)
			}
			r.consider(&last)
		}
		return ok
	}
	if near(r.world.Goal, finishSizes) && land([]knot{{pose: r.world.Goal}}) {
		return true
	}
	if !l.layout.landingsKnown {
		l.layout.landings, l.layout.landingsKnown = r.landings(l.layout), true
	}
	for _, way := range l.layout.landings {
		if near(way[0].pose, 1) && land(way) || near(way[len(way)/2].pose, 1) && land(way[len(way)/2:]) {
			return true
		}
	}
	return false
}
