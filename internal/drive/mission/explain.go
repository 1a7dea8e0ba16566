package mission

import (
	"context"
	"fmt"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/repair"
	"pamo/internal/drive/track"
)

// explain says what the user could change, by asking easier questions.
func (s *Search) explain(ctx context.Context, solver Solver, cause *fault.Failure) *fault.Failure {
	w := &s.World
	if len(w.Marks) > 0 {
		bare := attempt{scene: w.Scene, intoUnknown: mayPushIntoUnknown(&w.Scene)}.resolved().scene
		free, failure := s.solve(ctx, solver, question{scene: bare, budget: s.Options.Budget, explain: true, brief: true})
		if failure == nil {
			return s.blame(ctx, solver, free[0], cause)
		}
		cause = failure
	}
	for _, object := range w.Tracked {
		switch {
		case object.Straddled && slices.Contains(cause.Blockers, object.ID):
			return cause.Reworded("%v, which is not pushed, since the robot would drive in between its legs", cause)
		case object.Status != track.Stuck:
		case object.Hinge != nil:
			return cause.Reworded("%v; the door %q did not open when it was pushed: it is latched, opens towards the robot, or is held", cause, object.ID)
		default:
			return cause.Reworded("%v; %q did not move when it was pushed: it is heavier than the robot can push, or held fast", cause, object.ID)
		}
	}
	return cause
}

// blame names what the map lacks and is in the way, given the plan that there would be without all of that.
func (s *Search) blame(ctx context.Context, solver Solver, free route.Plan, cause *fault.Failure) *fault.Failure {
	w := &s.World
	if cause.Kind == fault.GoalOccupied {
		cause = fault.New(fault.Obstructed, "the goal cannot be reached for now")
	}
	pushed, _ := s.worthApproving(ctx, solver)
	if pushed != nil {
		at := pushed.Poses[0].Point()
		asking := cause.Reworded("%v: %q at (%.2f, %.2f) is in the way; if it may be pushed, click it with Publish Point in RViz", cause, pushed.ID, at.X, at.Y)
		asking.Click, asking.At = pushed.ID, &at
		return asking
	}
	way, err := repair.New(free, w.Scene)
	if err != nil {
		return cause
	}
	scene := w.WithMarks(w.Marks)
	_, flaw := way.Repair(scene, 0)
	if flaw == nil {
		return cause
	}
	blocked := cause.Reworded("%v: %s", cause, describe(flaw, &scene))
	blocked.At = markAt(flaw, &scene)
	return blocked
}

// worthApproving returns the push of a thing that is only found, if that would open the way, and the trip's seconds then.
func (s *Search) worthApproving(ctx context.Context, solver Solver) (_ *route.Track, duration float64) {
	hopeful, found := withFound(&s.World, inspected(s.World.Marks, s.Since))
	if len(found) == 0 {
		return nil, 0
	}
	plans, failure := s.solve(ctx, solver, question{scene: hopeful, budget: s.Options.Budget, brief: true})
	if failure != nil {
		return nil, 0
	}
	for _, push := range plans[0].Segments {
		for i, pushed := range push.Objects {
			if found[pushed.ID] {
				return &push.Objects[i], plans[0].Duration
			}
		}
	}
	return nil, 0
}

// describe words a plan's fault for the user, to whom the name of a mark would mean nothing.
func describe(flaw *repair.Fault, scene *floor.Scene) string {
	at := markAt(flaw, scene)
	if at == nil {
		return flaw.Why
	}
	return fmt.Sprintf("something that the map lacks is in the way at (%.1f, %.1f)", at.X, at.Y)
}

// markAt returns the place of what a plan's fault blames, if that is a mark.
func markAt(flaw *repair.Fault, scene *floor.Scene) *geom.Point {
	i := slices.IndexFunc(scene.Objects, func(o floor.Object) bool { return o.ID == flaw.Object })
	if i < 0 || !perceive.IsMark(flaw.Object) {
		return nil
	}
	at := scene.Objects[i].Pose.Point()
	return &at
}

// withFound returns a scene in which the things that are only found may be pushed, and stand for their marks.
func withFound(w *perceive.Snapshot, marks []perceive.Mark) (floor.Scene, map[string]bool) {
	const blur = 0.1 // metres
	hopeful, found := *w, map[string]bool{}
	hopeful.Objects = slices.Clip(w.Objects)
	for _, object := range w.Tracked {
		body, err := geom.NewBody(object.Shape, object.Pose)
		if object.Status != track.Found || err != nil {
			continue
		}
		object.Fixed = false
		found[object.ID] = true
		hopeful.Objects = append(hopeful.Objects, object.Object)
		marks = slices.DeleteFunc(marks, func(m perceive.Mark) bool { return m.Berth || body.Distance(m.Point) < blur })
	}
	return hopeful.WithMarks(marks), found
}
