package perceive

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
)

// A box hides what stands behind it, and of that the laser may get no more than a glimpse. All lengths are in metres.
const (
	pushLength   = 1.6  // from a load, within which its push could soon run into something
	oneThing     = 0.15 // between marks of the same thing
	mostBeside   = 300  // marks; among so much clutter, little hides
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
	var outlines []geom.Body
	for _, glimpse := range clusters(m.marksBeside(loads, func(k *mark) bool { return k.settled(s.Stamp) })) {
		place := hidingPlace{glimpse: glimpse, loads: loads, sweep: s}
		if outline, hides := place.outline(m.Tracker.Presumed()); hides {
			outlines = append(outlines, outline)
		}
	}
	m.Tracker.Presume(s.Stamp, outlines)
}

// marksBeside returns those of the chosen marks that are near some loads, and plainly not their own.
func (m *Model) marksBeside(loads []geom.Body, chosen func(*mark) bool) (marks []*mark) {
	for _, l := range m.layers {
		for _, t := range l.tiles {
			if nearestGap(loads, t.centre) > pushLength+tileSide {
				continue
			}
			for i := range t.marks {
				k := &t.marks[i]
				if gap := nearestGap(loads, k.Point); gap > markBlur && gap < pushLength && chosen(k) && len(marks) < mostBeside {
					marks = append(marks, k)
				}
			}
		}
	}
	return marks
}

// clusters parts marks into those of one thing each.
func clusters(marks []*mark) (parts [][]*mark) {
	for first := 0; first < len(marks); {
		end := first + 1
		for i := first; i < end; i++ {
			for k := end; k < len(marks); k++ {
				if geom.Distance(marks[i].Point, marks[k].Point) < oneThing {
					marks[end], marks[k] = marks[k], marks[end]
					end++
				}
			}
		}
		parts, first = append(parts, marks[first:end]), end
	}
	return parts
}

// hidingPlace is the floor round a glimpse.
type hidingPlace struct {
	glimpse []*mark
	loads   []geom.Body
	sweep   *sweep
}

// outline returns a box that the glimpse may be of: one of some earlier guesses, or else the one most in a load's way.
func (h *hidingPlace) outline(earlier []geom.Body) (worst geom.Body, hides bool) {
	const steps, headings = 7, 6 // to each side, and in a quarter turn
	if i := slices.IndexFunc(earlier, h.fits); i >= 0 {
		return earlier[i], true
	}
	least := math.Inf(1)
	for _, side := range commonSides {
		square, _ := geom.NewOutline(geom.Shape{Length: side, Width: side})
		for k := range headings {
			body := geom.Place(square, geom.At(h.glimpse[0].Point, math.Pi/2*float64(k)/headings))
			for i := range (2*steps + 1) * (2*steps + 1) {
				offset := geom.Point{X: float64(i%(2*steps+1) - steps), Y: float64(i/(2*steps+1) - steps)}
				there := body.Shifted(offset.Scale(square.Reach / steps))
				if gap := nearestGap(h.loads, there.Pose.Point()); gap < least && h.fits(there) {
					worst, least, hides = there, gap, true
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
	if slices.ContainsFunc(h.glimpse, func(k *mark) bool { return math.Abs(square.Distance(k.Point)) > onSide }) {
		return false
	}
	inner := 2 * (square.Outline.Core - inset)
	for i := range samples * samples {
		local := geom.Point{X: float64(i%samples)/(samples-1) - 0.5, Y: float64(i/samples)/(samples-1) - 0.5}
		if h.sweep.seen.has(geom.Apply(square.Pose, local.Scale(inner))) {
			return false
		}
	}
	return h.sweep.Gap(square) >= 0 && !slices.ContainsFunc(h.loads, func(load geom.Body) bool { return !geom.Apart(load, square, 0) })
}
