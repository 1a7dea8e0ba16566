package follow

import (
	"fmt"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

const (
	watchRange = 0.7  // metres from a load within which nothing else may move
	watchEvery = 0.05 // metres of pushing between the scans that later ones are compared with
	watchKept  = 6    // of those scans; over more, the pose would drift too far
	movedBy    = 0.03 // metres that the laser must see past a return's place, on every side
	movedRun   = 3    // neighbouring returns, about 4 cm apart, that must all have left
	nudgeRange = 0.2  // metres within which a thing that was pushed stays when the robot stops

	// standTime is how long the robot stands when something has moved, in which a passer-by leaves.
	standTime = time.Second
)

// contact is what has been seen of the objects of the next push, and of their surroundings.
type contact struct {
	objects []met

	watched   [][]watched // the returns near the loads in some scans, the oldest first
	watchedAt geom.Point  // the robot's place at the newest

	moved      geom.Point // where something else has moved, if movedSince is set
	movedSince time.Time
}

// met is an object that the robot has begun to push.
type met struct {
	id   string
	from geom.Point // where it was seen then or, if it was not, where the robot was
	seen bool
}

// watched is a return, by the robot's pose and by its odometry. Each can be off in ways that the other is not.
type watched struct {
	inPlan, inSpace geom.Point
}

// meet notes where the objects are whose push begins.
func (c *contact) meet(in *Input, id string) {
	if slices.ContainsFunc(c.objects, func(m met) bool { return m.id == id }) {
		return
	}
	if object := find(in.Objects, id); object != nil {
		c.objects = append(c.objects, met{id, object.Pose.Point(), true})
	} else {
		c.objects = append(c.objects, met{id, in.Pose.Point(), false})
	}
}

// budged reports whether an object has been seen to move since its push began. Where none is reported, the robot
// that pushes it must have.
func (c *contact) budged(id string, objects []floor.Object, robot geom.Point) bool {
	i := slices.IndexFunc(c.objects, func(m met) bool { return m.id == id })
	if i < 0 {
		return false
	}
	if !c.objects[i].seen {
		return geom.Distance(c.objects[i].from, robot) > underWay
	}
	object := find(objects, id)
	return object != nil && geom.Distance(c.objects[i].from, object.Pose.Point()) > underWay
}

// disturbs stops a push when anything but its own objects moves near them. If that then stays where it has got to,
// the load has pushed it, and the plan is given up.
func (e *Executor) disturbs(in *Input, pose geom.Pose, loads []geom.Body) bool {
	c, l := &e.contact, &e.course[e.at]
	if l.phase != Push {
		c.objects = nil
		if geom.Distance(c.watchedAt, pose.Point()) > 2*watchEvery { // until then, a new plan may go on with the same push
			*c = contact{}
		}
		return false
	}
	c.meet(in, e.latestLoad(l.step))
	if in.space == nil {
		return false
	}
	if c.movedSince.IsZero() {
		c.findMoved(in)
	}
	switch {
	case c.movedSince.IsZero():
		c.watch(in, pose, loads)
		return false
	case in.Now.Sub(c.movedSince) < standTime:
		e.wait(Blocked, fmt.Sprintf("something moves beside the pushed object, at (%.2f, %.2f)", c.moved.X, c.moved.Y))
		return true
	case slices.ContainsFunc(in.Scan, func(p geom.Point) bool { return geom.Distance(p, c.moved) < nudgeRange && !Covers(loads, p) }):
		e.progress.Obstacle = c.moved
		e.giveUp(Slipped, fmt.Sprintf("%q has moved something else, at (%.2f, %.2f)", e.progress.Object, c.moved.X, c.moved.Y))
		*c = contact{}
		return true
	}
	*c = contact{objects: c.objects}
	return false
}

// watch keeps the returns ahead of the robot that are near a load, and plainly not from it.
func (c *contact) watch(in *Input, pose geom.Pose, loads []geom.Body) {
	if len(c.watched) > 0 && geom.Distance(c.watchedAt, pose.Point()) < watchEvery {
		return
	}
	var returns []watched
	toSpace := geom.Inverse(in.spaceFrame)
	within := func(p geom.Point, gap float64) bool {
		return slices.ContainsFunc(loads, func(load geom.Body) bool { return load.Distance(p) < gap })
	}
	for _, p := range in.Scan {
		ahead := p.Sub(pose.Point()).Dot(geom.Heading(pose.Yaw)) > 0
		if ahead && within(p, watchRange) && !within(p, LoadMargin+movedBy) {
			returns = append(returns, watched{p, geom.Apply(toSpace, p)})
		}
	}
	c.watched = append(c.watched[max(0, len(c.watched)+1-watchKept):], returns)
	c.watchedAt = pose.Point()
}

func (c *contact) findMoved(in *Input) {
	toSpace := geom.Inverse(in.spaceFrame)
	for _, returns := range c.watched {
		run := 0
		for _, r := range returns {
			run++
			if !in.space.Vacated(r.inSpace, movedBy) || !in.space.Vacated(geom.Apply(toSpace, r.inPlan), movedBy) {
				run = 0
			}
			if run == movedRun {
				c.moved, c.movedSince = r.inPlan, in.Now
				return
			}
		}
	}
}
