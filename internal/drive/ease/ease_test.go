package ease

import (
	"context"
	"math"
	"math/rand"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/files/scene"
	"pamo/planner"
)

const clearance = 0.25

func load(t testing.TB, path string) floor.Scene {
	t.Helper()
	s, err := scene.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return *s.Floor
}

func example(t testing.TB, name string) floor.Scene {
	return load(t, "../../../examples/"+name+".yaml")
}

func solve(s floor.Scene) (route.Plan, bool) {
	result, err := planner.Solve(context.Background(), planner.Request{Floor: &s})
	if err != nil || len(result.Plans) == 0 {
		return route.Plan{}, false
	}
	return result.Plans[0], true
}

// tightMetres returns how far a plan drives within some gap of a wall.
func tightMetres(world *floor.World, plan route.Plan, gap float64) (metres float64) {
	for i, pose := range plan.Poses[1:] {
		if !world.Walls.Clear(world.RobotAt(geom.Relative(world.Origin, pose)), gap) {
			metres += geom.Distance(plan.Poses[i].Point(), pose.Point())
		}
	}
	return metres
}

// easeAndCheck returns the metres that a scene's plan grazes walls for, before and after it is eased.
func easeAndCheck(t *testing.T, s floor.Scene) (before, after float64) {
	t.Helper()
	plan, found := solve(s)
	if !found {
		return 0, 0
	}
	eased := Plan(context.Background(), s, plan, clearance)
	if math.Abs(eased.PushDistance-plan.PushDistance) > 1e-9 || eased.Length > 1.15*plan.Length+0.2 {
		t.Errorf("%.2f m with %.2f pushed became %.2f m with %.2f", plan.Length, plan.PushDistance, eased.Length, eased.PushDistance)
	}
	world, err := floor.NewWorld(s)
	if err != nil {
		t.Fatal(err)
	}
	before, after = tightMetres(world, plan, 0.2), tightMetres(world, eased, 0.2)
	route.Transform(&eased, geom.Relative(world.Origin, geom.Pose{}))
	if err := route.Check(world, eased); err != nil {
		t.Errorf("from %v to %v: %v", s.Start, s.Goal, err)
	}
	return before, after
}

func TestEasedPlansAreLegalAndGrazeLess(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	anywhere := func() geom.Pose {
		return geom.Pose{X: 9 * random.Float64(), Y: 5 * random.Float64(), Yaw: 6*random.Float64() - 3}
	}
	before, after := 0.0, 0.0
	for _, name := range []string{"door", "two-doors", "clutter"} {
		s := example(t, name)
		for range 20 {
			b, a := easeAndCheck(t, s)
			before, after, s.Start, s.Goal = before+b, after+a, anywhere(), anywhere()
		}
	}
	if after >= before {
		t.Errorf("%.1f m of grazing became %.1f m", before, after)
	}
}

func TestRealFloors(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("PAMO_DATA"), "scenes/floors/*.yaml"))
	if len(paths) == 0 {
		t.Skip("PAMO_DATA names no folder of scenes")
	}
	before, after := 0.0, 0.0
	for _, path := range paths {
		b, a := easeAndCheck(t, load(t, path))
		before, after = before+b, after+a
	}
	if t.Logf("%.1f m of grazing became %.1f m", before, after); after >= before {
		t.Error("that is no less")
	}
}

func roundTheCrate(t testing.TB) (floor.Scene, route.Plan) {
	s := example(t, "two-doors")
	for i := range s.Objects {
		s.Objects[i].Fixed = true
	}
	plan, found := solve(s)
	if !found {
		t.Fatal("there is no plan")
	}
	return s, plan
}

func TestADoorIsTakenWithRoomToSpare(t *testing.T) {
	s, plan := roundTheCrate(t)
	world, _ := floor.NewWorld(s)
	if tightMetres(world, plan, 0.2) == 0 {
		t.Fatal("the plan needs no easing")
	}
	if metres := tightMetres(world, Plan(context.Background(), s, plan, clearance), 0.2); metres > 0 {
		t.Errorf("it passes within 20 cm of a wall for %.2f m", metres)
	}
}

func TestNoClearanceOrNoTimeLeavesThePathAlone(t *testing.T) {
	s, plan := roundTheCrate(t)
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if !reflect.DeepEqual(Plan(context.Background(), s, plan, 0), plan) || !reflect.DeepEqual(Plan(ended, s, plan, clearance).Poses, plan.Poses) {
		t.Error("the path has changed")
	}
}

func BenchmarkPlan(b *testing.B) {
	s, plan := roundTheCrate(b)
	b.Run("search", func(b *testing.B) {
		for range b.N {
			solve(s)
		}
	})
	b.Run("ease", func(b *testing.B) {
		for range b.N {
			Plan(context.Background(), s, plan, clearance)
		}
	})
}
