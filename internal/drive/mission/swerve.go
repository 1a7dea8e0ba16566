package mission

import (
	"context"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// swerveTime is the seconds that a better view behind a box is worth.
const swerveTime = 1.2

// orSwerve returns a plan that looks behind the first object on its way there, if that takes hardly longer.
// Straight on, the laser would show nothing of the floor that the object is pushed onto.
func (s *Search) orSwerve(ctx context.Context, solver Solver, direct Result, scene floor.Scene) Result {
	plan := &direct.Plans[0]
	first := slices.IndexFunc(plan.Segments, route.Segment.IsPush)
	if !s.maySwerve || first < 0 || !s.World.Scanned || s.World.Watched {
		return direct
	}
	for _, way := range s.swerves(plan, plan.Segments[first]) {
		swerving := *s
		swerving.Via = way.poses
		plans, failure := swerving.solve(ctx, solver, question{scene: scene, budget: s.Options.Budget, brief: true})
		if failure == nil && withStops(&plans[0]) <= withStops(plan)+swerveTime && (plan.Delicate || !plans[0].Delicate) {
			return Result{Plans: plans, Attempt: direct.Attempt}
		}
	}
	return direct
}

func withStops(plan *route.Plan) float64 { return plan.Duration + plan.Penalties.Stops }

// swerves returns a few ways to a push, each by one pose beside its line or by one on each side. They would show the
// most of what the plan does not.
func (s *Search) swerves(plan *route.Plan, push route.Segment) []outlook {
	const linedUp = 0.3 // metres before the contact
	contact, start := plan.Poses[push.First], plan.Poses[0].Point()
	view, err := newSight(s.World.Scene, contact.Point())
	if err != nil {
		return nil
	}
	hidden := s.lurkers(plan, push, view)
	for i := 0; i <= push.First; i += 2 {
		if eye := plan.Poses[i].Point(); geom.Distance(eye, contact.Point()) < heedAhead {
			hidden = slices.DeleteFunc(hidden, func(l lurker) bool { return view.reveals(eye, l) })
		}
	}
	standoff := geom.Compose(contact, geom.Pose{X: -linedUp})
	peepholes := view.peepholes(standoff, hidden)
	var chosen []outlook
	for _, sharpest := range [...]float64{1.1, 0.8, 0.5} { // the search may well find the boldest too slow
		var ways []outlook
		for i, near := range peepholes {
			ways = append(ways, s.swerve(start, standoff, sharpest, near))
			for _, far := range peepholes[i+1:] {
				ways = append(ways, s.swerve(start, standoff, sharpest, far, near))
			}
		}
		chosen = append(chosen, best(ways)...)
	}
	slices.SortStableFunc(chosen, byWorth)
	return slices.CompactFunc(chosen, func(a, b outlook) bool { return slices.Equal(a.poses, b.poses) })
}

// peephole is a place beside the line of a push, and which of the lurkers it shows.
type peephole struct {
	geom.Point
	shows []bool
}

// peepholes returns those before a standoff that show anything, the nearest first.
func (s sight) peepholes(standoff geom.Pose, hidden []lurker) (found []peephole) {
	for _, back := range [...]float64{0.7, 1, 1.3, 1.6, 2} {
		for _, aside := range [...]float64{0.2, -0.2, 0.35, -0.35, 0.5, -0.5, 0.7, -0.7} {
			at := peephole{Point: geom.Apply(standoff, geom.Point{X: -back, Y: aside})}
			if !s.canTurnAt(at.Point) {
				continue
			}
			for _, l := range hidden {
				at.shows = append(at.shows, s.reveals(at.Point, l))
			}
			if slices.Contains(at.shows, true) {
				found = append(found, at)
			}
		}
	}
	return found
}

// swerve returns the way by some peepholes, which is worth nothing if it is plainly too long or turns by more than some radians.
func (s *Search) swerve(start geom.Point, standoff geom.Pose, sharpest float64, by ...peephole) (way outlook) {
	corners := []geom.Point{start}
	for _, hole := range by {
		corners = append(corners, hole.Point)
	}
	corners = append(corners, standoff.Point())
	detour := geom.Distance(start, corners[1]) - geom.Distance(start, standoff.Point())
	for i := 1; i <= len(by); i++ {
		in, out := geom.Bearing(corners[i-1], corners[i]), geom.Bearing(corners[i], corners[i+1])
		detour += geom.Distance(corners[i], corners[i+1])
		if math.Abs(geom.Turn(in, out)) > sharpest || i == len(by) && math.Abs(geom.Turn(out, standoff.Yaw)) > sharpest*2/3 {
			return outlook{}
		}
		way.poses = append(way.poses, geom.At(corners[i], in+geom.Turn(in, out)/2))
	}
	if detour > swerveTime*s.World.Robot.Speed*2/3 {
		return outlook{}
	}
	way.worth = -float64(len(by)) / 2 // of two that show as much, the simpler
	for i := range by[0].shows {
		if slices.ContainsFunc(by, func(hole peephole) bool { return hole.shows[i] }) {
			way.worth++
		}
	}
	return way
}

// lurker is a box that could stand unseen in the way of a push, by its two sides.
type lurker [2]geom.Point

func (s sight) reveals(eye geom.Point, l lurker) bool { return s.sees(eye, l[0]) || s.sees(eye, l[1]) }

// lurkers returns such boxes for the first object of a push, at even steps over the floor that it is moved across.
func (s *Search) lurkers(plan *route.Plan, push route.Segment, view sight) (found []lurker) {
	const spacing, half = 0.1, 0.2 // metres between their middles, and from there to a side
	track, axes := push.Objects[0], plan.Poses[push.First]
	outline := view.Things[slices.IndexFunc(view.Things, func(t floor.Thing) bool { return t.ID == track.ID })].Outline
	axes = geom.At(track.Poses[0].Point(), axes.Yaw)
	reach, seen := outline.Reach+half, func(p geom.Point) bool { return floor.IsSeen(s.World.Seen, p) }
	for x := 0.0; x < min(plan.PushDistance, heedAhead/2)+reach; x += spacing {
		for y := -reach; y <= reach; y += spacing {
			middle := geom.Apply(axes, geom.Point{X: x, Y: y})
			l := lurker{geom.Apply(axes, geom.Point{X: x, Y: y - half}), geom.Apply(axes, geom.Point{X: x, Y: y + half})}
			met := slices.ContainsFunc(track.Poses, func(pose geom.Pose) bool { return geom.Place(outline, pose).Distance(middle) < half })
			if met && !seen(middle) && !seen(l[0]) && !seen(l[1]) && view.room(view.inMap(middle), half) >= half {
				found = append(found, l)
			}
		}
	}
	return found
}
