package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// hull is a convex piece of a polygon with the outward normal of each side, which make gaps quick to bound.
type hull struct {
	geom.Convex
	normals [geom.MaxPieceCorners]geom.Point
}

func hullsOf(outline *geom.Outline) []hull {
	hulls := make([]hull, len(outline.Pieces))
	for k, piece := range outline.Pieces {
		hulls[k].Convex = piece
		for i, corner := range piece.Corners[:piece.Count] {
			side := piece.Corners[(i+1)%piece.Count].Sub(corner)
			hulls[k].normals[i] = leftOf(side).Scale(-1 / side.Norm())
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
		from, along := h.Corners[i], leftOf(normal)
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

// placeRobot readies the robot's hulls at a pose for wallGap and gapTo.
func (s *space) placeRobot(pose geom.Pose) {
	if pose == s.placedAt {
		return
	}
	s.placedAt = pose
	heading := geom.Heading(pose.Yaw)
	for i := range s.footprint {
		s.placed[i].place(&s.footprint[i], pose.Point(), heading)
	}
}

// wallGap returns how far the robot is from the walls, or limit if that is less. Beyond the margin it is a lower bound.
func (s *space) wallGap(pose geom.Pose, limit float64) float64 {
	boxes := s.walls.near(pose.Point())
	if s.world.Footprint.Round() {
		return distanceTo(boxes, pose.Point(), s.reach+limit) - s.reach
	}
	gap := limit
	for i := range boxes {
		if far := s.reach + math.Abs(gap); squaredDistance(&boxes[i], pose.Point()) >= far*far {
			continue
		}
		s.placeRobot(pose)
		for k := range s.placed {
			gap = min(gap, s.placed[k].gapToBox(&boxes[i], s.robot.Margin, gap))
		}
	}
	return gap
}

// gapTo returns how far a polygonal robot is from an object. Beyond the margin it is a lower bound.
func (s *space) gapTo(pose geom.Pose, o *obstacle) float64 {
	if o.Outline.Round() {
		return geom.Gap(s.world.RobotAt(pose), o.Body)
	}
	if s.hulls[o.thing] == nil {
		s.hulls[o.thing] = hullsOf(o.Outline)
	}
	s.placeRobot(pose)
	gap, heading := math.Inf(1), geom.Heading(o.Pose.Yaw)
	var piece hull
	for i := range s.hulls[o.thing] {
		piece.place(&s.hulls[o.thing][i], o.Pose.Point(), heading)
		for k := range s.placed {
			gap = min(gap, s.placed[k].gapTo(&piece, s.robot.Margin))
		}
	}
	return gap
}
