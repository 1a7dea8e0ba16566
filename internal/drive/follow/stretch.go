package follow

import (
	"errors"
	"fmt"
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

const (
	longestStep = 2      // metres between neighbouring poses; our own plans keep to route.MaxStep
	longestPlan = 20_000 // metres
)

// Stretch is the part of a plan from one pose to a later one.
type Stretch struct {
	First, Last int
}

// PushStretches returns the parts of a plan that a controller which avoids contact cannot drive: each push, with
// runUp metres before it to line up in and as many after it to get clear. Parts nearer than that to each other,
// or to an end of the plan, are joined.
func PushStretches(plan route.Plan, runUp float64) []Stretch {
	var stretches []Stretch
	toEnd := distancesToEnd(plan.Poses)
	for _, segment := range plan.Segments {
		if !segment.IsPush() {
			continue
		}
		s := Stretch{segment.First, segment.Last}
		for s.First > 0 && (toEnd[s.First]-toEnd[segment.First] < runUp || toEnd[0]-toEnd[s.First] < runUp) {
			s.First--
		}
		for s.Last+1 < len(plan.Poses) && (toEnd[segment.Last]-toEnd[s.Last] < runUp || toEnd[s.Last] < runUp ||
			geom.Advance(plan.Poses[s.Last], plan.Poses[s.Last+1]) <= 0) {
			s.Last++
		}
		if n := len(stretches); n > 0 && toEnd[stretches[n-1].Last]-toEnd[s.First] <= runUp {
			stretches[n-1].Last = s.Last
		} else {
			stretches = append(stretches, s)
		}
	}
	return stretches
}

func distancesToEnd(poses []geom.Pose) []float64 {
	toEnd := make([]float64, len(poses))
	for i := len(poses) - 2; i >= 0; i-- {
		toEnd[i] = toEnd[i+1] + geom.Distance(poses[i].Point(), poses[i+1].Point())
	}
	return toEnd
}

// checkPlan returns why a robot cannot drive a stretch of a plan, which may have come from anywhere.
func checkPlan(plan *route.Plan, stretch Stretch, robot floor.Robot) error {
	if stretch.First < 0 || stretch.First > stretch.Last || stretch.Last >= len(plan.Poses) {
		return fmt.Errorf("it has %d poses, and so none from %d to %d", len(plan.Poses), stretch.First, stretch.Last)
	}
	if err := checkSegments(plan); err != nil {
		return err
	}
	if !finite(plan.Poses) {
		return errors.New("a pose is not finite")
	}
	total := 0.0
	for i := stretch.First; i < stretch.Last; i++ {
		from, to := plan.Poses[i], plan.Poses[i+1]
		step := geom.Relative(geom.At(from.Point(), geom.Between(from, to, 0.5).Yaw), to).Point()
		switch total += step.Norm(); {
		case step.Norm() > longestStep:
			return fmt.Errorf("pose %d is %.1f m from the next", i, step.Norm())
		case math.Abs(step.Y) > 0.005+0.3*math.Abs(step.X):
			return fmt.Errorf("pose %d does not face the way to the next", i)
		case step.X < -1e-6 && -step.X > spinRadius*math.Abs(geom.Turn(from.Yaw, to.Yaw)) && robot.ReverseSpeed == 0:
			return fmt.Errorf("it reverses at pose %d, and the robot may not", i)
		case total > longestPlan:
			return fmt.Errorf("it is longer than %d m", longestPlan)
		}
	}
	return nil
}

func checkSegments(plan *route.Plan) error {
	covered := 0
	for i, segment := range plan.Segments {
		if segment.First != covered || segment.Last < segment.First {
			return fmt.Errorf("segment %d does not begin where the last one ended", i)
		}
		covered = segment.Last
		for _, track := range segment.Objects {
			if len(track.Poses) != segment.Last-segment.First+1 || !finite(track.Poses) {
				return fmt.Errorf("object %q lacks a finite pose for each of the robot's", track.ID)
			}
		}
	}
	if covered != len(plan.Poses)-1 {
		return errors.New("its segments do not cover its poses")
	}
	return nil
}

func finite(poses []geom.Pose) bool {
	for _, p := range poses {
		if !geom.Finite(p.X, p.Y, p.Yaw) {
			return false
		}
	}
	return true
}
