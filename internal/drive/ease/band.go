package ease

import (
	"math"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

const (
	knotSpacing = 0.09 // metres; under route.MaxStep, so that a knot mostly makes one pose
	rounds      = 100  // of relaxing; a bulge spreads some 0.6 m each way in that many
	tension     = 0.5  // share of the way to the middle of its neighbours that a knot goes in a round
	repulsion   = 0.25 // share of the missing clearance that it gains in a round
	maxShift    = 0.01 // metres in a round; so little that no knot can jump a wall
	probe       = 0.05 // metres to each side at which the slope of the clearance is felt
)

// band is an elastic band, after Quinlan and Khatib: a row of knots that obstacles repel and tension smooths.
// Two knots at each end are pinned, which keeps the headings there.
type band []geom.Point

// newBand lays a band along some poses. It is nil if they are not worth easing.
func newBand(poses []geom.Pose) band {
	length := 0.0
	for i := 1; i < len(poses); i++ {
		length += geom.Distance(poses[i-1].Point(), poses[i].Point())
	}
	if length < shortestRun || len(poses) < 3 {
		return nil
	}
	count := int(math.Ceil(length / knotSpacing))
	spacing, first, last := length/float64(count), poses[0], poses[len(poses)-1]
	b, reached := band{first.Point()}, 0.0
	for i := 1; i < len(poses); i++ {
		from, to := poses[i-1].Point(), poses[i].Point()
		step := geom.Distance(from, to)
		for len(b) < count && float64(len(b))*spacing < reached+step {
			b = append(b, from.Add(to.Sub(from).Scale((float64(len(b))*spacing-reached)/step)))
		}
		reached += step
	}
	b[1], b[count-1] = geom.Apply(first, geom.Point{X: spacing}), geom.Apply(last, geom.Point{X: -spacing})
	return append(b, last.Point())
}

// relax lets the band settle, and reports whether anything repelled it.
func (b band) relax(r *room) (repelled bool) {
	for range rounds {
		for i := 2; i < len(b)-2; i++ {
			shift := b[i-1].Add(b[i+1]).Scale(0.5).Sub(b[i]).Scale(tension)
			if missing := r.wanted - r.distance(b[i]); missing > 0 {
				// In a door the two sides cancel, which leaves the band in the middle.
				side := geom.Heading(geom.Bearing(b[i-1], b[i+1]) + math.Pi/2)
				slope := (r.distance(b[i].Add(side.Scale(probe))) - r.distance(b[i].Sub(side.Scale(probe)))) / (2 * probe)
				shift, repelled = shift.Add(side.Scale(repulsion*missing*slope)), true
			}
			b[i] = b[i].Add(shift.Scale(maxShift / max(maxShift, shift.Norm())))
		}
		if !repelled {
			break
		}
	}
	return repelled
}

// poses returns the way along the band from its first knot, without that one. Each corner becomes an arc.
func (b band) poses(yaw float64) (poses []geom.Pose) {
	const least = 0.003 // metres; a shorter straight is taken into the arc that follows
	at := geom.At(b[0], yaw)
	drive := func(length, turn float64) {
		from, count := at, math.Ceil(max((length+least)/route.MaxStep, math.Abs(turn)/route.MaxSwing))
		for k := 1.0; k <= count; k++ {
			at = follow.Roll(from, follow.Command{Speed: length, TurnRate: turn}, k/count)
			poses = append(poses, at)
		}
	}
	for i := 1; i < len(b)-1; i++ {
		tangent := min(geom.Distance(b[i-1], b[i]), geom.Distance(b[i], b[i+1])) / 2
		if straight := geom.Distance(at.Point(), b[i]) - tangent; straight > least {
			drive(straight, 0)
		} else {
			tangent += straight
		}
		turn, length := geom.Turn(at.Yaw, geom.Bearing(b[i], b[i+1])), 2*tangent
		if turn != 0 {
			length *= turn / 2 / math.Tan(turn/2)
		}
		drive(length, turn)
	}
	drive(geom.Distance(at.Point(), b[len(b)-1]), 0)
	return poses
}
