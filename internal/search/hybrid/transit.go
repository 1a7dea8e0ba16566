package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// knot is a pose of a transit, and the link that reaches it. That costs infinity if it is not clear.
type knot struct {
	pose geom.Pose
	link
}

func (k knot) blocked() bool { return math.IsInf(k.cost, 1) }

// transit turns a route over the grid into clear curves between two poses. If it cannot, it says where the robot got stuck.
func (s *freeSpace) transit(from, to geom.Pose, route []geom.Point) (knots []knot, stuck geom.Point, ok bool) {
	if geom.Distance(from.Point(), to.Point()) < s.size {
		if direct, ok := s.connect(from, to, math.Inf(1)); ok {
			return []knot{{pose: from}, {to, direct}}, stuck, true
		}
	}
	points := slices.Concat([]geom.Point{from.Point()}, route, []geom.Point{to.Point()})
	s.centre(points)
	knots = s.roundCorners(from, to, s.relax(s.straighten(points)))
	knots = s.shortenEnds(knots)
	for first := 0; first < len(knots); first++ {
		if !knots[first].blocked() {
			continue
		}
		var last int
		first, last = s.stretchAround(knots, first)
		way, stuck, ok := s.manoeuvre(knots[first : last+1])
		if !ok {
			return nil, stuck, false
		}
		knots = slices.Replace(knots, first+1, last+1, s.shorten(way)[1:]...)
	}
	return knots, stuck, !s.limits.reached()
}

// centre shifts the points in narrow places sideways, from the cells' centres to the middle of the gap.
func (s *freeSpace) centre(points []geom.Point) {
	shift, narrow := s.walls.spacing/2, s.core+s.robot.Margin+s.tight
	for i := 1; i < len(points)-1; i++ {
		near := s.along(points[i], points[i], 0)
		way := points[min(i+2, len(points)-1)].Sub(points[max(i-2, 0)])
		if s.distance(near, points[i], narrow) >= narrow || way.Norm() < shift {
			continue
		}
		side := geom.Left(way).Scale(1 / way.Norm())
		for range 2 {
			left, right := s.distance(near, points[i].Add(side.Scale(shift)), s.horizon), s.distance(near, points[i].Sub(side.Scale(shift)), s.horizon)
			points[i] = points[i].Add(side.Scale((left - right) / 2))
		}
	}
}

// lineCost returns the clearance cost of a straight line for the robot's disc, in metres of free driving. It gives up at a limit.
func (s *freeSpace) lineCost(from, to geom.Point, limit float64) (cost float64) {
	near, length := s.along(from, to, 0), geom.Distance(from, to)
	count := math.Ceil(length / s.walls.spacing)
	for k := 0.5; k < count && cost <= limit; k++ {
		room := s.distance(near, from.Add(to.Sub(from).Scale(k/count)), s.core+s.robot.Margin+s.preferred) - s.core - s.robot.Margin
		if cost += s.clearanceCost(room) * length / count; room < 0 {
			cost -= room * tightCost / s.tight // the grid's own route may be a little too close, but no shortcut pays for that
		}
	}
	return cost
}

// straighten keeps the points at which a route has to bend. As Douglas and Peucker do, it splits each line that will not
// do at the point that is farthest from it.
func (s *freeSpace) straighten(points []geom.Point) []geom.Point {
	length, cost := make([]float64, len(points)), make([]float64, len(points))
	for i := 1; i < len(points); i++ {
		length[i] = length[i-1] + geom.Distance(points[i-1], points[i])
		cost[i] = cost[i-1] + s.lineCost(points[i-1], points[i], math.Inf(1))
	}
	kept := []geom.Point{points[0]}
	var split func(first, last int)
	split = func(first, last int) {
		from, to := points[first], points[last]
		saved := min(length[last]-length[first]-geom.Distance(from, to), s.size)
		if limit := cost[last] - cost[first] + saved/2 + s.tight/4; last == first+1 || s.limits.reached() || s.lineCost(from, to, limit) <= limit {
			kept = append(kept, to)
			return
		}
		farthest, most := (first+last)/2, sweepError
		for i := first + 1; i < last; i++ {
			if off := geom.Distance(points[i], geom.NearestOnSegment(points[i], from, to)); off > most {
				farthest, most = i, off
			}
		}
		split(first, farthest)
		split(farthest, last)
	}
	split(0, len(points)-1)
	return kept
}

// relax drops and shifts the corners of a polyline for as long as that makes it cheaper.
func (s *freeSpace) relax(corners []geom.Point) []geom.Point {
	// through returns the cost in metres of a polyline in place of the corners about i, or more than limit. The robot turns
	// as it drives, and so for free, but for the turn with which it sets out.
	through := func(limit float64, i int, points ...geom.Point) (cost float64) {
		if i == 1 {
			cost = s.turnRadius * math.Abs(geom.Turn(s.start.Yaw, geom.Bearing(points[0], points[1])))
		}
		for k := 1; k < len(points); k++ {
			cost += geom.Distance(points[k-1], points[k])
		}
		for k := 1; k < len(points) && cost <= limit; k++ {
			cost += s.lineCost(points[k-1], points[k], limit-cost)
		}
		return cost
	}
	for _, shift := range [...]float64{s.walls.spacing, s.walls.spacing / 2} {
		for i := 1; i < len(corners)-1 && !s.limits.reached(); i++ {
			before, corner, after := corners[i-1], corners[i], corners[i+1]
			best := through(math.Inf(1), i, before, corner, after)
			if limit := best + s.tight/2; through(limit, i, before, after) <= limit {
				corners = slices.Delete(corners, i, i+1)
				i--
				continue
			}
			along := after.Sub(before).Scale(shift / (geom.Distance(before, after) + negligible))
			for _, by := range [...]geom.Point{geom.Left(along), along.Scale(2)} {
				for _, sign := range [...]float64{1, -1} {
					if cost := through(best, i, before, corners[i].Add(by.Scale(sign)), after); cost < best {
						corners[i], best = corners[i].Add(by.Scale(sign)), cost
						break
					}
				}
			}
		}
	}
	return corners
}

