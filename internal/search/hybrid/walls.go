package hybrid

import (
	"math"
	"sync/atomic"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// wallIndex lists the walls near each tile of the floor as a few rectangles. A tile is filled when it is first
// asked for, and is kept with the map for every later search by a robot of that size.
type wallIndex struct {
	walls         *floor.Walls
	side, horizon float64
	width, height int
	tiles         []atomic.Pointer[[]geom.Box]
}

// indexWalls returns an index that knows every wall within horizon of a point.
func indexWalls(walls *floor.Walls, horizon float64) *wallIndex {
	return floor.Derived(walls, horizon, func() *wallIndex {
		x := &wallIndex{walls: walls, horizon: horizon, side: max(horizon, 4*walls.Resolution)}
		x.width, x.height = int(float64(walls.Width)*walls.Resolution/x.side)+1, int(float64(walls.Height)*walls.Resolution/x.side)+1
		x.tiles = make([]atomic.Pointer[[]geom.Box], x.width*x.height)
		return x
	})
}

// everywhere is the wall around the map, as seen from inside it.
var everywhere = []geom.Box{geom.BoxAround(geom.Point{}, 2*floor.MaxCoordinate)}

func (x *wallIndex) near(p geom.Point) []geom.Box {
	column, row := int(p.X/x.side), int(p.Y/x.side)
	if p.X < 0 || p.Y < 0 || column >= x.width || row >= x.height {
		return everywhere
	}
	tile := &x.tiles[row*x.width+column]
	if boxes := tile.Load(); boxes != nil {
		return *boxes
	}
	centre := geom.Point{X: float64(column) + 0.5, Y: float64(row) + 0.5}.Scale(x.side)
	boxes := wallBoxes(x.walls, geom.BoxAround(centre, x.side/2+x.horizon))
	tile.Store(&boxes)
	return boxes
}

// wallBoxes returns the walls in an area, with equal runs of neighbouring rows joined.
func wallBoxes(walls *floor.Walls, area geom.Box) []geom.Box {
	var buffer [64]geom.Box
	boxes := buffer[:0]
	walls.Runs(area, func(run geom.Box) bool {
		for i := len(boxes) - 1; i >= 0; i-- {
			if b := &boxes[i]; b.Max.Y == run.Min.Y && b.Min.X == run.Min.X && b.Max.X == run.Max.X {
				b.Max.Y = run.Max.Y
				return true
			}
		}
		boxes = append(boxes, run)
		return true
	})
	return append([]geom.Box(nil), boxes...)
}

func squaredDistance(b *geom.Box, p geom.Point) float64 {
	dx, dy := outside(p.X, b.Min.X, b.Max.X), outside(p.Y, b.Min.Y, b.Max.Y)
	return dx*dx + dy*dy
}

// distanceTo returns how far a point is from the nearest box, or limit if that is less.
func distanceTo(boxes []geom.Box, p geom.Point, limit float64) float64 {
	nearest := limit * limit
	for i := range boxes {
		if d := squaredDistance(&boxes[i], p); d < nearest {
			nearest = d
		}
	}
	return math.Sqrt(nearest)
}
