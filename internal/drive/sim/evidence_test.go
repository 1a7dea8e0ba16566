package sim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
)

var (
	frontLaser  = Sensor{Name: "front", Mount: geom.Pose{X: 0.12}, FieldOfView: math.Pi}
	rearLaser   = Sensor{Name: "rear", Mount: geom.Pose{X: -0.12, Yaw: math.Pi}, FieldOfView: math.Pi}
	mainLaser   = Sensor{Name: "scan"}
	depthCamera = Sensor{Name: "camera", Kind: laser.Cloud, Mount: geom.Pose{X: 0.15}, FieldOfView: 1.2, MinRange: 0.45, Range: 2.5}
	longRobot   = geom.Shape{Length: 0.45, Width: 0.36}
)

// watched is a trial on an ordinary robot that counts each time that the robot comes to touch an object.
type watched struct {
	*trial
	contacts  map[string]int
	touchedAt map[string]time.Duration
}

func newWatched(t *testing.T, scene floor.Scene, source Source, change func(*Settings)) *watched {
	return newWatchedOn(t, controller.Standalone, scene, source, change)
}

func newWatchedOn(t *testing.T, route controller.Route, scene floor.Scene, source Source, change func(*Settings)) *watched {
	return &watched{contacts: map[string]int{}, touchedAt: map[string]time.Duration{}, trial: newTrial(t, scene, func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, setup.Source, setup.Controller.Route = 1, source, route
		if change != nil {
			change(s)
		}
	})}
}

func with(sensors ...Sensor) func(*Settings) { return func(s *Settings) { s.Sensors = sensors } }

// until drives until a condition holds or the goal ends.
func (w *watched) until(done func() bool) {
	w.t.Helper()
	for !done() && !w.Over() {
		if err := w.Tick(context.Background()); err != nil || w.Elapsed() > 3*time.Minute {
			w.t.Fatalf("%v at %v, after %v", err, w.Robot(), w.log.trip.Events)
		}
		for _, id := range w.Touched() {
			if w.contacts[id] == 0 || w.Elapsed()-w.touchedAt[id] > time.Second {
				w.contacts[id]++
			}
			w.touchedAt[id] = w.Elapsed()
		}
	}
}

func (w *watched) pass(d time.Duration) {
	w.t.Helper()
	end := w.Elapsed() + d
	w.until(func() bool { return w.Elapsed() >= end })
}

// expect drives to the end of the goal, in which only some objects may have been touched.
func (w *watched) expect(want mission.Outcome, mayTouch ...string) Trip {
	w.t.Helper()
	w.until(func() bool { return false })
	trip := w.Trip()
	if trip.Outcome != want {
		w.t.Errorf("%v (%s) at %v, after %v", trip.Outcome, trip.Reason, w.Robot(), trip.Events)
	}
	w.expectUntouched(mayTouch...)
	return trip
}

func (w *watched) expectUntouched(except ...string) {
	w.t.Helper()
	for id := range w.contacts {
		if !slices.Contains(except, id) {
			w.t.Errorf("it has touched %s, after %v", id, w.log.trip.Events)
		}
	}
}

func (w *watched) expectStanding(saying string) {
	w.t.Helper()
	if progress := w.follower.progress; !strings.Contains(progress.Reason, saying) || math.Abs(w.Velocity().Speed) > 0.001 {
		w.t.Errorf("at %v with %v it reports %+v, want %q", w.Robot(), w.Velocity(), progress, saying)
	}
	w.expectUntouched()
}

func (w *watched) fail(name string, how Failure) {
	w.t.Helper()
	if err := w.Fail(name, how); err != nil {
		w.t.Fatal(err)
	}
}

func openRoom(t *testing.T) floor.Scene {
	scene := smallRooms(t, 0)
	scene.Goal.Y = scene.Start.Y
	return scene
}

func doorWith(t *testing.T, objects ...floor.Object) floor.Scene {
	scene := smallRooms(t, 0.9)
	scene.Objects = objects
	return scene
}

func legAt(x, y float64) floor.Object {
	return floor.Object{ID: "leg", Shape: geom.Shape{Radius: 0.06}, Pose: geom.Pose{X: x, Y: y}, Fixed: true}
}

func kerbAt(x, y, width float64) floor.Object {
	return floor.Object{ID: "kerb", Shape: geom.Shape{Length: 0.1, Width: width}, Pose: geom.Pose{X: x, Y: y}, Fixed: true}
}

