package fit

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/drive/kalman"
	"pamo/internal/drive/laser"
)

const (
	mostPoints = 48    // of one view; more add time, and little else
	roughness  = 0.005 // metres by which a real face differs from a flat one
	outlier    = 3     // standard deviations
	steps      = 6

	// Reach is the farthest from its expected place that a return is taken for an object's, in metres.
	Reach = 0.3
)

// View is what one scan shows of one object.
type View struct {
	scan   *laser.Scan
	points []geom.Point
	edges  []edge
	hidden bool // it may go on behind something nearer
	stride int  // beams for each point
	joined bool // the surface goes on beyond the object, as where it is part of a wall
}

// edge is a ray between a beam that hits the object and one that passes it.
type edge struct {
	normal    geom.Point // away from the object
	deviation float64
	passed    geom.Point // on the beam that passes, a little beyond the object's last return
	end       geom.Point // of that beam
}

// NewView takes the beams of some segments, in a scan that has been placed.
func NewView(scan *laser.Scan, segments []laser.Segment) *View {
	beams := 0
	for _, segment := range segments {
		beams += segment.Len()
	}
	v := &View{scan: scan, stride: 1 + beams/mostPoints, points: make([]geom.Point, 0, min(beams, mostPoints+len(segments)))}
	for _, segment := range segments {
		for i := segment.First + (segment.Len()-1)%v.stride/2; i <= segment.Last; i += v.stride {
			v.points = append(v.points, scan.End(scan.At(i)))
		}
		v.addEdge(scan.At(segment.First), scan.At(segment.First-1))
		v.addEdge(scan.At(segment.Last), scan.At(segment.Last+1))
	}
	return v
}

// CloseGaps drops the edges between some of the view's own segments. Along a side that is seen obliquely each return is
// a segment, and scan after scan those edges would shorten that side.
func (v *View) CloseGaps(segments []laser.Segment) {
	v.edges = slices.DeleteFunc(v.edges, func(e edge) bool {
		return slices.ContainsFunc(segments, func(s laser.Segment) bool {
			return e.end == v.scan.End(v.scan.At(s.First)) || e.end == v.scan.End(v.scan.At(s.Last))
		})
	})
}

func (v *View) addEdge(hit, next laser.Beam) {
	spacing := v.scan.Spacing(hit.Range)
	jump := v.scan.Jump() + 2*spacing
	switch {
	case next.Range > hit.Range+jump:
		v.edges = append(v.edges, edge{
			normal:    unit(next.Along.Sub(hit.Along), 1),
			deviation: spacing/3 + roughness,
			passed:    v.scan.Origin.Add(next.Along.Scale(hit.Range + jump)),
			end:       v.scan.End(next),
		})
	case next.Range > hit.Range-jump:
		v.joined = true
	case next.Hit:
		v.hidden = true
	}
}

// Points returns how many returns the view has.
func (v *View) Points() int { return len(v.points) }

// Span returns the metres from the view's first return to its last.
func (v *View) Span() float64 { return geom.Distance(v.points[0], v.points[len(v.points)-1]) }

// Eye returns where the scanner was.
func (v *View) Eye() geom.Point { return v.scan.Origin }

// Middle returns the return in the middle of the view.
func (v *View) Middle() geom.Point { return v.points[len(v.points)/2] }

// Within returns the two returns that are some metres in from the view's ends, or else those in its middle.
func (v *View) Within(metres float64) (first, last geom.Point) {
	i, k := 0, len(v.points)-1
	for i < len(v.points)/2 && geom.Distance(v.points[i], v.points[0]) < metres {
		i++
	}
	for k > len(v.points)/2 && geom.Distance(v.points[k], v.points[len(v.points)-1]) < metres {
		k--
	}
	return v.points[i], v.points[k]
}

// Overlooks reports whether nothing but the object itself may hide a point from the scanner.
func (v *View) Overlooks(p geom.Point) bool {
	toward := p.Sub(v.Eye())
	first, last := v.points[0].Sub(v.Eye()), v.points[len(v.points)-1].Sub(v.Eye())
	return first.Cross(toward)*last.Cross(toward) <= 0 || Beyond(v.scan, p) > 0
}

// Whole reports whether beams pass the object at both ends.
func (v *View) Whole() bool { return len(v.edges) >= 2 && !v.joined && !v.hidden }

// ShareBefore returns the share of the returns that lie clearly outside a body.
func (v *View) ShareBefore(body geom.Body) float64 {
	const least = 0.04 // metres
	before := 0
	for _, p := range v.points {
		if body.Distance(p) > max(least, 2*v.deviation()) {
			before++
		}
	}
	return float64(before) / float64(max(1, len(v.points)))
}

// StandsFree reports whether the object is not joined to anything: at each end the next return is well behind or before it.
func (v *View) StandsFree() bool { return !v.joined }

