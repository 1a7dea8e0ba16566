package mission

import (
	"cmp"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// sight says what a laser would see from places where the robot has not been.
type sight struct {
	*floor.World
	screens []geom.Body // the objects that hide what is behind them, in the map's own axes
}

// newSight takes those objects of a scene for screens that are within a few metres of a point.
func newSight(scene floor.Scene, near geom.Point) (sight, error) {
	const within = 3 // metres
	world, err := floor.Survey(scene)
	if err != nil {
		return sight{}, err
	}
	s := sight{World: world}
	for _, i := range world.Near(geom.BoxAround(s.inMap(near), within), nil) {
		s.screens = append(s.screens, world.Things[i].Body)
	}
	return s, nil
}

func (s sight) inMap(p geom.Point) geom.Point { return geom.Relative(s.Origin, geom.At(p, 0)).Point() }

// room returns how far a point in the map's own axes is from the walls and the screens, up to a limit.
func (s sight) room(p geom.Point, limit float64) float64 {
	limit = s.Walls.Distance(p, limit)
	for _, screen := range s.screens {
		limit = min(limit, screen.Distance(p))
	}
	return limit
}

// sees reports whether nothing stands between two points.
func (s sight) sees(eye, target geom.Point) bool {
	const graze = 0.015 // metres
	return s.passes(eye, target, graze)
}

// isOnSameSide reports whether a place can be driven straight to, and not only be seen through a crack.
func (s sight) isOnSameSide(robot, p geom.Point) bool { return s.passes(robot, p, s.Footprint.Core/2) }

// passes reports whether a disc can slide between two points.
func (s sight) passes(eye, target geom.Point, radius float64) bool {
	const stride = 0.2 // metres
	eye, target = s.inMap(eye), s.inMap(target)
	for left := geom.Distance(eye, target); left > 0; {
		room := s.room(target.Add(eye.Sub(target).Scale(1-left/geom.Distance(eye, target))), stride+radius)
		if room < radius {
			return false
		}
		left -= room
	}
	return true
}

// canTurnAt reports whether the robot has room to turn on the spot at a point.
func (s sight) canTurnAt(p geom.Point) bool {
	needed := s.Footprint.Reach + 2*s.Robot.Margin
	return s.room(s.inMap(p), needed) >= needed
}

// outlook is some poses to look from, and what that is worth.
type outlook struct {
	poses []geom.Pose
	worth float64
}

func byWorth(a, b outlook) int { return cmp.Compare(b.worth, a.worth) }

// best returns a few of some outlooks that are worth anything, the best first.
func best(outlooks []outlook) []outlook {
	const few = 2
	outlooks = slices.DeleteFunc(outlooks, func(o outlook) bool { return !(o.worth > 0) })
	slices.SortStableFunc(outlooks, byWorth)
	return outlooks[:min(len(outlooks), few)]
}
