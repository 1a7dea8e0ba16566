package sim

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/planner"
)

// nav2Miss is how far from the goal Nav2 may leave a robot whose localiser is some centimetres off.
const nav2Miss = 0.5

var routes = map[string]controller.Route{"standalone": controller.Standalone, "under Nav2": controller.Plugins}

func onRoute(t testing.TB, route controller.Route, scene floor.Scene, source Source) *trial {
	return newTrial(t, scene, func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, setup.Source, setup.Controller.Route = 1, source, route
	})
}

// arrive is finish for any route.
func (r *trial) arrive() Trip {
	r.t.Helper()
	trip := r.run(r.Elapsed() + 3*time.Minute)
	if trip.Outcome != mission.Arrived || trip.Miss > nav2Miss || trip.WallTouches > 0 {
		r.t.Fatalf("%v (%s) %.2f m from the goal with %d walls touched, after %v", trip.Outcome, trip.Reason, trip.Miss, trip.WallTouches, trip.Events)
	}
	return trip
}

// badNetwork is far worse than a robot's loopback, and about as bad as its wireless link.
func badNetwork(seed int) Network {
	return Network{Seed: int64(seed), Delay: 10 * time.Millisecond, Jitter: 60 * time.Millisecond, Loss: 0.05}
}

func TestHundredsOfTripsUnderNav2(t *testing.T) {
	const trips = 200
	all := driveDoors(t, trips, nav2Miss, func(seed int, _ *Settings, setup *Setup) {
		setup.Controller.Route = controller.Plugins
		if seed%4 == 0 {
			setup.Network = badNetwork(seed)
		}
	})
	if len(all.failures) > trips/50 || all.hits > 0 || all.pace > 1.4 {
		t.Error("that is worse than it was")
	}
}

func TestMessagesMayBeLateLostAndOutOfOrder(t *testing.T) {
	all := driveDoors(t, 30, 0.1, func(seed int, _ *Settings, setup *Setup) { setup.Network = badNetwork(seed) })
	if len(all.failures) > 1 || all.hits > 0 {
		t.Error("that is worse than it was")
	}
}

func TestTheRobotStopsWhenANodeDiesInMidPushAndGoesOnWhenItIsBack(t *testing.T) {
	for name, route := range routes {
		for process, victim := range [...]string{Planner: "planner", Follower: "follower", Detector: "detector"} {
			t.Run(name+"/"+victim, func(t *testing.T) {
				r := newTrial(t, sealedRooms(t), func(s *Settings, setup *Setup) {
					*s = DefaultSettings()
					s.Imperfection, setup.Source, setup.Detector, setup.Controller.Route = 1, Anonymous, true, route
				})
				r.runUntil(func() bool { return r.pushing() && r.Objects()[0].Pose.X > 3.15 })
				r.Kill(Process(process))
				r.watch(commandTimeout+2*tick, nil)
				if r.command != (follow.Command{}) {
					t.Fatalf("the robot is still told %+v", r.command)
				}
				r.watch(time.Second, nil)
				r.Restart(Process(process))
				if Process(process) == Planner {
					r.List(r.Objects()) // the crate is too near for the camera
					r.watch(time.Second, nil)
					r.SetGoal(r.setup.Scene.Goal)
				}
				r.arrive()
			})
		}
	}
}

func TestWhereNothingNeedsPushingNav2DrivesItsOwnPath(t *testing.T) {
	scene := smallRooms(t, 0.9)
	scene.Objects = []floor.Object{crateAt(1.2, 2.5)}
	if trip := onRoute(t, controller.Plugins, scene, Typed).arrive(); len(trip.Plans) > 0 || touched(trip, "crate") {
		t.Errorf("pamo has had a say: %v", trip.Events)
	}
}

func TestUnderNav2ABoxThatNobodyHasClickedIsLeftAloneAndPointedOut(t *testing.T) {
	r := onRoute(t, controller.Plugins, sealedRooms(t), Nothing)
	if trip := r.run(2 * time.Minute); trip.Outcome != mission.Failed || touched(trip, "crate") || r.planner.picture.Asked == "" {
		t.Errorf("%v, asking for %q, after %v", trip.Outcome, r.planner.picture.Asked, trip.Events)
	}
}

