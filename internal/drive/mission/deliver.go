package mission

import (
	"fmt"
	"slices"
	"strings"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
	"pamo/planner"
)

// mostPushes of one object, after which it is not going to reach its place.
const mostPushes = 20

// Goal is what a trip is for.
type Goal struct {
	Pose        geom.Pose
	Deliveries  []Delivery
	EndAnywhere bool // the trip ends with the last delivery, and Pose means nothing
	BestEffort  bool // a delivery that has no plan is left out, and named at the end
}

// Delivery is an object, and where it has to go.
type Delivery struct {
	ID    string
	Place floor.Place
}

// errands is how a trip's deliveries stand.
type errands struct {
	Goal
	done    []string
	pushes  map[string]int
	aimOff  map[string]geom.Point // metres from its place at which an object is aimed; nil once that has failed
	leftOut []string              // in words
}

func newErrands(goal Goal) errands {
	goal.Deliveries = slices.Clone(goal.Deliveries)
	return errands{Goal: goal, pushes: map[string]int{}, aimOff: map[string]geom.Point{}}
}

// Undelivered returns the ids of the objects that have not been seen in their places yet.
func (m *Mission) Undelivered() (ids []string) {
	for _, delivery := range m.own.errands.Deliveries {
		ids = append(ids, delivery.ID)
	}
	return ids
}

// review takes the objects that are in their places off the list, and says why one of the others cannot get there.
// Call it only while the robot touches none.
func (e *errands) review(world *perceive.Snapshot) *fault.Failure {
	all := slices.Clone(e.Deliveries)
	for k, delivery := range all {
		id := delivery.ID
		i := slices.IndexFunc(world.Tracked, func(o track.Object) bool { return o.ID == id })
		why := ""
		switch {
		case slices.ContainsFunc(all[k+1:], func(d Delivery) bool { return d.ID == id }):
			why = "it is given two places"
		case i < 0:
			why = "no such object is known"
		case world.Tracked[i].Hinge != nil:
			why = "it is a door"
		case floor.IsIn(delivery.Place, world.Tracked[i].Shape, world.Tracked[i].Pose):
			e.done = append(e.done, id)
			e.remove(id)
		case world.Tracked[i].Screened:
			return fault.New(fault.Obstructed, "the laser does not show %.80q as it was, so something may stand before it", id)
		case !world.Tracked[i].Status.Pushable():
			why = "it may not be pushed"
		case e.pushes[id] >= mostPushes:
			why = fmt.Sprintf("it is not there after %d pushes", mostPushes)
		case e.pushes[id] > 0:
			e.learnFrom(id, world.Tracked[i].Pose.Point().Sub(delivery.Place.Pose.Point()))
		}
		if why != "" && !e.leaveOut(id, why) {
			return fault.New(fault.Invalid, "%.80q cannot be taken to its place: %s", id, why)
		}
	}
	return nil
}

// learnFrom aims an object against a near miss. One whose weight is off centre drifts alike on every try.
func (e *errands) learnFrom(id string, miss geom.Point) {
	if e.aimOff != nil && miss.Norm() > floor.PlaceTolerance && miss.Norm() <= 2*floor.PlaceTolerance {
		e.aimOff[id] = miss.Scale(-0.5) // by half, since the next push may come from another side
	}
}

func (e *errands) remove(id string) {
	e.Deliveries = slices.DeleteFunc(e.Deliveries, func(d Delivery) bool { return d.ID == id })
}

// leaveOut drops a delivery, if the goal allows that.
func (e *errands) leaveOut(id, why string) bool {
	if e.BestEffort {
		e.leftOut = append(e.leftOut, fmt.Sprintf("%q (%s)", id, why))
		e.remove(id)
	}
	return e.BestEffort
}

