// Package repair keeps a plan true to a world that is known better and better, so that few changes need a search.
//
// It asks whether the plan still works, not whether the world has changed. A push is tied to its object and moves with
// it, and the path bends away from what has come too near. Poses move, but none is added or removed.
package repair

import (
	"fmt"
	"reflect"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

// Fault is why a plan does not work, and cannot be made to.
type Fault struct {
	Pose   int    // the first that is affected
	Object string // what is to blame, if an object is
	Why    string
	Sure   bool // noise cannot have caused it
	Global bool // no other plan would mend it
}

// earlier returns the fault that the robot meets first. Either may be nil.
func earlier(a, b *Fault) *Fault {
	if a == nil || b != nil && b.Pose < a.Pose {
		return b
	}
	return a
}

// Route is a plan and what it relies on. It shares memory with its copies, but never changes what it shares.
type Route struct {
	route.Plan
	Metres []float64 // driven by each pose

	robot        floor.Robot
	allowUnknown bool
	shapes       map[string]geom.Shape // of the pushed objects, as the plan takes them to be
	planned      []gaps                // at each pose, in the world that the plan was made for
	settled      int                   // the last pose of the last push whose outcome has been taken in
}

// New takes a plan, and the scene that it was made for.
func New(plan route.Plan, scene floor.Scene) (Route, error) {
	r := Route{Plan: plan, robot: scene.Robot, allowUnknown: scene.AllowUnknown, shapes: map[string]geom.Shape{}}
	r.measure()
	w, err := newWorld(scene, &r, 0)
	if err != nil {
		return Route{}, err
	}
	for id, thing := range w.pushed {
		r.shapes[id] = scene.Objects[thing].Shape
	}
	r.planned = make([]gaps, len(plan.Poses))
	for i, pose := range plan.Poses {
		r.planned[i] = w.gapsAt(&r, i, pose)
	}
	return r, nil
}

func (r *Route) measure() {
	r.Metres = make([]float64, len(r.Poses))
	for i := 1; i < len(r.Poses); i++ {
		r.Metres[i] = r.Metres[i-1] + geom.Distance(r.Poses[i-1].Point(), r.Poses[i].Point())
	}
}

// Repair fits the plan, beyond the pose that the robot has passed last, to a scene whose start is the robot.
// It returns the farthest that a pose has moved, and the first fault that is left.
func (r *Route) Repair(scene floor.Scene, at int) (moved float64, _ *Fault) {
	w, fault := r.survey(scene, at)
	if fault != nil {
		return 0, fault
	}
	before := r.Poses
	r.leavePush(w)
	fault = r.anchorPushes(w)
	until := len(r.Poses) - 1
	if fault != nil {
		until = fault.Pose
	}
	fault = earlier(fault, r.keepClear(w, until))
	if &before[0] != &r.Poses[0] {
		route.Measure(&r.Plan, r.robot)
		for i := range before {
			moved = max(moved, geom.Distance(before[i].Point(), r.Poses[i].Point()), floor.Slack)
		}
	}
	return moved, fault
}

// Check is Repair for a plan that must be driven as it is: it moves no pose, and returns the first fault.
func (r *Route) Check(scene floor.Scene, at int) *Fault {
	w, fault := r.survey(scene, at)
	if fault != nil {
		return fault
	}
	anchored := *r
	fault = anchored.anchorPushes(w)
	now := w.gapsAt(r, at, scene.Start)
	for i := at + 1; i <= r.foreseeable(at); i++ {
		measured := w.gapsAt(r, i, r.Poses[i])
		tight := r.check(w, &now, i, &measured, 0)
		if tight != nil {
			return earlier(fault, tight)
		}
	}
	return fault
}

func (r *Route) survey(scene floor.Scene, at int) (*world, *Fault) {
	if !reflect.DeepEqual(&scene.Robot, &r.robot) || scene.AllowUnknown != r.allowUnknown {
		return nil, &Fault{Pose: at, Why: "the robot's settings have changed", Sure: true}
	}
	w, err := newWorld(scene, r, at)
	if err != nil {
		return nil, &Fault{Pose: at, Why: err.Error(), Sure: true}
	}
	return w, nil
}

// foreseeable returns the last pose that can be judged. What follows a push that is under way depends on how that ends.
func (r *Route) foreseeable(at int) int {
	for _, push := range r.Segments {
		if push.IsPush() && push.First <= at && at < push.Last {
			return push.Last
		}
	}
	return len(r.Poses) - 1
}

// displace moves each pose by an offset, and turns it with the path. It reports whether the result can be driven,
// and changes nothing if not.
func (r *Route) displace(offsets []geom.Point) bool {
	const still, sharpest = 1e-6, 0.6 // metres and radians
	poses, last := slices.Clone(r.Poses), len(r.Poses)-1
	for i, offset := range offsets {
		poses[i] = geom.At(poses[i].Point().Add(offset), poses[i].Yaw)
	}
	// The poses from first to i share a place. They turn evenly from how the step to it has turned to how the next has.
	first, arriving := 0, 0.0
	for i := range poses {
		leaving := 0.0
		if i < last {
			was, is := r.Poses[i+1].Point().Sub(r.Poses[i].Point()), poses[i+1].Point().Sub(poses[i].Point())
			if was.Norm() < still {
				continue
			}
			if leaving = geom.Bearing(geom.Point{}, geom.Point{X: was.Dot(is), Y: was.Cross(is)}); leaving > sharpest || leaving < -sharpest {
				return false
			}
		}
		for k := first; k <= i; k++ {
			share := 0.5
			if first < i {
				share = float64(k-first) / float64(i-first)
			}
			poses[k].Yaw = geom.Wrap(poses[k].Yaw + arriving + share*(leaving-arriving))
		}
		first, arriving = i+1, leaving
	}
	plan := r.Plan
	if plan.Poses = poses; follow.Check(&plan, r.robot) != nil {
		return false
	}
	r.Plan, r.Optimal = plan, false
	r.measure()
	return true
}

func faultOf(pose int, id, what string, sure bool) *Fault {
	return &Fault{Pose: pose, Object: id, Why: fmt.Sprintf("%q %s", id, what), Sure: sure}
}

// fade falls smoothly from 1 to 0 as a share goes from 0 to 1.
func fade(share float64) float64 {
	share = max(0, min(share, 1))
	return 1 - share*share*(3-2*share)
}