func TestTheRobotWaitsWhileALaserHasFailedAndSaysWhy(t *testing.T) {
	for name, c := range map[string]struct {
		sensors []Sensor
		how     Failure
		restart bool
		want    string
	}{
		"all 0":                     {[]Sensor{mainLaser}, AllZero, false, "shows nothing"},
		"all NaN":                   {[]Sensor{mainLaser}, AllNaN, false, "shows nothing"},
		"all +Inf":                  {[]Sensor{mainLaser}, AllInf, false, "shows nothing"},
		"all 0, and a restart":      {[]Sensor{mainLaser}, AllZero, true, "shows nothing"},
		"all +Inf, and a restart":   {[]Sensor{mainLaser}, AllInf, true, "shows nothing"},
		"silent, and a restart":     {[]Sensor{mainLaser}, Silent, true, "none arrives on the topic scan"},
		"the front one is silent":   {[]Sensor{frontLaser, rearLaser}, Silent, false, "none arrives on the topic front"},
		"the same, after a restart": {[]Sensor{frontLaser, rearLaser}, Silent, true, "none arrives on the topic front"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWatched(t, openRoom(t), Nothing, with(c.sensors...))
			w.until(func() bool { return w.Robot().X > 1.6 })
			w.fail(c.sensors[0].Name, c.how)
			w.put(legAt(w.Robot().X+2, 1.5))
			if c.restart {
				w.pass(200 * time.Millisecond)
				w.Restart(Follower)
			}
			w.pass(8 * time.Second)
			w.expectStanding(c.want)
			w.fail(c.sensors[0].Name, Working)
			w.expect(mission.Arrived)
		})
	}
}

func TestOnlyTheMapTellsALaserThatHasNeverWorkedFromAWideHall(t *testing.T) {
	w := newWatched(t, openRoom(t), Nothing, with(Sensor{Name: "scan", Failure: AllInf}))
	w.put(legAt(w.Robot().X+0.4, 1.5))
	w.pass(5 * time.Second)
	w.expectStanding("shows nothing")
}

func TestTheRobotKeepsABerthFromSomeoneWhoHasJustStepped(t *testing.T) {
	w := newWatched(t, openRoom(t), Nothing, nil)
	w.until(func() bool { return w.Robot().X > 1.6 })
	w.put(legAt(w.Robot().X+0.6, w.Robot().Y+0.35))
	w.pass(500 * time.Millisecond)
	if progress := w.follower.progress; progress.State != follow.Blocked {
		t.Errorf("at %v it reports %+v", w.Robot(), progress)
	}
	w.expect(mission.Arrived)
}

func TestARobotThatHasRiddenUpOnSomethingDoesNotSpinItsWheelsForLong(t *testing.T) {
	w := newWatched(t, openRoom(t), Nothing, func(s *Settings) { s.Low, s.WheelSpin = []string{"kerb", "behind"}, true })
	w.put(kerbAt(3, 1.5, 1))
	w.until(func() bool { return w.contacts["kerb"] > 0 })
	behind := kerbAt(w.Robot().X-0.22-0.06, 1.5, 1)
	behind.ID = "behind"
	w.put(behind)
	touched := w.Elapsed()
	w.until(func() bool { return w.follower.progress.State == follow.Stalled })
	if progress := w.follower.progress; w.Elapsed()-touched > 5*time.Second || !strings.Contains(progress.Reason, "ridden up") {
		t.Errorf("after %v it reports %+v", w.Elapsed()-touched, progress)
	}
}

func TestTheRobotDoesNotDriveIntoASectorThatHasFailed(t *testing.T) {
	w := newWatched(t, openRoom(t), Nothing, nil)
	w.until(func() bool { return w.Robot().X > 1.6 })
	w.spoil = func(r *laser.Reading) { clear(r.Ranges[150:210]) }
	w.put(legAt(w.Robot().X+1, 1.5))
	w.pass(15 * time.Second)
	w.expectUntouched()
}

