package sim

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
)

// The doors of the wall at x = 4, by their middles. Each is 1 m wide.
const nearDoor, farDoor = 1.5, 9.0

func box(id string, x, y float64) floor.Object {
	return floor.Object{ID: id, Shape: geom.Shape{Length: 0.5, Width: 0.6}, Pose: geom.Pose{X: x, Y: y}}
}

// drawMap returns a map of 5 cm cells that shows some walls, and some boxes that are not turned.
func drawMap(t testing.TB, width, height int, drawn []floor.Object, isWall func(geom.Point) bool) *floor.Map {
	raster := floor.Raster{Width: width, Height: height, Resolution: 0.05, Cells: make([]floor.Cell, width*height)}
	for i := range raster.Cells {
		x, y := i%width, i/width
		p := geom.Point{X: (float64(x) + 0.5) * 0.05, Y: (float64(y) + 0.5) * 0.05}
		wall := isWall(p) || min(x, y, width-1-x, height-1-y) < 2
		for _, o := range drawn {
			wall = wall || math.Abs(p.X-o.Pose.X) < o.Shape.Length/2 && math.Abs(p.Y-o.Pose.Y) < o.Shape.Width/2
		}
		if wall {
			raster.Cells[i] = floor.Occupied
		}
	}
	m, err := floor.NewMap(raster)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// rooms is two rooms of 4 by 10 m, with a crate that seals the near door. The map also shows the drawn objects.
func rooms(t testing.TB, doors []float64, drawn ...floor.Object) floor.Scene {
	m := drawMap(t, 160, 200, drawn, func(p geom.Point) bool {
		return math.Abs(p.X-4) < 0.05 && !slices.ContainsFunc(doors, func(door float64) bool { return math.Abs(p.Y-door) <= 0.5 })
	})
	return floor.Scene{
		Map: m, Robot: floor.DefaultRobot(geom.Shape{Radius: 0.22}), Start: geom.Pose{X: 0.7, Y: 1.5}, Goal: geom.Pose{X: 7, Y: 2.5},
		Objects: []floor.Object{box("crate", 4, nearDoor)},
	}
}

func oneDoor(t testing.TB) floor.Scene  { return rooms(t, []float64{nearDoor}) }
func twoDoors(t testing.TB) floor.Scene { return rooms(t, []float64{nearDoor, farDoor}) }

// trial is a loop in a world that a test can meddle with.
type trial struct {
	*Loop
	*World
	t testing.TB

	silent bool   // the detector says nothing
	hidden string // or never sees this object
	spoil  func(*laser.Reading)
}

func newTrial(t testing.TB, scene floor.Scene, change func(*Settings, *Setup)) *trial {
	t.Helper()
	settings, setup := DefaultSettings(), NewSetup(scene)
	settings.Noise, settings.ScanNoise, settings.Beams = 0.01, 0.005, 120
	if change != nil {
		change(&settings, &setup)
	}
	world, err := NewWorld(scene, settings)
	if err != nil {
		t.Fatal(err)
	}
	r := &trial{World: world, t: t}
	if r.Loop, err = NewLoop(setup, r); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *trial) Detect() []floor.Object {
	if r.silent {
		return nil
	}
	seen := []floor.Object{}
	for _, object := range r.World.Detect() {
		if object.ID != r.hidden {
			seen = append(seen, object)
		}
	}
	return seen
}

func (r *trial) Readings() []laser.Reading {
	readings := r.World.Readings()
	if r.spoil != nil && len(readings) > 0 {
		r.spoil(&readings[0])
	}
	return slices.DeleteFunc(readings, func(r laser.Reading) bool { return r.Kind == laser.Laser && len(r.Ranges) == 0 })
}

// onceMore is a condition that holds after the next tick.
func (r *trial) onceMore() func() bool {
	ticks := r.ticks
	return func() bool { return r.ticks > ticks }
}

func (r *trial) runUntil(done func() bool) {
	r.t.Helper()
	for !done() {
		if err := r.Tick(context.Background()); err != nil || r.Over() {
			r.t.Fatalf("the trip ended early: %v, %+v, %v", err, r.log.trip.End, r.log.trip.Events)
		}
	}
}

func (r *trial) pushing() bool { return r.follower.progress.State == follow.Pushing }

// tell hands the navigator an event, and returns its effect of one type.
func tell[Wanted any](r *trial, e navigator.Event) (wanted Wanted) {
	r.t.Helper()
	for _, effect := range r.Tell(e) {
		if wanted, found := effect.(Wanted); found {
			return wanted
		}
	}
	r.t.Fatalf("%T has no effect of the type %T", e, wanted)
	return wanted
}

func (r *trial) runToMidPush() {
	r.t.Helper()
	r.runUntil(func() bool { return r.pushing() && r.Objects()[0].Pose.X > 4.2 })
}

func (r *trial) put(object floor.Object) {
	r.t.Helper()
	if err := r.Put(object); err != nil {
		r.t.Fatal(err)
	}
}

// run drives to the end of the goal, however that is. It may be called from any goroutine.
func (r *trial) run(limit time.Duration) Trip {
	r.t.Helper()
	trip, err := r.Run(context.Background(), limit)
	if err != nil {
		r.t.Errorf("the trip has erred: %v", err)
	}
	return trip
}

func (r *trial) finish(want mission.Outcome) Trip {
	r.t.Helper()
	trip := r.run(5 * time.Minute)
	if trip.Outcome != want || want == mission.Arrived && trip.Miss > 0.04 || trip.WallTouches > 0 {
		r.t.Fatalf("%v (%s) %.2f m from the goal with %d walls touched, after %v", trip.Outcome, trip.Reason, trip.Miss, trip.WallTouches, trip.Events)
	}
	return trip
}

// touched reports whether the robot has moved an object.
func touched(trip Trip, id string) bool {
	for _, segment := range trip.Driven.Segments {
		for _, track := range segment.Objects {
			if track.ID == id {
				return true
			}
		}
	}
	return false
}
