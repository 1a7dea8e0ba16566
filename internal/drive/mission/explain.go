package mission

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/repair"
	"pamo/internal/drive/track"
)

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

// unmapped is the failure of a search that would succeed but for an obstacle that the map lacks.
type unmapped struct {
	error
	at geom.Point
}

func (u *unmapped) Unwrap() error { return u.error }

// blamed returns the place of what a failure says is in the way, if it does.
func blamed(err error) (_ geom.Point, found bool) {
	if thing := (*Unapproved)(nil); errors.As(err, &thing) {
		return thing.At, true
	}
	if obstacle := (*unmapped)(nil); errors.As(err, &obstacle) {
		return obstacle.at, true
	}
	return geom.Point{}, false
}

// explain says what the user could change, by asking easier questions.
func (s *Search) explain(ctx context.Context, solve Solver, cause error) error {
	w := &s.World
	if len(w.Marks) > 0 {
		free, err := solve(ctx, Problem{Scene: w.Scene, Budget: s.Budget, Explain: true, brief: true})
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
		plan, _ := solve(ctx, Problem{Scene: hopeful, Budget: s.Budget, brief: true})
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
			cause = fmt.Errorf("%w: %s", cause, describe(fault, &scene))
			if at, isMark := markAt(fault, &scene); isMark {
				return &unmapped{cause, at}
			}
		}
	}
	return cause
}

// describe words a fault for the user, to whom the name of a mark would mean nothing.
func describe(fault *repair.Fault, scene *floor.Scene) string {
	if at, isMark := markAt(fault, scene); isMark {
		return fmt.Sprintf("something that the map lacks is in the way at (%.1f, %.1f)", at.X, at.Y)
	}
	return fault.Why
}

// markAt returns the place of what a fault blames, if that is a mark.
func markAt(fault *repair.Fault, scene *floor.Scene) (_ geom.Point, isMark bool) {
	i := slices.IndexFunc(scene.Objects, func(o floor.Object) bool { return o.ID == fault.Object })
	if i < 0 || !perceive.IsMark(fault.Object) {
		return geom.Point{}, false
	}
	return scene.Objects[i].Pose.Point(), true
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