// roundCorners drives a polyline with the robot's own outline, and takes each corner by its cheapest arc or on the spot.
func (s *freeSpace) roundCorners(from, to geom.Pose, corners []geom.Point) []knot {
	knots := []knot{{pose: from}}
	add := func(within float64, curves ...curve) {
		pose := knots[len(knots)-1].pose
		end := curves[0].after(pose)
		best, near := link{curves[0], math.Inf(1)}, s.along(pose.Point(), end.Point(), within)
		for _, c := range curves {
			if penalty, ok := s.sweep(near, pose, &c, best.cost-c.cost(s.robot)); ok && c.cost(s.robot)+penalty < best.cost {
				best = link{c, c.cost(s.robot) + penalty}
			} else if !math.IsInf(best.cost, 1) {
				break
			}
		}
		knots = append(knots, knot{end, best})
	}
	corners = slices.CompactFunc(corners, func(a, b geom.Point) bool { return geom.Distance(a, b) < negligible })
	cut := 0.0 // how much of this side the last corner took
	for i := 1; i < len(corners) && !s.limits.reached(); i++ {
		length, yaw := geom.Distance(corners[i-1], corners[i]), geom.Bearing(corners[i-1], corners[i])
		if i == 1 {
			add(0, curve{{turn: geom.Turn(from.Yaw, yaw)}})
		}
		straight, turn, widest := length-cut, 0.0, 0.0
		if cut = 0; i+1 < len(corners) {
			turn = geom.Turn(yaw, geom.Bearing(corners[i], corners[i+1]))
			tangent := math.Tan(math.Abs(turn)/2) + negligible
			cut = min(2*s.turnRadius*tangent, 4*s.turnRadius, straight, geom.Distance(corners[i], corners[i+1])/2)
			widest = cut / tangent
		}
		pieces := math.Ceil((straight - cut - negligible) / (3 * s.size)) // short links keep a repair local
		for range int(pieces) {
			add(0, curve{{distance: (straight - cut) / pieces}})
		}
		if turn != 0 {
			var arcs [4]curve
			for k, share := range [...]float64{1, 0.5, 0.2, 0} {
				arcs[k] = curve{{distance: cut * (1 - share)}, {share * widest * math.Abs(turn), turn}, {distance: cut * (1 - share)}}
			}
			add(cut, arcs[:]...)
		}
	}
	add(0, curve{{turn: geom.Turn(knots[len(knots)-1].pose.Yaw, to.Yaw)}})
	knots[len(knots)-1].pose = to
	return knots
}

// bridge replaces the links between two knots by one curve, if that is cheaper.
func (s *freeSpace) bridge(knots []knot, first, last int) ([]knot, bool) {
	cost := 0.0
	for _, k := range knots[first+1 : last+1] {
		if k.blocked() {
			k.cost = 2 * k.curve.cost(s.robot) // anything dearer is for a manoeuvre to find
		}
		cost += k.cost
	}
	way, ok := s.connect(knots[first].pose, knots[last].pose, cost+leastSaving)
	if !ok {
		return knots, false
	}
	knots[last].link = way
	return slices.Delete(knots, first+1, last), true
}

// shortenEnds tries arcs in place of the turns on the spot with which a transit begins and ends.
func (s *freeSpace) shortenEnds(knots []knot) []knot {
	const links = 4
	for last, done := min(links, len(knots)-1), false; last > 1 && !done; last-- {
		knots, done = s.bridge(knots, 0, last)
	}
	for first, done := max(0, len(knots)-1-links), false; first < len(knots)-2 && !done; first++ {
		if s.fits(knots[first].pose) {
			knots, done = s.bridge(knots, first, len(knots)-1)
		}
	}
	return knots
}

// shorten replaces runs of links by single ones. Each pass takes short runs all along, so the work is near n log n.
func (s *freeSpace) shorten(knots []knot) []knot {
	const links = 4
	for count := 0; count != len(knots); {
		count = len(knots)
		for first := 0; first < len(knots)-2 && !s.limits.reached(); first++ {
			for last, done := first+2, false; last < min(len(knots), first+1+links) && !done; last++ {
				knots, done = s.bridge(knots, first, last)
			}
		}
	}
	return knots
}

// stretchAround returns the knots on each side of a blocked link that leave the robot room to line up.
func (s *freeSpace) stretchAround(knots []knot, blocked int) (first, last int) {
	roomy := func(i int, from geom.Pose) bool {
		at := knots[i].pose.Point()
		return geom.Distance(at, from.Point()) >= s.reach+s.size && s.canSpin(s.along(at, at, 0), at)
	}
	for first = blocked - 1; first > 0 && !roomy(first, knots[blocked-1].pose); {
		first--
	}
	for last = blocked; last < len(knots)-1 && (knots[last+1].blocked() || !roomy(last, knots[blocked].pose)); {
		if last++; knots[last].blocked() {
			blocked = last
		}
	}
	return first, last
}
