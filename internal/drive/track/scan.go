package track

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

const (
	// Range is how far from the scanner objects are followed, in metres.
	Range = 6

	fewestReturns = 3
	contactRange  = 0.5 // metres from the robot
	goneAfter     = 4   // scans in a row that go through where an object was
	believedAfter = 3   // scans in a row that show it otherwise than it looked

	// In squared standard deviations: by how much another explanation must fit better to count at all,
	// and how much of that must add up before it replaces the estimate.
	betterBy, decisive = 6, 20
)

var (
	// restingDeviation is added for each scan. It is mostly the robot's own pose that wanders.
	restingDeviation = fit.Deviation{Shift: 0.002, Turn: 0.004, Size: 0.0005}
	// nudgedDeviation is how far off an object may be that no longer fits.
	nudgedDeviation = fit.Deviation{Shift: 0.08, Turn: 0.2}
)

// sight is what the laser has made of an object.
type sight struct {
	kind      furniture.Kind // if it has been made out by its posts or its hinge
	door      *door          // nil unless it is a leaf
	leafViews int            // in a row, in which it has looked like one
	noDoor    bool           // it has turned out to be none

	scanned    time.Time      // when it last fitted
	appearance fit.Appearance // then, unless the robot has pushed it since
	confirmed  bool           // it has, so the object is one that the laser can see
	scanners   []string       // the sources that have
	absences   int            // scans in a row that have gone through it
	partings   int            // scans in a row with nothing at the bumper, while it is pushed
	misfits    int            // scans in a row whose returns there were not those of the object as it looked
	doubt      float64        // the evidence that it has another shape

	whole    bool          // a scan has shown both its ends
	presumed *fit.Estimate // the outline that it is given until then, if it may hide behind a load

	plain    bool // the last fit was a close one, of many returns
	intruded bool // and since then some have been before it
	screened bool // the robot is about to touch it, and the returns there are something else's
	shoved   bool // the last scan showed it off the place where it rested
}

// missing reports whether the object has been taken away, whatever its list says.
func (s *sight) missing() bool { return s.confirmed && s.absences >= goneAfter }

// Walls measures against the map.
type Walls interface {
	// Gap returns how deep a body is in the walls, as a negative distance, or 0.
	Gap(geom.Body) float64
	// Distance returns how far a point is from the walls, up to a limit.
	Distance(p geom.Point, limit float64) float64
}

// Sweep is a laser's scan in the map's frame, and what tells a new thing from a wall and from one that has walked up.
type Sweep struct {
	*laser.Scan
	Walls    Walls
	WallGaps []float64     // metres from each return to a wall; infinite for one that the map does not explain
	Earlier  []*laser.Scan // some of the last minutes
}

// offMap reports whether a beam has a return that the map does not explain.
func (s Sweep) offMap(beam int) bool { return s.Beams[beam].Hit && math.IsInf(s.WallGaps[beam], 1) }

// Correct refines each object that a scan shows, and begins a track for each proposal that it confirms.
func (t *Tracker) Correct(s Sweep) {
	t.resume(s)
	near := t.near(s.Origin, Range)
	for _, k := range near {
		if k.door != nil {
			t.followDoor(k, s)
		}
	}
	solid := slices.DeleteFunc(slices.Clone(near), (*track).stands)
	shown, unexplained := assign(s, solid)
	for i, k := range solid {
		if k.door == nil {
			view := fit.NewView(s.Scan, shown[i])
			if !k.origin.byLaser() { // a size that was stated is never lengthened again
				view.CloseGaps(shown[i])
			}
			t.correct(k, s, view)
			t.checkUpright(k, s.Stamp)
			t.findDoor(k, s, view)
		}
	}
	t.followFurniture(s, near, unexplained)
	t.checkShoves(s.Stamp, near)
	if t.resuming == nil { // or the load would get two tracks
		t.confirm(s, unexplained, near)
	}
	t.merge(s.Stamp, slices.DeleteFunc(slices.Clone(near), func(k *track) bool { return k.origin != found }), near)
	gone := func(k *track) bool { return k.missing() && k.origin != listed || k.fleeting(s.Stamp) }
	if slices.ContainsFunc(near, gone) {
		t.drop(s.Stamp, gone)
	}
	t.vacate(s.Scan)
}

