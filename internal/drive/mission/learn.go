package mission

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// learn draws the lesson from a push that has stalled. An object that has moved before is not too heavy, but has
// jammed. That may be on a corner, so it gets a second try. Then something that it hides is taken to be behind it.
func (t *trip) learn(now time.Time, id string, budged bool) {
	switch t.jams[id]++; {
	case t.jams[id] == 1 && !budged, t.jams[id] > 2:
		t.objects.Learn(id)
	case t.jams[id] == 2:
		t.noteHidden(now, id)
	}
}

// noteHidden puts a row of marks along the far side of the object that the robot pushes.
func (t *trip) noteHidden(now time.Time, id string) {
	const spacing, gap = 0.05, 0.04 // metres between the marks, and from the object
	objects, _ := t.objects.Objects()
	i := slices.IndexFunc(objects, func(o track.Object) bool { return o.ID == id })
	if i < 0 {
		return
	}
	body, err := geom.NewBody(objects[i].Shape, objects[i].Pose)
	if err != nil {
		return
	}
	axes, reach := geom.At(body.Pose.Point(), t.plan.Poses[t.plan.at].Yaw), body.Outline.Core
	for side := -reach; side <= reach; side += max(spacing, reach/10) {
		p := geom.Compose(axes, geom.Pose{Y: side}).Point()
		for body.Distance(p) < gap {
			p = p.Add(geom.Heading(axes.Yaw).Scale(gap / 4))
		}
		t.obstacles = append(t.obstacles, perceive.Mark{Point: p, Inspected: now})
	}
}

// noteObstacle remembers what has stopped the follower, unless the planner's own scan shows it or it may be pushed.
func (t *trip) noteObstacle(now time.Time, world *perceive.Snapshot, p geom.Point) {
	const radius, count = 0.1, 12 // all that is known of it is one return, so it is taken for a small disc
	if world.Scanned || p == (geom.Point{}) || !(geom.Distance(p, world.Start.Point()) < geom.MaxSize) {
		return
	}
	for _, object := range world.Objects {
		if body, err := geom.NewBody(object.Shape, object.Pose); err == nil && !object.Fixed && body.Distance(p) < radius {
			return
		}
	}
	centre := p.Add(geom.Heading(geom.Bearing(world.Start.Point(), p)).Scale(radius / 2))
	for k := range count {
		t.obstacles = append(t.obstacles, perceive.Mark{Point: centre.Add(geom.Heading(2 * math.Pi * float64(k) / count).Scale(radius)), Inspected: now})
	}
}
