package lattice

import (
	"context"
	"flag"
	"math"
	"math/rand"
	"reflect"
	"strconv"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/search/published"
)

var scenes = flag.Int("scenes", 250, "how many random scenes the property tests try")

// randomWorld returns a few narrow rooms in a row with objects of several cells, many of them in the doors.
func randomWorld(seed int64) *floor.World {
	random := rand.New(rand.NewSource(seed))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	raster := floor.Raster{Width: 14 + random.Intn(14), Height: 4 + random.Intn(3), Resolution: 0.1}
	raster.Cells = make([]floor.Cell, raster.Width*raster.Height)
	length, width := float64(raster.Width)/10, float64(raster.Height)/10
	scene := floor.Scene{
		Robot: floor.DefaultRobot(geom.Shape{Radius: between(0.04, 0.07)}),
		Start: geom.Pose{X: between(0.1, 0.2), Y: between(0.1, width-0.1), Yaw: between(-3, 3)},
		Goal:  geom.Pose{X: length - between(0.1, 0.3), Y: between(0.1, width-0.1), Yaw: between(-3, 3)},
	}
	scene.Robot.Margin = []float64{0, 0.02}[random.Intn(2)]
	scene.Robot.PushSpeed = []float64{0.5, 0.25, 0.2}[random.Intn(3)]
	scene.Robot.ReverseSpeed = []float64{0, 0.1, 0.1}[random.Intn(3)]
	if random.Intn(4) == 0 {
		scene.Robot.Shape = geom.Shape{Length: 0.1, Width: 0.07}
	}
	add := func(x, y float64) {
		shape := []geom.Shape{
			{Radius: between(0.04, 0.08)},
			{Length: between(0.08, 0.15), Width: between(0.08, 0.15)},
			{Polygon: []geom.Point{{X: -0.06, Y: -0.06}, {X: 0.06, Y: -0.06}, {X: 0.06, Y: 0}, {}, {Y: 0.06}, {X: -0.06, Y: 0.06}}},
		}[random.Intn(3)]
		scene.Objects = append(scene.Objects, floor.Object{
			ID: strconv.Itoa(len(scene.Objects)), Shape: shape, Pose: geom.Pose{X: x, Y: y, Yaw: between(-0.4, 0.4)}, Fixed: random.Intn(12) == 0,
		})
	}
	for x := 4 + random.Intn(3); x < raster.Width-3; x += 5 + random.Intn(8) {
		door := random.Intn(raster.Height - 1)
		for y := range raster.Height {
			if y != door && y != door+1 && random.Intn(8) > 0 {
				raster.Cells[y*raster.Width+x] = floor.Occupied
			}
		}
		if len(scene.Objects) < 2 {
			add(float64(x)/10+between(0, 0.1), float64(door+1)/10)
		}
	}
	add(between(0.4, length), between(0.1, width-0.1))
	scene.Map, _ = floor.NewMap(raster)
	world, _ := floor.NewWorld(scene)
	return world // nil where the start or the goal is occupied
}

// wholeRules gives the published search every object, solid and never forgotten.
type wholeRules struct{ rules }

func (r *wholeRules) Start() state        { return state{node: r.start} }
func (r *wholeRules) IsGoal(s state) bool { return r.arrived(s) }
func (r *wholeRules) StateBytes() int64   { return 8 }

func (r *wholeRules) Heuristic(s state) (int64, bool) {
	return int64(r.stepsToGoal(s.node) * r.moveTicks), true
}

func (r *wholeRules) Successors(s state, visit func(state, published.Cost)) {
	for d := range direction(4) {
		if next, pushed, legal := r.follow(s, d); legal && pushed == noObject {
			visit(next, published.Cost{Time: int64(r.moveTicks)})
		} else if legal {
			visit(next, published.Cost{Time: int64(r.pushTicks), Pushes: 1})
		}
	}
}

func TestAgreesWithThePublishedSearch(t *testing.T) {
	ctx := context.Background()
	seen := map[string]int{}
	for seed := range int64(*scenes) {
		world := randomWorld(seed)
		if world == nil {
			continue
		}
		b := newBoard(world)
		if !b.connect(ctx) {
			continue
		}
		budget, all := []int32{unlimited, unlimited, 6, 12, 0}[seed%5], seed%2 == 0
		whole := &wholeRules{newRules(b)}
		for object := range whole.solid {
			whole.solid[object] = true
		}
		want := published.Search[state](ctx, whole, published.Options{Front: all, MaxPushes: int64(budget), MemoryLimit: 12 << 20})
		if !want.Complete {
			continue
		}
		s := newSolver(b, new(store), 1<<30)
		answers, complete := s.front(ctx, budget, all)
		var got, wanted []published.Cost
		for _, a := range answers {
			got = append(got, published.Cost{Time: int64(a.cost), Pushes: int64(a.pushes)})
			if err := route.Check(world, s.drive(a.path)); err != nil || !a.proved || a.lowerBound != a.cost {
				t.Errorf("seed %d: %+v: %v", seed, a.price, err)
			}
		}
		for _, p := range want.Paths {
			wanted = append(wanted, p.Cost)
		}
		if !complete || !reflect.DeepEqual(got, wanted) {
			t.Errorf("seed %d: got %v, the published search %v", seed, got, wanted)
		}
		for name, happened := range map[string]bool{
			"a push":             len(got) > 0 && got[0].Pushes > 0,
			"no path":            len(got) == 0,
			"several points":     len(got) > 1,
			"a ghost to the end": !reflect.DeepEqual(s.solid, whole.solid),
			"a forgotten object": s.forgotten > 0,
		} {
			if happened {
				seen[name]++
			}
		}
	}
	t.Log(seen)
	if len(seen) < 5 {
		t.Errorf("the scenes did not exercise every rule: %v", seen)
	}
}

