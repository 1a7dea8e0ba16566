package sim

import (
	"context"
	"fmt"
	"math"
	"math/rand"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/planner"
)

// smallRooms is 6 by 3 m, with a wall at x = 3 whose door is so wide. With a width of 0 there is no such wall.
func smallRooms(t testing.TB, door float64, drawn ...floor.Object) floor.Scene {
	return floor.Scene{
		Map:   drawMap(t, 120, 60, drawn, func(p geom.Point) bool { return door > 0 && math.Abs(p.X-3) < 0.05 && math.Abs(p.Y-1.5) > door/2 }),
		Robot: floor.DefaultRobot(geom.Shape{Radius: 0.22}), Start: geom.Pose{X: 1, Y: 1.5}, Goal: geom.Pose{X: 5.3, Y: 0.7},
	}
}

func crateAt(x, y float64) floor.Object {
	return floor.Object{ID: "crate", Shape: geom.Shape{Length: 0.5, Width: 0.5}, Pose: geom.Pose{X: x, Y: y}}
}

// randomDoor has a box or a disc that seals the only door, and a round or a square robot.
func randomDoor(t testing.TB, seed int64) floor.Scene {
	random := rand.New(rand.NewSource(seed))
	between := func(least, most float64) float64 { return least + (most-least)*random.Float64() }
	scene, crate := smallRooms(t, between(0.85, 1.05)), crateAt(between(2.75, 3.1), between(1.45, 1.55))
	crate.Shape, crate.Pose.Yaw = geom.Shape{Length: between(0.35, 0.55), Width: between(0.4, 0.55)}, between(-0.25, 0.25)
	if random.Intn(5) == 0 {
		crate.Shape = geom.Shape{Radius: between(0.22, 0.28)}
	}
	if random.Intn(2) == 0 {
		scene.Robot.Shape = geom.Shape{Length: 0.45, Width: 0.36}
	}
	scene.Start = geom.Pose{X: between(0.6, 1.3), Y: between(0.6, 2.4), Yaw: between(-1.5, 1.5)}
	scene.Goal, scene.Objects = geom.Pose{X: between(4.8, 5.4), Y: 1.5 + math.Copysign(between(0.6, 0.9), between(-1, 1))}, []floor.Object{crate}
	return scene
}

// imperfectTrial is a trial with the laser, the robot and the nodes' settings that a user has.
func imperfectTrial(t testing.TB, scene floor.Scene, imperfection float64, source Source, seed int64) *trial {
	return newTrial(t, scene, func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, s.Seed, setup.Source = imperfection, seed, source
	})
}

// inParallel calls a function for each number below a count.
func inParallel(count int, f func(i int)) {
	var group sync.WaitGroup
	for worker := range runtime.GOMAXPROCS(0) {
		group.Add(1)
		go func() {
			defer group.Done()
			for i := worker; i < count; i += runtime.GOMAXPROCS(0) {
				f(i)
			}
		}()
	}
	group.Wait()
}

// tally is how many trips through random doors went.
type tally struct {
	failures    []string
	pace        float64 // the median
	plans, hits int     // the median, and walls touched in all
}

