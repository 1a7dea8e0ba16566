package repair

import (
	"maps"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// In metres and radians.
const (
	leastShift, leastTurn = 0.015, 0.05 // of an object, below which its push stays as it is
	mostShift, mostTurn   = 0.25, 0.4   // and above which that may no longer be the right push

	approach   = 0.3  // before a push, which moves with its object as one
	blend      = 0.8  // over which a path that has been moved rejoins the old one,
	leastBlend = 0.25 // and at least
	committed  = 0.1  // before a contact, from where it is the executor's steering that centres the push
	mostStep   = 0.06 // by which the path may move from under the robot
)

// anchorPushes moves the next push of each object to where that now stands.
func (r *Route) anchorPushes(w *world) *Fault {
	met := map[string]bool{}
	for i, push := range r.Segments {
		if !push.IsPush() || push.Last <= w.at {
			continue
		}
		next := true
		for _, track := range push.Objects {
			switch thing, known := w.pushed[track.ID]; {
			case !known:
				return faultOf(max(push.First, w.at), track.ID, "is gone, or may no longer be pushed", true)
			case w.Things[thing].Fixed:
				return faultOf(max(push.First, w.at), track.ID, "cannot be pushed", true)
			}
			next, met[track.ID] = next && !met[track.ID], true
		}
		swings, fault := checkHinge(w, push)
		if !swings && fault == nil && next && w.at < push.First {
			fault = r.anchor(w, i)
		}
		if fault != nil {
			return fault
		}
	}
	return nil
}

// checkHinge reports whether a push is that of a door, and faults one whose object has turned out to move otherwise.
// The way through a door is tied to its frame, however far the leaf has turned.
func checkHinge(w *world, push route.Segment) (swings bool, _ *Fault) {
	id, at := push.Objects[0].ID, max(push.First, w.at)
	pivot, planned := route.PivotOf(push.Objects[0])
	switch hinged := w.Things[w.pushed[id]].Hinge != nil; {
	case hinged && !planned && push.First > w.at:
		return true, faultOf(at, id, "has turned out to be a door", true)
	case hinged && planned && geom.Distance(pivot, floor.Leaf{Body: w.body(w.pushed[id])}.Pivot()) > mostShift:
		return true, faultOf(at, id, "is hinged on its other side", true)
	case !hinged && planned:
		return false, faultOf(at, id, "has turned out to be no door", true)
	default:
		return hinged, nil
	}
}

// anchor moves a push so that it begins square to its object and centred on it. It turns back toward its planned
// direction on the way, and ends as far on as it did.
func (r *Route) anchor(w *world, segment int) *Fault {
	push := r.Segments[segment]
	contact := r.Poses[push.First]
	first := 0 // of a row of objects, the one that the robot touches
	for k, track := range push.Objects {
		if geom.Distance(track.Poses[0].Point(), contact.Point()) < geom.Distance(push.Objects[first].Poses[0].Point(), contact.Point()) {
			first = k
		}
	}
	id, planned := push.Objects[first].ID, push.Objects[first].Poses[0]
	object := w.body(w.pushed[id])
	expected, err := geom.NewBody(r.shapes[id], planned)
	if err != nil {
		return faultOf(push.First, id, "has no outline", true)
	}

	shift, turn := object.Pose.Point().Sub(planned.Point()), 0.0
	switch shape := w.scene.Objects[w.pushed[id]].Shape; {
	case shape.Length > 0 && expected.Outline.Round():
		turn = math.Remainder(object.Pose.Yaw-contact.Yaw, math.Pi/2)
	case shape.Length > 0:
		turn = math.Remainder(object.Pose.Yaw-planned.Yaw, math.Pi/2)
	case len(shape.Polygon) > 0:
		turn = geom.Turn(planned.Yaw, object.Pose.Yaw)
	}
	heading := geom.Heading(contact.Yaw)
	rigid := func(p geom.Point) geom.Point {
		return object.Pose.Point().Add(geom.Rotate(p.Sub(planned.Point()), geom.Heading(turn))).Sub(p)
	}
	// The estimate of the size changes too, so the contact is found anew.
	moved := geom.At(contact.Point().Add(rigid(contact.Point())), contact.Yaw+turn)
	closing := geom.Gap(w.RobotAt(moved), object) - geom.Gap(w.RobotAt(contact), expected)
	slide := geom.Heading(moved.Yaw).Scale(closing)
	atContact := rigid(contact.Point()).Add(slide)

	length, late := r.Metres[push.Last]-r.Metres[push.First], heading.Dot(atContact)
	others := 0.0
	for _, track := range push.Objects {
		others = max(others, geom.Distance(track.Poses[0].Point(), w.scene.Objects[w.pushed[track.ID]].Pose.Point()))
	}
	switch aside := math.Abs(heading.Cross(shift)); {
	case max(aside, math.Abs(late), others/1.5) > mostShift || math.Abs(turn) > mostTurn:
		return faultOf(push.First, id, "has moved", true)
	case r.Metres[push.First]-r.Metres[w.at] < committed+route.MaxStep && aside < mostShift/2,
		max(atContact.Norm(), others) < leastShift && math.Abs(turn) < leastTurn:
		return nil
	}

	offsets := make([]geom.Point, len(r.Poses))
	begins := push.First
	for begins > 0 && r.Metres[push.First]-r.Metres[begins-1] <= approach && !r.pushesAt(begins-1) {
		begins--
	}
	aside := shift.Sub(heading.Scale(heading.Dot(shift)))
	for i := begins; i <= push.Last; i++ {
		run := max(0, r.Metres[i]-r.Metres[push.First])
		square, offset := fade(run/max(length, 1)), rigid(r.Poses[i].Point()).Add(slide)
		along := heading.Dot(offset)
		offsets[i] = offset.Sub(heading.Scale(along)).Scale(square).Add(aside.Scale(1 - square)).
			Add(heading.Scale(along * (1 - run/max(length, 2*math.Abs(late), leastShift))))
	}
	r.blendBack(offsets, begins, w.at)
	r.blendOn(offsets, push.Last)
	before := *r
	if offsets[w.at].Norm() > mostStep+math.Abs(heading.Dot(offsets[w.at])) || !r.displace(offsets) {
		return faultOf(push.First, id, "has moved", false)
	}
	r.retrack(w, &before, segment, first)
	return nil
}

// retrack gives a push that has been moved the tracks of its objects as they now stand. The first goes with the robot.
func (r *Route) retrack(w *world, before *Route, segment, first int) {
	r.Segments, r.shapes = slices.Clone(r.Segments), maps.Clone(r.shapes)
	push := &r.Segments[segment]
	push.Objects = slices.Clone(push.Objects)
	for k, track := range push.Objects {
		object, poses := w.scene.Objects[w.pushed[track.ID]], slices.Clone(track.Poses)
		for i := range poses {
			if k == first {
				poses[i] = geom.Compose(r.Poses[push.First+i], geom.Relative(before.Poses[push.First+i], poses[i]))
			}
		}
		correction := geom.Relative(poses[0], object.Pose)
		for i := range poses {
			poses[i] = geom.Compose(poses[i], correction)
		}
		push.Objects[k].Poses, r.shapes[track.ID] = poses, object.Shape
	}
}

// leavePush moves the path after a push to where the robot is, since steering the object has taken it off the line.
func (r *Route) leavePush(w *world) {
	for _, push := range r.Segments {
		if !push.IsPush() || push.Last > w.at || push.Last <= r.settled {
			continue
		}
		r.settled = push.Last
		aside := geom.Relative(r.Poses[w.at], w.scene.Start).Y
		if math.Abs(aside) < leastShift || r.Metres[w.at]-r.Metres[push.Last] > approach || r.pushesAt(w.at+1) {
			continue
		}
		offsets := make([]geom.Point, len(r.Poses))
		for i := 0; i <= w.at; i++ {
			offsets[i] = geom.Heading(r.Poses[w.at].Yaw + math.Pi/2).Scale(aside)
		}
		r.blendOn(offsets, w.at)
		r.displace(offsets) // if it cannot be, the executor steers back
	}
}

func (r *Route) pushesAt(pose int) bool {
	return slices.ContainsFunc(r.Segments, func(s route.Segment) bool { return s.IsPush() && s.First <= pose && pose <= s.Last })
}

// blendBack lets the offset of a pose fade out backward, before the robot or an earlier push if there is room.
func (r *Route) blendBack(offsets []geom.Point, from, robot int) {
	stop := from
	for stop > robot && !r.pushesAt(stop-1) {
		stop--
	}
	over := max(leastBlend, min(blend, r.Metres[from]-r.Metres[stop]))
	for i := from - 1; i >= 0; i-- {
		offsets[i] = offsets[from].Scale(fade((r.Metres[from] - r.Metres[i]) / over))
	}
}

// blendOn lets it fade out forward, before the next push or the goal.
func (r *Route) blendOn(offsets []geom.Point, from int) {
	stop := from
	for stop+1 < len(r.Poses) && !r.pushesAt(stop+1) {
		stop++
	}
	over := max(leastBlend, min(blend, r.Metres[stop]-r.Metres[from]))
	for i := from + 1; i < len(r.Poses); i++ {
		offsets[i] = offsets[from].Scale(fade((r.Metres[i] - r.Metres[from]) / over))
	}
}
