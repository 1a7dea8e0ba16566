package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// peels returns the ways to ease a long robot away from what it stands right beside. It cannot turn, since its tail
// would swing in, so each step takes the sharpest arc that is clear, which lets the next be sharper.
// Every way is a run of knots after the pose, driven in the given direction: 1 forward, -1 back.
func (s *space) peels(l *layout, from geom.Pose, direction float64) [][]knot {
	const mostSteps, halvings = 40, 9
	if s.world.Footprint.Round() {
		return nil
	}
	step := s.reach / 4
	var ways [][]knot
	for _, side := range [...]float64{1, -1} {
		var way []knot
		for pose := from; len(way) < mostSteps; {
			near := s.gather(l, pose, geom.BoxAround(pose.Point(), step))
			if spare, _ := s.spare(near, pose, 0); s.canSpin(near, pose.Point()) || len(way) == 0 && spare > s.comfort/2 {
				break
			}
			count := len(way)
			for k := 0; k <= halvings && len(way) == count; k++ {
				c := curve{{direction * step, side * math.Ldexp(headingCell, -k) * float64(min(1, halvings-k))}}
				if crowding, ok := s.sweep(near, pose, &c, math.Inf(1)); ok {
					pose = c[0].after(pose)
					way = append(way, knot{pose, link{c, crowding + step/s.robot.Speed}})
				}
			}
			if len(way) == count {
				break
			}
		}
		if len(way) > 0 {
			ways = append(ways, way)
		}
	}
	return ways
}

// directions are those that the robot may drive in.
func (s *space) directions() []float64 {
	if s.robot.ReverseSpeed == 0 {
		return []float64{1}
	}
	return []float64{1, -1}
}

// peelStart queues the poses along the ways out of a tight start.
func (r *round) peelStart(first *label) {
	for _, direction := range r.directions() {
		for _, way := range r.peels(r.start, first.pose, direction) {
			last := first
			for _, k := range way {
				k.cost += r.slowness(k.curve[0])
				l := last.child(k.pose, k.link)
				if !r.place(&l) {
					break
				}
				last = r.keep(&l)
				r.queue(last)
			}
		}
	}
}

// slowness is the time that reversing adds to a move.
func (s *space) slowness(m move) float64 {
	if m.distance >= 0 {
		return 0
	}
	return m.distance/s.robot.Speed - m.distance/s.robot.ReverseSpeed
}

// landings returns the ways into a tight goal, which are the ways out of it backward in time.
// The first knot of each is where it begins, and the last is the goal.
func (s *space) landings(l *layout) [][]knot {
	var landings [][]knot
	for _, direction := range s.directions() {
		for _, way := range s.peels(l, s.world.Goal, -direction) {
			way = slices.Insert(way, 0, knot{pose: s.world.Goal})
			for i := range way[1:] {
				m := way[i+1].curve[0].part(-1)
				way[i].link = link{curve{m}, way[i+1].cost + s.slowness(m)}
			}
			slices.Reverse(way)
			landings = append(landings, way)
		}
	}
	return landings
}