// driveDoors drives a trip for each seed below a count, with each source of objects in turn.
func driveDoors(t *testing.T, trips int, tolerance float64, change func(seed int, s *Settings, setup *Setup)) (all tally) {
	sources := []Source{Anonymous, Typed, Clicked, Anonymous, Found}
	paces, plans, hits, failures := make([]float64, trips), make([]int, trips), make([]int, trips), make([]string, trips)
	inParallel(trips, func(i int) {
		scene := randomDoor(t, int64(i))
		known, err := planner.Solve(context.Background(), planner.Request{Floor: &scene})
		if err != nil || len(known.Plans) == 0 {
			t.Errorf("scene %d has no plan: %v", i, err)
			return
		}
		trip := newTrial(t, scene, func(s *Settings, setup *Setup) {
			*s = DefaultSettings()
			s.Imperfection, s.Seed, setup.Source = 1, int64(i), sources[i%len(sources)]
			change(i, s, setup)
		}).run(2 * time.Minute)
		paces[i], plans[i], hits[i] = trip.Time.Seconds()/known.Plans[0].Duration, len(trip.Plans), trip.WallTouches
		if trip.Outcome != mission.Arrived || trip.Miss > tolerance || trip.WallTouches > 0 {
			failures[i] = fmt.Sprintf("trip %d: %v (%s), %.2f m from the goal with %d walls touched", i, trip.Outcome, trip.Reason, trip.Miss, trip.WallTouches)
		}
	})
	slices.Sort(paces)
	slices.Sort(plans)
	all = tally{failures: slices.DeleteFunc(failures, func(why string) bool { return why == "" }), pace: paces[trips/2], plans: plans[trips/2]}
	for _, count := range hits {
		all.hits += count
	}
	t.Logf("%d of %d arrive, at a median pace of %.2f with %d plans\n%s", trips-len(all.failures), trips, all.pace, all.plans, strings.Join(all.failures, "\n"))
	return all
}

func TestHundredsOfTripsThroughADoorOnAnImperfectRobot(t *testing.T) {
	const trips = 200
	all := driveDoors(t, trips, 0.1, func(seed int, s *Settings, _ *Setup) { s.Imperfection = float64(1 + seed%3/2) })
	if len(all.failures) > trips/50 || all.hits > 0 || all.pace > 1.4 || all.plans > 2 {
		t.Error("that is worse than it was")
	}
}

func TestFlawsOfTheScanStopNothing(t *testing.T) {
	for name, spoil := range map[string]func(*laser.Reading){
		"a rear beam of 0": func(r *laser.Reading) { r.Ranges[0] = 0 },
		"a beam of -Inf":   func(r *laser.Reading) { r.MinRange, r.Ranges[180] = 0.2, math.Inf(-1) },
		"the robot's own posts": func(r *laser.Reading) {
			for i := range r.Ranges {
				if i%90 == 45 {
					r.Ranges[i] = 0.09
				}
			}
		},
	} {
		r := imperfectTrial(t, smallRooms(t, 0), 1, Nothing, 1)
		r.spoil = spoil
		if trip := r.finish(mission.Arrived); len(trip.Plans) > 1 || trip.Time.Seconds() > trip.Plans[0].Duration+2 {
			t.Errorf("%s: %v, after %v", name, trip.Time, trip.Events)
		}
	}
}

func TestABoxThatIsTypedSomeWayOffIsPushedWhereItStands(t *testing.T) {
	for _, off := range []geom.Pose{{X: 0.1}, {X: -0.1}, {Y: 0.15, Yaw: 0.2}} {
		scene := smallRooms(t, 0.9)
		scene.Objects = []floor.Object{crateAt(3, 1.5)}
		r, typed := imperfectTrial(t, scene, 1, WithIDs, 1), scene.Objects[0]
		typed.Pose, r.silent = geom.Compose(typed.Pose, off), true
		r.List([]floor.Object{typed})
		r.runUntil(r.pushing)
		if seen := geom.Relative(r.Robot(), r.Objects()[0].Pose); math.Abs(seen.Y) > 0.03 || math.Abs(seen.Yaw) > 0.1 {
			t.Errorf("typed %v off, the push begins with the crate at %v", off, seen)
		}
		r.finish(mission.Arrived)
	}
}

func TestASpeckOfTheMapUnderTheRobotDoesNotHoldIt(t *testing.T) {
	scene := smallRooms(t, 0)
	r := imperfectTrial(t, scene, 1, Nothing, 1)
	r.SetMap(smallRooms(t, 0, floor.Object{Shape: geom.Shape{Length: 0.06, Width: 0.06}, Pose: geom.Pose{X: 1.125, Y: 1.525}}).Map)
	r.watch(tick, nil)
	r.finish(mission.Arrived)
}

