package geom

import (
	"errors"
	"fmt"
	"math"
)

// Limits on a shape.
const (
	MaxCorners = 256
	MinSize    = 0.001 // metres
	MaxSize    = 1000  // metres
)

// Shape is a disc, a rectangle or a polygon in its owner's own axes, where x points forward.
// Exactly one of the three is set.
type Shape struct {
	Radius        float64 // a disc about the origin
	Length, Width float64 // a rectangle about the origin: Length along x, Width along y
	Polygon       []Point // corners in either order; it may be concave, but may not cross itself
}

// Outline is a shape that has been checked and made ready for measuring.
type Outline struct {
	Pieces   []Convex // together they are the shape
	Boundary []Point  // counterclockwise; nil for a disc
	Reach    float64  // radius of the least disc about the origin that holds the shape
	Core     float64  // radius of the largest disc about the origin within it; negative if the origin is outside
	Centroid Point
	Area     float64
}

// NewOutline checks a shape and cuts it into convex pieces.
func NewOutline(s Shape) (*Outline, error) {
	isDisc, isRectangle, isPolygon := s.Radius != 0, s.Length != 0 || s.Width != 0, len(s.Polygon) > 0
	switch {
	case isDisc && !isRectangle && !isPolygon:
		if err := checkSize("radius", s.Radius); err != nil {
			return nil, err
		}
		return Disc(s.Radius), nil
	case isRectangle && !isDisc && !isPolygon:
		if err := checkSize("length", s.Length); err != nil {
			return nil, err
		}
		if err := checkSize("width", s.Width); err != nil {
			return nil, err
		}
		return rectangleOutline(Point{s.Length / 2, s.Width / 2}), nil
	case isPolygon && !isDisc && !isRectangle:
		boundary, err := simpleBoundary(s.Polygon)
		if err != nil {
			return nil, err
		}
		return polygonOutline(boundary)
	case isDisc || isRectangle || isPolygon:
		return nil, errors.New("it has more than one shape: give only a radius, a size or a polygon")
	}
	return nil, errors.New("it has no shape: give a radius, a size or a polygon")
}

// Disc returns the outline of a disc about the origin.
func Disc(radius float64) *Outline {
	return &Outline{Pieces: []Convex{{Count: 1, Radius: radius}}, Reach: radius, Core: radius, Area: math.Pi * radius * radius}
}

// Round reports whether the outline is a disc, which turning does not change.
func (o *Outline) Round() bool { return o.Boundary == nil }

// Distance returns how far a point in the outline's own axes is from it: negative inside it.
func (o *Outline) Distance(p Point) float64 {
	if o.Round() {
		return p.Norm() - o.Reach
	}
	nearest, inside := math.Inf(1), false
	from := o.Boundary[len(o.Boundary)-1]
	for _, to := range o.Boundary {
		if (from.Y > p.Y) != (to.Y > p.Y) && (to.Sub(from).Cross(p.Sub(from)) > 0) == (to.Y > from.Y) {
			inside = !inside
		}
		nearest = min(nearest, Distance(p, NearestOnSegment(p, from, to)))
		from = to
	}
	if inside {
		return -nearest
	}
	return nearest
}

func checkSize(name string, size float64) error {
	if size >= MinSize && size <= MaxSize {
		return nil
	}
	return fmt.Errorf("its %s is %v, and must be between %v and %v m", name, size, MinSize, MaxSize)
}

func rectangleOutline(corner Point) *Outline {
	x, y := corner.X, corner.Y
	pieces := []Convex{{Count: 4, Corners: [MaxPieceCorners]Point{{x, y}, {-x, y}, {-x, -y}, {x, -y}}}}
	return &Outline{
		Pieces: pieces, Boundary: pieces[0].Corners[:4:4],
		Reach: corner.Norm(), Core: min(x, y), Area: 4 * x * y,
	}
}

func polygonOutline(boundary []Point) (*Outline, error) {
	pieces, err := convexPieces(boundary)
	if err != nil {
		return nil, err
	}
	o := &Outline{Pieces: pieces, Boundary: boundary, Area: signedArea(boundary)}
	from := boundary[len(boundary)-1]
	for _, to := range boundary {
		o.Reach = max(o.Reach, to.Norm())
		o.Centroid = o.Centroid.Add(from.Add(to).Scale(from.Cross(to) / (6 * o.Area)))
		from = to
	}
	o.Core = -o.Distance(Point{})
	return o, nil
}
