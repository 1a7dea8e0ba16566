package sim

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/event"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/track"
)

// watch has the robot stand and look for a time.
func (r *trial) watch(d time.Duration, meanwhile func(seconds float64)) []track.Object {
	r.t.Helper()
	for start := r.Elapsed(); r.Elapsed()-start < d; {
		if meanwhile != nil {
			meanwhile((r.Elapsed() - start).Seconds())
		}
		if err := r.Idle(context.Background()); err != nil {
			r.t.Fatal(err)
		}
	}
	return r.known()
}

func (r *trial) known() []track.Object {
	if r.planner.core == nil {
		return nil
	}
	objects, _ := r.planner.core.Model().Tracker.Objects()
	return objects
}

// click reports whether a permission has changed.
func (r *trial) click(p geom.Point) bool {
	return tell[navigator.Verdict](r, navigator.Click{At: p}).Changed
}

func sealedRooms(t testing.TB, drawn ...floor.Object) floor.Scene {
	scene := smallRooms(t, 0.9, drawn...)
	scene.Objects = []floor.Object{crateAt(3, 1.5)}
	return scene
}

func TestABoxInADoorIsToldFromThePostsAndADiscFromABox(t *testing.T) {
	for _, shape := range []geom.Shape{{Length: 0.5, Width: 0.7}, {Radius: 0.3}} {
		scene := sealedRooms(t)
		scene.Objects[0].Shape, scene.Objects[0].Pose.X = shape, 3.2
		found := imperfectTrial(t, scene, 1, Nothing, 1).watch(3*time.Second, nil)
		if len(found) != 1 || found[0].Status != track.Found || (found[0].Shape.Radius > 0) != (shape.Radius > 0) {
			t.Fatalf("%v is found as %+v", shape, found)
		}
		outline, _ := geom.NewOutline(found[0].Shape)
		if bounds := geom.Place(outline, found[0].Pose).Bounds(); math.Abs(bounds.Min.X-3.2+shape.Length/2+shape.Radius) > 0.02 ||
			math.Abs(bounds.Max.Y-bounds.Min.Y-shape.Width-2*shape.Radius) > 0.06 {
			t.Errorf("%v is found to cover %v", shape, bounds)
		}
	}
}

func TestOnlyWhatLooksLikeAStillBoxIsPushedUnasked(t *testing.T) {
	for name, c := range map[string]struct {
		shape   geom.Shape
		speed   float64 // m/s for the first second
		watched time.Duration
		want    bool
	}{
		"a box":             {shape: geom.Shape{Length: 0.5, Width: 0.5}, watched: 4 * time.Second, want: true},
		"one seen just now": {shape: geom.Shape{Length: 0.5, Width: 0.5}, watched: time.Second},
		"one that moved":    {shape: geom.Shape{Length: 0.5, Width: 0.5}, speed: 0.3, watched: 10 * time.Second},
		"a leg":             {shape: geom.Shape{Radius: 0.1}, watched: 10 * time.Second},
		"a sofa":            {shape: geom.Shape{Length: 0.8, Width: 1.3}, watched: 10 * time.Second},
	} {
		scene, thing := smallRooms(t, 0), crateAt(2.5, 1.5)
		thing.Shape = c.shape
		scene.Objects = []floor.Object{thing}
		r := imperfectTrial(t, scene, 1, Found, 1)
		known := r.watch(c.watched, func(seconds float64) {
			thing.Pose.X = 2.5 + c.speed*min(seconds, 1)
			r.put(thing)
		})
		if got := len(known) > 0 && known[0].Status.Pushable(); got != c.want || len(known) > 1 {
			t.Errorf("%s: %+v", name, known)
		}
	}
}

func TestWhatAppearsInPlainSightIsNotPushedUnasked(t *testing.T) {
	r := imperfectTrial(t, smallRooms(t, 0), 1, Found, 1)
	r.put(crateAt(2.5, 1.5))
	if known := r.watch(10*time.Second, nil); len(known) != 1 || known[0].Status != track.Found {
		t.Errorf("%+v", known)
	}
}

