package hybrid

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// link is a curve that has been found clear, and what it costs.
type link struct {
	curve
	cost float64
}

// connect returns the cheapest clear curve of a turn, a straight and a turn between two poses, if one costs less than limit.
func (s *freeSpace) connect(from, to geom.Pose, limit float64) (best link, found bool) {
	distance := geom.Distance(from.Point(), to.Point())
	if distance/max(s.robot.Speed, s.robot.ReverseSpeed) >= limit {
		return link{}, false
	}
	var buffer [2 * len(turnRadii)]link
	candidates := buffer[:0]
	add := func(c curve) {
		cost := c.cost(s.robot)
		if cost >= limit || from == s.world.Start && s.isHairpin(c[0]) {
			return
		}
		candidates = append(candidates, link{c, cost})
		for i := len(candidates) - 1; i > 0 && candidates[i-1].cost > cost; i-- {
			candidates[i-1], candidates[i] = candidates[i], candidates[i-1]
		}
	}
	backFrom, backTo := geom.At(from.Point(), from.Yaw+math.Pi), geom.At(to.Point(), to.Yaw+math.Pi)
	mayReverse := distance < s.robot.ReverseSpeed*limit && geom.Advance(from, to) < 0
	for _, radii := range turnRadii {
		if to == s.end && radii[1] > 0 && radii[1] < 1 {
			continue // a real robot would cut so tight an arc, and miss its pose
		}
		first, second := radii[0]*s.turnRadius, radii[1]*s.turnRadius
		if c, ok := tangentCurve(from, to, first, second); ok {
			add(c)
		}
		if !mayReverse {
			continue
		}
		if c, ok := tangentCurve(backFrom, backTo, first, second); ok {
			add(curve{{-c[0].distance, c[0].turn}, {-c[1].distance, 0}, {-c[2].distance, c[2].turn}})
		}
	}
	if len(candidates) == 0 {
		return link{}, false
	}
	near := s.along(from.Point(), to.Point(), 2*turnRadii[0][0]*s.turnRadius)
	for _, c := range candidates {
		if c.cost >= limit {
			break
		}
		if penalty, ok := s.sweep(near, from, &c.curve, limit-c.cost); ok {
			best, found, limit = link{c.curve, c.cost + penalty}, true, c.cost+penalty-leastSaving
		}
	}
	return best, found
}

// isHairpin reports whether a move is an arc of more than a third of a circle, or a tight one of more than a quarter.
// To set out so is hardly quicker than to turn on the spot, and Nav2's MPPI comes to a stand between following
// such a loop and cutting across it.
func (s *freeSpace) isHairpin(m move) bool {
	turn := math.Abs(m.turn)
	tight := math.Abs(m.distance) < turn*s.turnRadius/2
	return m.distance != 0 && (turn > 2*math.Pi/3 || turn > math.Pi/2 && tight)
}

// turnRadii are those of a curve's two turns, in the least radius that the robot takes at full speed. The widest is first.
var turnRadii = [...][2]float64{{2, 2}, {1, 1}, {0.4, 0.4}, {0.4, 1}, {0, 1}, {0, 0.4}, {1, 0}, {0.4, 0}, {0, 0}}

// tangentCurve joins two poses by the tangent to a circle at each, where neither turn is more than half a circle.
func tangentCurve(from, to geom.Pose, first, second float64) (curve, bool) {
	chord := to.Point().Sub(from.Point())
	if chord.Norm() <= floor.Slack {
		return curve{{turn: geom.Turn(from.Yaw, to.Yaw)}}, first+second == 0
	}
	out, in := geom.Heading(from.Yaw), geom.Heading(to.Yaw)
	first, second = math.Copysign(first, out.Cross(chord)), math.Copysign(second, chord.Cross(in))
	for range 3 {
		between := chord.Add(geom.Left(in).Scale(second)).Sub(geom.Left(out).Scale(first))
		across := second - first
		squared := between.Dot(between) - across*across
		if squared < 0 {
			break
		}
		straight := math.Sqrt(squared)
		tangent := geom.Rotate(between, geom.Point{X: straight, Y: -across})
		yaw := math.Atan2(tangent.Y, tangent.X)
		leave, arrive := geom.Turn(from.Yaw, yaw), geom.Turn(yaw, to.Yaw)
		switch {
		case leave*first < -negligible:
			first = -first
		case arrive*second < -negligible:
			second = -second
		default:
			return curve{{leave * first, leave}, {straight, 0}, {arrive * second, arrive}}, true
		}
	}
	return curve{}, false
}
