package mission

import (
	"context"
	"errors"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// Problem is one question for the planner.
type Problem struct {
	Scene   floor.Scene
	Budget  float64 // metres of pushing; infinite if unlimited
	Explain bool    // a failure will be told to the user
	brief   bool    // an easier question follows if this one fails, or it only serves to explain a failure
}

// TimeLimit returns how long the search may take, given the user's limit. Among clutter, a search that has no answer
// uses all its time, and the robot would wait for several of those in a row.
func (p *Problem) TimeLimit(limit time.Duration) time.Duration {
	if p.brief {
		return min(limit, max(time.Second, limit/5))
	}
	return limit
}

// Solver plans. Its error says why there is no plan.
type Solver func(ctx context.Context, p Problem) (route.Plan, error)

// Search is the task of finding a plan in a world that is partly unknown.
type Search struct {
	World   perceive.Snapshot
	Budget  float64
	Explain bool
	Since   time.Time // a good look at an obstacle counts if it was no earlier; zero lets none be doubted

	mayTurn  bool         // the plan need not lead to the goal
	turnedTo []geom.Point // what the robot has already turned to look at
}

// Found is a plan, and the scene that it was made for.
type Found struct {
	Plan        route.Plan
	Scene       floor.Scene
	provisional bool
	turnsTo     *geom.Point // what the plan only turns to face, if it does not lead to the goal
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
		final := i+1 == len(scenes)
		found.Plan, err = solve(ctx, Problem{Scene: found.Scene, Budget: s.Budget, Explain: s.Explain && final && len(w.Marks) == 0, brief: !final})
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
	if found, turns := s.turnToLook(ctx, solve, err); turns {
		return found, nil
	}
	return Found{}, err
}

func inspected(marks []perceive.Mark, since time.Time) []perceive.Mark {
	return slices.DeleteFunc(slices.Clone(marks), func(m perceive.Mark) bool { return m.Inspected.Before(since) })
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
