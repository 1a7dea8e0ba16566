package mission

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// learn draws the lesson from a report with which the controller gives a plan up.
func (t *trip) learn(now time.Time, report follow.Progress) {
	located := report.Obstacle != geom.Point{} && geom.Distance(report.Obstacle, t.plan.Poses[t.plan.at].Point()) < geom.MaxSize
	switch {
	case report.State == follow.Stalled && report.Object != "":
		t.learnStall(now, report.Object, report.Budged)
	case report.State == follow.Stalled && located:
		t.felt, t.feltWhy = append(t.felt, t.alongBumper(now, report.Obstacle)...), "; "+report.Reason
	case report.State == follow.Slipped && located && !t.mayPushAt(report.Obstacle):
		t.felt, t.feltWhy = append(t.felt, t.behind(now, report.Object)...), "; "+report.Reason
	}
}

// mayPushAt reports whether a return is from an object that may be pushed. The next plan then takes that along, or avoids it.
func (t *trip) mayPushAt(p geom.Point) bool {
	object, known := t.objects.Find(t.objects.At(p))
	return known && object.Status.Pushable()
}

// learnStall is for a push. An object that has moved before is not too heavy, but has jammed. That may be on a corner,
// so it gets a second try. Then something that it hides is taken to be behind it.
func (t *trip) learnStall(now time.Time, id string, budged bool) {
	t.jams[id]++
	switch {
	case t.jams[id] == 1 && !budged, t.jams[id] > 2:
		t.objects.Learn(id)
	case t.jams[id] == 2:
		t.obstacles = append(t.obstacles, t.behind(now, id)...)
	}
}

// alongBumper returns marks for something that has stopped the robot, the middle of whose edge was at a point.
// It may have touched anywhere along that edge, and is unlikely to end just where the robot does.
func (t *trip) alongBumper(now time.Time, middle geom.Point) (marks []perceive.Mark) {
	const overhang = 0.07 // metres, twice on each side
	footprint, err := geom.NewOutline(t.plan.robot.Shape)
	if err != nil {
		return nil
	}
	robot := t.plan.Poses[t.plan.at]
	edge := follow.Edge(footprint, middle.Sub(robot.Point()).Dot(geom.Heading(robot.Yaw)) < 0)
	centre, right, left := edge[len(edge)/2], edge[0], edge[len(edge)-1]
	for _, by := range [...]float64{overhang, 2 * overhang} {
		edge = append(edge, right.Sub(geom.Point{Y: by}), left.Add(geom.Point{Y: by}))
	}
	for _, p := range edge {
		marks = append(marks, perceive.Mark{Point: geom.Apply(geom.At(middle, robot.Yaw), p.Sub(centre)), Inspected: now})
	}
	return marks
}

// behind returns a row of marks along the far side of the object that the robot pushes.
func (t *trip) behind(now time.Time, id string) (marks []perceive.Mark) {
	const spacing, gap = 0.05, 0.04 // metres between the marks, and from the object
	objects, _ := t.objects.Objects()
	i := slices.IndexFunc(objects, func(o track.Object) bool { return o.ID == id })
	if i < 0 {
		return nil
	}
	body, err := geom.NewBody(objects[i].Shape, objects[i].Pose)
	if err != nil {
		return nil
	}
	axes, reach := geom.At(body.Pose.Point(), t.plan.Poses[t.plan.at].Yaw), body.Outline.Core
	for side := -reach; side <= reach; side += max(spacing, reach/10) {
		p := geom.Compose(axes, geom.Pose{Y: side}).Point()
		for body.Distance(p) < gap {
			p = p.Add(geom.Heading(axes.Yaw).Scale(gap / 4))
		}
		marks = append(marks, perceive.Mark{Point: p, Inspected: now})
	}
	return marks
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
