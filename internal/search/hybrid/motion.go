package hybrid

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/core/route"
)

// negligible is a distance in metres, or an angle in radians, that is only a rounding error.
const negligible = 1e-9

// move is one control held for a time: an arc, a straight or a turn on the spot.
type move struct {
	distance float64 // negative in reverse
	turn     float64
}

// curve is a few moves in a row. Those it does not need are zero.
type curve [3]move

func (m move) isSpin() bool { return math.Abs(m.distance) <= negligible }

func (m move) isNothing() bool { return m.isSpin() && math.Abs(m.turn) <= negligible }

func (m move) part(share float64) move { return move{m.distance * share, m.turn * share} }

// after returns where a move ends, in closed form, which is the quick way to a point in the middle of an arc.
func (m move) after(from geom.Pose) geom.Pose {
	chord := m.distance
	if half := m.turn / 2; math.Abs(half) > negligible {
		chord *= math.Sin(half) / half
	}
	return geom.At(from.Point().Add(geom.Heading(from.Yaw+m.turn/2).Scale(chord)), geom.Wrap(from.Yaw+m.turn))
}

// integrate appends the poses along a move, no more than a stride apart, by Runge-Kutta 4.
func (m move) integrate(poses []geom.Pose, from geom.Pose, stride float64) []geom.Pose {
	count := math.Ceil(max(math.Abs(m.distance)/stride, math.Abs(m.turn)/route.MaxSwing) - negligible)
	for range int(count) {
		from = physics.Drive(from, m.distance, m.turn, 1/count)
		poses = append(poses, from)
	}
	return poses
}

// cost returns the seconds that a move takes, and a little more for the stops and hard turns that a real drive is slow at.
func (m move) cost(robot *floor.Robot) float64 {
	if m.isNothing() {
		return 0
	}
	turning := math.Abs(m.turn) / robot.TurnRate
	seconds := max(m.distance/robot.Speed, turning)
	if m.distance < -negligible {
		seconds = max(-m.distance/robot.ReverseSpeed, turning)
	}
	seconds += bendCost * turning * turning / seconds
	if m.distance <= negligible {
		seconds += stopCost
	}
	return seconds
}

func (c *curve) cost(robot *floor.Robot) float64 {
	return c[0].cost(robot) + c[1].cost(robot) + c[2].cost(robot)
}

// primitive is a curve that the search tries from every pose.
type primitive struct {
	curve
	end  geom.Pose // relative to its start
	cost float64
}

func newPrimitives(robot *floor.Robot, curves ...curve) []primitive {
	var primitives []primitive
	for _, c := range curves {
		if c[0].distance < 0 && robot.ReverseSpeed == 0 {
			continue
		}
		poses := []geom.Pose{{}}
		for _, m := range c {
			poses = m.integrate(poses, poses[len(poses)-1], route.MaxStep)
		}
		primitives = append(primitives, primitive{c, poses[len(poses)-1], c.cost(robot)})
	}
	return primitives
}

// mirrored returns the curves, each followed by its mirror image if it has one.
func mirrored(curves ...curve) []curve {
	var both []curve
	for _, c := range curves {
		both = append(both, c)
		if image := (curve{{c[0].distance, -c[0].turn}, {c[1].distance, -c[1].turn}}); image != c {
			both = append(both, image)
		}
	}
	return both
}

// controls are the ways on from a pose.
type controls struct {
	roomy   []primitive // where the robot can turn on the spot
	cramped []primitive // where it cannot
	parting []primitive // besides those, at the end of a stroke
	strokes []move      // while it pushes; the first is straight
}

// ownControls fit a step to the robot's size. Where there is room, a turn on the spot comes with the step after it,
// so that headings need no cells of their own.
func ownControls(robot *floor.Robot, round bool, step float64) controls {
	const eighth = math.Pi / 4
	ahead, short := move{distance: step}, step/2
	c := controls{
		roomy: newPrimitives(robot, mirrored(curve{ahead}, curve{{step, 0.25}}, curve{{step, 0.6}},
			curve{{turn: eighth}, ahead}, curve{{turn: 2 * eighth}, ahead}, curve{{turn: 3 * eighth}, ahead}, curve{{turn: math.Pi}, ahead})...),
		cramped: newPrimitives(robot, mirrored(curve{ahead}, curve{{short, 0}}, curve{{step, 0.2}}, curve{{step, 0.6}}, curve{{short, 0.45}},
			curve{{turn: headingCell}}, curve{{-short, 0}}, curve{{-short, 0.3}})...),
	}
	if round {
		away := math.Pi/2 + 1.1*math.Asin(partingSlope)
		c.parting = newPrimitives(robot, mirrored(curve{{turn: away}, {distance: short}}, curve{{turn: away}, ahead})...)
	} else {
		c.parting = newPrimitives(robot, curve{{distance: -short / 2}})
	}
	stroke := 0.8 * step
	for _, s := range mirrored(curve{{stroke, 0}}, curve{{stroke, 0.2}}, curve{{stroke, 0.5}}, curve{{turn: headingCell}}) {
		c.strokes = append(c.strokes, s[0])
	}
	return c
}

// paperControls are (v, ω) = (1, 0), (1, ±0.25), (1, ±0.5), (0, ±0.5) and (-0.2, 0), each held for long enough to leave a cell.
func paperControls(robot *floor.Robot, step float64) controls {
	curves := mirrored(curve{{step, 0}}, curve{{step, 0.25 * step}}, curve{{step, 0.5 * step}}, curve{{turn: headingCell}})
	var c controls
	for _, s := range curves {
		c.strokes = append(c.strokes, s[0])
	}
	c.roomy = newPrimitives(robot, append(curves, curve{{-step, 0}})...)
	c.cramped = c.roomy
	return c
}
