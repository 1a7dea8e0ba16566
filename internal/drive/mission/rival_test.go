package mission

import (
	"math"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// square is 20 m square and empty but for a box, with a trip of 6 m along y = 10.
func square(t *testing.T, box geom.Pose) floor.Scene {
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

// weigh puts a request of the plugin's on a trip.
func weigh(t *testing.T, on *trip, world perceive.Snapshot, r Request) *inquiry {
	t.Helper()
	q := &inquiry{Request: r, trip: on}
	on.nav2.requests++
	if err := q.weighRival(time.Time{}, &world, &Settings{MinGain: 2}, false); err != nil {
		t.Fatal(err)
	}
	return q
}

func against(path []geom.Pose) Request {
	return Request{Options: Options{Budget: unlimited}, Rival: &Rival{Exists: true, Path: path}}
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
		got := weigh(t, new(trip), perceive.Snapshot{Scene: square(t, c.box)}, against(c.path)).contest
		if (got.effort != noSearch) != c.beatable || got.duration != c.duration && !(math.Abs(got.duration-c.duration) < 1e-6) {
			t.Errorf("%s: got %+v, want %v s and beatable %v", name, got, c.duration, c.beatable)
		}
	}
}

func TestTheChoiceAlongATrip(t *testing.T) {
	box, goal := geom.Pose{X: 5, Y: 10}, geom.Pose{X: 8, Y: 10}
	atTheBox, aside := geom.Pose{X: 4.47, Y: 10}, geom.Pose{X: 5, Y: 11}
	start := square(t, box).Start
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
		var on trip
		for i, s := range steps {
			scene := square(t, box)
			scene.Start = s.robot
			if got := weigh(t, &on, perceive.Snapshot{Scene: scene}, against(s.primary)).prefers(Plan{Plan: s.plan}); got != s.ours {
				t.Errorf("%s: at step %d pamo's plan is chosen: %v", name, i, got)
			}
		}
	}
}

func TestWithNothingKnownToPushARobotLooksOrAsksOnlyWhereNav2HasNoPath(t *testing.T) {
	scene := square(t, geom.Pose{})
	scene.Objects = nil
	straight := through(scene.Start, scene.Goal)
	for name, c := range map[string]struct {
		change func(*Request, *perceive.Snapshot)
		effort effort
		driven bool // a plan that leads to a closer look
	}{
		"a camera":           {func(*Request, *perceive.Snapshot) {}, briefSearch, true},
		"no camera":          {func(_ *Request, w *perceive.Snapshot) { w.Watched = false }, hintSearch, false},
		"no push budget":     {func(r *Request, _ *perceive.Snapshot) { r.Options.Budget = 0 }, hintSearch, false},
		"nothing to click":   {func(_ *Request, w *perceive.Snapshot) { w.Watched, w.Tracked = false, nil }, noSearch, false},
		"a later leg":        {func(r *Request, _ *perceive.Snapshot) { r.Aside = true }, noSearch, false},
		"Nav2 has a path":    {func(r *Request, _ *perceive.Snapshot) { r.Rival.Path = straight }, noSearch, false},
		"no wrapped planner": {func(r *Request, w *perceive.Snapshot) { r.Rival.Exists, w.Watched = false, false }, fullSearch, true},
	} {
		r, world := against(nil), perceive.Snapshot{Scene: scene, Watched: true, Tracked: []track.Object{{Status: track.Found}}}
		c.change(&r, &world)
		q := weigh(t, new(trip), world, r)
		driven := q.prefers(Plan{Plan: route.Plan{Poses: straight}, Provisional: true})
		if q.contest.effort != c.effort || driven != c.driven {
			t.Errorf("%s: got the effort %d, and driven %v", name, q.contest.effort, driven)
		}
	}
}

func TestOnlyMarksFarFromWallsAndObjectsAreKept(t *testing.T) {
	table := geom.Point{X: 12, Y: 12}
	marks := []geom.Point{{X: 0.3, Y: 5}, {X: 5.6, Y: 10}, table, {X: math.NaN()}}
	found, err := unexplained(square(t, geom.Pose{X: 5, Y: 10}), marks)
	if err != nil || len(found) != 1 || found[0] != table {
		t.Errorf("got %v and %v", found, err)
	}
}
