package route

import "pamo/internal/core/geom"

// resampledStep is the usual cell of a Nav2 costmap, in metres.
const resampledStep = 0.05

// Resample returns a plan's poses as a grid planner would give them: a cell apart at most, and without turns on the
// spot, of which only the last pose is kept. Nav2's controllers look a number of poses ahead rather than a distance,
// so their tuning assumes such a path.
func Resample(poses []geom.Pose) (path []geom.Pose) {
	for i, pose := range poses {
		if i == 0 {
			path = append(path, pose)
			continue
		}
		count := pieces(geom.Distance(poses[i-1].Point(), pose.Point()), resampledStep)
		if count == 0 {
			path = path[:len(path)-1]
		}
		for k := 1; k < count; k++ {
			path = append(path, geom.Between(poses[i-1], pose, float64(k)/float64(count)))
		}
		path = append(path, pose)
	}
	return path
}
