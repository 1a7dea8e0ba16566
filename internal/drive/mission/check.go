package mission

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// What a plan forgives, in metres. A search keeps the whole margin and a check only a share of it,
// so that noise cannot fail a plan that has just been made.
const (
	keptShare = 0.2  // of the robot's margin
	unmoved   = 0.01 // an object this near to where the plan has it needs no look
	intrusion = 0.03 // by which a gap must have shrunk, where it was small as planned
	offStart  = 0.06 // an object may be displaced before its push
	offTrack  = 0.35 // and during it, where some drifting and turning is the rule and does no harm
	plainly   = 0.2  // a displacement that is no noise
)

// fault is why a plan no longer holds.
type fault struct {
	pose  int // the first that is affected
	why   string
	plain bool // noise cannot have caused it
}

// earlier returns the fault that the robot meets first. Either may be nil.
func earlier(a, b *fault) *fault {
	if a == nil || b != nil && b.pose < a.pose {
		return b
	}
	return a
}

// checker compares the rest of a plan with the world. The plan held in the world that it was made for,
// so only what differs from that is looked at.
type checker struct {
	plan      *held
	footprint *geom.Outline
	outlines  map[string]outlined

	walls     *floor.Map // the last map checked
	wallFault *fault
}

type outlined struct {
	shape   geom.Shape
	outline *geom.Outline
}

func newChecker(plan *held) checker {
	footprint, _ := floor.CheckRobot(plan.basis.Robot) // the search has accepted it
	return checker{plan: plan, footprint: footprint, outlines: map[string]outlined{}, walls: plan.basis.Map}
}

// check returns the first fault in the rest of the plan, or nil.
func (c *checker) check(scene *floor.Scene) *fault {
	h := c.plan
	if !reflect.DeepEqual(&scene.Robot, &h.basis.Robot) || scene.AllowUnknown != h.basis.AllowUnknown {
		return &fault{h.at, "the robot's settings have changed", true}
	}
	if scene.Map != c.walls || c.wallFault != nil && c.wallFault.pose < h.at {
		c.walls, c.wallFault = scene.Map, c.checkWalls(scene)
	}
	first := c.wallFault
	for i := range scene.Objects {
		first = earlier(first, c.checkObject(&scene.Objects[i]))
	}
	for _, segment := range h.Segments {
		for _, track := range segment.Objects {
			if segment.Last > h.at && !slices.ContainsFunc(scene.Objects, func(o floor.Object) bool { return o.ID == track.ID }) {
				first = earlier(first, &fault{max(segment.First, h.at), fmt.Sprintf("%q is gone", track.ID), true})
			}
		}
	}
	return first
}

func sameShape(a, b *geom.Shape) bool {
	return a.Radius == b.Radius && a.Length == b.Length && a.Width == b.Width && slices.Equal(a.Polygon, b.Polygon)
}

// outline returns an object's outline, or nil if it has none.
func (c *checker) outline(object *floor.Object) *geom.Outline {
	kept, found := c.outlines[object.ID]
	if !found || !sameShape(&kept.shape, &object.Shape) {
		kept.shape = object.Shape
		kept.outline, _ = geom.NewOutline(object.Shape)
		c.outlines[object.ID] = kept
	}
	return kept.outline
}

// displacement returns how far the outline of an object has moved between two sightings, at most.
func displacement(a, b *floor.Object) float64 {
	reach := math.Hypot(a.Shape.Length, a.Shape.Width) / 2
	resized := math.Abs(a.Shape.Radius-b.Shape.Radius) + math.Hypot(a.Shape.Length-b.Shape.Length, a.Shape.Width-b.Shape.Width)/2
	if len(a.Shape.Polygon) != len(b.Shape.Polygon) {
		return math.Inf(1)
	}
	for i, corner := range a.Shape.Polygon {
		reach, resized = max(reach, corner.Norm()), max(resized, geom.Distance(corner, b.Shape.Polygon[i]))
	}
	return geom.Distance(a.Pose.Point(), b.Pose.Point()) + reach*math.Abs(geom.Turn(a.Pose.Yaw, b.Pose.Yaw)) + resized
}

func (c *checker) checkObject(object *floor.Object) *fault {
	h := c.plan
	planned, known := h.expected(object.ID)
	moved := math.Inf(1)
	if known {
		moved = displacement(object, &planned)
	}
	until, first := h.last(), (*fault)(nil)
	if i := slices.IndexFunc(h.loads[object.ID], func(p push) bool { return p.last > h.at }); i >= 0 {
		next := h.loads[object.ID][i]
		switch until = next.first; {
		case object.Fixed:
			return &fault{max(next.first, h.at), fmt.Sprintf("%q cannot be pushed", object.ID), true}
		case next.first <= h.at:
			return c.checkPush(object, planned, next)
		case moved > offStart:
			first = &fault{next.first, fmt.Sprintf("%q has moved", object.ID), moved > plainly}
		}
		for until > h.at && h.marks[next.first].metres-h.marks[until].metres < offStart {
			until-- // it may be met a little early
		}
	}
	if moved <= unmoved {
		return first
	}
	if pose, found := c.firstCollision(object, planned, known, until); found {
		return earlier(&fault{pose, fmt.Sprintf("%q is in the way", object.ID), moved > plainly}, first)
	}
	return first
}

