package handover

import (
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

const (
	clearGap = 0.2  // metres from an object at which a costmap of 5 cm cells surely lets the robot move
	touchGap = 0.04 // metres within which a noisy detection may mean contact
	farOff   = 5    // metres between middles beyond which nothing pushable touches the robot
	blur     = 0.1  // metres outside a load's outline at which a return is still taken for it
)

// Loads are the objects that the robot is about to push, is pushing, or has not got clear of since.
// They outlive a plan, because the next one may begin with an object on the bumper. The zero value has none.
type Loads struct {
	seen    map[string]geom.Body // where the detector has them
	planned map[string]geom.Pose // where the plan has them, for a detector that lags or cannot see the bumper
}

// Expect adds the objects that a stretch of a plan has pushed by one of its poses, or will within some metres.
func (l *Loads) Expect(plan *route.Plan, stretch follow.Stretch, at int, within float64) {
	if l.planned == nil {
		l.planned = map[string]geom.Pose{}
	}
	at = max(stretch.First, min(at, stretch.Last))
	placed := map[string]bool{}
	for _, push := range plan.Segments {
		if push.Last < at {
			continue
		}
		if push.First >= stretch.Last || push.First > at && Length(plan.Poses[at:push.First+1]) > within {
			break
		}
		for _, track := range push.Objects {
			if !placed[track.ID] {
				placed[track.ID], l.planned[track.ID] = true, track.Poses[max(0, at-push.First)]
			}
		}
	}
}

// Observe takes the newest objects. One that may be pushed and touches the robot is a load, whoever put it there.
func (l *Loads) Observe(objects []floor.Object, robot geom.Body) {
	seen := map[string]geom.Body{}
	for _, object := range objects {
		_, expected := l.planned[object.ID]
		_, known := l.seen[object.ID]
		if !expected && !known && (object.Fixed || geom.Distance(object.Pose.Point(), robot.Pose.Point()) > farOff) {
			continue
		}
		outline, err := geom.NewOutline(object.Shape)
		if err != nil {
			continue
		}
		body := geom.Place(outline, object.Pose)
		if expected || known || !geom.Apart(robot, body, touchGap) {
			seen[object.ID] = body
		}
	}
	l.seen = seen
}

// Release forgets the loads that the robot is clear of. Call Expect again for those that it is still to push.
func (l *Loads) Release(robot geom.Body) {
	for id, body := range l.seen {
		if geom.Apart(robot, body, clearGap) {
			delete(l.seen, id)
		}
	}
	for id := range l.planned {
		if _, held := l.seen[id]; !held {
			delete(l.planned, id)
		}
	}
}

// Bodies returns everywhere that a load may be.
func (l *Loads) Bodies() (bodies []geom.Body) {
	for id, body := range l.seen {
		bodies = append(bodies, body)
		if pose, ok := l.planned[id]; ok {
			bodies = append(bodies, geom.Place(body.Outline, pose))
		}
	}
	return bodies
}

// Covers reports whether a scanner's return comes from one of the bodies.
func Covers(bodies []geom.Body, p geom.Point) bool {
	return slices.ContainsFunc(bodies, func(body geom.Body) bool { return body.Distance(p) < blur })
}
