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

func (p *problem) material(v variant, index int32) physics.Material {
	const typicalMass = 5 // kg
	t := &p.world.Things[index]
	bounds := geom.Place(t.Outline, geom.Pose{}).Bounds()
	span := bounds.Max.Sub(bounds.Min)
	return physics.Material{
		Mass: cmp.Or(t.Mass, typicalMass*math.Pow(v.mass, float64(index%2)-0.5)), SideFriction: v.friction, Spread: v.spread,
		CentreOfMass: geom.Point{X: v.offset.X * span.X, Y: v.offset.Y * span.Y},
	}
}

// rollout drives a plan in Box2D under a variant, as the executor would. It returns the step at which an object jams,
// strains the robot or is pressed against what it must not touch, or nil. A mishap in a transit is that of the push before it.
func (p *problem) rollout(c *candidate, v variant) (failed *step) {
	var config configuration
	poses, shift := c.plan.Poses, 0.0
	from := poses[0]
	for i := 1; i < len(poses) && !p.limits.reached(); i++ {
		s, to := c.steps[i], poses[i]
		if s == nil {
			from = to
			continue
		}
		if i+1 < len(poses) && c.steps[i+1] == s && c.pushing[i] && c.pushing[i+1] {
			i++ // two poses at a time are enough for the steering
			to = poses[i]
		}
		if p.round && c.pushing[i] {
			// A round robot holds the object's heading by shifting to the side that it turns away from.
			actual, planned := p.objectIn(config, s.push.target), p.objectIn(s.parent.config, s.push.target)
			wanted := steeringGain * geom.Turn(planned.Pose.Yaw, actual.Pose.Yaw)
			if actual.Outline.Round() {
				wanted = 2 * geom.Heading(to.Yaw).Cross(actual.Pose.Point().Sub(planned.Pose.Point()))
			}
			rate := geom.Distance(from.Point(), to.Point()) / 4
			shift = max(-steeringRange, shift-rate, min(wanted, shift+rate, steeringRange))
			to = geom.Compose(to, geom.Pose{Y: shift})
		} else {
			shift = 0
		}
		robot := p.world.RobotAt(to)
		p.near = p.objectsIn(p.near[:0], config, robot.Bounds())
		if slices.ContainsFunc(p.near, func(o *object) bool { return !o.fixed && !geom.Apart(robot, o.Body, 0) }) {
			tracks, result := p.predict(config, from, []geom.Pose{to}, func(index int32) physics.Material { return p.material(v, index) })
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
