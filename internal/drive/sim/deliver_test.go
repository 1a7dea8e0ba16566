package sim

import (
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
)

// seenAndTrue is how much farther from its place an object may truly be than the laser shows it.
const seenAndTrue = 0.04

func deliveryScene(t *testing.T, to geom.Pose) floor.Scene {
	scene, crate := smallRooms(t, 0.9), crateAt(1.8, 1.4)
	crate.To = &floor.Place{Pose: to}
	scene.Objects, scene.Start, scene.Goal = []floor.Object{crate}, geom.Pose{X: 0.6, Y: 0.6}, geom.Pose{X: 1, Y: 2.3}
	return scene
}

func (r *trial) expectAt(place geom.Pose, trip Trip) {
	r.t.Helper()
	if at := r.Objects()[0].Pose; geom.Distance(at.Point(), place.Point()) > floor.PlaceTolerance+seenAndTrue {
		r.t.Errorf("the crate is at %v, and not at %v, after %v", at, place, trip.Events)
	}
}

func (r *trial) putBack() Trip {
	r.t.Helper()
	r.log.trip.End, r.setup.Scene.Goal = mission.End{}, r.setup.Scene.Start
	r.Tell(navigator.PutBack{})
	return r.finish(mission.Arrived)
}

func TestABoxIsTakenThroughADoorToItsPlace(t *testing.T) {
	place := geom.Pose{X: 4.5, Y: 1.9}
	for seed := range int64(4) {
		scene := deliveryScene(t, place)
		if seed%2 == 1 {
			scene.Robot.Shape = geom.Shape{Length: 0.45, Width: 0.36}
		}
		r := imperfectTrial(t, scene, 1, Typed, seed)
		r.expectAt(place, r.finish(mission.Arrived))
	}
}

func TestADeliveryWaitsWhileTheLaserDoubtsItsBox(t *testing.T) {
	place := geom.Pose{X: 4.5, Y: 1.9}
	r := imperfectTrial(t, deliveryScene(t, place), 1, Typed, 1)
	crate := r.Objects()[0]
	r.runUntil(func() bool { return geom.Distance(r.Robot().Point(), crate.Pose.Point()) < 0.75 })
	r.put(floor.Object{ID: "coat", Shape: geom.Shape{Radius: 0.33}, Pose: crate.Pose, Fixed: true})
	r.Remove(crate.ID)
	doubted := r.Elapsed() + 5*time.Second
	r.runUntil(func() bool { return r.Elapsed() > doubted })
	r.Remove("coat")
	r.put(crate)
	r.expectAt(place, r.finish(mission.Arrived))
}

func TestADeliveryThatCannotBeMadeMovesNothing(t *testing.T) {
	for want, spoil := range map[string]func(*mission.Goal){
		"outside the map":   func(g *mission.Goal) { g.Deliveries[0].Place.Pose.X = 50 },
		"in a wall":         func(g *mission.Goal) { g.Deliveries[0].Place.Pose = geom.Pose{X: 3, Y: 0.4} },
		"no such object":    func(g *mission.Goal) { g.Deliveries[0].ID = "other" },
		"may not be pushed": func(g *mission.Goal) { g.Deliveries[0].ID = "desk" },
		"overlaps that of": func(g *mission.Goal) {
			g.Deliveries = append(g.Deliveries, mission.Delivery{ID: "bin", Place: g.Deliveries[0].Place})
		},
	} {
		scene := deliveryScene(t, geom.Pose{X: 4.5, Y: 1.5})
		scene.Objects = append(scene.Objects,
			floor.Object{ID: "bin", Shape: geom.Shape{Radius: 0.2}, Pose: geom.Pose{X: 5, Y: 2.4}},
			floor.Object{ID: "desk", Shape: geom.Shape{Radius: 0.2}, Pose: geom.Pose{X: 5, Y: 0.5}, Fixed: true})
		r := imperfectTrial(t, scene, 1, Typed, 1)
		spoil(r.goal)
		if trip := r.finish(mission.Failed); !strings.Contains(trip.Reason, want) || trip.Driven.Length > 0 || trip.Time > time.Second {
			t.Errorf("got %q after %v and %.2f m, want %q", trip.Reason, trip.Time, trip.Driven.Length, want)
		}
	}
}

func TestWhatHasBeenMovedIsPutBack(t *testing.T) {
	scene := deliveryScene(t, geom.Pose{X: 4.2, Y: 1.5})
	scene.Map = smallRooms(t, 0).Map
	r := imperfectTrial(t, scene, 1, Typed, 1)
	r.finish(mission.Arrived)
	r.expectAt(scene.Objects[0].Pose, r.putBack())
	tell[navigator.Refused](r, navigator.PutBack{})
}

func TestABoxGoesBackIntoTheDoorOnlyFromTheSideThatTheRobotCameFrom(t *testing.T) {
	r := imperfectTrial(t, sealedRooms(t), 1, Typed, 1)
	r.finish(mission.Arrived)
	r.expectAt(geom.Pose{X: 3, Y: 1.5}, r.putBack())
}

func TestWhatCannotBePutBackIsNamed(t *testing.T) {
	r := imperfectTrial(t, sealedRooms(t), 1, Typed, 1)
	r.finish(mission.Arrived)
	cornered := crateAt(5.62, 2.62)
	r.put(cornered)
	r.List([]floor.Object{cornered})
	r.watch(time.Second, nil)
	if trip := r.putBack(); !strings.Contains(trip.Reason, `could not be moved: "crate"`) {
		t.Errorf("it says %q", trip.Reason)
	}
}

func TestABoxIsDeliveredAndPutBackUnderNav2(t *testing.T) {
	place := geom.Pose{X: 4.2, Y: 1.5}
	scene := deliveryScene(t, place)
	r := onRoute(t, controller.Plugins, scene, Typed)
	r.expectAt(place, r.finish(mission.Arrived))
	r.expectAt(scene.Objects[0].Pose, r.putBack())
	if r.watch(time.Second, nil); r.nav2.plugin.path != nil {
		t.Errorf("controller_server still follows %v", r.nav2.plugin.path)
	}
}

func TestATripOfNav2sEndsADelivery(t *testing.T) {
	r := onRoute(t, controller.Plugins, deliveryScene(t, geom.Pose{X: 4.5, Y: 1.9}), Typed)
	r.runUntil(r.pushing)
	r.SetGoal(geom.Pose{X: 0.6, Y: 2.4})
	if trip := r.run(time.Minute); trip.Outcome != mission.Canceled || !strings.Contains(trip.Reason, "Nav2") {
		t.Fatalf("the delivery has ended as %v: %s", trip.Outcome, trip.Reason)
	}
	r.log.trip.End = mission.End{}
	if r.arrive(); r.Objects()[0].Pose.X > 2.4 {
		t.Errorf("the crate has been pushed on to %v", r.Objects()[0].Pose)
	}
}
