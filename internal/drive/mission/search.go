package mission

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/repair"
	"pamo/internal/drive/track"
)

// Problem is one question for the planner.
type Problem struct {
	Scene   floor.Scene
	Budget  float64 // metres of pushing; infinite if unlimited
	Explain bool    // a failure will be told to the user
}

// Solver plans. Its error says why there is no plan.
type Solver func(ctx context.Context, p Problem) (route.Plan, error)

// Search is the task of finding a plan in a world that is partly unknown.
type Search struct {
	World   perceive.Snapshot
	Budget  float64
	Explain bool
	Since   time.Time // a good look at an obstacle counts if it was no earlier; zero lets none be doubted
}

// Found is a plan, and the scene that it was made for.
type Found struct {
	Plan        route.Plan
	Scene       floor.Scene
	provisional bool
}

// Unapproved is the failure of a search that would succeed if a thing could be pushed.
type Unapproved struct {
	ID    string
	At    geom.Point
	cause error
}

func (u *Unapproved) Error() string {
	return fmt.Sprintf("%v: %q at (%.2f, %.2f) is in the way; if it may be pushed, click it with Publish Point in RViz", u.cause, u.ID, u.At.X, u.At.Y)
}

func (u *Unapproved) Unwrap() error { return u.cause }

// ToClick returns the id of the thing that a failure asks the user to approve, if it does.
func ToClick(err error) string {
	if asked := (*Unapproved)(nil); errors.As(err, &asked) {
		return asked.ID
	}
	return ""
}

// Run tries ever more hopeful scenes, and returns the first plan:
//
//  1. all that the laser has seen is in the way, and so are the sides of found things that it can only guess;
//  2. the guesses are left out;
//  3. what push_unknown allows may be pushed;
//  4. what the robot has not had a good look at is left out, since it may go away or turn out to be pushable.
//
// Where a detector could tell, the last is also preferred to a long way round.
func (s *Search) Run(ctx context.Context, solve Solver) (Found, error) {
	w := &s.World
	scenes := []Found{{Scene: w.WithMarks(w.Marks)}}
	for _, status := range [...]track.Status{track.Unasked, track.Found} {
		if cautious, differs := withFixed(w, status, scenes[0].Scene); differs {
			scenes = slices.Insert(scenes, 0, Found{Scene: cautious})
		}
	}
	if sure := inspected(w.Marks, s.Since); len(sure) < len(w.Marks) {
		scenes = append(scenes, Found{Scene: w.WithMarks(sure), provisional: true})
	}
	var err error
	for i, found := range scenes {
		found.Plan, err = solve(ctx, Problem{found.Scene, s.Budget, s.Explain && i+1 == len(scenes) && len(w.Marks) == 0})
		if err == nil && len(found.Plan.Poses) == 0 {
			err = errors.New("the search gave an empty plan")
		}
		if last := scenes[len(scenes)-1]; err == nil && w.Watched && last.provisional && !found.provisional {
			return s.orLook(ctx, solve, found, last), nil
		}
		if err == nil {
			return found, nil
		}
		if ctx.Err() != nil || errors.Is(err, floor.ErrInvalid) {
			return Found{}, err
		}
	}
	if s.Explain {
		err = s.explain(ctx, solve, err)
	}
	return Found{}, err
}

// orLook returns a plan that goes to look at what is in the way, if a detector may name that and the sure plan is a
// long way round. It allows for a push of each thing that it leads through.
func (s *Search) orLook(ctx context.Context, solve Solver, sure, look Found) Found {
	const pushTime = 10 // seconds
	var err error
	if look.Plan, err = solve(ctx, Problem{Scene: look.Scene, Budget: s.Budget}); err != nil || s.Budget == 0 {
		return sure
	}
	footprint, _ := floor.CheckRobot(s.World.Robot) // the search has accepted it
	seconds, blocked := look.Plan.Duration, false
	for _, pose := range look.Plan.Poses {
		was := blocked
		blocked = slices.ContainsFunc(s.World.Marks, func(m perceive.Mark) bool { return geom.Distance(m.Point, pose.Point()) < footprint.Reach })
		if blocked && !was {
			seconds += pushTime
		}
	}
	if len(look.Plan.Poses) == 0 || seconds >= sure.Plan.Duration {
		return sure
	}
	return look
}

