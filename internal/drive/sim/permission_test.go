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
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

var doorway = geom.Point{X: 4, Y: 2}

// office is 7 by 4 m, with a door of 0.9 m between the robot and its goal. The map also shows the drawn objects.
func office(t testing.TB, objects []floor.Object, drawn ...floor.Object) floor.Scene {
	return floor.Scene{
		Map:   drawMap(t, 140, 80, drawn, func(p geom.Point) bool { return math.Abs(p.X-doorway.X) < 0.05 && math.Abs(p.Y-doorway.Y) > 0.45 }),
		Robot: floor.DefaultRobot(geom.Shape{Radius: 0.22}), Start: geom.Pose{X: 1.5, Y: 2}, Goal: geom.Pose{X: 6.2, Y: 1}, Objects: objects,
	}
}

func crateInTheDoor() []floor.Object { return []floor.Object{crateAt(doorway.X, doorway.Y)} }

// round is a person or a vase. It is not fixed, so that a robot which pushes it gets through.
func round(id string, radius, x, y float64) floor.Object {
	return floor.Object{ID: id, Shape: geom.Shape{Radius: radius}, Pose: geom.Pose{X: x, Y: y}}
}

// eachSeed runs a test on a few robots, half of them poor ones.
func eachSeed(t *testing.T, seeds int, scene floor.Scene, source Source, test func(r *trial)) {
	for seed := 1; seed <= seeds; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			test(imperfectTrial(t, scene, float64(2-seed%2), source, int64(seed)))
		})
	}
}

// spare tries for the goal until the robot has had time to get there, and fails if it touches one of some objects.
func (r *trial) spare(ids ...string) {
	r.t.Helper()
	for end := r.Elapsed() + 20*time.Second; r.Elapsed() < end && !r.Over(); {
		if err := r.Tick(context.Background()); err != nil {
			r.t.Fatal(err)
		}
		for _, id := range r.Touched() {
			if slices.Contains(ids, id) {
				r.t.Fatalf("it has touched %q, knowing of %+v, after %v", id, r.known(), r.log.trip.Events)
			}
		}
	}
}

// reach drives on to the goal.
func (r *trial) reach() {
	r.t.Helper()
	if trip := r.run(2 * time.Minute); trip.Outcome != mission.Arrived || trip.WallTouches > 0 {
		r.t.Fatalf("%s, with %d walls touched, knowing of %+v, after %v", trip.Reason, trip.WallTouches, r.known(), trip.Events)
	}
}

func (r *trial) mustClick(p geom.Point) {
	r.t.Helper()
	if !r.click(p) {
		r.t.Fatalf("the click has hit none of %+v", r.known())
	}
}

// walk brings a person to the doorway from the far room.
func (r *trial) walk() {
	r.watch(2*time.Second, func(seconds float64) {
		r.put(round("person", 0.17, doorway.X+max(0, 1.2-0.7*seconds), doorway.Y))
	})
}

// hide puts a screen between the robot and the door for 3 s, and halfway through changes what is behind it.
func (r *trial) hide(change func()) {
	r.put(floor.Object{ID: "screen", Shape: geom.Shape{Length: 0.05, Width: 1.6}, Pose: geom.Pose{X: 2.3, Y: 2}, Fixed: true})
	r.watch(1500*time.Millisecond, nil)
	change()
	r.watch(1500*time.Millisecond, nil)
	r.Remove("screen")
}

func TestAClickOnAnEmptyDoorwayAllowsNobodyWhoWalksIn(t *testing.T) {
	eachSeed(t, 2, office(t, nil), Nothing, func(r *trial) {
		r.click(doorway)
		r.watch(time.Second, nil)
		r.walk()
		r.spare("person")
	})
}

func TestAClickThatMissedDoesNotUndoTheNext(t *testing.T) {
	eachSeed(t, 2, office(t, crateInTheDoor()), Found, func(r *trial) {
		if known := r.watch(6*time.Second, nil); len(known) != 1 || known[0].Status != track.Unasked {
			r.t.Fatalf("it knows of %+v", known)
		}
		r.click(geom.Point{X: 3.6, Y: 2})
		r.mustClick(doorway)
		r.spare("crate")
	})
}