// makeDo leaves out the deliveries that a search has failed at, and reports whether another search is worth while.
func (e *errands) makeDo(failure *fault.Failure) bool {
	if len(e.aimOff) > 0 { // the aim may be in a wall, and the place not
		e.aimOff = nil
		return true
	}
	before := len(e.Deliveries)
	for _, delivery := range slices.Clone(e.Deliveries) {
		why, blamed := failure.Undelivered[delivery.ID]
		if blamed {
			e.leaveOut(delivery.ID, why)
		}
	}
	if before > 0 && len(e.Deliveries) == before && failure.Kind == fault.NoPath {
		e.leaveOut(e.Deliveries[before-1].ID, "it would close the robot's way out")
	}
	return len(e.Deliveries) < before
}

// over reports whether nothing is left to do, not even a drive.
func (e *errands) over() bool { return e.EndAnywhere && len(e.Deliveries) == 0 }

// assign gives a search the places. An object that has reached its own stays there, whatever noise says later.
func (e *errands) assign(s *Search) {
	if len(e.Deliveries)+len(e.done) == 0 {
		return
	}
	s.Options.Algorithm = planner.Hybrid
	s.World.EndAnywhere = e.EndAnywhere
	s.World.Objects = slices.Clone(s.World.Objects)
	for i := range s.World.Objects {
		object := &s.World.Objects[i]
		object.Fixed = object.Fixed || slices.Contains(e.done, object.ID)
		for _, delivery := range e.Deliveries {
			if delivery.ID == object.ID {
				aim := delivery.Place.Pose.Point().Add(e.aimOff[object.ID])
				object.To = &floor.Place{Pose: geom.At(aim, delivery.Place.Pose.Yaw), UseYaw: delivery.Place.UseYaw}
			}
		}
	}
}

// firstStage cuts a plan off once the robot has backed away from its first push. An object never ends quite where it
// was meant to, so what follows is planned from where it is then seen.
func (e *errands) firstStage(plan route.Plan, robot floor.Robot) route.Plan {
	first := slices.IndexFunc(plan.Segments, route.Segment.IsPush)
	if first < 0 || len(e.Deliveries) == 0 {
		return plan
	}
	for _, pushed := range plan.Segments[first].Objects {
		e.pushes[pushed.ID]++
	}
	last := plan.Segments[first].Last
	for last+1 < len(plan.Poses) && geom.Advance(plan.Poses[last], plan.Poses[last+1]) < 0 {
		last++
	}
	stage := cut(&plan, 0, last)
	route.Measure(&stage, robot)
	return stage
}

// outcome words a trip's good end.
func (e *errands) outcome() string {
	text := "the robot is at the goal"
	if len(e.done) > 0 {
		text = fmt.Sprintf("%q are in their places", e.done)
	}
	if len(e.leftOut) > 0 {
		text += "; these could not be moved: " + strings.Join(e.leftOut, ", ")
	}
	return text
}

// displaced is what the robot has pushed, over all trips.
type displaced struct {
	origins []Delivery // where each object stood before its first push
	home    geom.Pose  // where the robot set out on the trip of the first of those
}

// note takes the robot's word that it pushes on a plan.
func (d *displaced) note(h *held, setOut geom.Pose) {
	push, _ := h.nextPush()
	for _, pushed := range push.Objects {
		known := slices.ContainsFunc(d.origins, func(origin Delivery) bool { return origin.ID == pushed.ID })
		if len(d.origins) == 0 {
			d.home = setOut
		}
		if _, isDoor := route.PivotOf(pushed); !known && !isDoor && len(d.origins) < floor.MaxPlaces {
			d.origins = append(d.origins, Delivery{pushed.ID, floor.Place{Pose: pushed.Poses[0]}})
		}
	}
}

// PutBack returns the goal that takes what the robot has pushed back to where it stood. It ends where the robot set
// out from, so that nothing is put back which would shut the robot in. It has no deliveries if nothing has been pushed.
func (m *Mission) PutBack() Goal {
	return Goal{Pose: m.displaced.home, Deliveries: slices.Clone(m.displaced.origins), BestEffort: true}
}

// forget drops the objects that a trip which puts things back has dealt with.
func (d *displaced) forget(ids []string) {
	d.origins = slices.DeleteFunc(d.origins, func(origin Delivery) bool { return slices.Contains(ids, origin.ID) })
}
