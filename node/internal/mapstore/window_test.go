package mapstore

import (
	"math/rand"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

func TestAWindowShowsWhatTheMapDoesAroundTheRobot(t *testing.T) {
	const detectorRange = 7 // metres
	random := rand.New(rand.NewSource(1))
	whole := floor.Raster{Width: 300, Height: 200, Resolution: 0.25, Origin: geom.Pose{X: -3, Y: 8, Yaw: 0.7}, Cells: make([]floor.Cell, 300*200)}
	for i := range whole.Cells {
		whole.Cells[i] = floor.Cell(random.Intn(3))
	}
	m, err := floor.NewMap(whole)
	if err != nil {
		t.Fatal(err)
	}
	var window Window
	var shown floor.Raster
	changes := 0
	for x := 0; x < whole.Width; x++ {
		centre := func(x, y int) geom.Point {
			return geom.Apply(whole.Origin, geom.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Scale(whole.Resolution))
		}
		y := x * whole.Height / whole.Width
		if near, changed := window.Follow(m, centre(x, y)); changed {
			shown, changes = near, changes+1
		}
		reach := int(detectorRange / whole.Resolution)
		u, v := max(0, min(x+random.Intn(2*reach)-reach, whole.Width-1)), max(0, min(y+random.Intn(2*reach)-reach, whole.Height-1))
		at := geom.Relative(shown.Origin, geom.At(centre(u, v), 0)).Point().Scale(1 / shown.Resolution)
		inside := at.X > 0 && at.Y > 0 && int(at.X) < shown.Width && int(at.Y) < shown.Height
		if !inside || shown.Cells[int(at.Y)*shown.Width+int(at.X)] != whole.Cells[v*whole.Width+u] {
			t.Fatalf("from (%d, %d), the cell (%d, %d) is at %v of the window, and not the map's", x, y, u, v, at)
		}
	}
	if changes > whole.Width/5 {
		t.Errorf("it has changed %d times", changes)
	}
}
