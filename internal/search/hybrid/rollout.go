package hybrid

import (
	"cmp"
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
)

// variant is another guess at what the objects are like.
type variant struct {
	offset   geom.Point // of the centre of mass, as a share of the object's length and width
	friction float64
	spread   float64
	mass     float64 // of every other object, against the rest
}

// variants put the centre of mass toward each corner in turn.
var variants = [...]variant{
	{geom.Point{X: 0.08, Y: 0.08}, 0.6, 1.4, 2},
	{geom.Point{X: -0.08, Y: -0.08}, 0.6, 1.4, 0.5},
	{geom.Point{X: 0.08, Y: -0.08}, 0.3, 1.2, 0.5},
	{geom.Point{X: -0.08, Y: 0.08}, 0.3, 1.2, 2},
}

// rollout drives plans in Box2D under one variant.
type rollout struct {
	*problem
	variant
}

func (p rollout) material(index int32) physics.Material {
	const typicalMass = 5 // kg
	t := &p.world.Things[index]
	bounds := geom.Place(t.Outline, geom.Pose{}).Bounds()
	span := bounds.Max.Sub(bounds.Min)
	return physics.Material{
		Mass: cmp.Or(t.Mass, typicalMass*math.Pow(p.mass, float64(index%2)-0.5)), SideFriction: p.friction, Spread: p.spread,
		CentreOfMass: geom.Point{X: p.offset.X * span.X, Y: p.offset.Y * span.Y},
	}
}

// run drives a plan blindly, or balancing what it pushes. It returns the step at which an object
// jams, strains the robot or is pressed against what it must not touch, or nil. A mishap in a transit is that of the push before it.
func (p rollout) run(c *candidate, balancing bool) (failed *step) {
	var (
		config configuration
		off    geom.Pose // of the robot from its path
	)
	poses := c.plan.Poses
	for i, from := 1, poses[0]; i < len(poses) && !p.limits.reached(); i++ {
		s := c.steps[i]
		if s == nil {
			from = poses[i]
			continue
		}
		if target := s.config.find(s.push.target); target != nil && target.hinged { // no friction changes how a leaf turns
			config, off, from = config.with(target), geom.Pose{}, poses[i]
			continue
		}
		for !balancing && i+1 < len(poses) && c.steps[i+1] == s && c.pushing[i] && c.pushing[i+1] && s.move.turn == 0 {
			i++
		}
		if driven := geom.Distance(poses[i-1].Point(), poses[i].Point()); balancing && c.pushing[i] {
			off = p.balance(off, driven, poses[i-1], c.targets[i], p.objectIn(config, s.push.target))
		} else {
			off = geom.Pose{Y: math.Copysign(max(0, math.Abs(off.Y)-driven/4), off.Y)}
		}
		to := geom.Compose(poses[i], off)
		robot := p.world.RobotAt(to)
		p.near = p.objectsIn(p.near[:0], config, robot.Bounds())
		if slices.ContainsFunc(p.near, func(o *object) bool { return !o.fixed && !geom.Apart(robot, o.Body, 0) }) {
			tracks, result := predictor{p.problem}.predict(config, from, []geom.Pose{to}, p.material)
			if result.Jammed || result.Intruded || result.Strain > mostStrain {
				return s
			}
			for _, t := range tracks {
				config = config.with(p.place(t.index, t.poses[0]))
			}
		}
		from = to
	}
	return nil
}

// balance returns how far a round robot is off its path after it has driven a distance from a pose on it, as the executor steers.
func (p rollout) balance(off geom.Pose, driven float64, onPath, planned geom.Pose, actual *object) geom.Pose {
	side, turn := geom.Heading(onPath.Yaw).Cross(actual.Pose.Point().Sub(planned.Point())), geom.Turn(planned.Yaw, actual.Pose.Yaw)
	if actual.Outline.Round() {
		turn = 0
	}
	at, space := onPath.Point(), freeSpace{problem: p.problem}
	fixed := slices.DeleteFunc(space.along(at, at, 0), func(o *object) bool { return !o.fixed })
	room := min(steeringRange, space.distance(fixed, at, p.horizon)-p.reach-p.robot.Margin/2)
	swing := physics.Balance(off.Y, side, turn, max(0, room)) - off.Yaw
	swing = max(-steeringCurve*driven, min(swing, steeringCurve*driven))
	return geom.Pose{Y: off.Y + driven*math.Sin(off.Yaw+swing/2), Yaw: off.Yaw + swing}
}
