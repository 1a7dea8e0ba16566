package geom

import "math"

// MaxPieceCorners is the most corners of one convex piece, which is also the most that Box2D takes.
const MaxPieceCorners = 8

// Convex is a convex polygon with its corners counterclockwise, or a disc: one corner and a radius.
// It is a plain value, so placing one allocates nothing.
type Convex struct {
	Count   int
	Corners [MaxPieceCorners]Point
	Radius  float64
}

// Rectangle returns a box as a convex piece.
func Rectangle(b Box) Convex {
	return Convex{Count: 4, Corners: [MaxPieceCorners]Point{b.Min, {b.Max.X, b.Min.Y}, b.Max, {b.Min.X, b.Max.Y}}}
}

// Bounds returns the least box that holds the piece.
func (c *Convex) Bounds() Box {
	bounds := Box{c.Corners[0], c.Corners[0]}
	for _, corner := range c.Corners[1:c.Count] {
		bounds = bounds.With(corner)
	}
	return bounds.Grown(c.Radius)
}

// Distance returns how far a point is from the piece: negative inside it.
func (c *Convex) Distance(p Point) float64 {
	if c.Count == 1 {
		return Distance(p, c.Corners[0]) - c.Radius
	}
	nearest, inside := math.Inf(1), true
	from := c.Corners[c.Count-1]
	for _, to := range c.Corners[:c.Count] {
		inside = inside && to.Sub(from).Cross(p.Sub(from)) > 0
		offset := p.Sub(NearestOnSegment(p, from, to))
		nearest = min(nearest, offset.Dot(offset))
		from = to
	}
	if inside {
		return -math.Sqrt(nearest)
	}
	return math.Sqrt(nearest)
}

// Gap returns the distance between two pieces or, where they overlap, minus the least shift that parts them.
func (c *Convex) Gap(d *Convex) float64 {
	switch {
	case c.Count == 1:
		return d.Distance(c.Corners[0]) - c.Radius
	case d.Count == 1:
		return c.Distance(d.Corners[0]) - d.Radius
	}
	if apart := max(c.separation(d), d.separation(c)); apart <= 0 {
		return apart
	}
	gap := math.Inf(1)
	for _, corner := range c.Corners[:c.Count] {
		gap = min(gap, d.Distance(corner))
	}
	for _, corner := range d.Corners[:d.Count] {
		gap = min(gap, c.Distance(corner))
	}
	return gap
}

// separation returns how far d lies beyond the side of c that parts them best.
func (c *Convex) separation(d *Convex) float64 {
	best := math.Inf(-1)
	from := c.Corners[c.Count-1]
	for _, to := range c.Corners[:c.Count] {
		side, beyond := to.Sub(from), math.Inf(1)
		for _, corner := range d.Corners[:d.Count] {
			beyond = min(beyond, corner.Sub(from).Cross(side))
		}
		best = max(best, beyond/side.Norm())
		from = to
	}
	return best
}
