package fit

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

// Portrait is a plain view of an object, kept so that later outlines can be held against it. Each of those may differ
// only a little from the one before, and yet the last be of another thing.
type Portrait struct {
	view View
	cost float64 // of the outline that the object then had
}

// Portrait returns the view, of the object that has been fitted to it.
func (v *View) Portrait(e *Estimate) Portrait {
	kept := *v
	kept.scan = &laser.Scan{Origin: v.scan.Origin, Noise: v.scan.Noise}
	return Portrait{kept, e.Score(&kept).Cost}
}

// Eye returns where the scanner was.
func (p *Portrait) Eye() geom.Point { return p.view.Eye() }

// Matches reports whether a later view, and the outline that has been fitted to it, could be of the same object.
// That outline may shift as far as the robot's pose may have erred, and grow where it is only guessed.
func (p *Portrait) Matches(later *View, e Estimate) bool {
	const decisive, otherWidth = 25, 2.2 // squared standard deviations of the whole fit, and plain ones of the width
	then := e
	then.Widen(Deviation{Shift: 0.06, Turn: 0.05})
	then = then.Refined(&p.view)
	if then.Score(&p.view).Cost >= p.cost+decisive {
		return false
	}
	was, itsDeviation, measured := then.overhang(&p.view)
	is, deviation, both := e.overhang(later)
	if !both { // the outline stands in for the view
		is, deviation = 0, faceDoubt/2
	}
	return !measured || math.Abs(is-was) < otherWidth*math.Hypot(deviation, itsDeviation)
}

// overhang returns how much wider the outline is than a view shows it, and the standard deviation of that, if beams
// pass both ends.
func (e *Estimate) overhang(v *View) (metres, deviation float64, measured bool) {
	s, body := e.surface(e.belief.Mean, v.Eye()), e.Body()
	measured = len(v.edges) == 2
	for _, edge := range v.edges {
		outside, _ := s.silhouette(edge.normal)
		metres, deviation = metres-outside, math.Hypot(deviation, edge.deviation)
		measured = measured && body.Distance(edge.end) > hiddenDoubt // or the beam may end on a side, at a slant
	}
	return metres, deviation, measured
}

// Shifted returns the portrait moved rigidly with the axes that it is given in.
func (p Portrait) Shifted(by geom.Pose) Portrait {
	v := &p.view
	v.scan, v.points, v.edges = v.scan.Placed(by), slices.Clone(v.points), slices.Clone(v.edges)
	for i := range v.points {
		v.points[i] = geom.Apply(by, v.points[i])
	}
	for i := range v.edges {
		e := &v.edges[i]
		e.normal, e.passed, e.end = geom.Rotate(e.normal, geom.Heading(by.Yaw)), geom.Apply(by, e.passed), geom.Apply(by, e.end)
	}
	return p
}
