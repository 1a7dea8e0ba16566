package mission

import (
	"context"
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/perceive"
)

const (
	sameThing = 0.5             // metres between two places that one look covers
	gazeTime  = 6 * time.Second // for which the robot stays at a viewpoint, before it tries another
)

// looking is why a robot is held at a viewpoint.
const looking = "the robot looks at what is in its way"

// worthLooking reports whether a camera could name something in the way that the robot might then push.
func worthLooking(world *perceive.Snapshot, budget float64) bool { return world.Watched && budget > 0 }

// orLook returns a plan that goes to look at what is in the way, if the sure one is a long way round.
func (s *Search) orLook(ctx context.Context, solver Solver, sure Result, attempts []attempt) Result {
	last := len(attempts) - 1
	if sure.Attempt == last || !attempts[last].provisional || !worthLooking(&s.World, s.Options.Budget) {
		return sure
	}
	plans, failure := s.solve(ctx, solver, question{scene: attempts[last].scene, budget: s.Options.Budget, brief: true})
	if failure != nil || !s.isQuicker(&plans[0], &sure.Plans[0]) {
		return sure
	}
	return Result{Plans: plans, Attempt: last}
}

// orFace returns a plan that only makes the robot face a thing which it has had beside it, if pushing that would save a long
// way round. No hopeful plan leads through a thing so near, so the camera would never be turned to it.
func (s *Search) orFace(ctx context.Context, solver Solver, chosen Result) Result {
	const viewRange = 0.7 // metres from the thing
	if s.mustEnd || !worthLooking(&s.World, s.Options.Budget) {
		return chosen
	}
	isWorthFacing := func(m perceive.Mark) bool { return m.Unfaced && s.looksAt(m.Point) < s.mostLooks }
	near := inspected(withoutGuesses(s.World.Marks), s.Since)
	rest := slices.DeleteFunc(slices.Clone(near), isWorthFacing)
	if len(rest) == len(near) {
		return chosen
	}
	plans, failure := s.solve(ctx, solver, question{scene: s.World.WithMarks(rest), budget: s.Options.Budget, brief: true})
	if failure != nil || !s.isQuicker(&plans[0], &chosen.Plans[0]) {
		return chosen
	}
	poses := plans[0].Poses
	met := s.meetings(poses, slices.DeleteFunc(near, func(m perceive.Mark) bool { return !isWorthFacing(m) }))
	if len(met) == 0 {
		return chosen
	}
	thing, from := met[0].mark, met[0].pose
	for from > 0 && geom.Distance(poses[from].Point(), thing) < viewRange {
		from--
	}
	look, stuck := s.driveTo(ctx, solver, geom.At(poses[from].Point(), geom.Bearing(poses[from].Point(), thing)))
	if stuck != nil || look[0].Duration+plans[0].Duration >= chosen.Plans[0].Duration {
		return chosen
	}
	return Result{Plans: look, TurnsTo: &thing}
}

// isQuicker compares two plans, and allows for a push of each thing that either leads through.
func (s *Search) isQuicker(a, b *route.Plan) bool {
	const pushTime = 10 // seconds
	return a.Duration+pushTime*float64(len(s.meetings(a.Poses, s.World.Marks))-len(s.meetings(b.Poses, s.World.Marks))) < b.Duration
}

// meeting is where a path runs into a thing.
type meeting struct {
	pose int
	mark geom.Point
}

func (s *Search) meetings(poses []geom.Pose, marks []perceive.Mark) (met []meeting) {
	footprint, _ := floor.CheckRobot(s.World.Robot) // the search has accepted it
	wasBlocked := false
	for i, pose := range poses {
		k := slices.IndexFunc(marks, func(m perceive.Mark) bool { return geom.Distance(m.Point, pose.Point()) < footprint.Reach })
		if k >= 0 && !wasBlocked {
			met = append(met, meeting{i, marks[k].Point})
		}
		wasBlocked = k >= 0
	}
	return met
}

// orTurnToLook returns a plan that only turns the robot to the thing that a failure blames, if that is beside or behind
// it. A camera that looks ahead may never have seen it, so it is too early to ask the user.
func (s *Search) orTurnToLook(ctx context.Context, solver Solver, failure *fault.Failure) Result {
	w, failed := &s.World, Result{Failure: failure}
	if failure.At == nil || !s.mayTurn || !worthLooking(w, s.Options.Budget) {
		return failed
	}
	robot, thing := w.Start.Point(), *failure.At
	bearing := geom.Bearing(robot, thing)
	ahead := math.Abs(geom.Turn(w.Start.Yaw, bearing)) < 2*facing
	if s.looksAt(thing) > 0 || ahead {
		return failed
	}
	plans, stuck := s.driveTo(ctx, solver, geom.At(robot, bearing))
	if stuck != nil {
		return failed
	}
	return Result{Plans: plans, TurnsTo: &thing}
}

