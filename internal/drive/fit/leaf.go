package fit

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/drive/kalman"
	"pamo/internal/drive/laser"
)

const (
	pivotDoubt, pivotWander = 0.03, 0.002 // metres at first, and for each scan
	swingDoubt              = 0.1         // radians between two scans
	nearPivot               = 0.1         // metres within which a return may be the frame's
	fewestOnLeaf            = 5
)

// Leaf is what is known of a door's leaf: where its pivot is, and which way it points from there. It is a plain value.
type Leaf struct {
	belief            kalman.Belief // of the pivot and the yaw
	Length, Thickness float64
}

// NewLeaf returns a leaf that points from a pivot along that pose's heading.
func NewLeaf(pivot geom.Pose, length, thickness float64) Leaf {
	doubt := Deviation{Shift: pivotDoubt, Turn: swingDoubt}
	return Leaf{kalman.New(kalman.Vector{pivot.X, pivot.Y, pivot.Yaw}, doubt.vector()), length, thickness}
}

// Pivot returns the point that it turns about, and its heading from there.
func (l *Leaf) Pivot() geom.Pose {
	return geom.Pose{X: l.belief.Mean[0], Y: l.belief.Mean[1], Yaw: geom.Wrap(l.belief.Mean[2])}
}

// Place moves the pivot, or turns the leaf about it.
func (l *Leaf) Place(pivot geom.Pose) {
	l.belief.Mean[0], l.belief.Mean[1], l.belief.Mean[2] = pivot.X, pivot.Y, pivot.Yaw
}

// Estimate returns the leaf as a rectangle whose -x end is at the pivot.
func (l *Leaf) Estimate() Estimate {
	pose := geom.Compose(l.Pivot(), geom.Pose{X: l.Length / 2})
	return New(geom.Shape{Length: l.Length, Width: l.Thickness}, pose, Deviation{Shift: roughness})
}

// LeafScore is how well a leaf agrees with a scan.
type LeafScore struct {
	Returns   int     // on its face
	Near, Far float64 // metres from the pivot to the first of those, and to the last
	Through   float64 // the share of its length that beams pass through
}

// Span returns the metres of the leaf that have returns.
func (s LeafScore) Span() float64 { return s.Far - s.Near }

// Good reports whether the leaf is plainly there.
func (s LeafScore) Good() bool {
	const leastSpan, mostThrough = 0.2, 0.25
	return s.Returns >= fewestOnLeaf && s.Span() >= leastSpan && s.Through <= mostThrough
}

// face returns how far a return is from the side of the leaf that is turned to a scanner, and how far along the leaf.
func (l *Leaf) face(at kalman.Vector, eye geom.Point) func(p geom.Point) (off, along float64) {
	pivot, axis := geom.Point{X: at[0], Y: at[1]}, geom.Heading(at[2])
	side := math.Copysign(l.Thickness/2, axis.Cross(eye.Sub(pivot)))
	return func(p geom.Point) (float64, float64) { return axis.Cross(p.Sub(pivot)) - side, axis.Dot(p.Sub(pivot)) }
}

// on returns those of some returns that lie on the leaf.
func (l *Leaf) on(scan *laser.Scan, returns []geom.Point) []geom.Point {
	face := l.face(l.belief.Mean, scan.Origin)
	return slices.DeleteFunc(slices.Clone(returns), func(p geom.Point) bool {
		off, along := face(p)
		return math.Abs(off) > outlier*math.Hypot(scan.Noise, roughness) || along < nearPivot || along > l.Length+nearPivot
	})
}

// Score compares the leaf with a scan, of whose returns only some may be its own.
func (l *Leaf) Score(scan *laser.Scan, returns []geom.Point) LeafScore {
	const samples, edgeOn = 9, 0.25 // and the sine of the angle under which beams slip past a face
	pivot, axis, on := l.Pivot().Point(), geom.Heading(l.belief.Mean[2]), l.on(scan, returns)
	score := LeafScore{Returns: len(on)}
	if len(on) > 0 {
		ends := extentOf(on, pivot, axis)
		score.Near, score.Far = ends.least, ends.most
	}
	for k := range samples {
		p := pivot.Add(axis.Scale(l.Length * float64(k+1) / (samples + 1)))
		if math.Abs(axis.Cross(unit(p.Sub(scan.Origin), 1))) > edgeOn && Beyond(scan, p) > scan.Jump() {
			score.Through += 1.0 / samples
		}
	}
	return score
}

// Sought returns the leaf turned to where most of some returns lie on it. It may have swung anywhere since the last scan.
func (l *Leaf) Sought(scan *laser.Scan, returns []geom.Point) (Leaf, LeafScore) {
	const tries = 16
	pivot := l.Pivot().Point()
	best, most := *l, l.Score(scan, returns)
	for i := 0; i < len(returns); i += 1 + len(returns)/tries {
		turned, radius := *l, geom.Distance(pivot, returns[i])
		side := math.Copysign(l.Thickness/2, returns[i].Sub(pivot).Cross(scan.Origin.Sub(pivot)))
		turned.belief.Mean[2] = geom.Bearing(pivot, returns[i]) - side/max(radius, nearPivot)
		score := turned.Score(scan, returns)
		nearby := math.Abs(geom.Turn(l.belief.Mean[2], turned.belief.Mean[2])) < 2*swingDoubt
		if score.Good() && (nearby || score.Span() > l.Length/2) && (score.Returns > most.Returns || !most.Good()) {
			best, most = turned, score
		}
	}
	return best, most
}

// Refined returns the leaf after the returns that lie on it. Their line places the pivot on one axis, and a swing on the other.
func (l *Leaf) Refined(scan *laser.Scan, returns []geom.Point) Leaf {
	prior, on := l.belief, l.on(scan, returns)
	prior.Widen(Deviation{Shift: pivotWander, Turn: swingDoubt}.vector())
	// However many there are, they share the error of the robot's pose.
	weight := min(1, mostPoints/4/float64(len(on))) / (scan.Noise*scan.Noise + roughness*roughness)
	after := *l
	after.belief = prior.Update(2, func(_ int, at kalman.Vector, equations *kalman.Equations) {
		face, axis := l.face(at, scan.Origin), geom.Heading(at[2])
		for _, p := range on {
			off, along := face(p)
			equations.Add(kalman.Vector{axis.Y, -axis.X, -along}, off, weight)
		}
	})
	return after
}

// EndsAt reports whether a scan shows the leaf's free edge at a distance from the pivot, by passing just beyond that.
func (l *Leaf) EndsAt(scan *laser.Scan, along float64) bool {
	pivot := l.Pivot()
	edge := geom.Apply(pivot, geom.Point{X: along})
	return Beyond(scan, geom.Apply(pivot, geom.Point{X: along + l.Thickness + 2*scan.Spacing(geom.Distance(scan.Origin, edge))})) > scan.Jump()
}
