package mission

import (
	"context"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/perceive"
)

const (
	swerveTime = 1.0  // seconds that a better view behind a box is worth
	leastShown = 0.03 // square metres of the floor that it is pushed onto, which such a view must show
)

// orSwerve returns a plan that looks behind the first object on its way there, if that takes hardly longer.
// Straight on, the laser would show nothing of the floor that the object is pushed onto.
func (s *Search) orSwerve(ctx context.Context, solver Solver, direct Result, scene floor.Scene) Result {
	plan := &direct.Plans[0]
	first := slices.IndexFunc(plan.Segments, route.Segment.IsPush)
	if !s.maySwerve || first < 0 || !s.World.Scanned || s.World.Watched {
		return direct
	}
	for _, via := range s.swerves(plan, plan.Segments[first]) {
		swerving := *s
		swerving.Via = []geom.Pose{via.Pose}
		plans, failure := swerving.solve(ctx, solver, question{scene: scene, budget: s.Options.Budget, brief: true})
		if failure == nil && withStops(&plans[0]) <= withStops(plan)+swerveTime && (plan.Delicate || !plans[0].Delicate) {
			return Result{Plans: plans, Attempt: direct.Attempt}
		}
	}
	return direct
}

func withStops(plan *route.Plan) float64 { return plan.Duration + plan.Penalties.Stops }

// swerves returns some poses beside the way to a push, from which the most would be seen that the plan does not show.
func (s *Search) swerves(plan *route.Plan, push route.Segment) []viewpoint {
	const (
		linedUp  = 0.3 // metres before the contact
		steepest = 0.7 // radians at which the robot comes back to the line of the push
	)
	contact, start := plan.Poses[push.First], plan.Poses[0].Point()
	view, err := newSight(s.World.Scene, contact.Point())
	if err != nil {
		return nil
	}
	hidden := s.unseenUnder(push, view)
	for i := 0; i <= push.First; i += 2 {
		if eye := plan.Poses[i].Point(); geom.Distance(eye, contact.Point()) < heedAhead {
			hidden = slices.DeleteFunc(hidden, func(p geom.Point) bool { return view.sees(eye, p) })
		}
	}
	var candidates []viewpoint
	standoff := geom.Apply(contact, geom.Point{X: -linedUp})
	for _, back := range [...]float64{0.7, 1, 1.3, 1.6} {
		for _, aside := range [...]float64{0.2, -0.2, 0.35, -0.35, 0.5, -0.5, 0.7, -0.7} {
			at := geom.Apply(geom.At(standoff, contact.Yaw), geom.Point{X: -back, Y: aside})
			in, out := geom.Bearing(start, at), geom.Bearing(at, standoff)
			detour := geom.Distance(start, at) + geom.Distance(at, standoff) - geom.Distance(start, standoff)
			if math.Abs(aside)/back > math.Tan(steepest) || detour > swerveTime*s.World.Robot.Speed*2/3 || !view.canTurnAt(at) {
				continue
			}
			shown := 0.0
			for _, p := range hidden {
				if view.sees(at, p) {
					shown += perceive.ShadowSpacing * perceive.ShadowSpacing
				}
			}
			candidates = append(candidates, viewpoint{geom.At(at, in+geom.Turn(in, out)/2), shown - leastShown})
		}
	}
	return best(candidates)
}

// unseenUnder returns points of the unseen floor that the first object of a push is moved over, or close past.
func (s *Search) unseenUnder(push route.Segment, view sight) []geom.Point {
	const close = 0.15 // metres
	track := push.Objects[0]
	i := slices.IndexFunc(view.Things, func(t floor.Thing) bool { return t.ID == track.ID })
	return slices.DeleteFunc(s.World.Shadow(track.Poses[0].Point()), func(p geom.Point) bool {
		passed := func(pose geom.Pose) bool { return geom.Place(view.Things[i].Outline, pose).Distance(p) < close }
		return !slices.ContainsFunc(track.Poses, passed) || view.room(view.inMap(p), close/3) < close/3
	})
}