// assign gives each segment of a scan to the tracks that it shows, cut where it passes from one to the next.
func assign(s Sweep, tracks []*track) (shown [][]laser.Segment, unexplained []laser.Segment) {
	owners, nearest := ownersOf(s, tracks)
	chosen := make([]bool, len(s.Beams))
	for i, beam := range s.Beams {
		chosen[i] = owners[i] >= 0 || beam.Range < Range && s.offMap(i)
	}
	shown = make([][]laser.Segment, len(tracks))
	for _, segment := range s.Segments(chosen) {
		// A track takes the part up to its last return, unless it only reaches over to the tip of a neighbour.
		taken, owner, count, close := false, -1, 0, 0
		part := laser.Segment{First: segment.First}
		finish := func(last int) {
			part.Last = last
			if owner >= 0 && (2*count >= part.Len() || close >= fewestReturns) {
				shown[owner], taken = append(shown[owner], part), true
			}
			part.First, count, close = last+1, 0, 0
		}
		for position := segment.First; position <= segment.Last; position++ {
			i := s.Index(position)
			if owners[i] < 0 {
				continue
			}
			if owner >= 0 && owners[i] != owner {
				finish(position - 1)
			}
			owner = owners[i]
			count++
			if nearest[i] < s.Jump()/2 {
				close++
			}
		}
		finish(segment.Last)
		if !taken {
			unexplained = append(unexplained, segment)
		}
	}
	return shown, unexplained
}

// ownersOf returns, for each beam, the track whose surface is nearer to its return than any wall, or -1, and how near.
func ownersOf(s Sweep, tracks []*track) (owners []int, nearest []float64) {
	owners, nearest = make([]int, len(s.Beams)), slices.Clone(s.WallGaps)
	for i := range owners {
		owners[i] = -1
	}
	for owner, k := range tracks {
		distances := k.estimate.Distances(s.Scan)
		first, last := s.Toward(k.centre(), k.body.Outline.Reach+fit.Reach)
		for position := first; position <= last; position++ {
			i := s.Index(position)
			if i < 0 || !s.Beams[i].Hit {
				continue
			}
			distance, gate := distances(s.End(s.Beams[i]))
			if distance < min(gate, nearest[i]) {
				owners[i], nearest[i] = owner, distance
			}
		}
	}
	return owners, nearest
}

// correct takes in a view of an object, which may be empty.
func (t *Tracker) correct(k *track, s Sweep, view *fit.View) {
	k.shoved = false
	if k.body.Distance(view.Eye()) < -2*touching { // as with a list from before the robot pushed it
		k.confirmed, k.absences = true, goneAfter
		return
	}
	pushed := k.pushedWithin(s.Stamp, inSightFor)
	if pushed && k.confirmed && leftBumper(s.Scan, t.robot, k.body) {
		k.screened = true // the robot brakes for one such scan, though that may lie
		if k.partings++; k.partings == partedAfter {
			t.restart(k, "it has left the bumper by itself")
			k.pushes = nil
		}
		return
	}
	k.partings = 0
	pushable := t.statusAlone(k).Pushable()
	flanked := !pushed && (pushable || k.clear >= believedAfter) && k.isFlanked(s, view)
	k.intruded = flanked || !pushed && pushable && k.mayBeIntruded(s.Stamp, view)
	if k.intruded {
		t.miss(k, s.Stamp, view, true)
		return
	}
	best, score := k.estimate, fit.Score{}
	if view.Points() >= fewestReturns {
		best, score = k.explain(view, pushed)
	}
	doubted := t.isDoubtedLoad(k, s.Stamp, best)
	reshaped := best.Body().Outline.Round() != k.body.Outline.Round()
	carried := pushed && !reshaped
	differs := !pushed && k.appearance.Contradicts(best.Body(), view) || (!carried || doubted) && !k.resembles(view, best, carried)
	changed := score.Good() && (differs || doubted && k.apart(k.body.Pose, best.Pose()) > carriedBy)
	if !score.Good() || doubted && !score.Close() || changed && !k.believes(view, score) {
		if slices.Contains(k.scanners, s.Source) { // any other may look over it
			t.miss(k, s.Stamp, view, changed)
		}
		return
	}
	if k.origin.byLaser() && len(k.pushes) == 0 {
		best.Lengthen(s.Scan, s.offMap)
	}
	if carried {
		k.carry(best)
	} else {
		k.set(best)
	}
	k.keepOutOfWalls(s)
	k.shoved = changed || k.drift() > shovedBy
	if changed {
		t.restart(k, "it no longer looks as it did")
	}
	t.observe(k, s.Stamp, view, score)
	k.see(s, view)
	k.plain = !pushed && score.Close() && view.Points() >= 2*LeastReturns
	t.moved(k, s.Stamp)
}

// isDoubtedLoad reports whether a load within the robot's reach has lately failed to show its plain outline, or would
// have had to leap to where a scan now puts it.
func (t *Tracker) isDoubtedLoad(k *track, now time.Time, fitted fit.Estimate) bool {
	const leap = 0.08 // metres
	doubted := k.screened || !recent(k.scanned, now, time.Second) || k.apart(k.body.Pose, fitted.Pose()) > leap
	return doubted && k.clear >= clearViews && t.statusAlone(k).Pushable() && !geom.Apart(t.robot, k.body, contactRange)
}

