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

func distancesToEnd(poses []geom.Pose) []float64 {
	toEnd := make([]float64, len(poses))
	for i := len(poses) - 2; i >= 0; i-- {
		toEnd[i] = toEnd[i+1] + geom.Distance(poses[i].Point(), poses[i+1].Point())
	}
	return toEnd
}

// Check returns why a robot cannot drive a plan, which may have come from anywhere.
func Check(plan *route.Plan, robot floor.Robot) error {
	if err := checkSegments(plan); err != nil {
		return err
	}
	if !finite(plan.Poses) {
		return errors.New("a pose is not finite")
	}
	total := 0.0
	for i := range len(plan.Poses) - 1 {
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