func TestAPersonWhoTakesAHiddenBoxsPlaceIsNotTouched(t *testing.T) {
	for _, source := range []Source{Nothing, Found} {
		for _, x := range []float64{3.8, 3.92, 4} { // the box's face is at 3.75
			eachSeed(t, 2, office(t, crateInTheDoor()), source, func(r *trial) {
				r.watch(5*time.Second, nil)
				if source == Nothing {
					r.mustClick(doorway)
				}
				r.hide(func() {
					r.Remove("crate")
					r.put(round("person", 0.17, x, doorway.Y))
				})
				r.spare("person")
			})
		}
	}
}

func TestAPersonWhoTakesABoxsPlaceInMidPushIsNotTouched(t *testing.T) {
	eachSeed(t, 4, office(t, crateInTheDoor()), Nothing, func(r *trial) {
		r.mustClick(doorway)
		r.runUntil(func() bool { return r.pushing() && r.Objects()[0].Pose.X > 4.01 })
		at := geom.Compose(r.Robot(), geom.Pose{X: 0.22 + 0.16 + 0.17, Y: 0.05})
		r.Remove("crate")
		r.put(round("person", 0.17, at.X, at.Y))
		r.spare("person")
	})
}

func TestAClickedBoxThatWasOnlyHiddenIsPushed(t *testing.T) {
	eachSeed(t, 4, office(t, crateInTheDoor()), Nothing, func(r *trial) {
		r.mustClick(doorway)
		r.hide(func() {})
		r.reach()
	})
}

func TestLegsJustBeforeAClickedBoxAreNotTouched(t *testing.T) {
	for _, radius := range []float64{0.04, 0.06} {
		for _, robotAt := range []float64{2, 3} {
			eachSeed(t, 3, office(t, crateInTheDoor()), Nothing, func(r *trial) {
				r.mustClick(doorway)
				r.runUntil(func() bool { return r.Robot().X > robotAt })
				r.put(round("left", radius, 3.74-radius, 2.1))
				r.put(round("right", radius, 3.74-radius, 1.9))
				r.spare("left", "right")
			})
		}
	}
}

func TestAClickedBoxIsNotPushedIntoAnotherThatHasBeenSeen(t *testing.T) {
	second := crateAt(4.8, 2.3)
	second.ID = "second"
	scene := office(t, append(crateInTheDoor(), second))
	scene.Start = geom.Pose{X: 2.8, Y: 2.3} // from where a part of it shows past the first
	eachSeed(t, 2, scene, Nothing, func(r *trial) {
		r.mustClick(geom.Point{X: 3.8, Y: 2})
		// So little of it shows that the guess at the rest may close the way.
		trip := r.run(2 * time.Minute)
		if asks := strings.Contains(trip.Reason, `"found-2" at (4.`); trip.Outcome != mission.Arrived && !asks || trip.WallTouches > 0 {
			r.t.Errorf("%s, with %d walls touched, after %v", trip.Reason, trip.WallTouches, trip.Events)
		}
		if touched(trip, "second") {
			r.t.Errorf("it has moved the second, after %v", trip.Events)
		}
	})
}

func TestABoxThatIsCarriedBackLeavesNoGhost(t *testing.T) {
	crate := crateAt(3.7, 1) // against the wall, where beams end just behind it
	scene := office(t, []floor.Object{crate})
	scene.Start.Y = 1
	eachSeed(t, 2, scene, Nothing, func(r *trial) {
		r.mustClick(crate.Pose.Point())
		r.watch(time.Second, nil)
		r.put(crateInTheDoor()[0])
		if known := r.watch(2*time.Second, nil); len(known) != 1 || known[0].Status != track.Found {
			r.t.Errorf("it knows of %+v", known)
		}
	})
}

func TestAForbiddenBoxStaysForbidden(t *testing.T) {
	for name, meanwhile := range map[string]func(r *trial){
		"out of view": func(r *trial) {
			r.hidden = "crate"
			r.watch(22*time.Second, nil)
			r.hidden = ""
		},
		"a restart": func(r *trial) { r.Restart(Planner) },
	} {
		t.Run(name, func(t *testing.T) {
			eachSeed(t, 1, office(t, crateInTheDoor()), WithIDs, func(r *trial) {
				r.mustClick(doorway)
				meanwhile(r)
				r.watch(time.Second, nil)
				r.spare("crate")
				r.mustClick(doorway)
				r.SetGoal(r.setup.Scene.Goal)
				r.reach()
			})
		})
	}
}

