package repair

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// hall has a plan that meets a crate at x = 3, pushes it by 1 m, backs away and leaves to the left.
func hall(t *testing.T) (Route, floor.Scene) {
	m, _ := floor.NewMap(floor.Raster{Width: 80, Height: 60, Resolution: 0.1, Cells: make([]floor.Cell, 80*60)})
	crate := floor.Object{ID: "crate", Shape: geom.Shape{Length: 0.4, Width: 0.5}, Pose: geom.Pose{X: 3.4, Y: 2}}
	scene := floor.Scene{Map: m, Robot: floor.DefaultRobot(geom.Shape{Radius: 0.2}), Start: geom.Pose{X: 0.5, Y: 2}, Objects: []floor.Object{crate}}
	path := route.NewBuilder(scene.Start)
	path.Straight(geom.Point{X: 3, Y: 2})
	path.Straight(geom.Point{X: 4, Y: 2}, route.Shift{ID: "crate", From: crate.Pose, To: geom.Pose{X: 4.4, Y: 2}})
	path.Straight(geom.Point{X: 3.85, Y: 2})
	path.Spin(math.Pi / 2)
	path.Straight(geom.Point{X: 3.85, Y: 5})
	r, err := New(path.Plan(scene.Robot), scene)
	if err != nil {
		t.Fatal(err)
	}
	scene.Objects = slices.Clone(scene.Objects)
	return r, scene
}

func post(x, y float64) floor.Object {
	return floor.Object{ID: "post", Shape: geom.Shape{Radius: 0.05}, Pose: geom.Pose{X: x, Y: y}, Fixed: true}
}

func TestAPushBeginsSquareAndCentredOnTheObjectAsItStands(t *testing.T) {
	for _, off := range []geom.Pose{{Y: 0.1}, {X: -0.1, Y: -0.08}, {X: 0.12, Yaw: 0.2}, {Y: 0.05, Yaw: math.Pi - 0.25}} {
		r, scene := hall(t)
		before := r
		crate := &scene.Objects[0]
		crate.Pose = geom.Compose(crate.Pose, off)
		if _, fault := r.Repair(scene, 0); fault != nil {
			t.Fatalf("%v: %+v", off, fault)
		}
		push := r.Segments[1]
		seen := geom.Relative(r.Poses[push.First], crate.Pose)
		if math.Abs(seen.X-0.4) > 0.005 || math.Abs(seen.Y) > 0.01 || math.Abs(math.Remainder(seen.Yaw, math.Pi)) > 0.025 {
			t.Errorf("%v: at contact the crate is at %v from the robot", off, seen)
		}
		if last := len(r.Poses) - 1; r.Poses[0] != before.Poses[0] || r.Poses[last] != before.Poses[last] || math.Abs(r.Poses[push.Last].X-4) > 0.03 {
			t.Errorf("%v: it runs from %v to %v, and pushes to %v", off, r.Poses[0], r.Poses[last], r.Poses[push.Last])
		}
		if moved, fault := r.Repair(scene, 0); moved > 0 || fault != nil {
			t.Errorf("%v: a second repair moves it by %v, and finds %+v", off, moved, fault)
		}
		if before.Poses[push.First] != (geom.Pose{X: 3, Y: 2}) || before.Segments[1].Objects[0].Poses[0].Y != 2 {
			t.Errorf("%v: a copy has changed too", off)
		}
	}
}

func TestThePathBendsRoundWhatGrazesIt(t *testing.T) {
	r, scene := hall(t)
	scene.Objects = append(scene.Objects, post(1.7, 2.2))
	if _, fault := r.Repair(scene, 0); fault != nil {
		t.Fatalf("%+v", fault)
	}
	for _, pose := range r.Poses {
		if gap := geom.Distance(pose.Point(), geom.Point{X: 1.7, Y: 2.2}) - 0.25; gap < scene.Robot.Margin {
			t.Errorf("at %v the gap is %.3f m", pose, gap)
		}
	}
}

func TestWhatCannotBeRepaired(t *testing.T) {
	for _, c := range []struct {
		why    string
		x      float64
		change func(*floor.Scene)
	}{
		{`"post" is in the way`, 1.5, func(s *floor.Scene) { s.Objects = append(s.Objects, post(1.7, 2.02)) }},
		{`"post" is in the way`, 3.8, func(s *floor.Scene) { s.Objects = append(s.Objects, post(4.4, 2.27)) }}, // of the crate alone
		{`"crate" has moved`, 3, func(s *floor.Scene) { s.Objects[0].Pose.Yaw = 0.6 }},
		{`"crate" is gone`, 3, func(s *floor.Scene) { s.Objects = nil }},
		{"settings have changed", 0.5, func(s *floor.Scene) { s.Robot.Margin = 0.2 }},
	} {
		r, scene := hall(t)
		c.change(&scene)
		at := max(0, int(10*(c.x-2.5))) // 2 m before it
		scene.Start = r.Poses[at]
		if _, fault := r.Repair(scene, at); fault == nil || !strings.Contains(fault.Why, c.why) || math.Abs(r.Poses[fault.Pose].X-c.x) > 0.11 {
			t.Errorf("got %+v, want %s at x = %v", fault, c.why, c.x)
		}
	}
}
