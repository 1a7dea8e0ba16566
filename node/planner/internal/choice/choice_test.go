package choice

import (
	"math"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// hall is 20 m square and empty but for a box, with a trip of 6 m along y = 10.
func hall(t *testing.T, box geom.Pose) floor.Scene {
	t.Helper()
	m, err := floor.NewMap(floor.Raster{Width: 200, Height: 200, Resolution: 0.1, Cells: make([]floor.Cell, 200*200)})
	if err != nil {
		t.Fatal(err)
	}
	return floor.Scene{
		Map: m, Robot: floor.DefaultRobot(geom.Shape{Radius: 0.22}), Start: geom.Pose{X: 2, Y: 10}, Goal: geom.Pose{X: 8, Y: 10},
		Objects: []floor.Object{{ID: "box", Shape: geom.Shape{Length: 0.6, Width: 0.6}, Pose: box}},
	}
}

// through joins the start, some corners and the end with poses 5 cm apart.
func through(corners ...geom.Pose) (path []geom.Pose) {
	for i := 1; i < len(corners); i++ {
		steps := math.Ceil(geom.Distance(corners[i-1].Point(), corners[i].Point()) / 0.05)
		for k := 0.0; k <= steps; k++ {
			path = append(path, geom.Between(corners[i-1], corners[i], k/steps))
		}
	}
	return path
}

func request(second int, scene floor.Scene, path []geom.Pose) Request {
	return Request{
		Now: time.Unix(int64(second), 0), World: &perceive.Snapshot{Scene: scene},
		FromRobot: true, HasPrimary: true, Path: path, MayPush: true, LeastGain: 2,
	}
}

func TestOnlyAPathThatAPushCouldBeatIsSearchedAgainst(t *testing.T) {
	start, goal, onTheLine := geom.Pose{X: 2, Y: 10}, geom.Pose{X: 8, Y: 10}, geom.Pose{X: 5, Y: 10}
	detour := through(start, geom.Pose{X: 5, Y: 14}, goal)
	for name, c := range map[string]struct {
		box      geom.Pose
		path     []geom.Pose
		duration float64
		beatable bool
	}{
		"straight past the box":     {geom.Pose{X: 5, Y: 11}, through(start, goal), 12, false},
		"a detour round the box":    {onTheLine, detour, 20, true},
		"a detour, the box far off": {geom.Pose{X: 15, Y: 10}, detour, 20, false},
		"through the unseen box":    {onTheLine, through(start, goal), math.Inf(1), true},
		"none":                      {onTheLine, nil, math.Inf(1), true},
	} {
		got, err := new(Trip).Ask(request(1, hall(t, c.box), c.path))
		if err != nil || (got.Search != NoSearch) != c.beatable || got.Duration != c.duration && !(math.Abs(got.Duration-c.duration) < 1e-6) {
			t.Errorf("%s: got %+v and %v, want %v s and beatable %v", name, got.Primary, err, c.duration, c.beatable)
		}
	}
}

func TestTheChoiceAlongATrip(t *testing.T) {
	box, goal := geom.Pose{X: 5, Y: 10}, geom.Pose{X: 8, Y: 10}
	atTheBox, aside := geom.Pose{X: 4.47, Y: 10}, geom.Pose{X: 5, Y: 11}
	start := hall(t, box).Start
	detour := through(start, geom.Pose{X: 5, Y: 14}, goal) // 20 s
	push := func(seconds float64) route.Plan {
		return route.Plan{Poses: through(start, goal), Duration: seconds, Segments: []route.Segment{{Objects: []route.Track{{ID: "box"}}}}}
	}
	squeeze, free := route.Plan{Poses: through(atTheBox, aside)}, route.Plan{Poses: through(aside, goal)}
	type step struct {
		robot   geom.Pose
		primary []geom.Pose
		plan    route.Plan
		ours    bool
	}
	for name, steps := range map[string][]step{
		"a small gain is not worth a push":  {{start, detour, push(19), false}},
		"a plan without a push never wins":  {{start, detour, free, false}, {start, nil, free, false}},
		"driving close past a box":          {{start, detour, free, false}, {atTheBox, detour, squeeze, false}},
		"a new goal in mid-push":            {{atTheBox, detour, squeeze, true}},
		"a push that is no longer possible": {{start, detour, push(17), true}, {start, detour, route.Plan{}, false}},
		"a push is kept to until the robot is clear": {
			{start, detour, push(17), true}, {start, detour, push(19), true}, {atTheBox, detour, push(30), true},
			{geom.Pose{X: 4.3, Y: 10}, detour, squeeze, true}, {aside, detour, free, false}, {aside, nil, free, true},
		},
	} {
		var trip Trip
		for i, s := range steps {
			scene := hall(t, box)
			scene.Start = s.robot
			q, err := trip.Ask(request(i+1, scene, s.primary))
			if got := trip.Choose(q, mission.Plan{Plan: s.plan}); err != nil || got != s.ours {
				t.Errorf("%s: at step %d pamo's plan is chosen: %v, with %v", name, i, got, err)
			}
		}
	}
}

func TestWithNothingKnownToPushARobotLooksOrAsksOnlyWhereNav2HasNoPath(t *testing.T) {
	scene := hall(t, geom.Pose{})
	scene.Objects = nil
	straight := through(scene.Start, scene.Goal)
	for name, c := range map[string]struct {
		change func(*Request)
		search Search
		driven bool // a plan that leads to a closer look
	}{
		"a camera":           {func(*Request) {}, Brief, true},
		"no camera":          {func(r *Request) { r.World.Watched = false }, Hint, false},
		"no push budget":     {func(r *Request) { r.MayPush = false }, Hint, false},
		"nothing to click":   {func(r *Request) { r.World.Watched, r.World.Tracked = false, nil }, NoSearch, false},
		"a later leg":        {func(r *Request) { r.FromRobot = false }, NoSearch, false},
		"Nav2 has a path":    {func(r *Request) { r.Path = straight }, NoSearch, false},
		"no wrapped planner": {func(r *Request) { r.HasPrimary, r.World.Watched = false, false }, Full, true},
	} {
		r := request(1, scene, nil)
		r.World.Watched, r.World.Tracked = true, []track.Object{{Status: track.Found}}
		c.change(&r)
		var trip Trip
		q, err := trip.Ask(r)
		driven := trip.Choose(q, mission.Plan{Plan: route.Plan{Poses: straight}, Provisional: true})
		if err != nil || q.Search != c.search || driven != c.driven {
			t.Errorf("%s: got search %d, driven %v and %v", name, q.Search, driven, err)
		}
	}
}

func TestOnlyMarksFarFromWallsAndObjectsAreKept(t *testing.T) {
	table := geom.Point{X: 12, Y: 12}
	marks := []geom.Point{{X: 0.3, Y: 5}, {X: 5.6, Y: 10}, table, {X: math.NaN()}}
	found, err := Unexplained(hall(t, geom.Pose{X: 5, Y: 10}), marks)
	if err != nil || len(found) != 1 || found[0] != table {
		t.Errorf("got %v and %v", found, err)
	}
}
