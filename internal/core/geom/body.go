package geom

import "math"

// Body is an outline at a pose.
type Body struct {
	Outline *Outline
	Pose    Pose
	heading Point
}

// Place puts an outline at a pose. It allocates nothing.
func Place(o *Outline, at Pose) Body {
	if o.Round() {
		return Body{o, at, Point{X: 1}}
	}
	return Body{o, at, Heading(at.Yaw)}
}

// NewBody checks a shape, and puts its outline at a pose.
func NewBody(shape Shape, at Pose) (Body, error) {
	outline, err := NewOutline(shape)
	if err != nil {
		return Body{}, err
	}
	return Place(outline, at), nil
}

// Shifted returns the body moved without turning.
func (b Body) Shifted(by Point) Body {
	b.Pose.X += by.X
	b.Pose.Y += by.Y
	return b
}

// Piece returns one convex piece of the outline, where the body has it.
func (b Body) Piece(i int) Convex {
	piece := b.Outline.Pieces[i]
	for k := range piece.Count {
		piece.Corners[k] = b.Pose.Point().Add(Rotate(piece.Corners[k], b.heading))
	}
	return piece
}

// Bounds returns the least box that holds the body.
func (b Body) Bounds() Box {
	if b.Outline.Round() {
		return BoxAround(b.Pose.Point(), b.Outline.Reach)
	}
	first := Rotate(b.Outline.Boundary[0], b.heading)
	bounds := Box{first, first}
	for _, corner := range b.Outline.Boundary[1:] {
		bounds = bounds.With(Rotate(corner, b.heading))
	}
	return Box{bounds.Min.Add(b.Pose.Point()), bounds.Max.Add(b.Pose.Point())}
}

// Distance returns how far a point is from the body: negative inside it.
func (b Body) Distance(p Point) float64 {
	return b.Outline.Distance(Rotate(p.Sub(b.Pose.Point()), Point{b.heading.X, -b.heading.Y}))
}

// Gap returns the distance between two bodies or, where they overlap, minus the deepest overlap of two pieces.
func Gap(a, b Body) float64 {
	switch {
	case a.Outline.Round():
		return b.Distance(a.Pose.Point()) - a.Outline.Reach
	case b.Outline.Round():
		return a.Distance(b.Pose.Point()) - b.Outline.Reach
	}
	gap := math.Inf(1)
	for i := range a.Outline.Pieces {
		piece := a.Piece(i)
		for j := range b.Outline.Pieces {
			other := b.Piece(j)
			gap = min(gap, piece.Gap(&other))
		}
	}
	return gap
}

// Apart reports whether two bodies are at least gap apart. It is quick when they are far.
func Apart(a, b Body, gap float64) bool {
	offset, far := a.Pose.Point().Sub(b.Pose.Point()), a.Outline.Reach+b.Outline.Reach+max(gap, 0)
	return offset.Dot(offset) >= far*far || Gap(a, b) >= gap
}
