package follow

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// LoadMargin is the metres outside a pushed object's outline within which any sensor's return is taken for it.
const LoadMargin = 0.08

const (
	sightLag   = 0.15  // seconds by which a tracked object trails the truth
	loadWake   = 0.1   // metres after a push for which its objects are still expected at the bumper
	faceMargin = 0.055 // LoadMargin for an object that is still at rest, and so is where it was seen
)

// showLoads returns the loads, and tells the caller what the robot may touch.
func (e *Executor) showLoads(in *Input, pose geom.Pose, out *Output) []geom.Body {
	loads, planned := e.loads(in, pose)
	out.Loads = slices.Concat(e.within(in, pose, e.clearGap()), loads, planned)
	if in.space != nil && len(loads) > 0 {
		in.space.Release(func(p geom.Point) bool { return Covers(loads, geom.Apply(in.spaceFrame, p)) })
	}
	return loads
}

// loads returns where the objects may be that the robot is about to push, pushes, or has just pushed. Where the planner
// tracks one, a return at the place that the plan has for it is something else's, so those places come apart.
func (e *Executor) loads(in *Input, pose geom.Pose) (bodies, onlyPlanned []geom.Body) {
	plan, step := &e.order.Plan, e.course[e.at].step
	ahead := max(e.settings.Handover, e.horizon()+clearing) + route.MaxStep
	for _, push := range plan.Segments {
		if e.toEnd[push.Last]-e.toEnd[step] > loadWake+route.MaxStep || e.toEnd[step]-e.toEnd[push.First] > ahead {
			continue
		}
		for _, track := range push.Objects {
			if step < push.First && e.isDisallowed(in, track.ID) {
				continue // whatever stands there now is an obstacle
			}
			seen, known := bodyOf(find(in.Objects, track.ID))
			if known && e.course[e.at].phase == Push && !swings(push) {
				// Where it was seen, it would hide a leg that it has just slid past.
				seen = seen.Shifted(geom.Heading(pose.Yaw).Scale(sightLag * max(0, e.command.Speed)))
			}
			if known {
				bodies = append(bodies, seen)
			}
			reached := max(0, min(step, push.Last)-push.First)
			if known && swings(push) {
				bodies = append(bodies, justSwept(seen.Outline, track.Poses[:reached+1])...)
				continue
			}
			planned := track.Poses[reached]
			if push.First <= step && step < push.Last {
				planned = geom.Compose(e.course[e.at].nearest(pose), geom.Relative(plan.Poses[step], planned))
			}
			if body := geom.Place(e.outlineOf(in, push, track), planned); known && e.order.ID != 0 {
				onlyPlanned = append(onlyPlanned, body)
			} else {
				bodies = append(bodies, body)
			}
		}
	}
	return bodies, onlyPlanned
}

// isDisallowed reports whether an object of the plan may no longer be pushed. The planner's list has all that its
// plans push, and what it lacks may have turned out to be something else.
func (e *Executor) isDisallowed(in *Input, id string) bool {
	if seen := find(in.Objects, id); seen != nil {
		return seen.Fixed
	}
	return in.Objects != nil && e.order.ID != 0
}

// intruders returns the returns before the known face of an object that the robot is about to touch. They are someone
// else's, however near to it. One return alone may be noise.
func (e *Executor) intruders(in *Input, loads []geom.Body) (points []geom.Point) {
	if len(loads) == 0 || e.course[e.at].phase == Push {
		return nil
	}
	push, found := e.nextPush(e.horizon())
	if !found {
		return nil
	}
	var faces []geom.Body
	for _, track := range push.Objects {
		face, known := bodyOf(find(in.Objects, track.ID))
		if !known {
			return nil
		}
		faces = append(faces, face)
	}
	before := func(p geom.Point) bool {
		const reach = 0.3 // metres; the plan may have the object that far from where it is seen
		gap := math.Inf(1)
		for _, face := range faces {
			gap = min(gap, face.Distance(p))
		}
		return gap > faceMargin && gap < reach
	}
	for i := 1; i < len(in.Scan); i++ {
		p, q := in.Scan[i-1], in.Scan[i]
		if geom.Distance(p, q) < LoadMargin && Covers(loads, q) && before(p) && before(q) {
			points = append(points, p, q)
		}
	}
	return points
}

// outlineOf returns that of a pushed object. All that a plan says of its size is how far its middle is from the
// bumper, and a square's corner is half as far again.
func (e *Executor) outlineOf(in *Input, push route.Segment, track route.Track) *geom.Outline {
	if seen, known := bodyOf(find(in.Objects, track.ID)); known {
		return seen.Outline
	}
	return geom.Disc(1.5 * max(0, geom.Place(e.footprint, e.order.Plan.Poses[push.First]).Distance(track.Poses[0].Point())))
}

// within returns the objects that may be pushed and are within a gap of the robot.
func (e *Executor) within(in *Input, pose geom.Pose, gap float64) (bodies []geom.Body) {
	const farOff = 3 // metres between middles beyond which nothing pushable is near
	robot := geom.Place(e.footprint, pose)
	for i := range in.Objects {
		if object := &in.Objects[i]; !object.Fixed && geom.Distance(object.Pose.Point(), pose.Point()) < farOff {
			if body, known := bodyOf(object); known && !geom.Apart(robot, body, gap) {
				bodies = append(bodies, body)
			}
		}
	}
	return bodies
}

// Covers reports whether a scanner's return comes from one of some loads.
func Covers(loads []geom.Body, p geom.Point) bool {
	return slices.ContainsFunc(loads, func(load geom.Body) bool { return load.Distance(p) < LoadMargin })
}