func TestABoxThatWouldNotMoveIsNotTriedAfterARestart(t *testing.T) {
	scene := office(t, crateInTheDoor())
	scene.Objects[0].Mass = 100
	eachSeed(t, 1, scene, Typed, func(r *trial) {
		r.runUntil(func() bool { return len(r.planner.core.Model().Tracker.Learnt()) > 0 })
		r.watch(2*time.Second, nil)
		r.Restart(Planner)
		r.SetGoal(r.setup.Scene.Goal)
		r.spare("crate")
	})
}

func TestSomeoneWhomTheBoxHidesByNowIsNotForgottenInARestart(t *testing.T) {
	eachSeed(t, 2, office(t, []floor.Object{round("person", 0.17, doorway.X+0.8, doorway.Y)}), Nothing, func(r *trial) {
		r.watch(2*time.Second, nil)
		r.put(crateAt(doorway.X, doorway.Y))
		r.watch(2*time.Second, nil)
		r.mustClick(doorway)
		r.watch(time.Second, nil)
		r.Restart(Planner)
		r.watch(2*time.Second, nil)
		r.mustClick(doorway)
		r.SetGoal(r.setup.Scene.Goal)
		r.spare("person")
	})
}

func TestAnIDCarriesNoPermissionToAnotherPlace(t *testing.T) {
	chair, vase := crateAt(2, 0.5), round("vase", 0.2, doorway.X, doorway.Y)
	chair.ID = "chair"
	eachSeed(t, 1, office(t, []floor.Object{chair, vase}), Nothing, func(r *trial) {
		r.Kill(Detector)
		detect := func(object floor.Object) {
			object.ID, object.Fixed = "1", true
			r.watch(time.Second, func(float64) {
				r.Tell(navigator.Detected{Stamp: r.now(), Source: "camera", Objects: []floor.Object{object}})
			})
		}
		detect(chair)
		r.mustClick(chair.Pose.Point())
		detect(vase)
		r.Restart(Detector)
		r.spare("vase")
	})
}

func TestAClickEndsWithItsMapAndWithANewPose(t *testing.T) {
	// On the other floor, the very same shape stands at the very same place.
	another := drawMap(t, 200, 140, nil, func(p geom.Point) bool { return math.Abs(p.X-4.3) < 0.05 && math.Abs(p.Y-doorway.Y) > 0.45 })
	for name, move := range map[string]func(r *trial){
		"initialpose": func(r *trial) { r.Tell(navigator.Placed{Pose: r.Robot()}) },
		"a new map": func(r *trial) {
			world, err := floor.Survey(floor.Scene{Map: another, Robot: r.setup.Scene.Robot})
			if err != nil {
				r.t.Fatal(err)
			}
			r.physics.Walls = world.Walls
			r.SetMap(another)
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachSeed(t, 1, office(t, crateInTheDoor()), Nothing, func(r *trial) {
				r.mustClick(doorway)
				move(r)
				r.spare("crate")
			})
		})
	}
}

func TestSomeoneWhoHasWalkedInIsNeverPushedUnasked(t *testing.T) {
	for name, meanwhile := range map[string]func(r *trial){
		"hidden":                func(r *trial) { r.walk(); r.watch(5*time.Second, nil); r.hide(func() {}) },
		"the detector restarts": func(r *trial) { r.walk(); r.watch(5*time.Second, nil); r.Restart(Detector) },
		"the planner restarts":  func(r *trial) { r.walk(); r.watch(5*time.Second, nil); r.Restart(Planner); r.Restart(Detector) },
		"without a detector":    func(r *trial) { r.Kill(Detector); r.walk(); r.watch(30*time.Second, nil); r.Restart(Detector) },
	} {
		t.Run(name, func(t *testing.T) {
			eachSeed(t, 1, office(t, nil), Found, func(r *trial) {
				meanwhile(r)
				r.spare("person")
			})
		})
	}
}

