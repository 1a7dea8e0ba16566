package follow

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/freespace"
)

// leastSeen is the metres of seen floor ahead at which the robot stops.
const leastSeen = 0.05

// See gives an input what the sensors have shown. The frame is that of the space, in the plan's.
func (in *Input) See(space *freespace.Space, frame geom.Pose) {
	in.space, in.spaceFrame = space, frame
	in.Scan = space.Returns(in.Now)
	heading := geom.Heading(frame.Yaw)
	for i, p := range in.Scan {
		in.Scan[i] = frame.Point().Add(geom.Rotate(p, heading))
	}
}

// Edge returns points along a footprint's front or its rear, from right to left, and one of them in the middle.
// They keep clear of its sides, where a wall that the robot passes hides the floor behind it.
func Edge(footprint *geom.Outline, rear bool) (edge []geom.Point) {
	const spacing, inset, stride = 0.07, 0.04, 0.005 // metres
	bounds, outward := geom.Place(footprint, geom.Pose{}).Bounds(), 1.0
	if rear {
		outward = -1
	}
	middle := (bounds.Min.Y + bounds.Max.Y) / 2
	half := max(0, bounds.Max.Y-middle-inset)
	each := math.Ceil(half / spacing)
	for k := -each; k <= each; k++ {
		p := geom.Point{X: outward * footprint.Reach, Y: middle + half*k/max(each, 1)}
		for footprint.Distance(p) > stride && outward*p.X > -footprint.Reach {
			p.X -= outward * footprint.Distance(p)
		}
		edge = append(edge, p)
	}
	return edge
}

// overhangLimit returns the speed for a robot that reaches beyond the side of its load. The load's shadow hides the floor
// there until the robot is nearly on it.
func (e *Executor) overhangLimit(in *Input, pose geom.Pose, loads []geom.Body) float64 {
	const ahead, speed = 0.25, 0.12 // metres; m/s
	if on := &e.course[e.at]; in.space == nil || !in.space.HasLaser() || on.phase != Push || on.swinging {
		return math.Inf(1)
	}
	bounds, toSpace := geom.Place(e.footprint, geom.Pose{}).Bounds(), geom.Inverse(in.spaceFrame)
	for _, side := range [...]float64{bounds.Min.Y, bounds.Max.Y} {
		p := geom.Apply(pose, geom.Point{X: bounds.Max.X + ahead, Y: side})
		swept := slices.ContainsFunc(loads, func(load geom.Body) bool {
			return load.Distance(geom.Apply(pose, geom.Point{X: geom.Relative(pose, load.Pose).X, Y: side})) < 0
		})
		if !swept && !in.space.Seen(geom.Apply(toSpace, p), in.Now.Add(-freespace.Lately)) {
			return speed
		}
	}
	return math.Inf(1)
}

// seenAhead returns how far the robot can drive on floor that is known to have been free within some time: where a
// sensor saw it, the robot stood, or its load stands. A turn on the spot needs none, since that is how it looks around.
func (e *Executor) seenAhead(in *Input, pose geom.Pose, loads []geom.Body, within time.Duration) float64 {
	on := &e.course[e.at]
	if in.space == nil || !in.space.HasLaser() || on.motion.isSpin() {
		return math.Inf(1)
	}
	since, toSpace := in.Now.Add(-within), geom.Inverse(in.spaceFrame)
	off := pose.Point().Sub(on.nearest(pose).Point())
	for _, l := range e.ahead(e.horizon()) {
		if l.motion != on.motion {
			break
		}
		there := geom.At(l.to.Point().Add(off), l.to.Yaw)
		inSpace := geom.Compose(toSpace, there)
		for _, point := range e.edges[on.motion] {
			p := geom.Apply(inSpace, point)
			if !in.space.Seen(p, since) && !in.space.Visited(p, since) && !Covers(loads, geom.Apply(there, point)) {
				return on.toEnd(pose) - l.left
			}
		}
	}
	return math.Inf(1)
}
