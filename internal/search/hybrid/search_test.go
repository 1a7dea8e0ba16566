package hybrid

import (
	"context"
	"fmt"
	"math"
	"math/rand"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

func TestDoorIsOpenExactlyWhenTheRobotFits(t *testing.T) {
	for name, shape := range map[string]geom.Shape{"round": disc, "long": plank} {
		for margin, want := range map[float64]route.Status{0.05: route.Feasible, 0.055: route.NoPath} {
			scene := twoRooms(t, 0.5)
			scene.Robot.Shape, scene.Robot.Margin = shape, margin
			if got := solve(t, scene, defaults()).Status; got != want {
				t.Errorf("a %s robot with a margin of %v got %s", name, margin, got)
			}
		}
	}
}

func TestLongRobotThreadsATightDoorAtAnyAngle(t *testing.T) {
	const resolution = 0.025
	for yaw := 0.03; yaw < 1.6; yaw += 0.07 {
		frame := geom.Pose{X: 3, Y: 3, Yaw: yaw}
		// Cells reach into the door by at most this, which leaves the robot a millimetre on each side.
		half := 0.251 + resolution/2*(math.Sin(yaw)+math.Cos(yaw))
		scene := floor.Scene{
			Map: drawMap(t, 6, 6, resolution, func(x, y float64) floor.Cell {
				p := geom.Relative(frame, geom.Pose{X: x, Y: y})
				return wallIf(math.Abs(p.X) < 0.2 && math.Abs(p.Y) > half)
			}),
			Robot: floor.DefaultRobot(plank),
			Start: geom.Compose(frame, geom.Pose{X: -1.7, Y: 0.8, Yaw: 2}), Goal: geom.Compose(frame, geom.Pose{X: 1.7, Y: 0.6, Yaw: -2}),
		}
		t.Run(fmt.Sprintf("%.2f", yaw), func(t *testing.T) { planOf(t, scene, defaults()) })
	}
}

func TestGapBesideABoxIsUsedWithoutABudget(t *testing.T) {
	options := defaults()
	options.MaxPush = 0
	planOf(t, twoRooms(t, 1, box("crate", 0.5, 0.496, 3.5, 2.252)), options)
}

func TestLongRobotEasesOffAWallAndOntoOne(t *testing.T) {
	for _, gap := range []float64{0, 0.01, 0.04} {
		scene := twoRooms(t, 4)
		scene.Robot.Shape = plank
		scene.Start, scene.Goal = geom.Pose{X: 0.7, Y: 0.2 + gap}, geom.Pose{X: 6, Y: 3.8 - gap}
		planOf(t, scene, defaults())
	}
}

func TestGoalAtOrBesideTheStart(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		for _, offset := range []geom.Pose{{}, {X: 0.01}, {X: -0.01}, {Y: 0.01}, {Yaw: 3}} {
			scene := twoRooms(t, 0.8)
			scene.Robot, scene.Goal = robot, geom.Compose(scene.Start, offset)
			if plan := planOf(t, scene, defaults()); plan.Length > 0.011 {
				t.Errorf("it drives %v m to %v", plan.Length, offset)
			}
		}
	})
}

func TestSealedGoalFailsAtOnce(t *testing.T) {
	boltedCrate := bolted(crate())
	for name, c := range map[string]struct {
		scene  floor.Scene
		budget float64
	}{
		"by walls": {twoRooms(t, 0), math.Inf(1)}, "by a fixed box": {twoRooms(t, 0.8, boltedCrate), math.Inf(1)}, "by no budget": {twoRooms(t, 0.8, crate()), 0},
	} {
		options := defaults()
		options.MaxPush = c.budget
		outcome := solve(t, c.scene, options)
		// One flood of the goal's room is all the work that it needs. A second pass, on its finer grid, would be four times that.
		spacing := problemOf(worldOf(t, c.scene)).spacingAt(1)
		roomCells := int64(3.5 * 4 / (spacing * spacing))
		if outcome.Status != route.NoPath || !outcome.Unreachable || outcome.Expansions == 0 || outcome.Expansions > roomCells {
			t.Errorf("sealed %s: %s after %d expansions, for a room of %d cells", name, outcome.Status, outcome.Expansions, roomCells)
		}
	}
}

