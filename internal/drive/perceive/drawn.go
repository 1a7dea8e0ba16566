package perceive

import (
	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

// What a click takes for an object that SLAM has drawn into the map, in metres.
const (
	clickReach     = 0.4  // from a click to the cells of a hollow box
	clickSlack     = 0.05 // that it may lie outside that
	widestDrawn    = 1.5  // a larger blot in the map is a wall
	narrowestDrawn = 0.25 // what is drawn after the click must be wider than a leg
)

// drawnAt returns the object that a scene's map shows at a point, if it does.
func drawnAt(scene floor.Scene, p geom.Point) (_ fit.Estimate, found bool) {
	if scene.Map == nil {
		return fit.Estimate{}, false
	}
	cells := blot(scene.Map.Raster(), p)
	if len(cells) == 0 {
		return fit.Estimate{}, false
	}
	drawn := fit.Enclose(cells, scene.Start.Point())
	return drawn, drawn.Body().Distance(p) < clickSlack
}

// drawnSince returns the object that SLAM has drawn at a point since that was clicked. A young map shows only a part
// of it, and of a wall, so the scan must show the whole surface to be an object's size.
func drawnSince(s *sweep, walls *floor.Map, p geom.Point) (_ fit.Estimate, found bool) {
	cells := blot(walls.Raster(), p)
	if len(cells) == 0 {
		return fit.Estimate{}, false
	}
	hits := make([]bool, len(s.Beams))
	for i, beam := range s.Beams {
		hits[i] = beam.Hit
	}
	for _, segment := range s.Segments(hits) {
		span := geom.Distance(s.End(s.At(segment.First)), s.End(s.At(segment.Last)))
		if span < narrowestDrawn || span > widestDrawn || !s.touches(segment, cells) {
			continue
		}
		drawn, score := fit.Guess(fit.NewView(s.Scan, []laser.Segment{segment}))
		if score.Good() && drawn.Body().Distance(p) < clickSlack {
			return drawn, true
		}
	}
	return fit.Estimate{}, false
}

// touches reports whether any return of a segment is from one of some cells.
func (s *sweep) touches(segment laser.Segment, cells []geom.Point) bool {
	for position := segment.First; position <= segment.Last; position++ {
		if _, off := geom.Nearest(cells, s.End(s.At(position))); off < s.tolerance {
			return true
		}
	}
	return false
}

// blot returns the centres of the joined occupied cells nearest to a point, unless they are too few to be an object,
// or reach too far.
func blot(r floor.Raster, p geom.Point) (centres []geom.Point) {
	const leastCells = 4
	type cell struct{ x, y int }
	local := geom.Relative(r.Origin, geom.At(p, 0)).Point()
	centre := func(c cell) geom.Point {
		return geom.Point{X: float64(c.x) + 0.5, Y: float64(c.y) + 0.5}.Scale(r.Resolution)
	}
	occupied := func(c cell) bool {
		return c.x >= 0 && c.y >= 0 && c.x < r.Width && c.y < r.Height && r.Cells[c.y*r.Width+c.x] == floor.Occupied
	}
	var queue []cell
	nearest, reach := clickReach, int(clickReach/r.Resolution)+1
	for k := range (2*reach + 1) * (2*reach + 1) {
		c := cell{int(local.X/r.Resolution) + k%(2*reach+1) - reach, int(local.Y/r.Resolution) + k/(2*reach+1) - reach}
		if distance := geom.Distance(centre(c), local); occupied(c) && distance < nearest {
			queue, nearest = []cell{c}, distance
		}
	}
	queued := map[cell]bool{}
	for i := 0; i < len(queue); i++ {
		if geom.Distance(centre(queue[i]), centre(queue[0])) > widestDrawn {
			return nil
		}
		queued[queue[i]], centres = true, append(centres, geom.Apply(r.Origin, centre(queue[i])))
		for k := range 9 {
			if next := (cell{queue[i].x + k%3 - 1, queue[i].y + k/3 - 1}); occupied(next) && !queued[next] {
				queue, queued[next] = append(queue, next), true
			}
		}
	}
	if len(centres) < leastCells {
		return nil
	}
	return centres
}
