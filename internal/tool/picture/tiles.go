package picture

import (
	"image/color"
	"math"

	"pamo/internal/core/geom"
)

var tileColours = [tileKinds]color.NRGBA{
	unknownTile: unknownColour, keptOutTile: keptOutColour, objectTile: movableLook.fill, wallTile: wallColour,
}

// tiles returns the cells in view as boxes in the picture, by kind. Cells smaller than half a pixel are pooled,
// which bounds the boxes by the size of the picture and keeps thin walls in sight.
func (p *panel) tiles() (boxes [tileKinds][]geom.Box) {
	s := p.stage
	cell := s.resolution * p.scale
	pool := int(math.Ceil(0.5 / cell))
	left, bottom := int(p.view.Min.X/s.resolution), int(p.view.Min.Y/s.resolution)
	right := min(s.width, int(math.Ceil(p.view.Max.X/s.resolution)))
	top := min(s.height, int(math.Ceil(p.view.Max.Y/s.resolution)))

	lifted := map[[2]int]bool{} // a grid's objects that are drawn as bodies
	for _, o := range p.movers() {
		lifted[[2]int{int(o.body.Pose.X), int(o.body.Pose.Y)}] = true
	}
	pooled := func(x0, y0 int) (greatest tile) {
		for y := y0; y < min(y0+pool, top); y++ {
			for x := x0; x < min(x0+pool, right); x++ {
				if kind := s.tileAt(x, y); kind != objectTile || !lifted[[2]int{x, y}] {
					greatest = max(greatest, kind)
				}
			}
		}
		return greatest
	}
	corner := func(x, y int) geom.Point {
		return p.place(geom.Point{X: float64(x), Y: float64(y)}.Scale(s.resolution))
	}

	for y := bottom; y < top; y += pool {
		for x := left; x < right; {
			kind, end := pooled(x, y), x+pool
			apart := kind == objectTile && cell >= 4
			for !apart && end < right && pooled(end, y) == kind {
				end += pool
			}
			box := geom.Box{Min: corner(x, y+pool), Max: corner(end, y)}
			if apart {
				box = box.Grown(-cell * (1 - gridObjectSide) / 2)
			}
			if box = intersect(box, p.frame); kind != freeTile && box.Min.X < box.Max.X && box.Min.Y < box.Max.Y {
				boxes[kind] = append(boxes[kind], box)
			}
			x = end
		}
	}
	return boxes
}
