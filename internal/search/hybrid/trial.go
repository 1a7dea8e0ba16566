package hybrid

import (
	"cmp"
	"math"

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

// try drives a plan blindly under each variant. It returns the share of drives that fail, and the first pose at which one does.
func (s *search) try(c *candidate) (failed float64, firstFailure int) {
	first := 0
	for first < len(c.layouts) && c.layouts[first] == s.start {
		first++
	}
	firstFailure = len(c.layouts) - 1
	for i := 0; i < len(variants) && first < len(c.layouts); i++ {
		if fault, at := s.driveBlind(c.plan.Poses, first, variants[i]); fault > 0 {
			failed, firstFailure = failed+fault/float64(len(variants)), min(firstFailure, at)
		}
	}
	return failed, firstFailure
}

// driveBlind drives to each pose from the first on. Its fault is 1 if an object jams, strains the robot or is pressed
// against what it must not touch, and less if one only scrapes a wall. It also returns the pose at which that began.
func (s *search) driveBlind(poses []geom.Pose, first int, v variant) (fault float64, at int) {
	const chunk, typicalMass = 4, 5
	material := func(thing int32) physics.Material {
		t := &s.world.Things[thing]
		bounds := geom.Place(t.Outline, geom.Pose{}).Bounds()
		span := bounds.Max.Sub(bounds.Min)
		return physics.Material{
			Mass: cmp.Or(t.Mass, typicalMass*math.Pow(v.mass, float64(thing%2)-0.5)), SideFriction: v.friction, Spread: v.spread,
			CentreOfMass: geom.Point{X: v.offset.X * span.X, Y: v.offset.Y * span.Y},
		}
	}
	l := s.start
	for i := first; i < len(poses) && !s.limits.reached(); {
		robot := s.world.RobotAt(poses[i])
		touches := false
		for _, o := range s.around(l, robot.Bounds()) {
			touches = touches || !s.world.Things[o.thing].Fixed && !geom.Apart(robot, o.Body, 0)
		}
		if !touches {
			i++
			continue
		}
		path := poses[i:min(i+chunk, len(poses))]
		things, result := s.predict(l, poses[i-1], path, material)
		if result.Jammed || result.Intruded || result.Strain > mostStrain {
			return 1, cmp.Or(at, i+min(len(result.Steps), len(path)-1))
		}
		if result.Scraped && fault == 0 {
			fault, at = scrapeFault, i+len(path)-1
		}
		l, i = s.afterStroke(l, s.strokeOf(l, path, things, result.Steps)), i+len(path)
	}
	return fault, at
}
