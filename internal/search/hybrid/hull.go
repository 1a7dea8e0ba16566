package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// hull is a convex piece of a polygon with the outward normal of each side, which make gaps quick to bound.
type hull struct {
	geom.Convex
	normals [geom.MaxPieceCorners]geom.Point
}

func hullsOf(outline *geom.Outline) []hull {
	if outline.Round() {
		return nil
	}
	hulls := make([]hull, len(outline.Pieces))
	for k, piece := range outline.Pieces {
		hulls[k].Convex = piece
		for i, corner := range piece.Corners[:piece.Count] {
			side := piece.Corners[(i+1)%piece.Count].Sub(corner)
			hulls[k].normals[i] = geom.Left(side).Scale(-1 / side.Norm())
		}
	}
	return hulls
}

// place sets a hull to another one, turned to a heading and moved to a point.
func (h *hull) place(from *hull, at, heading geom.Point) {
	h.Count = from.Count
	for i := range from.Count {
		h.Corners[i], h.normals[i] = at.Add(geom.Rotate(from.Corners[i], heading)), geom.Rotate(from.normals[i], heading)
	}
}

// beyond returns how far another piece lies outside the side that parts them best. Their gap is no less.
func (h *hull) beyond(other *geom.Convex) float64 {
	best := math.Inf(-1)
	for i, normal := range h.normals[:h.Count] {
		least := math.Inf(1)
		for _, corner := range other.Corners[:other.Count] {
			if d := corner.Dot(normal); d < least {
				least = d
			}
		}
		if least -= h.Corners[i].Dot(normal); least > best {
			best = least
		}
	}
	return best
}

// gapTo returns the gap between two hulls if that is below exact, and else a close lower bound that is not.
func (h *hull) gapTo(other *hull, exact float64) float64 {
	gap := max(h.beyond(&other.Convex), other.beyond(&h.Convex))
	if gap > 0 && gap < exact {
		return math.Sqrt(min(h.squaredDistanceFrom(&other.Convex), other.squaredDistanceFrom(&h.Convex)))
	}
	return gap
}

// squaredDistanceFrom returns that of the nearest corner of a piece that lies outside the hull.
func (h *hull) squaredDistanceFrom(other *geom.Convex) float64 {
	nearest := math.Inf(1)
	for i, normal := range h.normals[:h.Count] {
		from, along := h.Corners[i], geom.Left(normal)
		length := h.Corners[(i+1)%h.Count].Sub(from).Dot(along)
		for _, corner := range other.Corners[:other.Count] {
			offset := corner.Sub(from)
			out, past := offset.Dot(normal), outside(offset.Dot(along), 0, length)
			if d := out*out + past*past; d < nearest {
				nearest = d
			}
		}
	}
	return nearest
}

// gapToBox is gapTo for a box, and returns early with any bound of at least enough.
func (h *hull) gapToBox(b *geom.Box, exact, enough float64) float64 {
	middle, half := b.Min.Add(b.Max).Scale(0.5), b.Max.Sub(b.Min).Scale(0.5)
	for i, n := range h.normals[:h.Count] {
		if gap := middle.Sub(h.Corners[i]).Dot(n) - half.X*math.Abs(n.X) - half.Y*math.Abs(n.Y); gap >= enough {
			return gap
		}
	}
	box := hull{geom.Rectangle(*b), [geom.MaxPieceCorners]geom.Point{{Y: -1}, {X: 1}, {Y: 1}, {X: -1}}}
	return h.gapTo(&box, exact)
}

// outside returns how far a value lies outside a range, without a branch.
func outside(value, least, most float64) float64 {
	return (math.Abs(value-least) + math.Abs(value-most) - (most - least)) / 2
}

// placeHulls appends an outline's hulls, at a pose.
func placeHulls(placed, own []hull, pose geom.Pose) []hull {
	heading := geom.Heading(pose.Yaw)
	placed = slices.Grow(placed, len(own))[:len(placed)+len(own)]
	for i := range own {
		placed[len(placed)-len(own)+i].place(&own[i], pose.Point(), heading)
	}
	return placed
}

// shape is a body that is ready for quick tests of distance.
type shape struct {
	geom.Body
	hulls []hull // none for a disc
}

// gapToBoxes returns the gap to the nearest box, or limit if that is less. Above exact it is a close lower bound.
func (a *shape) gapToBoxes(boxes []geom.Box, exact, limit float64) float64 {
	at, reach := a.Pose.Point(), a.Outline.Reach
	if a.Outline.Round() {
		return distanceTo(boxes, at, reach+limit) - reach
	}
	gap := limit
	for i := range boxes {
		if far := reach + math.Abs(gap); squaredDistance(&boxes[i], at) >= far*far {
			continue
		}
		for k := range a.hulls {
			gap = min(gap, a.hulls[k].gapToBox(&boxes[i], exact, gap))
		}
	}
	return gap
}

// gapTo returns the gap to another shape. Above exact it is a close lower bound.
func (a *shape) gapTo(b *shape, exact float64) float64 {
	if a.Outline.Round() || b.Outline.Round() {
		return geom.Gap(a.Body, b.Body)
	}
	gap := math.Inf(1)
	for i := range a.hulls {
		for k := range b.hulls {
			gap = min(gap, a.hulls[i].gapTo(&b.hulls[k], exact))
		}
	}
	return gap
}
