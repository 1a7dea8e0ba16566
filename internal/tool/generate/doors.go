package generate

import (
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/planner"
)

const (
	leastDetour = 1.4  // how much longer a closed door must make the route, unless it cuts it
	jambGap     = 0.12 // metres between a box and each side of its doorway
	widestDoor  = 1.0  // metres more than the robot needs
	doorsTried  = 6    // on each route, since each costs a flood of the map
)

// closeDoors puts boxes in doorways of the shortest route, and reports whether it found enough.
func (s *site) closeDoors(count int) bool {
	if count == 0 {
		return true
	}
	way := s.bare.route(s.start, s.goal)
	stride := max(1, int(0.05/s.walls.Resolution))
	var tried []geom.Point
	for i := stride; i+stride < len(way) && len(tried) < doorsTried*count; i += stride {
		centre, width, across := s.narrowest(s.point(way[i]))
		near := func(p geom.Point) bool { return geom.Distance(p, centre) < 2*s.reach }
		if width > 2*s.reach+widestDoor || slices.ContainsFunc(tried, near) {
			continue
		}
		look := int(2*s.reach/s.walls.Resolution) + 1
		onward := s.point(way[min(i+look, len(way)-1)]).Sub(s.point(way[max(i-look, 0)]))
		pose := geom.At(centre, across+math.Pi/2)
		if geom.Heading(pose.Yaw).Dot(onward) < 0 {
			pose.Yaw -= math.Pi
		}
		shape := planner.Shape{Length: s.between(0.4, 0.55), Width: rounded(width - 2*min(jambGap, s.reach/2))}
		outline, err := geom.NewOutline(shape)
		if err != nil {
			continue
		}
		box := geom.Place(outline, pose)
		lane := s.pushLane(box, shape)
		if lane == nil {
			continue
		}
		tried = append(tried, centre)
		if detour := s.without(box).route(s.start, s.goal); detour != nil && float64(len(detour)) < leastDetour*float64(len(way)) {
			continue
		}
		s.taken = append(s.taken, lane...)
		s.objects = append(s.objects, planner.Object{ID: fmt.Sprint("door-", len(s.objects)+1), Shape: shape, Pose: pose})
		if len(s.objects) == count {
			return true
		}
	}
	return false
}

// narrowest returns the middle, the length and the direction of the shortest line from wall to wall through a point.
func (s *site) narrowest(p geom.Point) (centre geom.Point, width, angle float64) {
	const directions = 24
	toWall := func(heading geom.Point) (distance float64) {
		for distance <= 2*s.reach+widestDoor && !s.walls.Closed(s.walls.CellAt(p.Add(heading.Scale(distance)))) {
			distance += s.walls.Resolution / 4
		}
		return distance
	}
	width = math.Inf(1)
	for k := range directions {
		heading := geom.Heading(math.Pi * float64(k) / directions)
		if ahead, behind := toWall(heading), toWall(heading.Scale(-1)); ahead+behind < width {
			centre, width, angle = p.Add(heading.Scale((ahead-behind)/2)), ahead+behind, math.Pi*float64(k)/directions
		}
	}
	return centre, width, angle
}

// pushLane returns the room needed to push a box straight ahead until the robot can drive past it, or nil if
// there is none.
func (s *site) pushLane(box geom.Body, shape planner.Shape) (lane []geom.Body) {
	const step, farthest = 0.1, 2.5
	robotAt := func(box geom.Body, ahead, left float64) geom.Body {
		return geom.Place(geom.Disc(s.reach), geom.Compose(box.Pose, geom.Pose{X: ahead, Y: left}))
	}
	behind, beside := -shape.Length/2-s.reach, shape.Width/2+s.reach+step
	for pushed := 0.0; pushed <= farthest; pushed += step {
		moved := box.Shifted(geom.Heading(box.Pose.Yaw).Scale(pushed))
		lane = append(lane, moved, robotAt(moved, behind, 0))
		if !s.hasRoom(moved) || !s.hasRoom(robotAt(moved, behind, 0)) {
			return nil
		}
		for _, side := range []float64{beside, -beside} {
			past := []geom.Body{robotAt(moved, behind, side/2), robotAt(moved, behind, side), robotAt(moved, 0, side)}
			if pushed > shape.Length && !slices.ContainsFunc(past, func(b geom.Body) bool { return !s.hasRoom(b) }) {
				return append(lane, past...)
			}
		}
	}
	return nil
}

// without returns where the robot may stand while a body is on the floor.
func (s *site) without(body geom.Body) region {
	left := region{s.bare.width, slices.Clone(s.bare.open)}
	area := body.Bounds().Grown(s.reach + s.walls.Resolution)
	x0, y0 := s.walls.CellAt(area.Min)
	x1, y1 := s.walls.CellAt(area.Max)
	for y := max(y0, 0); y <= min(y1, s.walls.Height); y++ {
		for x := max(x0, 0); x <= min(x1, s.walls.Width); x++ {
			if place := y*left.width + x; body.Distance(s.point(int32(place))) < s.reach {
				left.open[place] = false
			}
		}
	}
	return left
}
