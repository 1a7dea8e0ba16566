package sim

import (
	"math"
	"slices"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/mission"
)

// repainted returns a map in which the free floor of an area is of another kind.
func repainted(t testing.TB, m *floor.Map, kind floor.Cell, within func(geom.Point) bool) *floor.Map {
	raster := m.Raster()
	raster.Cells = slices.Clone(raster.Cells)
	for i, cell := range raster.Cells {
		p := geom.Point{X: float64(i%raster.Width) + 0.5, Y: float64(i/raster.Width) + 0.5}.Scale(raster.Resolution)
		if cell == floor.Free && within(p) {
			raster.Cells[i] = kind
		}
	}
	changed, err := floor.NewMap(raster)
	if err != nil {
		t.Fatal(err)
	}
	return changed
}

func TestAPushEndsShortOfAKeepOutZoneThatAppearsAheadOfTheBox(t *testing.T) {
	const zone = 3.65
	for name, route := range routes {
		r := onRoute(t, route, sealedRooms(t), Typed)
		r.runUntil(func() bool { return r.Objects()[0].Pose.X > 3.1 })
		r.SetMap(repainted(t, r.setup.Scene.Map, floor.KeptOut, func(p geom.Point) bool { return p.X > zone && p.X < zone+0.5 }))
		if trip := r.run(20 * time.Second); r.Objects()[0].Pose.X+0.25 > zone {
			t.Errorf("%s: the crate ends at %v, after %v", name, r.Objects()[0].Pose, trip.Events)
		}
	}
}

func whileMapping(t *testing.T, scene floor.Scene, drawn *floor.Map) *trial {
	return newTrial(t, scene, func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, setup.Source, setup.Scene.Map, setup.Navigator.AllowUnknown = 1, Typed, drawn, true
	})
}

func TestABoxIsPushedSlowlyIntoUnknownFloorUntilItMeetsSomething(t *testing.T) {
	scene := sealedRooms(t)
	drawn := repainted(t, scene.Map, floor.Unknown, func(p geom.Point) bool { return p.X > 3.05 })
	r, fastest := whileMapping(t, scene, drawn), 0.0
	r.runUntil(r.pushing)
	r.runUntil(func() bool { fastest = max(fastest, r.Velocity().Speed); return !r.pushing() })
	if r.finish(mission.Arrived); fastest > 0.15 {
		t.Errorf("it pushed at %.2f m/s", fastest)
	}

	scene.Map = repainted(t, scene.Map, floor.Occupied, func(p geom.Point) bool { return p.X > 3.5 && p.X < 3.6 && math.Abs(p.Y-1.5) < 0.15 })
	if trip := whileMapping(t, scene, drawn).finish(mission.Failed); !touched(trip, "crate") {
		t.Errorf("it has not tried, after %v", trip.Events)
	}
}

func TestARobotWhoseTailIsBeyondTheMapsEdgeDrivesOff(t *testing.T) {
	const cut = 20 // columns of the map, which is 1 m
	scene := smallRooms(t, 0)
	scene.Start = geom.Pose{X: 1.02, Y: 1.5}
	whole := scene.Map.Raster()
	raster := floor.Raster{Width: whole.Width - cut, Height: whole.Height, Resolution: whole.Resolution, Origin: geom.Pose{X: 1}}
	for y := range whole.Height {
		raster.Cells = append(raster.Cells, whole.Cells[y*whole.Width+cut:(y+1)*whole.Width]...)
	}
	drawn, err := floor.NewMap(raster)
	if err != nil {
		t.Fatal(err)
	}
	if trip := whileMapping(t, scene, drawn).finish(mission.Arrived); math.Abs(trip.Driven.Length-4.4) > 0.5 {
		t.Errorf("it drove %.1f m, after %v", trip.Driven.Length, trip.Events)
	}
}