func TestATableIsDrivenRoundWithoutStopping(t *testing.T) {
	scene := smallRooms(t, 0)
	scene.Start, scene.Goal = geom.Pose{X: 0.5, Y: 1.5}, geom.Pose{X: 5.5, Y: 1.5}
	r := imperfectTrial(t, scene, 1, Nothing, 1)
	r.runUntil(func() bool { return r.Robot().X > 1 })
	r.put(floor.Object{ID: "table", Shape: geom.Shape{Length: 0.6, Width: 0.9}, Pose: geom.Pose{X: 3.6, Y: 1.5}, Fixed: true})
	slowest := math.Inf(1)
	r.runUntil(func() bool { slowest = min(slowest, r.Velocity().Speed); return r.Robot().X > 4.5 })
	if trip := r.finish(mission.Arrived); slowest < 0.1 {
		t.Errorf("it slowed to %.2f m/s, after %v", slowest, trip.Events)
	}
}

func TestARobotWithACameraGoesToLookBeforeItGoesALongWayRound(t *testing.T) {
	scene := twoDoors(t)
	scene.Start.Yaw = math.Pi / 2 // the laser sees the crate, and the camera does not
	if trip := imperfectTrial(t, scene, 1, Anonymous, 1).finish(mission.Arrived); !touched(trip, "crate") {
		t.Errorf("it drove %.1f m, after %v", trip.Driven.Length, trip.Events)
	}
}

func TestARobotWithACameraTurnsToTheBoxBesideItBeforeItGoesALongWayRound(t *testing.T) {
	scene := twoDoors(t)
	scene.Start = geom.Pose{X: 3.2, Y: nearDoor, Yaw: math.Pi / 2}
	for hidden, wantPush := range map[string]bool{"": true, "crate": false} {
		r := imperfectTrial(t, scene, 1, Anonymous, 1)
		r.hidden = hidden
		r.runUntil(func() bool { return r.Elapsed() > time.Second })
		r.SetGoal(scene.Goal) // the laser has made the crate out by now
		if trip := r.finish(mission.Arrived); touched(trip, "crate") != wantPush {
			t.Errorf("with %q hidden from the camera it drove %.1f m, after %v", hidden, trip.Driven.Length, trip.Events)
		}
	}
}

func TestARobotWithACameraTurnsToTheBoxBehindItBeforeItGivesUp(t *testing.T) {
	scene := smallRooms(t, 0.9)
	scene.Start, scene.Objects = geom.Pose{X: 2.25, Y: 1.5, Yaw: 2.5}, []floor.Object{crateAt(3, 1.5)}
	if trip := imperfectTrial(t, scene, 1, Anonymous, 1).run(time.Minute); trip.Outcome != mission.Arrived {
		t.Errorf("%s, after %v", trip.Reason, trip.Events)
	}
	blind := imperfectTrial(t, scene, 1, Anonymous, 1)
	blind.hidden = "crate"
	if trip := blind.run(time.Minute); len(trip.Plans) != 1 || !strings.Contains(trip.Reason, "is in the way") {
		t.Errorf("a box that the camera does not name gives %d plans, and %q", len(trip.Plans), trip.Reason)
	}
}

// stand puts a pair of legs at a place, side by side along y.
func (r *trial) stand(x, y float64) {
	for i, side := range []float64{-0.11, 0.11} {
		r.put(floor.Object{ID: fmt.Sprint("leg", i), Shape: geom.Shape{Radius: 0.06}, Pose: geom.Pose{X: x, Y: y + side}, Fixed: true})
	}
}

func TestTheRobotWaitsForSomeoneInTheDoor(t *testing.T) {
	r := imperfectTrial(t, smallRooms(t, 0.9), 1, Found, 1)
	r.stand(3, 1.5)
	r.runUntil(func() bool { return r.Elapsed() > 15*time.Second })
	if at := r.Robot(); at.X < 1.8 || at.X > 2.4 || r.Velocity().Speed > 0.01 {
		t.Errorf("it is at %v with %v", at, r.Velocity())
	}
	r.Remove("leg0")
	r.Remove("leg1")
	if trip := r.finish(mission.Arrived); trip.Time > 25*time.Second {
		t.Errorf("it took %v, after %v", trip.Time, trip.Events)
	}
}

