package track

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

// What the laser alone takes for a thing, in metres.
const (
	findRange           = 4.5
	findReturns         = 5
	narrowest, widest   = 0.15, 1.5 // across; what is thinner, such as a leg, is only ever an obstacle
	mostDiscovered      = 1000
	fleetingTime        = 2 * time.Second // out of sight, after which a thing that was not seen to rest is forgotten
	wanderDistance      = 0.08            // by which its surface must move for it to have moved by itself
	wallClearance       = 0.03            // by which a guessed side may reach into a wall
	leastSide, mostSide = 0.28, 0.9       // of what may be pushed unasked
	stillFor            = 3 * time.Second // for which that must have been watched at rest
	clearViews          = 10              // and how many scans must have shown it standing free
)

// watch is what the laser has seen a thing do.
type watch struct {
	anchor   geom.Point // on its surface, while it rests
	anchored bool
	still    time.Duration // for which it has been watched
	watched  time.Time     // last
	clear    int           // scans in which it fitted closely and stood free
	wandered bool          // it has moved by itself
}

func (w *watch) observeAt(now time.Time, body geom.Body, surface geom.Point) {
	if !w.anchored {
		w.anchor, w.anchored = surface, true
	}
	if math.Abs(body.Distance(w.anchor)) > wanderDistance {
		w.wandered = true
	}
	if recent(w.watched, now, inSightFor) {
		w.still += now.Sub(w.watched).Abs()
	}
	w.watched = now
}

func (t *track) observe(now time.Time, view *fit.View, score fit.Score) {
	t.observeAt(now, t.body, view.Middle())
	if view.StandsFree() && score.Agree >= 2*findReturns && 10*(score.Differ+score.Through) <= score.Agree {
		t.clear++
	}
}

// harmless reports whether all that a laser can tell speaks for a box.
func (t *track) harmless() bool {
	shape := t.estimate.Shape()
	narrow, wide := min(shape.Length, shape.Width)+2*shape.Radius, max(shape.Length, shape.Width)+2*shape.Radius
	return !t.wandered && t.still >= stillFor && t.clear >= clearViews && narrow >= leastSide && wide <= mostSide
}

// Surroundings is what tells a new thing from a wall, and from someone who has just walked up.
type Surroundings struct {
	WallGap func(geom.Body) float64 // negative where they overlap
	Earlier []*laser.Scan           // of the last few seconds
}

// Discover begins a track for each segment that looks like a box or a disc. With unasked, the things that have proved
// harmless may be pushed.
func (t *Tracker) Discover(scan *laser.Scan, segments []laser.Segment, around Surroundings, unasked bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	now := scan.Stamp
	for _, segment := range segments {
		first, last := scan.At(segment.First), scan.At(segment.Last)
		span := geom.Distance(scan.End(first), scan.End(last))
		if segment.Len() < findReturns || first.Range > findRange || span < narrowest || span > widest {
			continue
		}
		view := fit.NewView(scan, []laser.Segment{segment})
		e, score := fit.Guess(view)
		body := e.Body()
		if !score.Good() || body.Outline.Reach > widest || slices.ContainsFunc(t.tracks, func(k *track) bool { return k.isAt(body) }) {
			continue
		}
		k := t.add(now, t.newID("found"))
		k.origin, k.scanned, k.confirmed = discovered, now, true
		k.set(e)
		k.wandered = slices.ContainsFunc(around.Earlier, func(s *laser.Scan) bool { return s.Beyond(view.Middle()) > fit.Reach }) &&
			slices.ContainsFunc(around.Earlier, func(s *laser.Scan) bool { return fit.Through(s, body, 1) >= findReturns })
	}
	for _, k := range t.tracks {
		if k.scanned.Equal(now) && len(k.pushes) == 0 {
			e := k.estimate
			e.Shorten(scan.Origin, func(body geom.Body) bool { return around.WallGap(body) > -wallClearance })
			k.set(e)
		}
		// An approval lasts while the estimate of the size wavers, or a push would end halfway.
		k.fixed = !unasked || k.wandered || (k.fixed || k.still == 0) && !k.harmless()
	}
	excess := len(t.tracks) - mostDiscovered
	t.drop(now, func(k *track) bool {
		excess--
		return excess >= 0 || !recent(k.scanned, now, fleetingTime) && (k.wandered || k.still < fleetingTime/4)
	})
}
