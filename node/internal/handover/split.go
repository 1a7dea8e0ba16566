// Package handover decides what of a plan is left to a controller that avoids contact, such as Nav2's,
// and which objects the robot is meant to touch. It knows nothing of ROS.
package handover

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

// Part is a stretch of a plan that one controller drives.
type Part struct {
	follow.Stretch
	Ours bool // it touches an object, or comes too near one for a controller that avoids contact
}

// Split cuts a plan into parts that alternate between the controllers. Ours are the pushes, with runUp metres
// before and after, and whatever squeezes past a load. The other controller gets no part shorter than runUp,
// unless that is the whole plan.
func Split(plan route.Plan, footprint *geom.Outline, loads []geom.Body, runUp float64) []Part {
	last := len(plan.Poses) - 1
	ours := follow.PushStretches(plan, runUp)
	ours = append(ours, squeezes(plan, footprint, loads, 0, runUp)...)
	for _, segment := range plan.Segments {
		ours = append(ours, squeezes(plan, footprint, leftBy(segment, plan.Poses[segment.First], footprint), segment.Last, runUp)...)
	}
	if len(ours) == 0 {
		return []Part{{Stretch: follow.Stretch{Last: last}}}
	}
	slices.SortFunc(ours, func(a, b follow.Stretch) int { return a.First - b.First })

	var parts []Part
	reached := 0
	reach := func(to int, mine bool) {
		if mine = mine || Length(plan.Poses[reached:to+1]) < runUp; len(parts) > 0 && parts[len(parts)-1].Ours == mine {
			parts[len(parts)-1].Last = to
		} else {
			parts = append(parts, Part{follow.Stretch{First: reached, Last: to}, mine})
		}
		reached = to
	}
	for _, stretch := range ours {
		reach(max(reached, stretch.First), false)
		reach(max(reached, stretch.Last), true)
	}
	reach(last, false)
	return parts
}

// leftBy returns where a push leaves its objects. A plan has no shapes, so each is a disc that would hold a square
// whose side touches the bumper.
func leftBy(push route.Segment, robot geom.Pose, footprint *geom.Outline) (bodies []geom.Body) {
	radius := math.Inf(1)
	for _, track := range push.Objects {
		radius = min(radius, math.Sqrt2*max(geom.MinSize, geom.Place(footprint, robot).Distance(track.Poses[0].Point())))
	}
	for _, track := range push.Objects {
		bodies = append(bodies, geom.Place(geom.Disc(radius), track.Poses[len(track.Poses)-1]))
	}
	return bodies
}

// squeezes returns the stretches, from one pose on, in which the robot is not clear of some bodies.
// Each has a run-up, and lasts until the robot drives forward again.
func squeezes(plan route.Plan, footprint *geom.Outline, bodies []geom.Body, from int, runUp float64) (found []follow.Stretch) {
	if len(bodies) == 0 {
		return nil
	}
	poses := plan.Poses
	near := func(i int) bool {
		robot := geom.Place(footprint, poses[i])
		return slices.ContainsFunc(bodies, func(body geom.Body) bool { return !geom.Apart(robot, body, clearGap) })
	}
	for i := from; i < len(poses); i++ {
		if !near(i) {
			continue
		}
		first := i
		for run := 0.0; first > from && run < runUp; first-- {
			run += geom.Distance(poses[first-1].Point(), poses[first].Point())
		}
		for i+1 < len(poses) && (near(i) || geom.Advance(poses[i], poses[i+1]) <= 0) {
			i++
		}
		found = append(found, follow.Stretch{First: first, Last: i})
	}
	return found
}

// Entry returns the pose at which to join one of our parts, from where the other controller has left the robot.
// That may be beside the part's first pose, which would take two right-angle turns to reach, so it aims further on,
// but within the first half of the run-up.
func Entry(poses []geom.Pose, part follow.Stretch, robot geom.Pose, runUp float64) int {
	const ahead = 0.2 // metres
	entry := part.First
	for run := 0.0; entry < part.Last && geom.Relative(poses[entry], robot).X > -ahead; entry++ {
		step := geom.Advance(poses[entry], poses[entry+1])
		if run += step; step <= 0 || run > runUp/2 {
			break
		}
	}
	return entry
}

// Length returns the metres along some poses.
func Length(poses []geom.Pose) (metres float64) {
	for i := 1; i < len(poses); i++ {
		metres += geom.Distance(poses[i-1].Point(), poses[i].Point())
	}
	return metres
}

// Locate returns the last pose that a robot has come abreast of, given one that it had reached before.
// It looks only a little way ahead, since a path may cross itself.
func Locate(poses []geom.Pose, reached int, robot geom.Point) int {
	const horizon = 1.5 // metres
	least, run := geom.Distance(poses[reached].Point(), robot), 0.0
	for i := reached + 1; i < len(poses) && run < horizon; i++ {
		run += geom.Distance(poses[i-1].Point(), poses[i].Point())
		if distance := geom.Distance(poses[i].Point(), robot); distance < least {
			reached, least = i, distance
		}
	}
	return reached
}