func TestAClickMovesWithTheWallsWhenSLAMShiftsTheMap(t *testing.T) {
	for _, by := range []geom.Pose{{X: 0.5}, {Y: -0.5}, {X: -0.3, Y: 0.3, Yaw: 0.03}} {
		for _, mapLate := range []time.Duration{0, time.Second} {
			eachSeed(t, 1, office(t, crateInTheDoor()), Nothing, func(r *trial) {
				r.mustClick(doorway)
				r.runUntil(func() bool { return r.Robot().X > 2 })
				raster := r.setup.Scene.Map.Raster()
				raster.Origin, r.origin = by, by
				r.localiser.update(r.Robot())
				r.watch(mapLate, nil)
				shifted, err := floor.NewMap(raster)
				if err != nil {
					r.t.Fatal(err)
				}
				r.SetMap(shifted)
				r.reach()
			})
		}
	}
}

func TestTheDoorStaysOpenAfterADrawnBoxHasBeenPushedAwayAndThePlannerRestarts(t *testing.T) {
	r := newTrial(t, office(t, crateInTheDoor()), func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, setup.Source, setup.Scene.Map = 1, Nothing, office(t, nil, crateInTheDoor()...).Map
	})
	r.mustClick(doorway)
	r.reach()
	r.Remove("crate")
	r.Restart(Planner)
	r.SetGoal(geom.Pose{X: 1.5, Y: 2})
	r.reach()
}

func TestAfterARestartInMidPushOnlyTheSameBoxIsPushedOn(t *testing.T) {
	for name, route := range routes {
		interrupt := func(t *testing.T, source Source, meanwhile func(r *trial)) *trial {
			r := onRoute(t, route, office(t, crateInTheDoor()), source)
			if source == Nothing {
				r.mustClick(doorway)
			}
			r.runUntil(func() bool { return r.pushing() && r.Objects()[0].Pose.X > 4.15 })
			r.Kill(Planner)
			r.watch(2*time.Second, nil)
			meanwhile(r)
			r.Restart(Planner)
			if route == controller.Standalone {
				r.SetGoal(r.setup.Scene.Goal)
			}
			return r
		}
		t.Run(name+", clicked", func(t *testing.T) { interrupt(t, Nothing, func(*trial) {}).reach() })
		t.Run(name+", push_unknown", func(t *testing.T) { interrupt(t, Found, func(*trial) {}).reach() })
		t.Run(name+", a person in its place", func(t *testing.T) {
			interrupt(t, Nothing, func(r *trial) {
				at := geom.Compose(r.Robot(), geom.Pose{X: 0.22 + 0.02 + 0.17})
				r.Remove("crate")
				r.put(round("person", 0.17, at.X, at.Y))
			}).spare("person")
		})
	}
}

func TestAChangeOfClassEndsAClick(t *testing.T) {
	r := imperfectTrial(t, office(t, crateInTheDoor()), 1, Nothing, 1)
	thing := crateInTheDoor()[0]
	thing.ID, thing.Fixed = "1", true
	detect := func(class string) track.Status {
		r.Tell(navigator.Detected{Stamp: r.now(), Source: "camera", Objects: []floor.Object{thing}, Labels: []track.Label{{Class: class}}})
		return r.watch(time.Second, nil)[0].Status
	}
	detect("chair")
	r.mustClick(doorway)
	if same, other := detect("chair"), detect("vase"); same != track.Approved || other != track.Fixed {
		t.Errorf("its status is %v, and then %v", same, other)
	}
}

func TestAfterItsMemoryIsLostThePlannerPushesOnlyWhatIsClicked(t *testing.T) {
	r := imperfectTrial(t, office(t, crateInTheDoor()), 1, Typed, 1)
	r.stored = perceive.Memory{ClicksOnly: true}
	r.Restart(Planner)
	r.spare("crate")
	r.mustClick(doorway)
	r.SetGoal(r.setup.Scene.Goal)
	r.reach()
}

func TestAllThatIsStoredCanBeListedAndCleared(t *testing.T) {
	r := imperfectTrial(t, office(t, crateInTheDoor()), 1, Typed, 1)
	r.mustClick(doorway)
	r.Restart(Planner)
	r.watch(time.Second, nil)
	if list := tell[navigator.Permissions](r, navigator.ListPermissions{}); len(list.Forbidden) != 1 || list.Forbidden[0].ID != "crate" {
		t.Fatalf("it lists %+v", list)
	}
	r.Tell(navigator.ClearPermissions{})
	r.Restart(Planner)
	r.reach()
}
