package floor

import (
	"errors"
	"fmt"
	"math"

	"pamo/internal/core/geom"
)

// MaxCloser is the strongest spring of a door, in N m.
const MaxCloser = 1000

// Hinge makes a rectangle the leaf of a door. It turns about the middle of its -x end, and cannot slide.
type Hinge struct {
	Opens  float64 // radians through which it can still turn, anticlockwise; 0 if it is latched
	Closer float64 // the torque of a spring that shuts it, in N m
}

// SwingOf returns 1 for a door that opens anticlockwise, and otherwise -1.
func SwingOf(h *Hinge) float64 { return math.Copysign(1, h.Opens) }

// HingeAfter returns a hinge once its leaf has turned from one pose to another. It is nil for nil.
func HingeAfter(h *Hinge, from, to geom.Pose) *Hinge {
	if h == nil {
		return nil
	}
	return &Hinge{Opens: h.Opens - geom.Turn(from.Yaw, to.Yaw), Closer: h.Closer}
}

// CheckLeaf returns why an object that has a hinge cannot be a door's leaf.
func CheckLeaf(object Object) error {
	switch hinge := object.Hinge; {
	case hinge == nil:
		return nil
	case !(object.Shape.Length > object.Shape.Width):
		return errors.New("a door's leaf must be a rectangle that is longer than it is wide")
	case !(math.Abs(hinge.Opens) <= math.Pi):
		return fmt.Errorf("it opens by %v, which must be at most half a turn either way", hinge.Opens)
	case !(hinge.Closer >= 0 && hinge.Closer <= MaxCloser):
		return fmt.Errorf("its closer is %v, and must be between 0 and %v N m", hinge.Closer, MaxCloser)
	case object.To != nil:
		return errors.New("a door's leaf cannot be given a place to go")
	}
	return nil
}

// Leaf is the body of a door's leaf.
type Leaf struct{ geom.Body }

// Length returns the metres from the hinge to the free edge.
func (l Leaf) Length() float64 { return 2 * math.Abs(l.Outline.Boundary[0].X) }

// Along returns the point at a share of the way from the hinge to the free edge.
func (l Leaf) Along(share float64) geom.Point {
	return geom.Apply(l.Pose, geom.Point{X: (share - 0.5) * l.Length()})
}

// Pivot returns the point that it turns about.
func (l Leaf) Pivot() geom.Point { return l.Along(0) }

// Turned returns the leaf after a turn about its pivot.
func (l Leaf) Turned(angle float64) Leaf {
	pose := geom.Compose(geom.At(l.Pivot(), l.Pose.Yaw+angle), geom.Pose{X: l.Length() / 2})
	return Leaf{geom.Place(l.Outline, pose)}
}

// OpensAwayFrom reports whether a push from the side of a point would open it.
func (l Leaf) OpensAwayFrom(p geom.Point, hinge *Hinge) bool {
	return hinge.Opens*geom.Heading(l.Pose.Yaw).Cross(p.Sub(l.Pivot())) < 0
}
