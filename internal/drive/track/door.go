package track

import (
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

const (
	widestSwing = math.Pi/2 + 0.1 // radians that a door is taken to open
	plainlyAjar = 0.15            // radians from which it shows to which side it does
)

// door is a track's leaf, and what is known of its doorway.
type door struct {
	fit.Leaf
	shut  float64 // its heading from the pivot, when it is
	width float64 // of the doorway
	way   float64 // 1 if it opens anticlockwise, and otherwise -1

	told *floor.Hinge // by its source, with shut for the heading that it then had
	ajar bool         // it has been seen so. Until then it may be hinged at its other end.

	// Until it has been seen to swing from the heading at which it was found, it may be a box that fills the doorway.
	first float64
	swung bool
	asBox fit.Estimate
}

func (d *door) opening() float64 { return geom.Turn(d.shut, d.Pivot().Yaw) }

// hinge is nil for nil. Only a push can tell whether a door is latched or has a closer.
func (d *door) hinge() *floor.Hinge {
	const nearlyNothing = 0.001 // radians; none would mean that it is latched
	switch {
	case d == nil:
		return nil
	case d.told != nil:
		return floor.HingeAfter(d.told, geom.Pose{Yaw: d.shut}, d.Pivot())
	}
	return &floor.Hinge{Opens: d.way * max(nearlyNothing, widestSwing-d.way*d.opening())}
}

// mirrored returns the door, shut, with its hinge on the other side of the doorway.
func (d *door) mirrored() *door {
	other := *d
	pivot := geom.Compose(geom.At(d.Pivot().Point(), d.shut), geom.Pose{X: d.Length, Yaw: math.Pi})
	other.Leaf, other.shut = fit.NewLeaf(pivot, d.Length, d.Thickness), pivot.Yaw
	return &other
}

// toldDoor returns the door of an object that has a hinge, and otherwise nil.
func toldDoor(object floor.Object) *door {
	if object.Hinge == nil {
		return nil
	}
	length := object.Shape.Length
	leaf := fit.NewLeaf(geom.Compose(object.Pose, geom.Pose{X: -length / 2}), length, object.Shape.Width)
	return &door{Leaf: leaf, shut: object.Pose.Yaw, width: length, told: object.Hinge, ajar: true, swung: true}
}

// swingTo turns a track's leaf to a heading.
func (t *track) swingTo(yaw float64) {
	t.door.Place(geom.At(t.door.Pivot().Point(), yaw))
	t.set(t.door.Estimate())
}

// findDoor makes a track a door once some views in a row have shown a leaf. It stays the same track, with the same permission.
func (t *Tracker) findDoor(k *track, s Sweep, view *fit.View) {
	if k.noDoor || len(k.pushes) > 0 || k.origin == mapped || view.Points() == 0 {
		return
	}
	for _, kind := range t.settings.Kinds {
		if kind.Moves != furniture.Swings || k.origin != found && k.class != kind.Name {
			continue
		}
		if d := leafOf(s, view, kind); d != nil {
			if k.leafViews++; k.leafViews >= believedAfter {
				d.asBox, k.door, k.kind, k.watch = k.estimate, d, kind, watch{}
				t.followDoor(k, s)
				t.inherit(k)
			}
			return
		}
	}
	k.leafViews = 0
}

// followDoor turns a track's leaf to where a scan shows it.
func (t *Tracker) followDoor(k *track, s Sweep) {
	d := k.door
	returns := s.offWalls(&d.Leaf)
	leaf, score := d.Sought(s.Scan, returns)
	if !d.ajar {
		other := d.mirrored()
		itsReturns := s.offWalls(&other.Leaf)
		itsLeaf, its := other.Sought(s.Scan, itsReturns)
		if its.Good() && math.Abs(geom.Turn(other.shut, itsLeaf.Pivot().Yaw)) > plainlyAjar && 2*its.Returns > 3*score.Returns {
			d, leaf, score, returns = other, itsLeaf, its, itsReturns
		}
	}
	if !score.Good() || score.Through > 0 && !d.swung {
		t.missDoor(k, s, score)
		return
	}
	d.Leaf = leaf.Refined(s.Scan, returns)
	if math.Abs(score.Far-d.width) < leafSlack && d.EndsAt(s.Scan, score.Far) && d.told == nil {
		d.Length += (score.Far + frameGap/2 - d.Length) / believedAfter
	}
	d.settleWay(s.Origin)
	d.swung = d.swung || math.Abs(math.Remainder(d.Pivot().Yaw-d.first, math.Pi)) > 2*plainlyAjar
	k.door = d
	k.set(d.Estimate())
	k.rests(s.Stamp)
	k.scanned, k.confirmed, k.absences, k.misfits, k.screened = s.Stamp, true, 0, 0, false
}

// settleWay takes a door to open to the side on which it has stood ajar, and a shut one to open away from the scanner.
func (d *door) settleWay(eye geom.Point) {
	switch {
	case d.ajar:
	case math.Abs(d.opening()) > plainlyAjar:
		d.way, d.ajar = math.Copysign(1, d.opening()), true
	default:
		d.way = -math.Copysign(1, geom.Heading(d.shut).Cross(eye.Sub(d.Pivot().Point())))
	}
}

// missDoor takes a scan that does not show a leaf. One that has never been seen to swing may be a box after all.
func (t *Tracker) missDoor(k *track, s Sweep, score fit.LeafScore) {
	const open = 0.3 // the share of a known leaf that beams must pass through
	if score.Through == 0 || k.door.swung && score.Through < open {
		return
	}
	k.absences++
	switch {
	case k.absences < goneAfter:
	case k.door.swung:
		t.withdraw(k, "the laser has seen through its place")
	default:
		k.set(k.door.asBox)
		k.door, k.kind, k.noDoor, k.absences, k.scanned = nil, furniture.Kind{}, true, 0, s.Stamp
	}
}

// isAllowedDoor reports whether the site has allowed the door of a track's doorway for good.
func (t *Tracker) isAllowedDoor(k *track) bool {
	if k.door == nil || k.origin == listed {
		return false
	}
	middle := geom.Apply(geom.At(k.door.Pivot().Point(), k.door.shut), geom.Point{X: k.door.width / 2})
	return slices.ContainsFunc(t.settings.AllowedDoors, func(p geom.Point) bool { return geom.Distance(p, middle) < k.door.width/2 })
}

// sharesHinge reports whether a track is a door, and a body is the same leaf at any angle.
func (t *track) sharesHinge(body geom.Body) bool {
	if t.door == nil || body.Outline.Round() || body.Outline.Core > t.door.Thickness {
		return false
	}
	return body.Distance(t.door.Pivot().Point()) < 2*hingeGap
}