func (v *View) deviation() float64 { return math.Hypot(v.scan.Noise, roughness) }

// Distances returns a function that gives how far a return is from the object's visible surface,
// and how far it may be and still be the object's.
func (e *Estimate) Distances(scan *laser.Scan) func(geom.Point) (distance, gate float64) {
	s := e.surface(e.belief.Mean, scan.Origin)
	return func(p geom.Point) (float64, float64) {
		distance, gradient := s.face(p)
		distance = math.Abs(distance)
		if !(distance < Reach) {
			return Reach, 0
		}
		return distance, scan.Jump() + outlier*math.Sqrt(e.belief.Variance(gradient))
	}
}

// residuals visits each return and edge of a view, for the object in one state.
func (e *Estimate) residuals(v *View, at kalman.Vector, visit func(residual, deviation float64, gradient kalman.Vector)) {
	s, deviation := e.surface(at, v.scan.Origin), v.deviation()
	for _, p := range v.points {
		residual, gradient := s.face(p)
		visit(min(residual, geom.MaxSize), deviation, gradient)
	}
	for _, edge := range v.edges {
		residual, gradient := s.silhouette(edge.normal)
		visit(residual, edge.deviation, gradient)
	}
}

// Refined returns the estimate after a view. Each return is an outlier only beyond what the prior leaves open there.
func (e *Estimate) Refined(v *View) Estimate {
	after := *e
	after.belief = e.belief.Update(steps, func(step int, at kalman.Vector, equations *kalman.Equations) {
		open := max(0, 1-float64(step)/(steps-2))
		e.residuals(v, at, func(residual, deviation float64, gradient kalman.Vector) {
			scale := outlier * deviation
			if open > 0 {
				scale += open * 2 * math.Sqrt(e.belief.Variance(gradient))
			}
			equations.Add(gradient, residual, kalman.Robust(residual, scale)/(deviation*deviation))
		})
	})
	if !geom.Finite(after.belief.Mean[:]...) {
		return *e
	}
	after.bound()
	return after
}

// Waviness returns the variance of a view's surface about the outline, less the scanner's noise. It is the covariance
// of neighbouring returns, whose noise is independent.
func (e *Estimate) Waviness(v *View) float64 {
	s := e.surface(e.belief.Mean, v.scan.Origin)
	var sum, last float64
	for _, p := range v.points {
		residual, _ := s.face(p)
		residual = max(-outlier*v.deviation(), min(residual, outlier*v.deviation()))
		sum, last = sum+residual*last, residual
	}
	return sum / float64(len(v.points))
}

// Score is how well an estimate agrees with a view.
type Score struct {
	Agree   int     // returns that lie on the object, and edges that pass where it ends
	Differ  int     // those that do not
	Through int     // beams that go right through it, counted as the returns are
	Cost    float64 // all of that as a sum of squared standard deviations
}

// Good reports whether the object is plainly there.
func (s Score) Good() bool { return s.Agree >= 4 && s.Agree >= 2*(s.Differ+s.Through) }

// Close reports whether, besides, next to nothing speaks against its outline.
func (s Score) Close() bool { return s.Good() && s.Agree >= 10*(s.Differ+s.Through) }

// NoiseOnly reports whether noise explains all that is left, so that no other outline would fit much better.
func (s Score) NoiseOnly() bool { return s.Close() && s.Cost <= 1.2*float64(s.Agree) }

// Score compares the estimate with a view, which may be empty.
func (e *Estimate) Score(v *View) (score Score) {
	e.residuals(v, e.belief.Mean, func(residual, deviation float64, _ kalman.Vector) {
		off := min(math.Abs(residual)/deviation, outlier)
		score.Cost += off * off
		if off < outlier {
			score.Agree++
		} else {
			score.Differ++
		}
	})
	score.Through, _ = Crossings(v.scan, e.Body(), v.stride)
	score.Cost += float64(outlier * outlier * score.Through)
	return score
}

// Crossings looks at every so many of the beams that are aimed well inside a body. It counts those whose return lies
// beyond the body's middle, and those whose return lies short of that. A beam without a return is neither.
func Crossings(scan *laser.Scan, body geom.Body, stride int) (through, stopped int) {
	const depth = 0.04 // metres
	centre := body.Pose.Point()
	beyond := max(scan.Jump(), body.Outline.Core*3/4) // a wall may stand right behind the body
	first, last := scan.Toward(centre, body.Outline.Reach)
	for i := first; i <= last; i += stride {
		beam := scan.At(i)
		middle := centre.Sub(scan.Origin).Dot(beam.Along)
		if !beam.Hit || middle <= 0 || body.Distance(scan.Origin.Add(beam.Along.Scale(middle))) >= -depth {
			continue
		}
		if beam.Range > middle+beyond {
			through++
		} else {
			stopped++
		}
	}
	return through, stopped
}
