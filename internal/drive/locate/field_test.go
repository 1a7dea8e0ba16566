package locate

import (
	"math"
	"math/rand"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

func TestTheFieldIsTheDistanceToTheNearestCellOfTheOtherKind(t *testing.T) {
	const width, height, side = 70, 45, 0.05
	random := rand.New(rand.NewSource(1))
	raster := floor.Raster{Width: width, Height: height, Resolution: side, Origin: geom.Pose{X: 3, Y: -1, Yaw: 0.7}, Cells: make([]floor.Cell, width*height)}
	for range 12 {
		left, bottom, size, kind := random.Intn(width-8), random.Intn(height-8), 1+random.Intn(8), floor.Cell(1+random.Intn(2))
		for k := range size * size {
			raster.Cells[(bottom+k/size)*width+left+k%size] = kind
		}
	}
	m, _ := floor.NewMap(raster)
	world, err := floor.Survey(floor.Scene{Map: m, Robot: floor.DefaultRobot(geom.Shape{Radius: 0.2})})
	if err != nil {
		t.Fatal(err)
	}
	field := NewField(world.Walls, world.Origin)
	for i, cell := range raster.Cells {
		want := math.Inf(1)
		for j, other := range raster.Cells {
			if (cell == floor.Occupied) != (other == floor.Occupied) {
				want = min(want, side*math.Hypot(max(0, math.Abs(float64(i%width-j%width))-0.5), max(0, math.Abs(float64(i/width-j/width))-0.5)))
			}
		}
		got, _ := field.at(geom.Apply(raster.Origin, world.Walls.Centre(i%width, i/width)))
		onEdge := cell == floor.Occupied && min(i%width, i/width) < 4 // where the outside is nearer
		if (got < 0) != (cell == floor.Occupied) || want < fieldReach && !onEdge && math.Abs(math.Abs(got)-want) > 1e-5 {
			t.Fatalf("cell (%d, %d) is %v from a face, and the field says %v", i%width, i/width, want, got)
		}
	}
}