func TestCutShortSearchesClaimNothing(t *testing.T) {
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	unproved := 0
	for seed := range int64(*scenes / 4) {
		world := randomWorld(seed)
		if world == nil {
			continue
		}
		options := Options{MaxPush: math.Inf(1), MemoryLimit: 8 << 20}
		full := Search(context.Background(), world, options)
		if full.Status != route.Optimal {
			continue
		}
		if got := Search(cancelled, world, options); got.Status != route.Timeout {
			t.Errorf("seed %d: a cancelled search ends with %s", seed, got.Status)
		}
		options.MemoryLimit = 40 << 10
		switch got := Search(context.Background(), world, options); got.Status {
		case route.NoPath:
			t.Errorf("seed %d: out of memory, it denies a path", seed)
		case route.Optimal:
			if !reflect.DeepEqual(got.Plans, full.Plans) {
				t.Errorf("seed %d: a second search gives another plan", seed)
			}
		case route.Feasible:
			unproved++
			if plan, best := got.Plans[0], full.Plans[0].Cost; plan.Optimal || plan.LowerBound > best || plan.Cost < best {
				t.Errorf("seed %d: cost %v and bound %v, where the best is %v", seed, plan.Cost, plan.LowerBound, best)
			}
		}
	}
	if unproved == 0 {
		t.Error("no search was cut short with a plan")
	}
}

func TestTicksKeepTheRatio(t *testing.T) {
	for ratio, want := range map[float64][2]int32{1: {1, 1}, 2: {1, 2}, 2.5: {2, 5}, 5.0 / 3: {3, 5}, 1000: {1, 64}} {
		if move, push := ticks(ratio); [2]int32{move, push} != want {
			t.Errorf("ticks(%v) = %d, %d, want %v", ratio, move, push, want)
		}
	}
}

// The rooms above are so narrow that nearly all of them is trail, so this takes halls with pillars and boxes.
func TestTrailsKeepEveryConnection(t *testing.T) {
	onTrail, onFloor := 0, 0
	for seed := range int64(*scenes / 4) {
		random := rand.New(rand.NewSource(seed))
		anywhere := func() geom.Pose {
			return geom.Pose{X: 0.4 + 4.2*random.Float64(), Y: 0.4 + 4.2*random.Float64(), Yaw: random.Float64()}
		}
		raster := floor.Raster{Width: 50, Height: 50, Resolution: 0.1, Cells: make([]floor.Cell, 2500)}
		for range random.Intn(16) {
			raster.Cells[random.Intn(2500)] = floor.Occupied
		}
		scene := floor.Scene{Robot: floor.DefaultRobot(geom.Shape{Radius: 0.1 + 0.2*random.Float64()}), Start: anywhere(), Goal: anywhere()}
		for i := range 5 {
			scene.Objects = append(scene.Objects, floor.Object{ID: strconv.Itoa(i), Shape: geom.Shape{Length: 0.3, Width: 0.01}, Pose: anywhere()})
		}
		scene.Map, _ = floor.NewMap(raster)
		world, err := floor.NewWorld(scene)
		if err != nil {
			continue
		}
		r := newRules(newBoard(world))
		if !r.connect(context.Background()) {
			continue
		}
		r.solidify([]int32{0, 1, 2, 3, 4})
		flood := func(allowed func(state) bool) map[state]bool {
			reached := map[state]bool{{node: r.start}: true}
			for open := []state{{node: r.start}}; len(open) > 0; open = open[1:] {
				for d := range direction(4) {
					if next, pushed, legal := r.follow(open[0], d); legal && pushed == noObject && !reached[next] && allowed(next) {
						reached[next], open = true, append(open, next)
					}
				}
			}
			return reached
		}
		everywhere, byTrail := flood(func(state) bool { return true }), flood(r.onTrail)
		for at := range everywhere {
			for d := range direction(4) {
				if _, pushed, _ := r.follow(at, d); (pushed != noObject || at.node == r.goal) && !byTrail[at] {
					t.Fatalf("seed %d: no trail leads to %v", seed, r.point(at.node))
				}
			}
		}
		onTrail, onFloor = onTrail+len(byTrail), onFloor+len(everywhere)
	}
	if onTrail == 0 || 2*onTrail > onFloor {
		t.Errorf("%d of %d nodes are trail", onTrail, onFloor)
	}
}