func TestTheRobotDrivesInAHallWiderThanItsLasersRange(t *testing.T) {
	for _, written := range []float64{math.Inf(1), 0} {
		scene := floor.Scene{
			Map:   drawMap(t, 160, 120, nil, func(geom.Point) bool { return false }),
			Robot: floor.DefaultRobot(geom.Shape{Radius: 0.22}), Start: geom.Pose{X: 0.7, Y: 3}, Goal: geom.Pose{X: 5, Y: 3},
		}
		w := newWatched(t, scene, Nothing, func(s *Settings) { s.ScanRange = 2 })
		w.spoil = func(r *laser.Reading) {
			for i, metres := range r.Ranges {
				if math.IsInf(metres, 1) {
					r.Ranges[i] = written
				}
			}
		}
		w.Restart(Planner) // so that neither node has heard a +Inf
		w.Restart(Follower)
		allowed := map[bool]time.Duration{true: 13 * time.Second, false: 22 * time.Second}[written > 0] // 0 takes a look around
		if trip := w.expect(mission.Arrived); trip.Time > allowed {
			t.Errorf("with %v for nothing in reach it takes %v, after %v", written, trip.Time, trip.Events)
		}
	}
}

func TestARobotWithAFrontLaserTurnsAndLooksInsteadOfReversing(t *testing.T) {
	for _, shape := range []geom.Shape{{Radius: 0.22}, longRobot} {
		for _, occupied := range []bool{true, false} {
			scene := openRoom(t)
			scene.Robot.Shape, scene.Start.X, scene.Goal.X = shape, 3, 2.5
			if occupied {
				scene.Objects = []floor.Object{legAt(2.5, 1.5)}
			}
			w := newWatched(t, scene, Nothing, with(frontLaser))
			w.until(func() bool { return w.Velocity().Speed < -0.05 || w.Elapsed() > 15*time.Second })
			if w.expectUntouched(); w.Over() == occupied || w.Velocity().Speed < -0.05 {
				t.Errorf("%v, occupied %v: it is at %v with %v, after %v", shape, occupied, w.Robot(), w.Velocity(), w.log.trip.Events)
			}
			w.Remove("leg")
			w.expect(mission.Arrived)
		}
	}
}

func TestARobotWithAnySensorsPushesItsWayThrough(t *testing.T) {
	for name, sensors := range map[string][]Sensor{
		"a front laser":        {frontLaser},
		"two lasers":           {frontLaser, rearLaser},
		"+Inf for too near":    {{Name: "scan", Mount: geom.Pose{X: 0.15}, MinRange: 0.2}},
		"a camera, and bumper": {mainLaser, depthCamera, {Name: "bumper", Kind: laser.Bumper}},
		"a tilted laser too":   {mainLaser, {Name: "tilted", Mount: geom.Pose{X: 0.1}, FieldOfView: 2, Height: 0.2, Pitch: 0.25}},
	} {
		t.Run(name, func(t *testing.T) {
			for seed, width := range []float64{0.5, 0.36} {
				scene := doorWith(t, crateAt(3, 1.5))
				scene.Objects[0].Shape.Width = width
				scene.Robot.Shape = []geom.Shape{{Radius: 0.22}, longRobot}[seed]
				w := newWatched(t, scene, Clicked, with(sensors...))
				if trip := w.expect(mission.Arrived, "crate"); trip.Time > 25*time.Second {
					t.Errorf("it takes %v, after %v", trip.Time, trip.Events)
				}
			}
		})
	}
}

func TestALowThingThatOnlyTheCameraSeesIsDrivenRoundOnTheWayToAPush(t *testing.T) {
	for name, route := range routes {
		t.Run(name, func(t *testing.T) {
			scene := doorWith(t, crateAt(3, 1.5), kerbAt(1.7, 1.5, 0.2))
			scene.Start.X = 0.5
			newWatchedOn(t, route, scene, Clicked, func(s *Settings) {
				s.Low, s.Sensors = []string{"kerb"}, []Sensor{mainLaser, depthCamera}
			}).expect(mission.Arrived, "crate")
		})
	}
}

func TestOneBumpTeachesOfAKerb(t *testing.T) {
	for _, c := range []struct{ spin, bumper bool }{{false, false}, {true, false}, {true, true}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			change := func(s *Settings) {
				s.Low, s.WheelSpin = []string{"kerb"}, c.spin
				if c.bumper {
					s.Sensors = []Sensor{mainLaser, {Name: "bumper", Kind: laser.Bumper}}
				}
			}
			open := openRoom(t)
			open.Objects = []floor.Object{kerbAt(3, 1.5, 0.5)}
			w := newWatched(t, open, Nothing, change)
			if trip := w.expect(mission.Arrived, "kerb"); w.contacts["kerb"] != 1 {
				t.Errorf("in the open it bumps %d times, after %v", w.contacts["kerb"], trip.Events)
			}

			w = newWatched(t, doorWith(t, kerbAt(3, 1.5, 0.8)), Nothing, change)
			start := geom.Compose(w.Robot(), geom.Inverse(w.Fix().Odometry))
			trip := w.expect(mission.Failed, "kerb")
			spun := geom.Distance(geom.Apply(start, w.Fix().Odometry.Point()), w.Robot().Point())
			if w.contacts["kerb"] != 1 || spun > 0.6 || !strings.Contains(trip.Reason, "that no sensor shows") {
				t.Errorf("in the door it bumps %d times, spins its wheels for %.2f m, and says %q", w.contacts["kerb"], spun, trip.Reason)
			}
		})
	}
}

