package hybrid

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// space answers where the robot can go in a layout of the objects. Its lengths follow the robot's size.
type space struct {
	world *floor.World
	robot *floor.Robot
	walls *wallIndex

	hub        geom.Point // the middle of a large disc within the robot, in its own axes
	core       float64    // that disc's radius
	reach      float64    // the radius that the robot sweeps when it turns on the spot
	size       float64    // half the width of the narrowest gap that it might pass
	comfort    float64    // the room beyond the margin that it likes to have
	turnRadius float64    // of its tightest turn at full speed

	grace float64 // how far it may drive along an object that it has pushed before it must part from it

	footprint, placed []hull // of a polygonal robot: in its own axes, and at placedAt
	placedAt          geom.Pose
	hulls             [][]hull // of each thing, once they are needed

	indices []int32
	near    []obstacle
}

func newSpace(world *floor.World) *space {
	s := &space{world: world, robot: &world.Robot, reach: world.Footprint.Reach}
	s.hub, s.core = hubOf(world.Footprint)
	s.size = max(s.core+s.robot.Margin, s.reach/4, leastSize, world.Walls.Resolution/4)
	s.comfort = min(mostComfort, s.size/2)
	s.turnRadius = max(s.size/2, min(s.robot.Speed/s.robot.TurnRate, 3*s.size))
	s.walls = indexWalls(world.Walls, s.reach+s.robot.Margin+s.comfort)
	if !world.Footprint.Round() {
		s.footprint, s.placed, s.hulls = hullsOf(world.Footprint), hullsOf(world.Footprint), make([][]hull, len(world.Things))
		if s.robot.ReverseSpeed == 0 {
			s.grace = 2 * s.reach
		}
	}
	return s
}

// hubOf returns a large disc within an outline: the one about its origin, unless another is clearly larger.
func hubOf(outline *geom.Outline) (hub geom.Point, core float64) {
	const steps, clearly = 12, 1.05
	core = outline.Core
	try := func(p geom.Point) {
		if depth := -outline.Distance(p); depth > core*clearly && depth > core {
			hub, core = p, depth
		}
	}
	for i := 0; i < len(outline.Pieces) && !outline.Round(); i++ {
		bounds := outline.Pieces[i].Bounds()
		span := bounds.Max.Sub(bounds.Min).Scale(1.0 / steps)
		try(bounds.Min.Add(span.Scale(steps / 2)))
		for k := range steps * steps {
			try(bounds.Min.Add(geom.Point{X: span.X * float64(k%steps), Y: span.Y * float64(k/steps)}))
		}
	}
	return hub, max(core, 0)
}

// hubAt returns where the hub is when the robot is at a pose with that heading.
func (s *space) hubAt(pose geom.Pose, heading geom.Point) geom.Point {
	return pose.Point().Add(geom.Rotate(s.hub, heading))
}

// obstacle is an object near a motion.
type obstacle struct {
	geom.Body
	thing int32

	// A push leaves the robot, or its goal, within the margin of what it pushed. From such a gap the margin grows back
	// with distance. Both are infinite for an object that has not been moved.
	startGap, goalGap float64

	doubt float64 // about where a push has left it; room that is liked, and not required
}

// around returns the objects of a layout whose bounds may meet an area. They are good until the next call.
func (s *space) around(l *layout, area geom.Box) []obstacle {
	s.near = s.appendAround(s.near[:0], l, area)
	return s.near
}

func (s *space) appendAround(near []obstacle, l *layout, area geom.Box) []obstacle {
	s.indices = s.world.Near(area, s.indices[:0])
	for _, i := range s.indices {
		if !l.hasMoved(i) {
			near = append(near, obstacle{s.world.Things[i].Body, i, math.Inf(1), math.Inf(1), 0})
		}
	}
	for _, p := range l.placed {
		if geom.BoxAround(p.Pose.Point(), p.Outline.Reach).Meets(area) {
			near = append(near, obstacle{p.Body, p.thing, math.Inf(1), p.goalGap, p.doubt})
		}
	}
	return near
}

// gather is around for a motion from a pose, during which the robot's origin stays in an area.
func (s *space) gather(l *layout, from geom.Pose, area geom.Box) []obstacle {
	near := s.around(l, area.Grown(s.walls.horizon+s.comfort))
	for i := range near {
		if o := &near[i]; l.hasMoved(o.thing) {
			if robot := s.world.RobotAt(from); !geom.Apart(robot, o.Body, s.robot.Margin) {
				o.startGap = geom.Gap(robot, o.Body)
			}
		}
	}
	return near
}

