package follow

import (
	"math"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

const (
	// edgeSpeed is the most m/s at which a door's free edge is moved. Someone may stand behind it.
	edgeSpeed = 0.4

	// A scan is older than the robot's pose, so it shows a leaf up to so many radians short of where that has got to.
	swingLag, swingLagStep = 0.2, 0.07
)

// swings reports whether a push is that of a door. Its hinge guides the leaf, so that it can neither slip nor be steered.
func swings(push route.Segment) bool {
	if !push.IsPush() {
		return false
	}
	_, hinged := route.PivotOf(push.Objects[0])
	return hinged
}

// swingLimits returns the robot's greatest speed on each step of a push, or nil if that is no door's.
func swingLimits(plan *route.Plan, push route.Segment) (speeds []float64) {
	if !swings(push) {
		return nil
	}
	leaf := push.Objects[0].Poses
	for k := range push.Last - push.First {
		driven := geom.Distance(plan.Poses[push.First+k].Point(), plan.Poses[push.First+k+1].Point())
		edge := 2 * geom.Distance(leaf[k].Point(), leaf[k+1].Point())
		speeds = append(speeds, max(leastSpeed, edgeSpeed*driven/max(edge, 1e-9)))
	}
	return speeds
}

// justSwept returns a leaf at one pose of its track, and at some that it has just passed.
func justSwept(outline *geom.Outline, track []geom.Pose) (bodies []geom.Body) {
	now := track[len(track)-1]
	for i, next := len(track)-1, 0.0; i >= 0 && next <= swingLag; i-- {
		if math.Abs(geom.Turn(track[i].Yaw, now.Yaw)) >= next {
			bodies, next = append(bodies, geom.Place(outline, track[i])), next+swingLagStep
		}
	}
	return bodies
}