func TestJamOrSmallBudgetEndsSoonAmongBystanders(t *testing.T) {
	bystanders := []floor.Object{box("a", 0.4, 0.4, 1, 3), box("b", 0.4, 0.4, 1.8, 0.5), box("c", 0.4, 0.4, 0.5, 2)}
	jammed := twoRooms(t, 0, append(bystanders, box("plug", 0.4, 0.9, 3.19, 2))...)
	jammed.Map = drawMap(t, 7, 4, 0.05, func(x, y float64) floor.Cell {
		return wallIf(x > 3.4 && x < 3.6 && math.Abs(y-2) > 0.35 || x > 2.9 && x < 3.5 && math.Abs(y-2) > 0.5)
	})
	for budget, scene := range map[float64]floor.Scene{math.Inf(1): jammed, 0.2: twoRooms(t, 0.8, append(bystanders, crate())...)} {
		options := defaults()
		options.MaxPush, options.MemoryLimit = budget, 32<<20
		if outcome := solve(t, scene, options); outcome.Status != route.NoPath || outcome.Unreachable || outcome.Expansions > 300_000 {
			t.Errorf("with a budget of %v: %s after %d expansions", budget, outcome.Status, outcome.Expansions)
		}
	}
}

// randomScene has a door that a box may close, and other things about.
func randomScene(t testing.TB, seed int64) floor.Scene {
	random := rand.New(rand.NewSource(seed))
	within := func(least, most float64) float64 { return least + (most-least)*random.Float64() }
	scene := twoRooms(t, within(0.8, 1.1), box("crate", within(0.3, 0.5), within(0.3, 0.5), within(3.4, 3.6), within(1.95, 2.05)))
	nosed := geom.Shape{Polygon: []geom.Point{{X: 0.4}, {X: 0.25, Y: 0.18}, {X: -0.1, Y: 0.18}, {X: -0.1, Y: -0.18}, {X: 0.25, Y: -0.18}}}
	scene.Robot.Shape = []geom.Shape{disc, oblong, nosed}[seed%3]
	scene.Robot.Margin = []float64{0.05, 0, 0.08, 0.05}[seed%4]
	scene.Start, scene.Goal = geom.Pose{X: 0.7, Y: within(0.7, 3.3), Yaw: within(-3, 3)}, geom.Pose{X: 6.3, Y: within(0.7, 3.3), Yaw: within(-3, 3)}
	for i, x := range []float64{1.7, 2.4, 5.3} {
		o := box(fmt.Sprint(i), within(0.2, 0.5), within(0.2, 0.5), x, within(0.5, 3.5))
		o.Pose.Yaw, o.Fixed = within(-3, 3), random.Intn(4) == 0
		scene.Objects = append(scene.Objects, o)
	}
	return scene
}

func TestRandomScenesGetLegalPlans(t *testing.T) {
	for seed := range int64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { planOf(t, randomScene(t, seed), defaults()) })
	}
}

func TestPathKeepsItsClearanceWhereThereIsRoom(t *testing.T) {
	for _, clearance := range []float64{0.3, 0.7} {
		scene, options := twoRooms(t, 0), defaults()
		scene.Map = drawMap(t, 7, 6, 0.05, func(x, y float64) floor.Cell { return wallIf(math.Abs(x-3.5) < 0.1 && y < 3.5) })
		if clearance != defaultClearance {
			options.Clearance = &clearance
		}
		scene.Goal.X = 5.8
		world, least := worldOf(t, scene), math.Inf(1)
		for _, pose := range planOf(t, scene, options).Poses {
			least = min(least, world.Walls.Gap(world.RobotAt(pose), 1))
		}
		if least < 0.7*clearance || least > clearance {
			t.Errorf("asked for %v m, it keeps %v", clearance, least)
		}
	}
}