// see notes that a view has shown the object as it is estimated.
func (t *track) see(s Sweep, view *fit.View) {
	t.scanned, t.appearance, t.confirmed = s.Stamp, view.Appearance(t.body), true
	t.absences, t.misfits, t.screened = 0, 0, false
	t.whole = t.whole || view.Whole()
	if !slices.Contains(t.scanners, s.Source) {
		t.scanners = append(t.scanners, s.Source)
	}
}

// believes reports whether an object that looks otherwise than it did has changed. One scan may lie, and legs that
// stand before a box can pass for its face, though not closely.
func (t *track) believes(view *fit.View, score fit.Score) bool {
	lasting := t.misfits+1 >= believedAfter || t.prohibited.Has(Animate) && !t.approved
	plain := score.Agree >= 2*LeastReturns || !t.approved
	return lasting && plain && (score.Close() || t.estimate.Score(view).Through >= fewestReturns)
}

// miss takes in a view that does not show the object as it is known.
func (t *Tracker) miss(k *track, now time.Time, view *fit.View, changed bool) {
	score := k.estimate.Score(view)
	if score.Through >= max(fewestReturns, 2*score.Agree) {
		k.absences++
	}
	if changed || score.Differ >= fewestReturns {
		k.misfits++
	}
	outlined := k.origin.byLaser() || k.intruded || k.plain || k.clear >= clearViews // unlike a chair, of which a laser shows only legs
	pierced := score.Through >= max(fewestReturns, score.Agree/2)
	disputed := outlined && (pierced || k.misfits >= believedAfter && !k.pushedWithin(now, inSightFor))
	k.screened = (k.screened || disputed || k.absences > 0) && !geom.Apart(t.robot, k.body, contactRange)
	if k.missing() {
		t.stale.leave(k, now, t.mayBeDrawn(k))
		t.withdraw(k, "the laser has seen through its place")
		if k.boxLike || k.whole && k.clear >= believedAfter { // whatever is there now has taken its place
			k.prohibited |= k.unaskedOnly()
		}
	}
}

// explain returns the best explanation of a view: the object where it was, the same nudged, or one of another shape.
func (t *track) explain(view *fit.View, pushed bool) (fit.Estimate, fit.Score) {
	best, score := refined(t.estimate, restingDeviation, view)
	if score.Differ+score.Through > 0 {
		nudged, its := refined(t.estimate, nudgedDeviation, view)
		if its.Cost < score.Cost-decisive {
			best, score = nudged, its
		}
	}
	other, its := best, score
	box := t.report.Shape
	mayBeDisc := t.origin == detected && box.Length > 0 && math.Abs(box.Length-box.Width) <= 3*detectedDeviation.Size
	switch {
	case t.doubt == 0 && score.NoiseOnly():
	case t.origin.byLaser() && !pushed: // a guess at a pushed object could take in whatever that touches
		other, its = fit.Guess(view)
	case mayBeDisc && t.body.Outline.Round():
		other, its = refined(fit.New(box, geom.At(t.centre(), t.report.Pose.Yaw), detectedDeviation), nudgedDeviation, view)
	case mayBeDisc: // a detector draws a box round a disc too
		other, its = refined(fit.New(geom.Shape{Radius: (box.Length + box.Width) / 4}, t.body.Pose, detectedDeviation), restingDeviation, view)
	}
	t.doubt = max(0, t.doubt+score.Cost-its.Cost-betterBy)
	if t.doubt > decisive && its.Good() {
		t.doubt = 0
		return other, its
	}
	return best, score
}

func refined(e fit.Estimate, by fit.Deviation, view *fit.View) (fit.Estimate, fit.Score) {
	e.Widen(by)
	e = e.Refined(view)
	return e, e.Score(view)
}

// Outline is where an object is, and the standard deviation of that.
type Outline struct {
	geom.Body
	Doubt float64
}

// Covers reports whether a return may be from the object, given how far off returns are.
func (o *Outline) Covers(p geom.Point, noise float64) bool {
	blur := noise + min(2*o.Doubt, fit.Reach/2)
	offset, reach := p.Sub(o.Pose.Point()), o.Outline.Reach+blur
	return offset.Dot(offset) < reach*reach && o.Distance(p) < blur
}

// Near returns the outlines within a distance of a point, but for the things that are only found.
func (t *Tracker) Near(p geom.Point, distance float64) (outlines []Outline) {
	for _, k := range t.near(p, distance) {
		if !k.missing() && t.status(k) != Found {
			outlines = append(outlines, k.outline())
		}
	}
	return outlines
}

// AllowedOutlines returns those of the objects that a click, push_unknown or allowed_doors lets the robot push.
func (t *Tracker) AllowedOutlines() (outlines []Outline) {
	for _, k := range t.tracks {
		if status := t.status(k); !k.missing() && status.Pushable() && (status != Movable || k.origin == found) {
			outlines = append(outlines, k.outline())
		}
	}
	return outlines
}

func (t *track) outline() Outline { return Outline{t.body, t.estimate.Doubt()} }