func TestAGoalStraightAfterAClickGetsAPlanAtOnce(t *testing.T) {
	scene := sealedRooms(t)
	scene.Start = geom.Pose{X: 2.1, Y: 1.5} // so near that the marks on the crate are beyond doubt
	r := onRoute(t, controller.Standalone, scene, Nothing)
	r.click(geom.Point{X: 2.75, Y: 1.5})
	if trip := r.arrive(); !strings.HasPrefix(trip.Events[0].Text, "plan 1") || trip.Events[0].Time > 300*time.Millisecond {
		t.Errorf("it began with %v", trip.Events)
	}
}

func TestASearchThatRunsOutOfTimeEndsAlikeOnAnyMachine(t *testing.T) {
	scene := oneDoor(t)
	solve := func(limit time.Duration) planner.Result {
		result, err := Solve(context.Background(), planner.Request{Floor: &scene, Algorithm: planner.Hybrid}, limit)
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	solve(time.Second) // which prepares the map
	least := pollTime
	for ; len(solve(least).Plans) == 0; least *= 2 {
	}
	for range 20 {
		if short, enough := solve(least/2), solve(least); short.Status != planner.Timeout || len(enough.Plans) == 0 {
			t.Fatalf("within %v it is %v, and within twice that %v", least/2, short.Status, enough.Status)
		}
	}
}

func TestUnderNav2ARobotBacksOutOfAPushThatIsForbiddenHalfway(t *testing.T) {
	r := onRoute(t, controller.Plugins, twoDoors(t), Typed)
	r.runToMidPush()
	tell[navigator.Verdict](r, navigator.Permit{ID: "crate", Allow: false})
	var backedOut bool
	r.runUntil(func() bool {
		backedOut = backedOut || r.nav2.plugin.command.Mode == controller.Drive && r.Velocity().Speed < -0.05
		return r.nav2.plugin.command.Mode == controller.Release
	})
	if gap := r.Objects()[0].Pose.X - r.Robot().X - 0.25 - 0.22; !backedOut || gap < 0.15 {
		t.Errorf("Nav2 gets the robot %.2f m from the crate, after %v", gap, r.log.trip.Events)
	}
}

func TestAStopZoneThatPassesTheDoorDoesNotEndThePush(t *testing.T) {
	var ring []geom.Point
	for i := range 16 {
		ring = append(ring, geom.Heading(float64(i)*math.Pi/8).Scale(0.39))
	}
	ahead := []geom.Point{{X: 0.55, Y: 0.2}, {Y: 0.2}, {Y: -0.2}, {X: 0.55, Y: -0.2}}
	for name, zone := range map[string][]geom.Point{"all round": ring, "ahead": ahead} {
		all := driveDoors(t, 20, nav2Miss, func(_ int, _ *Settings, setup *Setup) {
			setup.Controller.Route, setup.StopZone = controller.Plugins, zone
			robot, gap := floor.FitStopZone(setup.Scene.Robot, zone)
			setup.Navigator.Robot, setup.Navigator.Mission.StopGap = robot, gap
			setup.Controller.Drive.Robot, setup.Controller.Drive.StopGap = robot, gap
		})
		if len(all.failures) > 1 || all.hits > 0 {
			t.Errorf("with a zone %s, that is worse than it was", name)
		}
	}
}

func TestUnderNav2TheGhostOfABoxInTheMapDoesNotCloseTheDoorOnTheWayBack(t *testing.T) {
	r := newTrial(t, office(t, crateInTheDoor()), func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, setup.Source, setup.Controller.Route = 1, Nothing, controller.Plugins
		setup.Scene.Map = office(t, nil, crateInTheDoor()...).Map
	})
	r.mustClick(doorway)
	r.reach()
	r.Remove("crate")
	r.SetGoal(geom.Pose{X: 1.5, Y: 2})
	r.reach()
}
