package sim

import (
	"fmt"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
)

// Trip is what happened in one run of a loop.
type Trip struct {
	mission.End
	Time        time.Duration // simulated
	Miss        float64       // metres from the goal at the end
	WallTouches int
	Learnt      []string // the objects found not to move

	Driven route.Plan   // the robot's true path, and the true tracks of what it pushed
	Plans  []route.Plan // all that were handed to the follower
	Events []Event

	// By the setup's stopwatch: each search, and each look at a plan that was kept.
	Searches, Checks []time.Duration
}

// Event is something that the planner told the follower.
type Event struct {
	Time time.Duration
	Text string
}

// recorder writes down a trip as it happens.
type recorder struct {
	trip    Trip
	path    *route.Builder
	objects map[string]geom.Pose // as of the path's last pose
}

func newRecorder(plant Plant) recorder {
	r := recorder{path: route.NewBuilder(plant.Robot()), objects: map[string]geom.Pose{}}
	r.shifts(plant)
	return r
}

// move adds the robot's pose to the path, if it has got far enough from the last.
func (r *recorder) move(plant Plant) {
	from, to := r.path.Pose(), plant.Robot()
	if geom.Distance(from.Point(), to.Point()) >= route.MaxStep/2 || math.Abs(geom.Turn(from.Yaw, to.Yaw)) >= route.MaxSwing/2 {
		r.path.Step(to, r.shifts(plant)...)
	}
}

// shifts returns how objects have been pushed since the last call. A longer leap is none of the robot's doing.
func (r *recorder) shifts(plant Plant) []route.Shift {
	const least, most = 0.001, 3 * route.MaxStep
	var shifts []route.Shift
	for _, object := range plant.Objects() {
		from, known := r.objects[object.ID]
		if distance := geom.Distance(from.Point(), object.Pose.Point()); known && distance > least && distance < most {
			shifts = append(shifts, route.Shift{ID: object.ID, From: from, To: object.Pose})
		}
		r.objects[object.ID] = object.Pose
	}
	return shifts
}

func (r *recorder) hear(at time.Duration, update mission.Update) {
	switch {
	case update.Plan != nil:
		r.trip.Plans = append(r.trip.Plans, update.Plan.Plan)
		r.trip.Events = append(r.trip.Events, Event{at, fmt.Sprintf("plan %d: %s", len(r.trip.Plans), update.Why)})
	case update.End != nil:
		r.trip.End = *update.End
	case update.Stop != nil:
		r.trip.Events = append(r.trip.Events, Event{at, update.Stop.Error()})
	case update.Blocked != nil:
		r.trip.Events = append(r.trip.Events, Event{at, update.Blocked.Error()})
	}
}

func (r *recorder) finish(plant Plant, scene *floor.Scene, elapsed time.Duration, learnt []string) Trip {
	if plant.Robot() != r.path.Pose() {
		r.path.Step(plant.Robot(), r.shifts(plant)...)
	}
	trip := r.trip
	trip.Time, trip.Miss = elapsed, geom.Distance(plant.Robot().Point(), scene.Goal.Point())
	trip.WallTouches, trip.Learnt, trip.Driven = plant.WallTouches(), learnt, r.path.Plan(scene.Robot)
	trip.Driven.Duration = elapsed.Seconds()
	return trip
}