func TestARobotThatFacesAwayDoesNotSetOutInATightLoop(t *testing.T) {
	for yaw := 2.0; yaw < 4.4; yaw += 0.2 {
		scene := twoRooms(t, 0.8)
		scene.Start = geom.Pose{X: 1.2, Y: 2, Yaw: yaw}
		poses := planOf(t, scene, defaults()).Poses
		turned := poses[slices.IndexFunc(poses, func(p geom.Pose) bool { return math.Abs(geom.Turn(yaw, p.Yaw)) > 1.7 })]
		if moved := geom.Distance(scene.Start.Point(), turned.Point()); moved > 0.001 && moved < 0.4 {
			t.Errorf("from a yaw of %.1f it turns within %.2f m", yaw, moved)
		}
	}
}

// A change to these figures is a change to everybody's plans. Where it is meant, measure the benchmarks again.
func TestPlansArePinned(t *testing.T) {
	for name, c := range map[string]struct {
		scene      floor.Scene
		want       string
		expansions int64
	}{
		"no push":   {twoRooms(t, 0.8), "5.5 m in 11 s, pushing 0.0 m", 305},
		"a door":    {twoRooms(t, 0.8, crate()), "6.3 m in 18 s, pushing 1.1 m", 1079},
		"a chain":   {twoRooms(t, 0.8, box("first", 0.5, 0.5, 3.3, 2), box("second", 0.5, 0.5, 3.85, 2)), "6.2 m in 17 s, pushing 1.1 m", 1181},
		"a detour":  {pluggedShortcut(t), "57.9 m in 124 s, pushing 1.1 m", 160247},
		"an oblong": {randomScene(t, 1), "6.4 m in 22 s, pushing 1.1 m", 2826},
	} {
		outcome := solve(t, c.scene, defaults())
		plan := outcome.Plans[0]
		got := fmt.Sprintf("%.1f m in %.0f s, pushing %.1f m", plan.Length, plan.Duration, plan.PushDistance)
		// Other processors fuse multiplications with additions, which breaks ties another way.
		if runtime.GOARCH == "amd64" && (got != c.want || outcome.Expansions != c.expansions) {
			t.Errorf("%s: got %q, %d", name, got, outcome.Expansions)
		}
	}
}

func TestMoreEffortFindsSomeQuickerPlans(t *testing.T) {
	for seed := range int64(12) {
		scene, options := randomScene(t, seed), defaults()
		first := planOf(t, scene, options)
		if options.Effort = 2; planOf(t, scene, options).Duration < 0.97*first.Duration {
			return
		}
	}
	t.Error("no plan got quicker")
}

func TestPenaltiesMakeUpTheCostWhichMoreEffortNeverRaises(t *testing.T) {
	for seed := range int64(6) {
		before := math.Inf(1)
		for effort := range 2 {
			s := &solver{problem: problemOf(worldOf(t, randomScene(t, seed))), searches: mostSearches}
			s.options.Effort = effort
			s.solveAll()
			plan := s.best.plan
			cost := plan.Duration + plan.Penalties.Total()
			if math.Abs(cost-s.best.cost) > 0.05 || cost > before {
				t.Errorf("seed %d at effort %d: the parts make %v of a cost of %v, after %v", seed, effort, cost, s.best.cost, before)
			}
			if touched := len(pushedIn(plan)); plan.Penalties.Touches != float64(touched)*s.options.TouchCost {
				t.Errorf("seed %d: %d objects cost %v", seed, touched, plan.Penalties.Touches)
			}
			before = cost
		}
	}
}