func inspected(marks []perceive.Mark, since time.Time) []perceive.Mark {
	return slices.DeleteFunc(slices.Clone(marks), func(m perceive.Mark) bool { return m.Inspected.Before(since) })
}

// explain says what the user could change, by asking easier questions.
func (s *Search) explain(ctx context.Context, solve Solver, cause error) error {
	w := &s.World
	if len(w.Marks) > 0 {
		free, err := solve(ctx, Problem{w.Scene, s.Budget, true})
		if err == nil {
			return s.blame(ctx, solve, free, cause)
		}
		cause = err
	}
	for _, object := range w.Tracked {
		if object.Status == track.Stuck {
			return fmt.Errorf("%w; %q did not move when it was pushed: it is heavier than the robot can push, or held fast", cause, object.ID)
		}
	}
	return cause
}

// blame names what the map lacks and is in the way, given the plan that there would be without all of that.
func (s *Search) blame(ctx context.Context, solve Solver, free route.Plan, cause error) error {
	w := &s.World
	if errors.Is(cause, floor.ErrGoalOccupied) {
		cause = ErrObstructed // which may pass, unlike a goal in a wall
	}
	if hopeful, found := withFound(w, inspected(w.Marks, s.Since)); len(found) > 0 {
		plan, _ := solve(ctx, Problem{Scene: hopeful, Budget: s.Budget})
		for _, push := range plan.Segments {
			for _, pushed := range push.Objects {
				if found[pushed.ID] {
					return &Unapproved{pushed.ID, pushed.Poses[0].Point(), cause}
				}
			}
		}
	}
	if r, err := repair.New(free, w.Scene); err == nil {
		scene := w.WithMarks(w.Marks)
		if _, fault := r.Repair(scene, 0); fault != nil {
			return fmt.Errorf("%w: %s", cause, describe(fault, &scene))
		}
	}
	return cause
}

// describe words a fault for the user, to whom the name of a mark would mean nothing.
func describe(fault *repair.Fault, scene *floor.Scene) string {
	i := slices.IndexFunc(scene.Objects, func(o floor.Object) bool { return o.ID == fault.Object })
	if i < 0 || !perceive.IsMark(fault.Object) {
		return fault.Why
	}
	return fmt.Sprintf("something that the map lacks is in the way at (%.1f, %.1f)", scene.Objects[i].Pose.X, scene.Objects[i].Pose.Y)
}

// withFixed returns a scene that has the objects of one status as fixed ones, and whether there are any.
func withFixed(w *perceive.Snapshot, status track.Status, scene floor.Scene) (_ floor.Scene, differs bool) {
	var fixed []floor.Object
	ids := map[string]bool{}
	for _, object := range w.Tracked {
		if object.Status == status {
			object.Fixed, ids[object.ID] = true, true
			fixed = append(fixed, object.Object)
		}
	}
	scene.Objects = append(slices.DeleteFunc(slices.Clone(scene.Objects), func(o floor.Object) bool { return ids[o.ID] }), fixed...)
	return scene, len(fixed) > 0
}

// withFound returns a scene in which the things that are only found may be pushed, and stand for their marks.
func withFound(w *perceive.Snapshot, marks []perceive.Mark) (floor.Scene, map[string]bool) {
	const blur = 0.1 // metres
	hopeful, found := *w, map[string]bool{}
	hopeful.Objects = slices.Clip(w.Objects)
	for _, object := range w.Tracked {
		if body, err := geom.NewBody(object.Shape, object.Pose); object.Status == track.Found && err == nil {
			object.Fixed, found[object.ID] = false, true
			hopeful.Objects = append(hopeful.Objects, object.Object)
			marks = slices.DeleteFunc(marks, func(m perceive.Mark) bool { return body.Distance(m.Point) < blur })
		}
	}
	return hopeful.WithMarks(marks), found
}
