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
	"pamo/internal/drive/controller"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/track"
)

// hungDoor has a leaf on the far side of the wall, ajar by an angle. A negative one makes it open towards the robot.
func hungDoor(t testing.TB, seed int64, ajar, closer float64) floor.Scene {
	random := rand.New(rand.NewSource(seed))
	scene, width, side := randomDoor(t, seed), 0.8+0.1*float64(random.Intn(3)), float64(1-2*random.Intn(2))
	scene.Map = smallRooms(t, width).Map
	length, way := width-0.04, side*math.Copysign(1, ajar)
	pivot := geom.Pose{X: 3 + math.Copysign(0.08, ajar), Y: 1.5 + side*(width/2-0.01), Yaw: side * (ajar - math.Pi/2)}
	scene.Objects = []floor.Object{{
		ID: "door", Kind: "door", Shape: geom.Shape{Length: length, Width: 0.04}, Pose: geom.Compose(pivot, geom.Pose{X: length / 2}),
		Hinge: &floor.Hinge{Opens: way * (1.8 - math.Abs(ajar)), Closer: closer},
	}}
	return scene
}

func TestADoorTakesOneClickAndNeverSlips(t *testing.T) {
	const trips = 16
	for name, route := range map[string]controller.Route{"alone": controller.Standalone, "under Nav2": controller.Plugins} {
		failures := make([]string, trips)
		inParallel(trips, func(i int) {
			scene := hungDoor(t, int64(i), []float64{0, 0.1, 0.25, 0.4}[i%4], 6*float64(i/4%2))
			r := newTrial(t, scene, func(s *Settings, setup *Setup) {
				*s = DefaultSettings()
				s.Imperfection, s.Seed, setup.Source, setup.Controller.Route = 1, int64(i), Nothing, route
			})
			r.click(scene.Objects[0].Pose.Point())
			trip := r.run(2 * time.Minute)
			slipped := slices.ContainsFunc(trip.Events, func(e Event) bool { return strings.Contains(e.Text, "left its track") })
			if trip.Outcome != mission.Arrived || trip.WallTouches > 0 || slipped || len(trip.Plans) > 4 {
				failures[i] = fmt.Sprintf("trip %d: %s, with %d walls touched, knowing of %+v, after %v", i, trip.Reason, trip.WallTouches, r.known(), trip.Events)
			}
		})
		if failures = slices.DeleteFunc(failures, func(why string) bool { return why == "" }); len(failures) > 0 {
			t.Errorf("%s:\n%s", name, strings.Join(failures, "\n"))
		}
	}
}

func TestADoorsEdgeMovesSlowly(t *testing.T) {
	scene := hungDoor(t, 3, 0.2, 0)
	scene.Robot.PushSpeed = scene.Robot.Speed
	r := imperfectTrial(t, scene, 1, Nothing, 1)
	r.click(scene.Objects[0].Pose.Point())
	const period = 6
	var yaws []float64
	r.runUntil(func() bool {
		yaws = append(yaws, r.Objects()[0].Pose.Yaw)
		return r.Robot().X > 4.2
	})
	fastest := 0.0
	for i := period; i < len(yaws); i++ {
		fastest = max(fastest, scene.Objects[0].Shape.Length*math.Abs(geom.Turn(yaws[i-period], yaws[i]))/(period*tick.Seconds()))
	}
	if fastest == 0 || fastest > 0.5 {
		t.Errorf("the edge has moved at %.2f m/s", fastest)
	}
}

func TestADoorThatWillNotOpenSaysWhy(t *testing.T) {
	latched := hungDoor(t, 1, 0, 0)
	latched.Objects[0].Hinge.Opens = 0
	for want, scene := range map[string]floor.Scene{"opens towards the robot, which": hungDoor(t, 1, -0.3, 0), "it is latched": latched} {
		r := imperfectTrial(t, scene, 1, Nothing, 1)
		r.click(scene.Objects[0].Pose.Point())
		trip := r.run(3 * time.Minute)
		if trip.Outcome != mission.Failed || !strings.Contains(trip.Reason, want) || touched(trip, "door") {
			t.Errorf("wanted %q: %v, %s, after %v", want, trip.Outcome, trip.Reason, trip.Events)
		}
	}
}

func TestADoorIsPushedOnlyIfItIsAllowed(t *testing.T) {
	for name, c := range map[string]struct {
		source  Source
		allow   func(*track.Settings)
		arrives bool
	}{
		"by push_unknown alone":     {Found, func(*track.Settings) {}, false},
		"by its kind alone":         {Nothing, func(s *track.Settings) { s.UnaskedKinds = []string{"door"} }, false},
		"by both":                   {Found, func(s *track.Settings) { s.UnaskedKinds = []string{"door"} }, true},
		"for good":                  {Nothing, func(s *track.Settings) { s.AllowedDoors = []geom.Point{{X: 3, Y: 1.5}} }, true},
		"for good, but another one": {Nothing, func(s *track.Settings) { s.AllowedDoors = []geom.Point{{X: 3, Y: 2.5}} }, false},
	} {
		t.Run(name, func(t *testing.T) {
			r := newTrial(t, hungDoor(t, 2, 0.2, 5), func(s *Settings, setup *Setup) {
				*s = DefaultSettings()
				s.Imperfection, setup.Source = 1, c.source
				c.allow(&setup.Navigator.Tracking)
			})
			if c.arrives {
				r.reach()
			} else {
				r.spare("door")
			}
		})
	}
}

func TestADoorStaysTheSameAsItSwingsShutBehindTheRobot(t *testing.T) {
	scene := hungDoor(t, 5, 0.2, 6)
	r := imperfectTrial(t, scene, 1, Nothing, 1)
	r.click(scene.Objects[0].Pose.Point())
	r.runUntil(r.pushing)
	pushed := r.follower.progress.Object
	r.reach()
	known, truth := r.known(), r.Objects()[0].Pose
	if len(known) != 1 || known[0].ID != pushed || known[0].Status != track.Approved || geom.Distance(known[0].Pose.Point(), truth.Point()) > 0.08 {
		t.Errorf("it pushed %q, which is at %v, and knows of %+v", pushed, truth, known)
	}
}

func TestAListedDoorIsSwungToo(t *testing.T) {
	for _, source := range []Source{WithIDs, Anonymous, Typed} {
		if trip := imperfectTrial(t, hungDoor(t, 4, 0.3, 5), 1, source, 1).run(time.Minute); trip.Outcome != mission.Arrived || trip.WallTouches > 0 {
			t.Errorf("source %d: %s, with %d walls touched, after %v", source, trip.Reason, trip.WallTouches, trip.Events)
		}
	}
}
