package fit

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// Face returns the ends of the one straight surface that a view shows, if it does. A few returns may be of a neighbour.
func (v *View) Face() (from, to geom.Point, straight bool) {
	const fewest, leastShare = 10, 0.85
	if len(v.points) < fewest {
		return from, to, false
	}
	middle, along := lineThrough(v.points[len(v.points)/8 : len(v.points)-len(v.points)/8])
	on := slices.DeleteFunc(slices.Clone(v.points), func(p geom.Point) bool {
		return math.Abs(along.Cross(p.Sub(middle))) > outlier*v.deviation()
	})
	if float64(len(on)) < leastShare*float64(len(v.points)) {
		return from, to, false
	}
	middle, along = lineThrough(on)
	ends := extentOf(on, middle, along)
	return middle.Add(along.Scale(ends.least)), middle.Add(along.Scale(ends.most)), true
}

// lineThrough returns the line from which some points are least far off: a point on it, and its direction.
func lineThrough(points []geom.Point) (middle, along geom.Point) {
	for _, p := range points {
		middle = middle.Add(p.Scale(1 / float64(len(points))))
	}
	var doubled geom.Point // each offset at twice its angle, so that opposite ones add up
	for _, p := range points {
		offset := p.Sub(middle)
		doubled = doubled.Add(geom.Rotate(offset, offset))
	}
	return middle, geom.Heading(geom.Bearing(geom.Point{}, doubled) / 2)
}
