package track

import (
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

const (
	// Distances are those of the point of the object that is displaced most, roughly, in metres.
	jumpDistance   = 0.1   // a detection this far off is no noise: the object has been moved
	movingDistance = 0.025 // a quick average this far from the slow one means that it is moving

	quickShare = 1.0 / 6                // the quick average's share of the smoothing time
	noisyAfter = 3                      // reports in a row that all differ; a source that repeats itself is exact
	blindAfter = 250 * time.Millisecond // unseen for this long, a pushed object is moved as planned
	classHold  = 2 * time.Second        // for which one sighting as unpushable outweighs any others
)

// entry is one remembered object.
type entry struct {
	floor.Object // the best estimate
	reach        float64

	listed bool   // it comes from the whole list, and lasts as long as it is on it
	source string // otherwise, the detector that last saw it
	alias  string // and that detector's id for it

	seen, seenFixed time.Time
	missed          time.Duration // for which its detector has reported without it
	inLastReport    bool

	raw      geom.Pose // as last reported
	changes  int       // reports in a row that differed from the one before
	quick    geom.Pose // a short average, which shows motion
	averaged float64   // seconds of reports in the estimate
	carried  geom.Pose // the estimate, moved on by the pushing since

	rest        floor.Object // where it stands, or last stood
	restedSince time.Time
}

// measure takes in a sighting. A resting object is averaged for long, and a moving one hardly, so as not to lag.
func (e *entry) measure(now time.Time, seen floor.Object, reach float64, smoothing time.Duration) {
	seconds, first := now.Sub(e.seen).Seconds(), e.reach == 0
	if e.changes++; first || seen.Pose == e.raw {
		e.changes = 0
	}
	e.raw, e.reach, e.seen, e.missed = seen.Pose, reach, now, 0
	if seen.Fixed {
		e.seenFixed = now
	}
	if !e.listed {
		seen.Fixed = seen.Fixed || e.Fixed && now.Sub(e.seenFixed).Abs() < classHold
	}
	if !first && (!e.listed || e.changes >= noisyAfter) {
		seen = aligned(seen, e.Object)
	}
	seen.ID = e.ID

	if e.changes < noisyAfter || seconds < 0 || smoothing <= 0 || e.apart(seen.Pose, e.quick) > jumpDistance {
		e.Object, e.quick, e.carried, e.averaged = seen, seen.Pose, seen.Pose, 0
		return
	}
	e.quick = geom.Between(e.quick, seen.Pose, 1-math.Exp(-seconds/(quickShare*smoothing.Seconds())))
	e.averaged = min(e.averaged+seconds, smoothing.Seconds())
	gain := min(1, seconds/(e.averaged+quickShare*smoothing.Seconds()))
	seen.Pose = geom.Between(e.Pose, seen.Pose, gain)
	if e.apart(seen.Pose, e.quick) > movingDistance {
		seen.Pose, e.averaged = e.quick, 0
	}
	if !e.listed {
		seen.Shape = blend(e.Shape, seen.Shape, gain)
	}
	e.Object, e.carried = seen, seen.Pose
}

func (e *entry) carry(now time.Time, from, to geom.Pose) {
	if from != to {
		e.carried = geom.Compose(to, geom.Relative(from, e.carried))
	}
	if now.Sub(e.seen) > blindAfter && e.carried != e.Pose {
		e.Pose, e.quick, e.averaged = e.carried, e.carried, 0
	}
}

// apart returns how far the object is displaced between two poses.
func (e *entry) apart(a, b geom.Pose) float64 {
	distance := geom.Distance(a.Point(), b.Point())
	if e.Shape.Radius > 0 {
		return distance
	}
	return max(distance, e.reach*math.Abs(geom.Turn(a.Yaw, b.Yaw)))
}

// aligned returns a sighting described in the way that is nearest to the known object.
// A detector cannot tell a box's front from its back, nor always its length from its width.
func aligned(seen, known floor.Object) floor.Object {
	switch {
	case seen.Shape.Radius > 0:
		seen.Pose.Yaw = known.Pose.Yaw
	case seen.Shape.Length > 0 && known.Shape.Length > 0:
		quarters := math.Round(geom.Turn(seen.Pose.Yaw, known.Pose.Yaw) / (math.Pi / 2))
		seen.Pose.Yaw = geom.Wrap(seen.Pose.Yaw + quarters*math.Pi/2)
		if int(quarters)%2 != 0 {
			seen.Shape.Length, seen.Shape.Width = seen.Shape.Width, seen.Shape.Length
		}
	}
	return seen
}

// blend moves a size a share of the way to a new measurement of it, unless that is plainly another shape.
func blend(known, seen geom.Shape, share float64) geom.Shape {
	toward := func(from, to float64) float64 {
		if from == 0 || to == 0 || math.Abs(to-from) > jumpDistance {
			return to
		}
		return from + share*(to-from)
	}
	seen.Radius = toward(known.Radius, seen.Radius)
	seen.Length, seen.Width = toward(known.Length, seen.Length), toward(known.Width, seen.Width)
	return seen
}
