package sim

import (
	"fmt"
	"math"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/track"
)

var furnitureKinds = []string{"chair", "office_chair", "cart"}

func randomPiece(random *rand.Rand, kind string, at geom.Point) floor.Object {
	between := func(least, most float64) float64 { return least + (most-least)*random.Float64() }
	shapes := map[string]geom.Shape{
		"chair":        {Length: between(0.4, 0.52), Width: between(0.38, 0.48)},
		"office_chair": {Radius: between(0.28, 0.34)},
		"cart":         {Length: between(0.6, 0.85), Width: between(0.4, 0.5)},
	}
	return floor.Object{ID: kind, Kind: kind, Shape: shapes[kind], Pose: geom.At(at, between(-0.25, 0.25))}
}

func furnishedDoor(t testing.TB, kind string, seed int64) floor.Scene {
	scene := randomDoor(t, seed)
	scene.Robot.Shape = geom.Shape{Length: 0.45, Width: 0.42}
	scene.Objects = []floor.Object{randomPiece(rand.New(rand.NewSource(seed)), kind, scene.Objects[0].Pose.Point())}
	return scene
}

func TestFurnitureInADoorTakesOneClick(t *testing.T) {
	const trips = 12
	for _, kind := range furnitureKinds {
		failures := make([]string, trips)
		inParallel(trips, func(i int) {
			scene := furnishedDoor(t, kind, int64(i))
			r := imperfectTrial(t, scene, 1, Nothing, int64(i))
			r.click(scene.Objects[0].Pose.Point())
			if trip := r.run(2 * time.Minute); trip.Outcome != mission.Arrived || trip.WallTouches > 0 {
				failures[i] = fmt.Sprintf("trip %d: %s, with %d walls touched, knowing of %+v, after %v", i, trip.Reason, trip.WallTouches, r.known(), trip.Events)
			}
		})
		if failures = slices.DeleteFunc(failures, func(why string) bool { return why == "" }); len(failures) > 1 {
			t.Errorf("%s:\n%s", kind, strings.Join(failures, "\n"))
		}
	}
}

func TestAKindIsNoPermission(t *testing.T) {
	for i, kind := range furnitureKinds {
		t.Run(kind, func(t *testing.T) {
			r := imperfectTrial(t, furnishedDoor(t, kind, int64(i)), 1, Found, 1)
			r.spare(kind)
			if known := r.known(); len(known) != 1 || known[0].Status != track.Found {
				t.Errorf("it knows of %+v", known)
			}
		})
	}
}

func TestBasesUnderTheBeamAreDrivenRound(t *testing.T) {
	for seed := range int64(6) {
		random, scene := rand.New(rand.NewSource(seed)), smallRooms(t, 0)
		scene.Start, scene.Goal = geom.Pose{X: 0.5, Y: 1.5}, geom.Pose{X: 5.5, Y: 1.5}
		for i, kind := range []string{"office_chair", furnitureKinds[seed%3]} {
			piece := randomPiece(random, kind, geom.Point{X: 2.1 + 1.8*float64(i), Y: 1.5 + math.Copysign(0.3, random.NormFloat64())})
			piece.ID, piece.Fixed = fmt.Sprint(kind, i), true
			scene.Objects = append(scene.Objects, piece)
		}
		if trip := imperfectTrial(t, scene, 1, Nothing, seed).run(time.Minute); trip.Outcome != mission.Arrived || trip.WallTouches > 0 {
			t.Errorf("seed %d: %s, with %d things touched, after %v", seed, trip.Reason, trip.WallTouches, trip.Events)
		}
	}
}

func TestAPoleIsPassedCloselyWhereThereIsNoOtherWay(t *testing.T) {
	scene := smallRooms(t, 1.4)
	scene.Objects = []floor.Object{{ID: "pole", Shape: geom.Shape{Radius: 0.025}, Pose: geom.Pose{X: 3, Y: 1.5}, Fixed: true}}
	imperfectTrial(t, scene, 1, Nothing, 1).reach()
}

func TestALegWithinAClickedChairIsNotTouched(t *testing.T) {
	for i, kind := range furnitureKinds {
		t.Run(kind, func(t *testing.T) {
			scene := furnishedDoor(t, kind, int64(i))
			r, at := imperfectTrial(t, scene, 1, Nothing, 1), scene.Objects[0].Pose
			r.click(at.Point())
			r.runUntil(func() bool { return r.Robot().X > 1.7 })
			leg := geom.Apply(at, geom.Point{X: -scene.Objects[0].Shape.Length/2 - scene.Objects[0].Shape.Radius + 0.03, Y: 0.08})
			r.put(legAt(leg.X, leg.Y))
			r.spare("leg")
		})
	}
}

func TestAChairThatTheRobotWouldFitUnderIsNotPushed(t *testing.T) {
	scene := furnishedDoor(t, "chair", 1)
	scene.Robot.Shape, scene.Objects[0].Shape = geom.Shape{Radius: 0.17}, geom.Shape{Length: 0.5, Width: 0.5}
	r := imperfectTrial(t, scene, 1, Nothing, 1)
	r.runUntil(func() bool {
		return slices.ContainsFunc(r.known(), func(o track.Object) bool { return o.Kind == "chair" })
	})
	verdict := tell[navigator.Verdict](r, navigator.Click{At: scene.Objects[0].Pose.Point()})
	if verdict.Changed || !strings.Contains(verdict.Text, "between its legs") {
		t.Errorf("the click has the answer %+v", verdict)
	}
	r.spare("chair")
}

// tellOf is a camera that knows the class and the height of the first object.
func (r *trial) tellOf(label track.Label) {
	object := r.Objects()[0]
	object.Kind = ""
	if radius := object.Shape.Radius; radius > 0 {
		object.Shape = geom.Shape{Length: 2 * radius, Width: 2 * radius}
	}
	r.Tell(navigator.Detected{Stamp: r.now(), Source: "camera", Objects: []floor.Object{object}, Labels: []track.Label{label}})
}

func TestADetectorsClassNamesAKind(t *testing.T) {
	r := imperfectTrial(t, furnishedDoor(t, "office_chair", 2), 1, Nothing, 1)
	r.tellOf(track.Label{Class: "office_chair"})
	known := r.watch(2*time.Second, nil)
	if len(known) != 1 || known[0].Kind != "office_chair" || known[0].Shape.Radius == 0 || known[0].Status != track.Movable {
		t.Errorf("it knows of %+v", known)
	}
}

func TestATallThingIsPushedGentlyAndLeftOnceItFalls(t *testing.T) {
	for height, gentle := range map[float64]bool{0.4: false, 1.5: true} {
		r, fastest := imperfectTrial(t, sealedRooms(t), 1, Nothing, 1), 0.0
		r.tellOf(track.Label{Class: "box", Height: height})
		r.runUntil(r.pushing)
		r.runUntil(func() bool { fastest = max(fastest, r.Velocity().Speed); return r.Objects()[0].Pose.X > 3.4 })
		if (fastest < 0.15) != gentle {
			t.Errorf("a box %v m high is pushed at %.2f m/s", height, fastest)
		}
		fallen := r.Objects()[0]
		fallen.Pose.X, fallen.Shape.Length = fallen.Pose.X+0.62, 1.5
		r.put(fallen)
		if known := r.watch(time.Second, nil); gentle && known[0].Status != track.Stuck {
			t.Errorf("after its fall it knows of %+v", known)
		}
	}
}
