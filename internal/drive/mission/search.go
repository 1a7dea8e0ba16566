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
	"pamo/internal/drive/track"
	"pamo/planner"
)

// Solver is [planner.Solve] within a time limit.
type Solver func(ctx context.Context, request planner.Request, limit time.Duration) (planner.Result, error)

// Search is the task of finding a plan in a world that is partly unknown. Nothing changes it once it is handed out.
type Search struct {
	World   perceive.Snapshot
	Via     []geom.Pose
	Options Options   // its budget is what the trip has left
	Blame   bool      // a failure will be told to the user
	Since   time.Time // a good look at an obstacle counts if it was no earlier; zero lets none be doubted

	maySwerve    bool         // the plan need not be the quickest
	mostLooks    int          // at one thing, for which it may lead to a viewpoint, where the robot is stopped
	mayTurn      bool         // it may only turn the robot
	mustEnd      bool         // it must end at the goal, even if it stops at a viewpoint first
	shortcutGain *float64     // the seconds that a shortcut must save, if one is sought
	turnedTo     []geom.Point // what the robot has already turned or gone to look at
}

// Result is how a search ended.
type Result struct {
	Plans   []route.Plan // the first is to be driven; mo adds the rest of its front
	Attempt int          // in which of the search's scenes they were found
	TurnsTo *geom.Point  // what the plan only takes the robot to look at, if it is not to be driven to the goal
	Beyond  int          // and how many of its poses lie beyond the viewpoint
	Failure *fault.Failure

	Shortcut *Shortcut
}

// attempt is one guess at the world.
type attempt struct {
	scene       floor.Scene
	provisional bool // it leaves out obstacles that the robot has not had a good look at
	heedsBases  bool // it keeps clear of the base that each lone post may have
	intoUnknown bool // it lets objects into unknown floor, once it is resolved
}

// resolved returns the attempt with the map that it plans on, which is dear to make.
func (a attempt) resolved() attempt {
	if a.intoUnknown {
		a.scene = withUnknownOpen(a.scene)
	}
	return a
}

// attempts returns ever more hopeful scenes:
//
//  1. all that the laser has seen is in the way, and so are the sides of found things that it can only guess;
//  2. the guesses are left out;
//  3. what push_unknown allows may be pushed;
//  4. objects may go into unknown floor, if the robot may;
//  5. what the robot has not had a good look at is left out, since it may go away or turn out to be pushable.
func (s *Search) attempts() []attempt {
	w := &s.World
	marks := withoutGuesses(w.Marks)
	seen := w.WithMarks(marks)
	attempts := []attempt{{scene: seen}}
	for _, status := range [...]track.Status{track.Unasked, track.Found} {
		cautious, differs := withFixed(w, status, attempts[0].scene)
		if differs {
			attempts = slices.Insert(attempts, 0, attempt{scene: cautious, heedsBases: status == track.Found})
		}
	}
	if mayPushIntoUnknown(&seen) {
		attempts = append(attempts, attempt{scene: seen, intoUnknown: true})
	}
	sure := inspected(marks, s.Since)
	if len(sure) < len(marks) {
		attempts = append(attempts, attempt{scene: w.WithMarks(sure), provisional: true})
	}
	return attempts
}

// Run returns the plan of the first attempt that has one. Where a detector could tell what is in the way, a plan that
// goes to look is also preferred to a long way round.
func (s *Search) Run(ctx context.Context, solver Solver) Result {
	attempts := s.attempts()
	last := len(attempts) - 1
	var failure *fault.Failure
	for i, tried := range attempts {
		q := question{scene: tried.resolved().scene, budget: s.Options.Budget, brief: i < last}
		q.explain = s.Blame && i == last && len(s.World.Marks) == 0
		var plans []route.Plan
		plans, failure = s.solve(ctx, solver, q)
		if failure == nil {
			sure := s.orSwerve(ctx, solver, Result{Plans: plans, Attempt: i}, q.scene)
			return s.withShortcut(ctx, solver, s.orFace(ctx, solver, s.orLook(ctx, solver, sure, attempts)))
		}
		if ctx.Err() != nil || failure.Kind == fault.Invalid {
			return Result{Failure: failure}
		}
	}
	if s.Blame {
		failure = s.explain(ctx, solver, failure)
	}
	if s.World.Watched {
		return s.orTurnToLook(ctx, solver, failure)
	}
	return s.orGoToLook(ctx, solver, failure)
}

// question is one call of the solver.
type question struct {
	scene   floor.Scene
	budget  float64
	explain bool
	brief   bool // an easier question follows if this one fails, or it only serves to explain a failure
}

// solveLeg returns at least one plan, or a failure.
func (s *Search) solveLeg(ctx context.Context, solver Solver, q question) ([]route.Plan, *fault.Failure) {
	o, scene := &s.Options, floor.WithSeen(q.scene, s.World.Seen)
	request := planner.Request{
		Floor: &scene, Algorithm: o.Algorithm, Hybrid: o.Hybrid, MemoryLimit: o.MemoryLimit, Explain: o.Explain && q.explain,
	}
	if slices.ContainsFunc(q.scene.Objects, func(o floor.Object) bool { return o.Hinge != nil && !o.Fixed }) {
		request.Algorithm, request.Hybrid.PaperPreset = planner.Hybrid, false // no other can swing a door
	}
	if !math.IsInf(q.budget, 1) {
		request.MaxPush = &q.budget
	}
	limit := o.TimeLimit
	if q.brief {
		// Among clutter, a search that has no answer uses all its time, and the robot would wait for several in a row.
		limit = min(limit, max(time.Second, limit/5))
	}
	result, err := solver(ctx, request, limit)
	if err != nil {
		return nil, fault.Of(err)
	}
	return result.Plans, fault.OfResult(result)
}

// found is a plan, and the scene that it was made for.
type found struct {
	attempt
	plan       route.Plan
	turnsTo    *geom.Point
	beyond     int
	pushesTall bool
}

// found returns the plan of a result that has one.
func (s *Search) found(r Result) found {
	attempts := s.attempts()
	f := found{attempt: attempts[min(r.Attempt, len(attempts)-1)].resolved(), plan: r.Plans[0], turnsTo: r.TurnsTo, beyond: r.Beyond}
	f.pushesTall = slices.ContainsFunc(s.World.Tracked, func(o track.Object) bool { return o.Tall && pushes(&f.plan, o.ID) })
	return f
}

func withoutGuesses(marks []perceive.Mark) []perceive.Mark {
	return slices.DeleteFunc(slices.Clone(marks), func(m perceive.Mark) bool { return m.Guessed })
}

func inspected(marks []perceive.Mark, since time.Time) []perceive.Mark {
	return slices.DeleteFunc(slices.Clone(marks), func(m perceive.Mark) bool { return m.Inspected.Before(since) })
}

// withFixed returns a scene that has the objects of one status as fixed ones, and whether there are any.
func withFixed(w *perceive.Snapshot, status track.Status, scene floor.Scene) (_ floor.Scene, differs bool) {
	var fixed []floor.Object
	ids := map[string]bool{}
	for _, object := range w.Tracked {
		toBeMoved := slices.ContainsFunc(w.Objects, func(o floor.Object) bool { return o.ID == object.ID && o.To != nil })
		if object.Status == status && !toBeMoved {
			object.Fixed = true
			ids[object.ID] = true
			fixed = append(fixed, object.Object)
		}
	}
	others := slices.DeleteFunc(slices.Clone(scene.Objects), func(o floor.Object) bool { return ids[o.ID] })
	scene.Objects = append(others, fixed...)
	return scene, len(fixed) > 0
}