func TestAWayRoundIsPreferredToAPushUnasked(t *testing.T) {
	r := imperfectTrial(t, twoDoors(t), 1, Found, 1)
	if known := r.watch(4*time.Second, nil); len(known) != 1 || known[0].Status != track.Unasked {
		t.Fatalf("%+v", known)
	}
	if trip := r.finish(mission.Arrived); touched(trip, "crate") {
		t.Errorf("it pushed, after %v", trip.Events)
	}
}

func TestAnApprovalLastsThroughThePushAndOutOfSightUntilTheNextClick(t *testing.T) {
	r := imperfectTrial(t, sealedRooms(t), 1, Nothing, 1)
	r.click(geom.Point{X: 2.75, Y: 1.5})
	id := r.known()[0].ID
	r.finish(mission.Arrived)
	r.Place(geom.Pose{X: 2.5, Y: 0.4})
	if known := r.watch(time.Minute, nil); len(known) != 1 || known[0].ID != id || known[0].Status != track.Approved {
		t.Fatalf("%q is now %+v", id, known)
	}
	if !r.click(r.Objects()[0].Pose.Point()) || r.known()[0].Status != track.Found {
		t.Errorf("after a second click: %+v", r.known())
	}
}

func TestAClickWaitsForTheDetector(t *testing.T) {
	r := imperfectTrial(t, sealedRooms(t), 1, Nothing, 1)
	r.Kill(Detector)
	r.Restart(Planner)
	r.watch(time.Second, nil)
	if r.click(geom.Point{X: 3, Y: 1.5}) || !r.planner.core.Model().Snapshot(r.now(), floor.Scene{}).ClickWaiting {
		t.Fatal("the click does not wait")
	}
	r.watch(time.Second, nil)
	r.Restart(Detector)
	if known := r.watch(time.Second, nil); len(known) != 1 || known[0].Status != track.Approved {
		t.Errorf("%+v", known)
	}
}

func TestABoxThatSLAMHasDrawnIsClickedAndAWallIsNot(t *testing.T) {
	for _, drawn := range []floor.Object{crateAt(3, 1.5), {Shape: geom.Shape{Length: 0.1, Width: 0.5}, Pose: geom.Pose{X: 2.8, Y: 1.5}}} {
		r := newTrial(t, sealedRooms(t), func(s *Settings, setup *Setup) {
			*s = DefaultSettings()
			s.Imperfection, setup.Source, setup.Scene.Map = 1, Nothing, sealedRooms(t, drawn).Map
		})
		if r.click(geom.Point{X: 3, Y: 0.5}) {
			t.Fatal("a wall may be pushed")
		}
		if !r.click(geom.Point{X: 2.8, Y: 1.5}) {
			t.Fatal("the click has hit nothing")
		}
		if r.finish(mission.Arrived); len(r.known()) != 1 {
			t.Errorf("it knows of %+v", r.known())
		}
	}
}

func TestAClickWaitsForSLAMToDrawABoxAndTakesNoWallForOne(t *testing.T) {
	blot := func(x, y, width float64) floor.Object {
		return floor.Object{Shape: geom.Shape{Length: 0.05, Width: width}, Pose: geom.Pose{X: x, Y: y}}
	}
	r := newTrial(t, sealedRooms(t), func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, setup.Source = 1, Nothing
		setup.Scene.Map = sealedRooms(t, blot(2.775, 1.325, 0.05), blot(2.775, 1.475, 0.05), blot(2.775, 1.625, 0.05)).Map
	})
	r.Kill(Detector)
	r.Restart(Planner)
	r.watch(time.Second, nil)
	if r.click(geom.Point{X: 3, Y: 1.5}) || r.click(geom.Point{X: 3, Y: 0.5}) {
		t.Fatal("a click has hit something")
	}
	r.SetMap(sealedRooms(t, blot(2.775, 1.4, 0.3)).Map)
	if known := r.watch(time.Second, nil); len(known) != 1 || known[0].Status != track.Approved {
		t.Fatalf("%+v", known)
	}
	r.SetMap(sealedRooms(t, blot(2.775, 1.5, 0.5)).Map)
	r.Restart(Detector)
	r.SetGoal(r.setup.Scene.Goal)
	r.finish(mission.Arrived)
}

