package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// escapes returns the ways to ease a long robot away from what it stands right beside. It cannot turn, since its tail
// would swing in, so each step takes the sharpest arc that is clear, which lets the next be sharper.
// Every way is a run of knots after the pose. With backward, they are ways that the robot can drive from their other end.
func (s *freeSpace) escapes(from geom.Pose, backward bool) (ways [][]knot) {
	if s.round {
		return nil
	}
	step := s.reach / 4
	if backward {
		step = -step
	}
	steps := []float64{step}
	if s.robot.ReverseSpeed > 0 {
		steps = append(steps, -step)
	}
	for _, step := range steps {
		for _, side := range [...]float64{1, -1} {
			if way := s.escape(from, step, side, backward); len(way) > 0 {
				ways = append(ways, way)
			}
		}
	}
	return ways
}

func (s *freeSpace) escape(pose geom.Pose, step, side float64, backward bool) (way []knot) {
	const mostSteps, halvings = 40, 9
	for count := 0; len(way) == count && count < mostSteps; count++ {
		near := s.along(pose.Point(), pose.Point(), math.Abs(step))
		if _, room, _ := s.room(near, pose); s.canSpin(near, pose.Point()) || count == 0 && room > s.tight/2 {
			break
		}
		for k := 0; k <= halvings && len(way) == count; k++ {
			c := curve{{step, side * math.Ldexp(headingCell, -k) * float64(min(1, halvings-k))}}
			if penalty, ok := s.sweep(near, pose, &c, math.Inf(1)); ok {
				if pose = c.after(pose); backward {
					c[0] = c[0].part(-1)
				}
				way = append(way, knot{pose, link{c, c.cost(s.robot) + penalty}})
			}
		}
	}
	return way
}

// landingsAt returns the ways into a tight pose, which are the ways out of it backward in time.
// The first knot of each is where it begins, and the last is the pose.
func (s *freeSpace) landingsAt(pose geom.Pose) [][]knot {
	landings := s.escapes(pose, true)
	for k, way := range landings {
		way = slices.Insert(way, 0, knot{pose: pose})
		for i := range way[1:] {
			way[i].link = way[i+1].link
		}
		slices.Reverse(way)
		landings[k] = way
	}
	return landings
}
