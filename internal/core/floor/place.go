package floor

import (
	"fmt"
	"math"

	"pamo/internal/core/geom"
)

// How near to its place an object has to be, and how many may have one.
const (
	PlaceTolerance    = 0.1 // metres
	PlaceYawTolerance = 0.2 // radians
	MaxPlaces         = 64
)

// Place is where an object has to be when a plan ends.
type Place struct {
	Pose   geom.Pose
	UseYaw bool // false leaves the object's heading free. A disc has none.
}

// IsIn reports whether an object at a pose is in a place.
func IsIn(p Place, shape geom.Shape, pose geom.Pose) bool {
	p.UseYaw = p.UseYaw && shape.Radius == 0
	return p.holds(pose)
}

func (p Place) holds(pose geom.Pose) bool {
	isTurnedRight := !p.UseYaw || math.Abs(geom.Turn(pose.Yaw, p.Pose.Yaw)) <= PlaceYawTolerance
	return isTurnedRight && geom.Distance(pose.Point(), p.Pose.Point()) <= PlaceTolerance
}

// IsInPlace reports whether the thing, if it stood at a pose, would be where it has to end.
func (t Thing) IsInPlace(pose geom.Pose) bool { return t.To == nil || t.To.holds(pose) }

// IsDelivered reports whether the thing has a place, and stands in it.
func (t Thing) IsDelivered() bool { return t.To != nil && t.To.holds(t.Pose) }

// InPlace returns the thing's body in its place. Where that leaves its heading free, it keeps the one that it has.
func (t Thing) InPlace() geom.Body {
	if t.To.UseYaw {
		return geom.Place(t.Outline, t.To.Pose)
	}
	return geom.Place(t.Outline, geom.At(t.To.Pose.Point(), t.Pose.Yaw))
}

// PlaceError says why an object cannot have its place. It wraps ErrGoalOutsideMap, ErrGoalOccupied or ErrInvalid.
type PlaceError struct {
	ID    string
	fault string
	kind  error
}

func (e *PlaceError) Error() string { return fmt.Sprintf("the place of object %q %s", e.ID, e.fault) }

func (e *PlaceError) Unwrap() error { return e.kind }

func checkPlaces(objects []Object) error {
	count := 0
	for _, object := range objects {
		if object.To == nil {
			continue
		}
		count++
		if err := checkPose(object.To.Pose); err != nil {
			return fmt.Errorf("object %q: its place %w", object.ID, err)
		}
	}
	if count > MaxPlaces {
		return fmt.Errorf("%d objects have a place to go, and the limit is %d", count, MaxPlaces)
	}
	return nil
}

// placeIn returns an object's place in a map's own axes.
func placeIn(origin geom.Pose, object Object) *Place {
	if object.To == nil {
		return nil
	}
	return &Place{Pose: geom.Relative(origin, object.To.Pose), UseYaw: object.To.UseYaw && object.Shape.Radius == 0}
}

// admitPlaces refuses a place that its object can never take. An object that is there already proves that it can.
func (w *World) admitPlaces(scene Scene) error {
	for k, i := range w.Deliveries {
		thing := w.Things[i]
		refuse := func(kind error, fault string) error {
			return &PlaceError{thing.ID, fmt.Sprintf("at %s %s", coordinates(scene.Objects[i].To.Pose), fault), kind}
		}
		for _, j := range w.Deliveries[:k] {
			if sharePlace(thing, w.Things[j]) {
				return refuse(ErrGoalOccupied, fmt.Sprintf("overlaps that of object %q", w.Things[j].ID))
			}
		}
		if thing.IsDelivered() {
			continue
		}
		if thing.Fixed {
			return refuse(ErrInvalid, "cannot be reached, since the object is fixed")
		}
		if !w.Walls.raster.holds(thing.To.Pose.Point()) {
			return refuse(ErrGoalOutsideMap, "is outside the map")
		}
		if obstacle := w.obstacleInPlace(thing); obstacle != "" {
			return refuse(ErrGoalOccupied, "is in "+obstacle)
		}
	}
	return nil
}

// sharePlace reports whether two things would overlap in their places by more than a careless choice of them explains.
func sharePlace(a, b Thing) bool {
	if a.IsDelivered() && b.IsDelivered() {
		return false
	}
	first, second := a.To.Pose.Point(), b.To.Pose.Point()
	gap := geom.Distance(first, second) - a.Outline.Core - b.Outline.Core
	if a.To.UseYaw && b.To.UseYaw {
		gap = geom.Gap(a.InPlace(), b.InPlace())
	}
	return gap < -min(PlaceTolerance, a.Outline.Core, b.Outline.Core)
}

// obstacleInPlace names what keeps a thing out of its place, if it fits nowhere within the tolerance.
func (w *World) obstacleInPlace(thing Thing) string {
	const directions, rings, headings = 16, 3, 16
	place, turns := thing.InPlace().Pose, headings
	if thing.To.UseYaw || thing.Outline.Round() {
		turns = 1
	}
	for k := range directions*rings + 1 {
		ring := (k + directions - 1) / directions
		offset := geom.Heading(2 * math.Pi * float64(k) / directions).Scale(PlaceTolerance * float64(ring) / rings)
		for turn := range turns {
			pose := geom.At(place.Point().Add(offset), place.Yaw+2*math.Pi*float64(turn)/headings)
			if w.obstacleToObject(geom.Place(thing.Outline, pose)) == "" {
				return ""
			}
		}
	}
	return w.obstacleToObject(thing.InPlace())
}

// obstacleToObject names a wall or a fixed object that a body overlaps, if there is one.
func (w *World) obstacleToObject(body geom.Body) string {
	if !w.ObjectWalls.Clear(body, 0) {
		return w.ObjectWalls.nameUnder(body)
	}
	return w.fixedNear(body, 0)
}