func TestTheRobotLetsSomeoneCrossAndKeepsItsPlan(t *testing.T) {
	scene := smallRooms(t, 0)
	scene.Goal.Y = 1.5
	r, slowest := imperfectTrial(t, scene, 1, Nothing, 1), math.Inf(1)
	r.runUntil(func() bool { return r.Robot().X > 1.8 })
	for y := 0.9; y < 2.7; y += 0.035 { // 0.7 m/s
		r.stand(2.75, y)
		r.runUntil(r.onceMore())
		slowest = min(slowest, r.Velocity().Speed)
	}
	if trip := r.finish(mission.Arrived); slowest > 0.1 || len(trip.Plans) > 1 {
		t.Errorf("it slowed to %.2f m/s, after %v", slowest, trip.Events)
	}
}

func TestAMatchHoldsAgainstALocaliserThatRunsOffAndYieldsToOneThatIsRight(t *testing.T) {
	r := imperfectTrial(t, smallRooms(t, 0.9), 1, Nothing, 1)
	miss := func() float64 {
		r.watch(2*time.Second, nil)
		return geom.Distance(r.planner.core.Model().Locate(r.now(), r.Fix()).Point(), r.Robot().Point())
	}
	r.localiser.correction.Y++
	if miss := miss(); miss > 0.03 {
		t.Errorf("the localiser has drawn the pose %.2f m off", miss)
	}
	odometry := r.localiser.odometry
	r.Place(geom.Pose{X: 4.5, Y: 1, Yaw: 1}) // carried, with the wheels in the air
	r.localiser.odometry = odometry
	r.localiser.update(r.Robot())
	if miss := miss(); miss > 0.03 {
		t.Errorf("the pose has been set, and is %.2f m off", miss)
	}
}

func TestAListedBoxThatTheRobotStandsInIsNotThere(t *testing.T) {
	r := imperfectTrial(t, smallRooms(t, 0), 1, Nothing, 1)
	r.Tell(navigator.Listed{Objects: []floor.Object{crateAt(1.05, 1.5)}})
	if len(r.known()) != 1 {
		t.Fatal("the list was not taken")
	}
	if known := r.watch(time.Second, nil); len(known) > 0 {
		t.Errorf("it knows of %+v", known)
	}
}

func TestAFailureSaysWhatToChange(t *testing.T) {
	for want, setUp := range map[string]func(floor.Scene) *trial{
		`"found-1" at (`: func(s floor.Scene) *trial { return imperfectTrial(t, s, 1, Nothing, 1) },
		"heavier than the robot can push": func(s floor.Scene) *trial {
			s.Objects[0].Mass = 100
			return imperfectTrial(t, s, 1, Typed, 1)
		},
		"none arrives on the topic scan": func(s floor.Scene) *trial {
			r := imperfectTrial(t, s, 1, Typed, 1)
			r.spoil = func(reading *laser.Reading) { reading.Ranges = nil }
			return r
		},
		"the localiser may be further off": func(s floor.Scene) *trial {
			s.Objects = nil
			r := imperfectTrial(t, s, 0, Nothing, 1)
			r.localiser.correction = geom.Compose(geom.Pose{X: 0.5, Y: -0.6, Yaw: 0.6}, r.localiser.correction)
			r.Restart(Planner) // so that it has never had a match
			r.watch(time.Second, nil)
			return r
		},
	} {
		scene := smallRooms(t, 0.9)
		scene.Objects = []floor.Object{crateAt(3.02, 1.5)}
		r := setUp(scene)
		if trip := r.finish(mission.Failed); !strings.Contains(trip.Reason, want) || touched(trip, "crate") {
			t.Errorf("got %q, want %q", trip.Reason, want)
		}
	}
}