// countdown is a context that ends after it has been asked a number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestStoppingAtAnyPointGivesATimeoutOrALegalPlan(t *testing.T) {
	world, options := worldOf(t, twoRooms(t, 0.8, crate())), defaults()
	options.Effort = MaxEffort
	seen := map[route.Status]bool{}
	check := func(outcome route.Outcome) {
		seen[outcome.Status] = true
		for _, plan := range outcome.Plans {
			if err := route.Check(world, plan); err != nil {
				t.Fatal(err)
			}
		}
	}
	for looks := 0; looks < 5000; looks += 1 + looks/6 {
		check(Search(&countdown{context.Background(), looks}, world, options))
	}
	for options.MemoryLimit = 1; options.MemoryLimit < 4<<20; options.MemoryLimit *= 2 {
		check(Search(context.Background(), world, options))
	}
	if !seen[route.Timeout] || !seen[route.Feasible] || seen[route.NoPath] {
		t.Errorf("the statuses are %v", seen)
	}
}

func TestSamePlanFromColdWarmAndSharedMaps(t *testing.T) {
	want, shared := solve(t, randomScene(t, 1), defaults()), worldOf(t, randomScene(t, 1))
	var group sync.WaitGroup
	for range 4 {
		group.Add(1)
		go func() {
			defer group.Done()
			for range 2 {
				if got := Search(context.Background(), shared, defaults()); !reflect.DeepEqual(got, want) {
					t.Errorf("got %d expansions, and at first %d, or another plan", got.Expansions, want.Expansions)
				}
			}
		}()
	}
	group.Wait()
}

func TestNothingIsKeptFromPlanToPlan(t *testing.T) {
	scene := twoRooms(t, 0.8, crate())
	scene.Start, scene.Goal = geom.Pose{X: 2.8, Y: 2}, geom.Pose{X: 3.8, Y: 2}
	heapAfter := func(plans int) int64 {
		for i := range plans {
			scene.Objects[0].Pose.Y = 2 + float64(i%50)/5000
			planOf(t, scene, defaults())
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heapAfter(50)
	if grown := heapAfter(1000) - before; grown > 100_000 {
		t.Errorf("1000 plans left %d bytes", grown)
	}
}

func TestOddRobotsAndMaps(t *testing.T) {
	offAxle := geom.Shape{Polygon: []geom.Point{{X: 0.1, Y: -0.15}, {X: 0.5, Y: -0.15}, {X: 0.5, Y: 0.15}, {X: 0.1, Y: 0.15}}}
	forked := geom.Shape{Polygon: []geom.Point{
		{X: -0.2, Y: -0.2}, {X: 0.4, Y: -0.2}, {X: 0.4, Y: -0.1}, {X: 0.1, Y: -0.1}, {X: 0.1, Y: 0.1}, {X: 0.4, Y: 0.1}, {X: 0.4, Y: 0.2}, {X: -0.2, Y: 0.2},
	}}
	for name, change := range map[string]func(*floor.Scene){
		"a speck":          func(s *floor.Scene) { s.Robot.Shape, s.Robot.Margin = geom.Shape{Radius: 0.001}, 0 },
		"off its axle":     func(s *floor.Scene) { s.Robot.Shape = offAxle },
		"forked":           func(s *floor.Scene) { s.Robot.Shape = forked },
		"slow to turn":     func(s *floor.Scene) { s.Robot.TurnRate = 0.05 },
		"fast":             func(s *floor.Scene) { s.Robot.Speed, s.Robot.PushSpeed, s.Robot.TurnRate = 50, 100, 100 },
		"slow":             func(s *floor.Scene) { s.Robot.Speed, s.Robot.PushSpeed = 0.01, 0.002 },
		"quick in reverse": func(s *floor.Scene) { s.Robot.ReverseSpeed = 2 },
		"one cell": func(s *floor.Scene) {
			s.Map = drawMap(t, 10, 10, 10, func(_, _ float64) floor.Cell { return floor.Free })
		},
		"a vast thing afar":  func(s *floor.Scene) { s.Objects = append(s.Objects, box("hall", 900, 900, 3, 453.9)) },
		"overlapping things": func(s *floor.Scene) { s.Objects = append(s.Objects, box("lid", 0.3, 0.3, 3.6, 2.05)) },
	} {
		t.Run(name, func(t *testing.T) {
			scene := twoRooms(t, 0.8, crate())
			change(&scene)
			planOf(t, scene, defaults())
		})
	}
}
