package freespace

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

const (
	// widestGap is the radians of beams that may show nothing, and still be taken to show what their neighbours do.
	// That covers a few failures, and a post of the robot's own.
	widestGap = 0.35

	openRange    = 2   // metres for which a beam that seems to meet nothing is relied on
	surfaceDepth = 0.1 // metres behind a return that count as seen, since the return stands for them
)

// view is as much of a placed scan as is worth keeping.
type view struct {
	time        time.Time
	robot       geom.Pose
	origin      geom.Point
	first, step float64 // radians
	rays        []ray
}

// ray is the part of a beam that shows something, in metres.
type ray struct {
	from, to  float32
	hit, lost bool
}

func newView(scan *laser.Scan, robot geom.Pose) view {
	v := view{time: scan.Stamp, robot: robot, origin: scan.Origin, step: scan.Step(), rays: make([]ray, len(scan.Beams))}
	for i, beam := range scan.Beams {
		switch {
		case beam.Open:
			v.rays[i].to = openRange
		case !beam.Grazing:
			v.rays[i] = ray{from: float32(beam.From), to: float32(beam.Range), hit: beam.Hit, lost: beam.Lost}
		}
	}
	if len(v.rays) > 0 {
		v.first = geom.Bearing(geom.Point{}, scan.Beams[0].Along)
		v.bridgeGaps(scan)
	}
	return v
}

func (v *view) bridgeGaps(scan *laser.Scan) {
	widest := int(widestGap / math.Abs(v.step))
	last := -1 // the position of the last ray that shows something
	for position := range len(v.rays) + widest + 1 {
		i := scan.Index(position)
		if i < 0 || v.rays[i].to == 0 {
			continue
		}
		if last >= 0 && position-last-1 <= widest {
			a, b := v.rays[scan.Index(last)], v.rays[i]
			for between := last + 1; between < position; between++ {
				if k := scan.Index(between); k >= 0 {
					v.rays[k] = ray{from: max(a.from, b.from), to: min(a.to, b.to)}
				}
			}
		}
		last = position
	}
}

// position returns how many steps from the first ray a point is, going round once, and how far off.
func (v *view) position(p geom.Point) (steps, distance float64) {
	turn := math.Copysign(1, v.step) * (geom.Bearing(v.origin, p) - v.first)
	if turn < 0 {
		turn += 2 * math.Pi
	}
	return turn / math.Abs(v.step), geom.Distance(v.origin, p)
}

// at returns the ray at a position, which shows nothing where the sensor does not look.
func (v *view) at(position int) ray {
	if position >= 0 && position < len(v.rays) && float64(position+1)*math.Abs(v.step) < 2*math.Pi {
		return v.rays[position]
	}
	perTurn := max(1, int(math.Round(2*math.Pi/math.Abs(v.step))))
	i := (position%perTurn + perTurn) % perTurn
	if i >= len(v.rays) {
		return ray{}
	}
	return v.rays[i]
}

// toward returns the rays on both sides of a point, and how far off it is.
func (v *view) toward(p geom.Point) (a, b ray, distance float64) {
	steps, distance := v.position(p)
	return v.at(int(steps)), v.at(int(steps) + 1), distance
}

func (v *view) end(i int) geom.Point {
	return v.origin.Add(geom.Heading(v.first + float64(i)*v.step).Scale(float64(v.rays[i].to)))
}

// reaches reports whether the sensor has a clear view of a point.
func (v *view) reaches(p geom.Point) bool {
	a, b, distance := v.toward(p)
	nearer := min(a.to, b.to)
	return nearer > 0 && float64(max(a.from, b.from)) <= distance && distance < float64(nearer)+surfaceDepth
}

// blindTo reports whether the sensor would have no return from a thing at a point, even with nothing in between.
func (v *view) blindTo(p geom.Point) bool {
	a, b, distance := v.toward(p)
	blind := func(r ray) bool { return r.to == 0 || distance < float64(r.from) }
	return (blind(a) || blind(b)) && !v.endsAt(p, returnSpacing)
}

// endsAt reports whether the sensor has a return within some metres before or behind a point.
func (v *view) endsAt(p geom.Point, within float64) bool {
	a, b, distance := v.toward(p)
	ends := func(r ray) bool { return r.hit && math.Abs(float64(r.to)-distance) < within }
	return ends(a) || ends(b)
}

// offSurface returns how far a point is before or behind the returns around its bearing, if all those rays have one.
// It looks a little to each side, since on a wall seen at a slant the least error of heading changes a range by much.
func (v *view) offSurface(p geom.Point) (metres float64, known bool) {
	const around = 0.035 // radians
	steps, distance := v.position(p)
	half := around / math.Abs(v.step)
	nearest, farthest := math.Inf(1), 0.0
	for position := int(math.Floor(steps - half)); position <= int(math.Ceil(steps+half)); position++ {
		r := v.at(position)
		if !r.hit {
			return 0, false
		}
		nearest, farthest = min(nearest, float64(r.to)), max(farthest, float64(r.to))
	}
	return max(0, nearest-distance, distance-farthest), true
}

// passes reports whether every ray through a disc goes on beyond it.
func (v *view) passes(centre geom.Point, radius float64) bool {
	steps, distance := v.position(centre)
	if distance <= radius {
		return false
	}
	half := math.Asin(radius/distance) / math.Abs(v.step)
	for position := int(math.Floor(steps - half)); position <= int(math.Ceil(steps+half)); position++ {
		if float64(v.at(position).to) < distance+radius {
			return false
		}
	}
	return true
}

func (v *view) lost(p geom.Point) bool {
	a, b, _ := v.toward(p)
	return a.lost || b.lost
}

func (v *view) blind() bool {
	return !slices.ContainsFunc(v.rays, func(r ray) bool { return r.to > 0 })
}
