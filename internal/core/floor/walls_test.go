package floor

import (
	"math"
	"math/rand"
	"slices"
	"testing"

	"pamo/internal/core/geom"
)

func mustMap(t testing.TB, r Raster) *Map {
	t.Helper()
	m, err := NewMap(r)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func speckled(t testing.TB, random *rand.Rand, width, height int, share float64) *Walls {
	r := Raster{Width: width, Height: height, Resolution: 0.05, Cells: make([]Cell, width*height)}
	for i := range r.Cells {
		if random.Float64() < share {
			r.Cells[i] = Cell(1 + random.Intn(3))
		}
	}
	return mustMap(t, r).walls(false, nil)
}

// slowGap measures a body against every wall cell.
func slowGap(w *Walls, body geom.Body) float64 {
	gap := math.Inf(1)
	for y := -1; y <= w.Height; y++ {
		for x := -1; x <= w.Width; x++ {
			if w.raster.at(x, y) == Free {
				continue
			}
			cell := geom.Rectangle(geom.BoxAround(w.Centre(x, y), w.Resolution/2))
			for i := range body.Outline.Pieces {
				piece := body.Piece(i)
				gap = min(gap, piece.Gap(&cell))
			}
		}
	}
	return gap
}

func TestFieldIsExactAtCorners(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for _, width := range []int{1, 2, 61, 62, 63, 64, 65, 127, 130} {
		w := speckled(t, random, width, 1+random.Intn(24), 0.03*random.Float64())
		for i, units := range w.Field() {
			corner := geom.Pose{X: float64(i%(width+1)) * w.Resolution, Y: float64(i/(width+1)) * w.Resolution}
			want := max(0, slowGap(w, geom.Place(geom.Disc(0), corner))) / w.Resolution * FieldUnits
			if float64(units) > want+1e-6 || float64(units) < want-1-1e-6 {
				t.Fatalf("width %d: the field at %v is %d, want %v", width, corner, units, want)
			}
		}
	}
}

func TestGapsAgreeWithMeasuringEveryCell(t *testing.T) {
	random := rand.New(rand.NewSource(2))
	outlines, err := outlinesOf([]Object{
		{Shape: geom.Shape{Radius: 0.12}},
		{Shape: geom.Shape{Length: 0.4, Width: 0.1}},
		{Shape: geom.Shape{Polygon: []geom.Point{{X: 0.2, Y: -0.1}, {X: 0.2, Y: 0.2}, {X: -0.1, Y: 0.2}, {X: 0.1, Y: 0.1}}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	cleared := 0
	for round := range 1500 {
		w := speckled(t, random, 70, 30, 0.01)
		body := geom.Place(outlines[round%3], geom.Pose{X: 3.5 * random.Float64(), Y: 1.5 * random.Float64(), Yaw: 7 * random.Float64()})
		want, margin := slowGap(w, body), 0.1*float64(round%2)*random.Float64()
		if got := w.Gap(body, 0.2); math.Abs(max(got, 0)-max(0, min(want, 0.2))) > 1e-9 || (got < 0) != (want < 0) {
			t.Fatalf("round %d: the gap is %v, want %v", round, got, want)
		}
		if got := w.Clear(body, margin); got != (want >= margin) {
			t.Fatalf("round %d: Clear(%v) is %v at a gap of %v", round, margin, got, want)
		} else if got {
			cleared++
		}
	}
	if cleared < 200 {
		t.Errorf("only %d bodies were clear", cleared)
	}
}

func TestWallsAreMadeOncePerMap(t *testing.T) {
	m := mustMap(t, Raster{Width: 2, Height: 1, Resolution: 1, Cells: []Cell{Free, Unknown}})
	closed, open := m.walls(false, nil), m.walls(true, nil)
	if m.walls(false, nil) != closed || !closed.Closed(1, 0) || open.Closed(1, 0) || closed.Solid(1, 0) {
		t.Error("the variants of the walls are mixed up")
	}
	builds := 0
	build := func() int { builds++; return builds }
	if got := []int{Derived(open, "a", build), Derived(open, "a", build), Derived(open, "b", build)}; !slices.Equal(got, []int{1, 1, 2}) {
		t.Errorf("Derived gave %v", got)
	}
}

func TestNearFindsEachThingOnce(t *testing.T) {
	random := rand.New(rand.NewSource(3))
	raster := &Raster{Width: 200, Height: 100, Resolution: 0.1}
	things := make([]Thing, 300)
	for i := range things {
		things[i].Body = geom.Place(geom.Disc(0.1+random.Float64()), geom.Pose{X: 20 * random.Float64(), Y: 10 * random.Float64()})
	}
	index := newBuckets(raster, things)
	for range 300 {
		area := geom.BoxAround(geom.Point{X: 20 * random.Float64(), Y: 10 * random.Float64()}, 3*random.Float64())
		var want []int32
		for i, thing := range things {
			if thing.Bounds().Meets(area) {
				want = append(want, int32(i))
			}
		}
		got := index.near(area, nil)
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Fatalf("near %v are %v, want %v", area, got, want)
		}
	}
}

func BenchmarkField(b *testing.B) {
	w := speckled(b, rand.New(rand.NewSource(1)), 1000, 1700, 0.001)
	for range b.N {
		mustMap(b, *w.raster).walls(false, nil).Field()
	}
}

func TestWallsAreTheCellsAtEveryWidth(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for width := 1; width < 200; width++ {
		raster := *speckled(t, random, width, 3, 0.6).raster
		for _, openUnknown := range []bool{false, true} {
			w := mustMap(t, raster).walls(openUnknown, nil)
			for i, cell := range raster.Cells {
				if want := cell != Free && (cell != Unknown || !openUnknown); w.Closed(i%width, i/width) != want {
					t.Fatalf("at a width of %d, cell %d is wrong", width, i)
				}
			}
		}
		raster.Cells[random.Intn(3*width)] = Cell(4 << random.Intn(6))
		if _, err := NewMap(raster); err == nil {
			t.Fatalf("at a width of %d, a bad cell passes", width)
		}
	}
}
