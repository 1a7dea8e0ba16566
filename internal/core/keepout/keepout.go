// Package keepout lays a keep-out mask over a map.
package keepout

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// graze is how far a zone may reach into a cell without closing it, in cells. It forgives rounding,
// so that a mask on the map's own grid closes exactly its own cells.
const graze = 1e-3

// Apply closes every cell of a raster that an occupied cell of the mask overlaps, so a zone never shrinks, however
// thin or turned it is. Walls are closed too, since one may be an object's imprint that is erased later.
func Apply(raster, mask floor.Raster) {
	frame := geom.Relative(raster.Origin, mask.Origin)
	origin := frame.Point().Scale(1 / raster.Resolution)
	along := geom.Heading(frame.Yaw).Scale(mask.Resolution / raster.Resolution)
	up := geom.Point{X: -along.Y, Y: along.X}
	corner := func(x, y int) geom.Point { return origin.Add(along.Scale(float64(x))).Add(up.Scale(float64(y))) }

	for y := range mask.Height {
		row := mask.Cells[y*mask.Width:][:mask.Width]
		for x := 0; x < len(row); x++ {
			first := x
			for x < len(row) && row[x] == floor.Occupied {
				x++
			}
			if x > first {
				closeUnder(raster, [4]geom.Point{corner(first, y), corner(x, y), corner(x, y+1), corner(first, y+1)})
			}
		}
	}
}

// closeUnder closes the cells under a rectangle whose corners are given in cells.
func closeUnder(raster floor.Raster, corners [4]geom.Point) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range corners {
		low, high = min(low, p.Y), max(high, p.Y)
	}
	bottom, top := cellsBetween(low, high, raster.Height)
	for y := bottom; y < top; y++ {
		least, most := extent(corners, float64(y)+graze/2, float64(y+1)-graze/2)
		left, right := cellsBetween(least, most, raster.Width)
		for x := left; x < right; x++ {
			raster.Cells[y*raster.Width+x] = floor.KeptOut
		}
	}
}

// cellsBetween returns those of count cells in a line that an interval covers a part of, as a half-open range.
func cellsBetween(least, most float64, count int) (first, end int) {
	clamp := func(x float64) int { return int(max(0, min(x, float64(count)))) }
	return clamp(math.Floor(least + graze)), clamp(math.Ceil(most - graze))
}

// extent returns the range in x of the part of a rectangle that lies between two heights.
func extent(corners [4]geom.Point, low, high float64) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i, p := range corners {
		if p.Y >= low && p.Y <= high {
			least, most = min(least, p.X), max(most, p.X)
		}
		q := corners[(i+1)%len(corners)]
		for _, y := range [...]float64{low, high} {
			if (p.Y < y) != (q.Y < y) {
				x := p.X + (q.X-p.X)*(y-p.Y)/(q.Y-p.Y)
				least, most = min(least, x), max(most, x)
			}
		}
	}
	return least, most
}
