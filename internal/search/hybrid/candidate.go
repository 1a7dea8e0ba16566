package hybrid

import (
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// candidate is a finished plan.
type candidate struct {
	plan    route.Plan
	cost    float64
	layouts []*layout // the one that holds at each pose; needed only for its trial
}

// consider smooths the way to a label at the goal and puts it on trial. A sound plan ends the round.
// A shaky one is kept while the round looks a little longer for another way to push.
func (r *round) consider(last *label) {
	c := r.assemble(last)
	failed, firstFailure := r.try(c)
	c.cost += shakyCost * failed
	c.plan.Delicate = failed > 0 || r.limits.stopped && c.plan.PushDistance > 0
	if r.best == nil || c.cost < r.best.cost {
		r.best = c
	}
	if r.done = failed == 0; r.done {
		return
	}
	r.deadline = min(r.deadline, r.work+r.patience)
	r.work += trialWork
	r.blame(c.layouts[firstFailure])
}

// blame closes the ways through the stroke at which a trial failed. An object has begun to go astray before it
// jams, so the last strokes before that one go too, or the search would only try other endings of the same push.
func (r *round) blame(failing *layout) {
	astray := failing
	for k := 0; k < blamedStrokes && astray.stroke.runUp == 0 && astray.parent != r.start; k++ {
		astray = astray.parent
	}
	astray.shaky = true
	for _, l := range r.layouts {
		l.shaky = l.shaky || l.parent.shaky
	}
	for _, thing := range failing.stroke.things {
		p := r.agenda.partFor(thing)
		p.fatigue, p.cleared = p.fatigue/2, false
	}
}

func (r *round) assemble(last *label) *candidate {
	var labels []*label
	for l := last; l.parent != nil; l = l.parent {
		labels = append(labels, l)
	}
	slices.Reverse(labels)

	c := &candidate{layouts: []*layout{r.start}}
	builder := route.NewBuilder(r.world.Start)
	knots := []knot{{pose: r.world.Start}}
	for _, l := range labels {
		if !l.endsStroke() {
			knots = append(knots, knot{l.pose, l.link})
			continue
		}
		r.addStretch(c, builder, l.parent.layout, knots)
		r.addStroke(c, builder, l.layout)
		c.cost += l.cost
		knots = append(knots[:0], knot{pose: l.pose})
	}
	r.addStretch(c, builder, last.layout, knots)
	c.plan = builder.Plan(*r.robot)
	return c
}

func (r *round) addStretch(c *candidate, builder *route.Builder, l *layout, knots []knot) {
	var poses []geom.Pose
	for _, k := range r.smooth(l, knots)[1:] {
		poses = append(poses[:0], builder.Pose())
		for _, m := range k.curve {
			poses = m.integrate(poses, poses[len(poses)-1], route.MaxStep)
		}
		poses[len(poses)-1] = k.pose
		for _, pose := range poses[1:] {
			builder.Step(pose)
			c.layouts = append(c.layouts, l)
		}
		c.cost += k.cost
	}
}

func (r *round) addStroke(c *candidate, builder *route.Builder, l *layout) {
	st := &l.stroke
	shifts := make([]route.Shift, len(st.things))
	for k, thing := range st.things {
		shifts[k] = route.Shift{ID: r.world.Things[thing].ID, To: r.bodyIn(l.parent, thing).Pose}
	}
	for i, pose := range st.poses {
		c.layouts = append(c.layouts, l)
		if i < st.runUp {
			builder.Step(pose)
			continue
		}
		for k := range shifts {
			shifts[k].From, shifts[k].To = shifts[k].To, st.tracks[k][i-st.runUp]
		}
		builder.Step(pose, shifts...)
	}
}