func TestAPersonOverrulesAnApproval(t *testing.T) {
	r := imperfectTrial(t, sealedRooms(t), 1, Nothing, 1)
	r.click(geom.Point{X: 2.75, Y: 1.5})
	r.runUntil(r.pushing)
	person := r.Objects()[0]
	person.ID, person.Fixed = "", true
	r.Tell(navigator.Detected{Stamp: r.now(), Source: "camera", Objects: []floor.Object{person}, Labels: []track.Label{{Person: true}}})
	r.runUntil(r.onceMore())
	known := r.known()
	if r.command != (follow.Command{}) || len(known) != 1 || tell[navigator.Verdict](r, navigator.Permit{ID: known[0].ID, Allow: true}).Changed {
		t.Errorf("the crate is now %+v, and the robot is told %+v", known, r.command)
	}
}

func TestFoundDetectedAndTypedAreOneTrack(t *testing.T) {
	r := newTrial(t, sealedRooms(t), func(s *Settings, setup *Setup) { s.Imperfection, setup.Source, setup.Detector = 1, Anonymous, true })
	typed := crateAt(3.08, 1.45)
	typed.ID = "typed"
	r.List([]floor.Object{typed})
	if known := r.watch(2*time.Second, nil); len(known) != 1 || known[0].ID != "typed" || math.Abs(known[0].Pose.X-3) > 0.03 {
		t.Errorf("%+v", known)
	}
}

func TestAmongACrowdOfObjectsThoseNearbyAreToldOfAtOnce(t *testing.T) {
	scene := sealedRooms(t)
	r := imperfectTrial(t, scene, 1, WithIDs, 1)
	var crowd []floor.Object
	for i := range 200 {
		crowd = append(crowd, box(fmt.Sprint("far", i), 20+float64(i), 1))
	}
	r.List(crowd)
	var wholes, nearbys int
	r.setup.NavigatorJournal = func(_ *navigator.Navigator, _ event.Time, _ navigator.Event, effects []navigator.Effect) {
		for _, effect := range effects {
			switch e := effect.(type) {
			case navigator.Objects:
				wholes++
			case navigator.Nearby:
				if nearbys++; len(e.Objects) != 1 {
					t.Fatalf("%d objects are nearby", len(e.Objects))
				}
			}
		}
	}
	seconds := int(r.finish(mission.Arrived).Time.Seconds())
	if wholes < seconds/2 || wholes > seconds+2 || nearbys < 5*seconds {
		t.Errorf("in %d s, all objects are told of %d times, and those nearby %d times", seconds, wholes, nearbys)
	}
}

func TestAListedBoxThatIsLongSeenObliquelyKeepsItsDepth(t *testing.T) {
	for _, y := range []float64{2.9, 3.1, 3.3, 3.5} {
		scene := office(t, crateInTheDoor())
		scene.Start, scene.Objects[0].Shape = geom.Pose{X: 0.8, Y: y}, geom.Shape{Length: 0.6, Width: 0.6}
		r := newTrial(t, scene, func(s *Settings, setup *Setup) { *s, setup.Source = DefaultSettings(), Nothing })
		r.List(scene.Objects)
		if known := r.watch(20*time.Second, nil); len(known) != 1 || known[0].Shape.Length < 0.53 {
			t.Errorf("from y = %v: %+v", y, known)
		}
	}
}
