package perceive

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// A box hides what stands behind it, and of that the laser may get no more than a glimpse. All lengths are in metres.
const (
	pushLength   = 1.6  // from a load, within which its push could soon run into something
	oneThing     = 0.15 // between marks of the same thing
	presumeEvery = 300 * time.Millisecond
)

// commonSides are those of the boxes that a glimpse is taken for: the largest that could hide there.
var commonSides = [...]float64{0.5, 0.4, 0.3}

// presume gives an outline to each thing near a load of which only a few marks are known.
func (m *Model) presume(s *sweep) {
	if s.Stamp.Sub(m.presumed).Abs() < presumeEvery {
		return
	}
	m.presumed = s.Stamp
	loads := m.Tracker.Loads(s.Origin)
	if m.Tracker.Watched(s.Stamp) { // a guess would close the way to the look that names the thing
		loads = nil
	}
	var outlines []floor.Object
	for _, glimpse := range clusters(m.marksBeside(loads, s.Stamp)) {
		place := hidingPlace{glimpse: glimpse, loads: loads, seen: &m.seen, sweep: s}
		if outline, hides := place.outline(m.Tracker.Presumed()); hides {
			outlines = append(outlines, outline)
		}
	}
	m.Tracker.Presume(s.Stamp, outlines)
}

// marksBeside returns the settled marks that are near some loads, and plainly not their own.
func (m *Model) marksBeside(loads []geom.Body, now time.Time) (points []geom.Point) {
	const most = 300 // among so much clutter, little hides
	if len(loads) == 0 {
		return nil
	}
	for _, l := range m.layers {
		for _, mark := range l.appendSettled(nil, now) {
			if gap := nearestGap(loads, mark.Point); gap > markBlur && gap < pushLength && len(points) < most {
				points = append(points, mark.Point)
			}
		}
	}
	return points
}

// clusters parts points into those of one thing each.
func clusters(points []geom.Point) (parts [][]geom.Point) {
	for first := 0; first < len(points); {
		end := first + 1
		for i := first; i < end; i++ {
			for k := end; k < len(points); k++ {
				if geom.Distance(points[i], points[k]) < oneThing {
					points[end], points[k] = points[k], points[end]
					end++
				}
			}
		}
		parts, first = append(parts, points[first:end]), end
	}
	return parts
}

// hidingPlace is the floor round a glimpse.
type hidingPlace struct {
	glimpse []geom.Point
	loads   []geom.Body
	seen    *seenFloor
	sweep   *sweep
}

// outline returns a box that the glimpse may be of: one of some earlier guesses, or else the one most in a load's way.
func (h *hidingPlace) outline(earlier []floor.Object) (worst floor.Object, hides bool) {
	const steps, headings = 7, 6 // to each side, and in a quarter turn
	for _, guess := range earlier {
		if body, err := geom.NewBody(guess.Shape, guess.Pose); err == nil && h.fits(body) {
			return guess, true
		}
	}
	least := math.Inf(1)
	for _, side := range commonSides {
		shape := geom.Shape{Length: side, Width: side}
		square, _ := geom.NewOutline(shape)
		for k := range headings {
			body := geom.Place(square, geom.At(h.glimpse[0], math.Pi/2*float64(k)/headings))
			for i := range (2*steps + 1) * (2*steps + 1) {
				offset := geom.Point{X: float64(i%(2*steps+1) - steps), Y: float64(i/(2*steps+1) - steps)}
				there := body.Shifted(offset.Scale(square.Reach / steps))
				if gap := nearestGap(h.loads, there.Pose.Point()); gap < least && h.fits(there) {
					worst, least, hides = floor.Object{Shape: shape, Pose: there.Pose}, gap, true
				}
			}
		}
		if hides {
			break
		}
	}
	return worst, hides
}

func nearestGap(bodies []geom.Body, p geom.Point) float64 {
	nearest := math.Inf(1)
	for _, body := range bodies {
		nearest = min(nearest, body.Distance(p))
	}
	return nearest
}

// fits reports whether a square has all of the glimpse on its sides, and stands where nothing else is known to.
func (h *hidingPlace) fits(square geom.Body) bool {
	const onSide, inset, samples = 0.06, 0.05, 5 // metres, and along each side
	if slices.ContainsFunc(h.glimpse, func(p geom.Point) bool { return math.Abs(square.Distance(p)) > onSide }) {
		return false
	}
	inner := 2 * (square.Outline.Core - inset)
	for i := range samples * samples {
		local := geom.Point{X: float64(i%samples)/(samples-1) - 0.5, Y: float64(i/samples)/(samples-1) - 0.5}
		if h.seen.has(geom.Apply(square.Pose, local.Scale(inner))) {
			return false
		}
	}
	return h.sweep.Gap(square) >= 0 && !slices.ContainsFunc(h.loads, func(load geom.Body) bool { return !geom.Apart(load, square, 0) })
}
