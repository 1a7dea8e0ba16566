package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// knot is a pose on a stretch of free motion, and the link that reaches it.
type knot struct {
	pose geom.Pose
	link
}

// smooth drops and shifts the inner knots of a stretch for as long as that makes it cheaper. Every link stays a clear curve.
func (r *round) smooth(l *layout, knots []knot) []knot {
	knots = r.thin(l, knots)
	shift := r.size / 2
	for pass := 0; pass < r.polish && !r.limits.reached(); pass++ {
		for i := 1; i < len(knots)-1 && !r.limits.reached(); i++ {
			r.relax(l, knots[i-1:i+2], shift)
		}
		knots, shift = r.thin(l, knots), shift*0.6
	}
	return knots
}

// thin replaces runs of links by single ones. Each pass takes short runs all along, so the work is near n log n.
func (r *round) thin(l *layout, knots []knot) []knot {
	const longestRun = 4
	for count := 0; count != len(knots); {
		count = len(knots)
		for i := 0; i < len(knots)-2 && !r.limits.reached(); i++ {
			cost := knots[i+1].cost
			for j := i + 2; j < min(len(knots), i+1+longestRun); j++ {
				cost += knots[j].cost
				if way, ok := r.connect(l, knots[i].pose, knots[j].pose, cost+worthwhile); ok {
					knots[j].link = way
					knots = slices.Delete(knots, i+1, j)
					break
				}
			}
		}
	}
	return knots
}

// relax tries a few other poses for the middle one of three knots.
func (r *round) relax(l *layout, three []knot, shift float64) {
	before, middle, after := &three[0], &three[1], &three[2]
	try := func(pose geom.Pose) bool {
		limit := middle.cost + after.cost - worthwhile/2
		if !r.standsClear(l, pose) {
			return false
		}
		in, ok := r.connect(l, before.pose, pose, limit-geom.Distance(pose.Point(), after.pose.Point())/r.robot.Speed)
		if !ok {
			return false
		}
		out, ok := r.connect(l, pose, after.pose, limit-in.cost)
		if ok {
			*middle, after.link = knot{pose, in}, out
		}
		return ok
	}
	in, out := geom.Bearing(before.pose.Point(), middle.pose.Point()), geom.Bearing(middle.pose.Point(), after.pose.Point())
	bend := geom.Turn(in, out)
	try(geom.At(middle.pose.Point(), geom.Wrap(in+bend/2)))
	inward := math.Copysign(shift, bend)
	for _, change := range [...]geom.Pose{{Y: inward}, {X: 2 * shift}, {Yaw: shift / r.size / 2}} {
		if !try(geom.Compose(middle.pose, change)) {
			try(geom.Compose(middle.pose, geom.Pose{X: -change.X, Y: -change.Y, Yaw: -change.Yaw}))
		}
	}
}
