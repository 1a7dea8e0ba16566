package floor

import (
	"math"

	"pamo/internal/core/geom"
)

// Slack forgives rounding when a gap is compared with a margin, so that an exact fit fits. It is in metres,
// and covers a resolution that came as a float32.
const Slack = 1e-6

// Bounds returns a range that holds the distance from a point to the nearest wall, in one look at the field.
// The range is less than a cell and a half wide.
func (w *Walls) Bounds(p geom.Point) (least, most float64) {
	if !w.raster.holds(p) {
		return 0, 0
	}
	u, v := p.X/w.Resolution, p.Y/w.Resolution
	x, y := int(u+0.5), int(v+0.5)
	off := geom.Point{X: u - float64(x), Y: v - float64(y)}.Norm()
	units := w.Field()[y*(w.Width+1)+x]
	least, most = (float64(units)/FieldUnits-off)*w.Resolution, ((float64(units)+1)/FieldUnits+off)*w.Resolution
	if units == math.MaxUint16 {
		most = math.Inf(1)
	}
	return least, most
}

// Distance returns exactly how far a point is from the nearest wall, or limit if that is less.
func (w *Walls) Distance(p geom.Point, limit float64) float64 {
	if !w.raster.holds(p) || w.Closed(w.CellAt(p)) {
		return min(0, limit)
	}
	nearest := limit * limit
	w.Runs(geom.BoxAround(p, limit), func(run geom.Box) bool {
		dx, dy := max(run.Min.X-p.X, p.X-run.Max.X, 0), max(run.Min.Y-p.Y, p.Y-run.Max.Y, 0)
		nearest = min(nearest, dx*dx+dy*dy)
		return true
	})
	return min(math.Sqrt(nearest), limit)
}

// Gap returns exactly how far a body is from the nearest wall, or limit if that is less.
// It is negative where they overlap.
func (w *Walls) Gap(body geom.Body, limit float64) float64 {
	return w.gapDownTo(body, limit, math.Inf(-1))
}

// Clear reports whether a body is at least gap from every wall. It is exact. Once the Field has been made, it is
// also quick unless the answer is close.
func (w *Walls) Clear(body geom.Body, gap float64) bool {
	gap -= Slack
	if w.hasField.Load() {
		switch least, most := w.Bounds(body.Pose.Point()); {
		case least-body.Outline.Reach >= max(gap, 0):
			return true
		case gap > 0 && most-body.Outline.Core < gap:
			return false
		}
	}
	return w.gapDownTo(body, gap, gap) >= gap
}

// gapDownTo is Gap, but may stop at any overlap or distance below enough.
func (w *Walls) gapDownTo(body geom.Body, limit, enough float64) float64 {
	reach := body.Outline.Reach
	if body.Outline.Round() {
		if distance := w.Distance(body.Pose.Point(), reach+limit); distance < reach+limit {
			return distance - reach
		}
		return limit
	}
	gap := limit
	for i := range body.Outline.Pieces {
		piece := body.Piece(i)
		if !w.raster.holds(piece.Corners[0]) {
			gap = min(gap, -w.outside(piece.Corners[0]))
		}
		w.Runs(piece.Bounds().Grown(max(gap, 0)), func(run geom.Box) bool {
			if wall := geom.Rectangle(run); gap <= 0 || wall.Distance(body.Pose.Point())-reach < gap {
				gap = min(gap, piece.Gap(&wall))
			}
			return gap >= enough
		})
	}
	return gap
}

// outside returns how far a point lies beyond the map's edge.
func (w *Walls) outside(p geom.Point) float64 {
	return max(-p.X, -p.Y, p.X-float64(w.Width)*w.Resolution, p.Y-float64(w.Height)*w.Resolution)
}