// looksAt counts how often the robot has turned or gone to look at a thing.
func (s *Search) looksAt(thing geom.Point) (count int) {
	for _, p := range s.turnedTo {
		if geom.Distance(p, thing) < sameThing {
			count++
		}
	}
	return count
}

// driveTo plans the way to a pose, without a push.
func (s *Search) driveTo(ctx context.Context, solver Solver, pose geom.Pose) ([]route.Plan, *fault.Failure) {
	scene := s.World.WithMarks(s.World.Marks)
	scene.Objects = slices.Clone(scene.Objects)
	for i := range scene.Objects {
		scene.Objects[i].To = nil
	}
	scene.Goal, scene.EndAnywhere = pose, false
	return s.solveLeg(ctx, solver, question{scene: scene, brief: true})
}

// orGoToLook returns a plan to the place with the best view of the thing that a failure blames, if a load hides most of
// that. It may be smaller than it is presumed to be, or no more than a stray return.
func (s *Search) orGoToLook(ctx context.Context, solver Solver, failure *fault.Failure) Result {
	failed := Result{Failure: failure}
	if failure.At == nil || s.looksAt(*failure.At) >= s.mostLooks {
		return failed
	}
	for _, v := range s.viewpoints(*failure.At) {
		plans, stuck := s.driveTo(ctx, solver, v.poses[0])
		if stuck != nil {
			continue
		}
		look := Result{Plans: plans, TurnsTo: failure.At}
		if s.mustEnd { // Nav2 would take the end of any other path for the goal
			scene := after(s.World.Scene, plans[0])
			onward, closed := s.solve(ctx, solver, question{scene: scene, budget: s.Options.Budget, brief: true})
			if closed != nil {
				return failed
			}
			extend(&plans[0], onward[0])
			route.Measure(&plans[0], scene.Robot)
			look.Beyond = len(onward[0].Poses) - 1
		}
		return look
	}
	return failed
}

// viewpoints returns the places on the robot's side of a thing from which it would look widest. There are none unless
// an object that may be pushed stands between the two.
func (s *Search) viewpoints(thing geom.Point) []outlook {
	const (
		spacing, steps = 0.1, 18 // metres between the places, and how many to each side
		width, targets = 0.5, 10 // metres across the thing, and points on that line
		loadGap        = 1.0     // metres from the thing
	)
	robot := s.World.Start.Point()
	view, err := newSight(s.World.Scene, thing)
	loads, _ := movables(s.World.Scene)
	screens := func(load geom.Body) bool {
		return load.Distance(thing) < loadGap && load.Pose.Point().Sub(thing).Dot(robot.Sub(thing)) > 0
	}
	if err != nil || !slices.ContainsFunc(loads, screens) {
		return nil
	}
	var candidates []outlook
	for i := range (2*steps + 1) * (2*steps + 1) {
		offset := geom.Point{X: float64(i%(2*steps+1) - steps), Y: float64(i/(2*steps+1) - steps)}.Scale(spacing)
		at := thing.Add(offset)
		tried := s.looksAt(thing) > 0 && geom.Distance(at, robot) < sameThing
		if tried || offset.Dot(robot.Sub(thing)) <= 0 || offset.Norm() < width || !view.canTurnAt(at) || !view.isOnSameSide(robot, at) {
			continue
		}
		across, v := geom.Left(offset).Scale(width/offset.Norm()), outlook{poses: []geom.Pose{geom.At(at, geom.Bearing(at, thing))}}
		for k := range targets {
			if view.sees(at, thing.Add(across.Scale((float64(k)+0.5)/targets-0.5))) {
				v.worth += 1 / offset.Norm()
			}
		}
		candidates = append(candidates, v)
	}
	return best(candidates)
}

// viewpoint returns the last pose that is to be driven.
func (h *held) viewpoint() int { return h.last() - h.beyond }

// hasLooked reports whether the plan only takes the robot to look, and has done so. That is before the controller
// would say that it has arrived.
func (h *held) hasLooked(robot geom.Pose) bool {
	const near = 0.1 // metres
	end := h.Poses[h.viewpoint()]
	there := geom.Distance(robot.Point(), end.Point()) < near && math.Abs(geom.Turn(robot.Yaw, end.Yaw)) <= facing
	return h.turnsTo != nil && (there || h.report.Reason == looking)
}
