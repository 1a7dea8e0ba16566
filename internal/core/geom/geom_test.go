package geom

import (
	"math"
	"math/rand"
	"strings"
	"testing"
)

// star returns a random simple polygon, usually concave.
func star(random *rand.Rand) []Point {
	corners := make([]Point, 4+random.Intn(20))
	for i := range corners {
		angle := 2 * math.Pi * (float64(i) + 0.8*random.Float64()) / float64(len(corners))
		corners[i] = Heading(angle).Scale(0.2 + random.Float64())
	}
	return corners
}

func mustOutline(t *testing.T, shape Shape) *Outline {
	t.Helper()
	outline, err := NewOutline(shape)
	if err != nil {
		t.Fatalf("%v: %v", shape, err)
	}
	return outline
}

func checkPieces(t *testing.T, outline *Outline) {
	t.Helper()
	area := 0.0
	for _, piece := range outline.Pieces {
		if !isConvex(piece.Corners[:piece.Count]) {
			t.Fatalf("piece %v of %v is not convex", piece, outline.Boundary)
		}
		area += signedArea(piece.Corners[:piece.Count])
	}
	if math.Abs(area-outline.Area) > 1e-4*outline.Reach {
		t.Fatalf("the pieces of %v have area %v, want %v", outline.Boundary, area, outline.Area)
	}
}

func TestPiecesMakeUpThePolygon(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 500 {
		outline := mustOutline(t, Shape{Polygon: star(random)})
		checkPieces(t, outline)
		for range 20 {
			p, nearest := Point{3*random.Float64() - 1.5, 3*random.Float64() - 1.5}, math.Inf(1)
			for _, piece := range outline.Pieces {
				nearest = min(nearest, piece.Distance(p))
			}
			if want := outline.Distance(p); math.Abs(max(nearest, 0)-max(want, 0)) > 1e-9 {
				t.Fatalf("%v is %v from the pieces and %v from the boundary", p, nearest, want)
			}
		}
	}
}

func TestGapAgreesWithWalkingTheBoundary(t *testing.T) {
	random := rand.New(rand.NewSource(2))
	walked := func(a, b Body) float64 {
		nearest := math.Inf(1)
		for i := range a.Outline.Boundary {
			_, from, to := cornerAt(a.Outline.Boundary, i)
			for k := range 200 {
				nearest = min(nearest, b.Distance(Apply(a.Pose, from.Add(to.Sub(from).Scale(float64(k)/200)))))
			}
		}
		return nearest
	}
	for range 200 {
		a := Place(mustOutline(t, Shape{Polygon: star(random)}), Pose{Yaw: random.Float64()})
		b := Place(mustOutline(t, Shape{Polygon: star(random)}), Pose{1 + 2*random.Float64(), 0.3, 6 * random.Float64()})
		got, want := Gap(a, b), min(walked(a, b), walked(b, a))
		if math.Abs(max(got, 0)-max(want, 0)) > 0.005 || Apart(a, b, 0.1) != (got >= 0.1) {
			t.Fatalf("the gap is %v, want %v", got, want)
		}
	}
}

func TestPolygonsAsPeopleWriteThem(t *testing.T) {
	for name, corners := range map[string][]Point{
		"clockwise":       {{0, 0}, {0, 1}, {1, 1}, {1, 0}},
		"closed":          {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}},
		"repeated corner": {{0, 0}, {1, 0}, {1, 0}, {1, 1}, {0, 1}},
		"point on a side": {{0, 0}, {0.5, 0}, {1, 0}, {1, 1}, {0, 1}},
	} {
		outline := mustOutline(t, Shape{Polygon: corners})
		if outline.Area != 1 || len(outline.Boundary) != 4 || Distance(outline.Centroid, Point{0.5, 0.5}) > 1e-12 {
			t.Errorf("%s: got %+v, want the unit square", name, outline)
		}
	}
}

func TestBadShapesAreNamed(t *testing.T) {
	for cause, shape := range map[string]Shape{
		"no shape":      {},
		"more than one": {Radius: 1, Length: 1, Width: 1},
		"radius is NaN": {Radius: math.NaN()},
		"width is 0":    {Length: 1},
		"length is -1":  {Length: -1, Width: 1},
		"crosses":       {Polygon: []Point{{0, 0}, {1, 1}, {1, 0}, {0, 2}}},
		"three corners": {Polygon: []Point{{0, 0}, {1, 1}, {2, 2}}},
		"corner 2":      {Polygon: []Point{{0, 0}, {math.Inf(1), 1}, {2, 2}}},
		"limit is 256":  {Polygon: make([]Point, MaxCorners+1)},
	} {
		if _, err := NewOutline(shape); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

func TestRelativeUndoesCompose(t *testing.T) {
	frame, local := Pose{1, 2, math.Pi / 2}, Pose{3, 0, 3}
	got := Compose(frame, local)
	if Distance(got.Point(), Point{1, 5}) > 1e-12 || math.Abs(got.Yaw-(3-1.5*math.Pi)) > 1e-12 {
		t.Errorf("Compose gives %v", got)
	}
	if back := Relative(frame, got); Distance(back.Point(), local.Point()) > 1e-12 || math.Abs(back.Yaw-3) > 1e-12 {
		t.Errorf("Relative gives %v, want %v", back, local)
	}
}

func FuzzPolygon(f *testing.F) {
	f.Add([]byte{0, 0, 4, 0, 4, 4, 2, 1, 0, 4})
	f.Add([]byte{0, 0, 6, 0, 6, 6, 4, 6, 4, 2, 2, 2, 2, 6, 0, 6})
	f.Fuzz(func(t *testing.T, data []byte) {
		var corners []Point
		for ; len(data) >= 2; data = data[2:] {
			corners = append(corners, Point{float64(data[0]%16) / 10, float64(data[1]%16) / 10})
		}
		if outline, err := NewOutline(Shape{Polygon: corners}); err == nil {
			checkPieces(t, outline)
		}
	})
}

func BenchmarkSpikiestPolygon(b *testing.B) {
	corners := make([]Point, MaxCorners)
	for i := range corners {
		corners[i] = Heading(2 * math.Pi * float64(i) / MaxCorners).Scale(float64(1 + i%2))
	}
	for range b.N {
		if _, err := NewOutline(Shape{Polygon: corners}); err != nil {
			b.Fatal(err)
		}
	}
}