// checkPush checks an object that is being pushed. Detections come late, so it may lag along its track.
func (c *checker) checkPush(object *floor.Object, planned floor.Object, p push) *fault {
	const lag, lead = 3, 2 // steps
	k, least := c.plan.at-p.first, math.Inf(1)
	for i := max(0, k-lag); i < min(k+lead, len(p.track)-1); i++ {
		for _, share := range [...]float64{0, 0.25, 0.5, 0.75, 1} {
			planned.Pose = geom.Between(p.track[i], p.track[i+1], share)
			least = min(least, displacement(object, &planned))
		}
	}
	if least > offTrack {
		return &fault{c.plan.at, fmt.Sprintf("%q has left its track", object.ID), least > offTrack+plainly}
	}
	return nil
}

// firstCollision returns the first pose, up to a limit, at which the robot or what it pushes comes too near to an object.
func (c *checker) firstCollision(object *floor.Object, planned floor.Object, known bool, until int) (int, bool) {
	h, outline := c.plan, c.outline(object)
	if outline == nil {
		return h.at, true
	}
	body := geom.Place(outline, object.Pose)
	tooNear := func(mover geom.Body, keep float64) bool {
		if geom.Apart(mover, body, keep) {
			return false
		}
		plannedOutline, err := geom.NewOutline(planned.Shape)
		return !known || err != nil || geom.Gap(mover, body) < geom.Gap(mover, geom.Place(plannedOutline, planned.Pose))-intrusion
	}
	first, keep := until+1, keptShare*h.basis.Robot.Margin
	for i := min(h.at+1, h.last()); i < first; i++ {
		room := geom.Distance(h.Poses[i].Point(), object.Pose.Point()) - c.footprint.Reach - outline.Reach - keep
		if room <= 0 && tooNear(geom.Place(c.footprint, h.Poses[i]), keep) {
			first = i
		}
		for far := h.marks[i].metres + room; i+1 < first && h.marks[i+1].metres < far; {
			i++
		}
	}
	c.eachLoad(func(id string, pose int, load geom.Body) {
		if id != object.ID && pose < first && tooNear(load, 0) {
			first = pose
		}
	})
	return first, first <= until
}

// eachLoad visits every pushed object at every pose of its pushes that is still ahead.
func (c *checker) eachLoad(visit func(id string, pose int, load geom.Body)) {
	h := c.plan
	for _, segment := range h.Segments {
		for _, track := range segment.Objects {
			object := h.known[track.ID]
			outline := c.outline(&object)
			for i := max(segment.First, h.at) + 1; i <= segment.Last && outline != nil; i++ {
				visit(track.ID, i, geom.Place(outline, track.Poses[i-segment.First]))
			}
		}
	}
}

// checkWalls looks for walls that have come nearer to the rest of the plan than they were.
func (c *checker) checkWalls(scene *floor.Scene) *fault {
	h := c.plan
	now, err := floor.Survey(*scene)
	if err != nil {
		return &fault{h.at, err.Error(), true}
	}
	var then *floor.World // surveyed only when in doubt
	gap := func(world *floor.World, body geom.Body, isRobot bool, limit float64) float64 {
		walls := world.ObjectWalls
		if isRobot {
			walls = world.Walls
		}
		return walls.Gap(geom.Place(body.Outline, geom.Relative(world.Origin, body.Pose)), limit)
	}
	tooNear := func(body geom.Body, isRobot bool, keep float64) bool {
		room := gap(now, body, isRobot, keep+floor.Slack)
		if room >= keep {
			return false
		}
		if then == nil {
			then, _ = floor.Survey(h.basis) // the search has accepted it
		}
		return room < gap(then, body, isRobot, keep+unmoved)-unmoved/2
	}
	first := h.last() + 1
	for i := min(h.at+1, h.last()); i < first; i++ {
		if tooNear(geom.Place(c.footprint, h.Poses[i]), true, keptShare*scene.Robot.Margin) {
			first = i
		}
	}
	c.eachLoad(func(_ string, pose int, load geom.Body) {
		if pose < first && tooNear(load, false, 0) {
			first = pose
		}
	})
	if first > h.last() {
		return nil
	}
	return &fault{first, "the map shows a wall in the way", true}
}
