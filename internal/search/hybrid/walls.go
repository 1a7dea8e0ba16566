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

// squaredDistance is from a point to a box, without a branch.
func squaredDistance(b *geom.Box, p geom.Point) float64 {
	dx := math.Abs(p.X-b.Min.X) + math.Abs(p.X-b.Max.X) - (b.Max.X - b.Min.X)
	dy := math.Abs(p.Y-b.Min.Y) + math.Abs(p.Y-b.Max.Y) - (b.Max.Y - b.Min.Y)
	return (dx*dx + dy*dy) / 4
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

// gap returns how far a body is from the walls, or limit if that is less. It is negative where they overlap.
func (x *wallIndex) gap(body geom.Body, limit float64) float64 {
	centre, reach := body.Pose.Point(), body.Outline.Reach
	boxes := x.near(centre)
	if body.Outline.Round() {
		return distanceTo(boxes, centre, reach+limit) - reach
	}
	gap := limit
	for k := range body.Outline.Pieces {
		piece := body.Piece(k)
		var normals [geom.MaxPieceCorners]geom.Point
		for i, corner := range piece.Corners[:piece.Count] {
			side := piece.Corners[(i+1)%piece.Count].Sub(corner)
			normals[i] = leftOf(side).Scale(-1 / side.Norm())
		}
		for i := range boxes {
			if far := reach + math.Abs(gap); squaredDistance(&boxes[i], centre) < far*far && !beyondASide(&piece, &normals, &boxes[i], gap) {
				wall := geom.Rectangle(boxes[i])
				gap = min(gap, piece.Gap(&wall))
			}
		}
	}
	return gap
}

// beyondASide reports whether all of a box is at least gap outside one side of a piece.
func beyondASide(piece *geom.Convex, normals *[geom.MaxPieceCorners]geom.Point, b *geom.Box, gap float64) bool {
	middle, half := b.Min.Add(b.Max).Scale(0.5), b.Max.Sub(b.Min).Scale(0.5)
	for i, n := range normals[:piece.Count] {
		if middle.Sub(piece.Corners[i]).Dot(n)-half.X*math.Abs(n.X)-half.Y*math.Abs(n.Y) >= gap {
			return true
		}
	}
	return false
}