// spare returns how much more room than its margin the robot has at a pose, and whether it may be there after driving
// a distance from where near was gathered. Beyond comfort the room is a lower bound. It is negative where the margin has given way.
func (s *space) spare(near []obstacle, pose geom.Pose, driven float64) (spare float64, ok bool) {
	at, margin := pose.Point(), s.robot.Margin
	least, most := s.world.Walls.Bounds(at)
	spare = least - s.reach - margin
	if spare < s.comfort {
		if most-s.world.Footprint.Core < -deepestGraze {
			return 0, false
		}
		gap := s.wallGap(pose, margin+s.comfort)
		if gap < margin-floor.Slack && gap < s.strictest(pose, s.world.WallMargin)-floor.Slack {
			return 0, false
		}
		spare = gap - margin
	}
	for i := range near {
		o := &near[i]
		offset, far := at.Sub(o.Pose.Point()), max(spare, 0)+margin+s.reach+o.Outline.Reach+o.doubt
		if offset.Dot(offset) >= far*far {
			continue
		}
		gap := offset.Norm() - s.reach - o.Outline.Reach
		if gap < margin+s.comfort+o.doubt {
			gap = o.Distance(at) - s.reach
		}
		if gap < margin+s.comfort+o.doubt && !s.world.Footprint.Round() {
			gap = s.gapTo(pose, o)
		}
		if gap < margin-floor.Slack && gap < s.marginOf(o, pose, driven)-floor.Slack {
			return 0, false
		}
		spare = min(spare, gap-margin-o.doubt)
	}
	return spare, true
}

// marginOf returns the gap that the robot must keep from an object.
func (s *space) marginOf(o *obstacle, pose geom.Pose, driven float64) float64 {
	margin := s.strictest(pose, func(at geom.Point) float64 { return s.world.ThingMargin(o.thing, at) })
	toGoal := geom.Distance(pose.Point(), s.world.Goal.Point())
	return min(margin, s.parted(o, o.startGap, driven), s.parted(o, o.goalGap, toGoal))
}

// parted returns what a gap from a pushed object must have grown to after a distance. It need not grow at once for a robot
// that cannot back away, nor from an object that may have the robot in a hollow.
func (s *space) parted(o *obstacle, gap, distance float64) float64 {
	grace := s.grace
	if len(o.Outline.Pieces) > 1 {
		grace = max(grace, o.Outline.Reach)
	}
	if grace > 0 && gap > 0 {
		gap /= 2 // leaves room to turn away
	}
	return gap + partingSlope*max(0, distance-grace)
}

// strictest returns the margin at a pose or, if that ends abruptly within one stride of a sweep, the margin beyond.
func (s *space) strictest(pose geom.Pose, marginAt func(geom.Point) float64) float64 {
	margin := marginAt(pose.Point())
	if margin < 0 || margin == s.robot.Margin {
		return margin
	}
	stride := geom.Heading(pose.Yaw).Scale(s.stride(0))
	return max(margin, marginAt(pose.Point().Add(stride)), marginAt(pose.Point().Sub(stride)))
}

// stride returns how far the robot may move between two tests, so that it comes at most sweepError too close between them.
func (s *space) stride(spare float64) float64 {
	const shortest = 0.004
	rounding := max(0, s.robot.Margin+min(spare, 0))
	if s.world.Footprint.Round() {
		rounding += s.reach
	}
	return max(spare, math.Sqrt(8*sweepError*rounding), shortest)
}

// crowding is the share that is added to the cost of driving with little room to spare.
func (s *space) crowding(spare float64) float64 {
	if spare >= s.comfort {
		return 0
	}
	lack := min(1.5, 1-spare/s.comfort)
	return crowdingCost * lack * lack
}

// sweep tests a curve from a pose that is known to be clear, and returns the cost of crowding along it.
// It gives up when that passes a limit.
func (s *space) sweep(near []obstacle, from geom.Pose, c *curve, limit float64) (cost float64, ok bool) {
	driven, spare := 0.0, 0.0
	for _, m := range c {
		length := math.Abs(m.distance)
		travel := length
		if !s.world.Footprint.Round() {
			travel += s.reach * math.Abs(m.turn)
		}
		for done := 0.0; done < travel-negligible; {
			stride := min(s.stride(spare), travel-done)
			done += stride
			if spare, ok = s.spare(near, m.part(done/travel).after(from), driven+length*done/travel); !ok {
				return 0, false
			}
			if cost += s.crowding(spare) * min(stride, s.comfort) / s.robot.Speed; cost >= limit {
				return 0, false
			}
		}
		if !m.isNothing() {
			from, driven = m.after(from), driven+length
		}
	}
	return cost, true
}

// canSpin reports whether the robot can turn all the way round on a spot.
func (s *space) canSpin(near []obstacle, at geom.Point) bool {
	if s.world.Footprint.Round() {
		return true
	}
	radius := s.reach + s.robot.Margin
	if least, _ := s.world.Walls.Bounds(at); least < radius && distanceTo(s.walls.near(at), at, 2*radius) < radius {
		return false
	}
	for i := range near {
		if o := &near[i]; geom.Distance(at, o.Pose.Point()) < radius+o.Outline.Reach && o.Distance(at) < radius {
			return false
		}
	}
	return true
}

// standsClear reports whether the robot may stand at a pose.
func (s *space) standsClear(l *layout, pose geom.Pose) bool {
	_, ok := s.spare(s.around(l, geom.BoxAround(pose.Point(), s.walls.horizon)), pose, 0)
	return ok
}