func TestAHeavyBoxIsLearntAtTheFirstTryWhetherOrNotTheWheelsSpin(t *testing.T) {
	for _, spin := range []bool{false, true} {
		w := newWatched(t, doorWith(t, crateAt(3, 1.5)), Typed, func(s *Settings) { s.Heavy, s.WheelSpin = []string{"crate"}, spin })
		w.until(func() bool { return len(w.planner.core.Model().Tracker.Learnt()) > 0 })
		if w.Over() || w.contacts["crate"] != 1 {
			t.Errorf("spin %v: %d contacts, after %v", spin, w.contacts["crate"], w.log.trip.Events)
		}
	}
}

func TestAPushGoesOnAfterTheWheelsHaveBeenHeld(t *testing.T) {
	for _, pushed := range []float64{0.01, 0.3} {
		w := newWatched(t, doorWith(t, crateAt(3, 1.5)), Clicked, nil)
		w.until(func() bool { return w.Objects()[0].Pose.X > 3+pushed })
		w.Hold(true)
		w.pass(10 * time.Second)
		if progress := w.follower.progress; progress.State != follow.Waiting || !strings.Contains(progress.Reason, "stop button") {
			t.Errorf("it reports %+v", progress)
		}
		w.Hold(false)
		if trip := w.expect(mission.Arrived, "crate"); len(trip.Learnt) > 0 {
			t.Errorf("it has learnt %v", trip.Learnt)
		}
	}
}

func TestLegsThatStepInBeforeTheBoxAreNotTouched(t *testing.T) {
	for seed := range int64(9) {
		w := newWatched(t, doorWith(t, crateAt(3, 1.5)), Clicked, func(s *Settings) { s.Seed = seed })
		radius := []float64{0.06, 0.045, 0.17}[seed%3]
		w.until(func() bool { return w.Robot().X > 2.75-0.22-2*radius-0.15-0.2*float64(seed/3) })
		for _, y := range map[bool][]float64{true: {1.4, 1.6}, false: {1.5}}[radius < 0.1] {
			w.put(floor.Object{ID: fmt.Sprint("leg at ", y), Shape: geom.Shape{Radius: radius}, Pose: geom.Pose{X: 2.74 - radius, Y: y}, Fixed: true})
		}
		w.pass(12 * time.Second)
		if len(w.contacts) > 0 {
			t.Errorf("seed %d: it touches %v, after %v", seed, w.contacts, w.log.trip.Events)
		}
	}
}

func TestThePushStopsWhenAnythingElseMoves(t *testing.T) {
	for seed := range int64(4) {
		scene := doorWith(t, crateAt(3, 1.5))
		scene.Objects[0].Shape = geom.Shape{Length: 0.35, Width: 0.4}
		w := newWatched(t, scene, Typed, func(s *Settings) { s.Seed = seed })
		w.until(func() bool { return w.Objects()[0].Pose.X > 3.25 })
		// It sticks out far enough for the laser to see its end, and the planner is kept from making way.
		plank := floor.Object{ID: "plank", Shape: geom.Shape{Length: 0.2, Width: 1.8}, Pose: w.Objects()[0].Pose, Mass: 1}
		plank.Pose.X, plank.Pose.Yaw = plank.Pose.X+0.36, 0
		w.put(plank)
		w.pass(8 * time.Second)
		if moved := geom.Distance(w.Objects()[1].Pose.Point(), plank.Pose.Point()); moved > 0.15 {
			t.Errorf("seed %d: the plank has moved %.2f m, after %v", seed, moved, w.log.trip.Events)
		}
	}
}

func TestScansWithOldStampsAreBlamedOnTheClock(t *testing.T) {
	w := newWatched(t, openRoom(t), Nothing, nil)
	w.until(func() bool { return w.Robot().X > 1.2 })
	w.spoil = func(r *laser.Reading) { r.Stamp = w.now().Add(-2 * time.Second) }
	w.pass(3 * time.Second)
	w.expectStanding("use_sim_time")
}
