package track

import (
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

// mayBeIntruded reports whether something has stepped before a part of an object that was in plain sight.
// No other outline is tried then, since one might fit both.
func (t *track) mayBeIntruded(now time.Time, view *fit.View) bool {
	const some, all = 0.2, 0.9 // shares of the returns
	if view.Points() < 2*LeastReturns {
		return t.intruded
	}
	share := view.ShareBefore(t.body)
	if t.intruded {
		return share > some/2
	}
	return t.plain && recent(t.scanned, now, inSightFor) && share > some && share < all
}

// isFlanked reports whether views of a resting object go on, at one end, over floor that has been free beside it.
// The outline would grow over a leg that stands there, a little with each scan. Noise hides that from some scans.
func (t *track) isFlanked(s Sweep, view *fit.View) bool {
	const (
		poseError    = 0.025 // metres, besides the beams to each side that must agree
		leg          = 0.09  // metres by which one stands out from a face
		weight, most = 4, 20 // scans that one which shows it outweighs, and that all do
	)
	if !t.anchored || view.Points() < 2*LeastReturns {
		return t.flanked > weight
	}
	since := slices.DeleteFunc(slices.Clone(s.Earlier), func(scan *laser.Scan) bool { return scan.Stamp.Before(t.anchoredAt) })
	first, last := view.Within(poseError)
	foreign := func(p geom.Point) bool {
		return t.body.Distance(p) > poseError && s.Walls.Distance(p, leg) >= leg && arrived(since, p, leg)
	}
	if foreign(first) != foreign(last) {
		t.flanked = min(t.flanked+weight, most)
		return true
	}
	t.flanked = max(0, t.flanked-1)
	return t.flanked > weight
}
