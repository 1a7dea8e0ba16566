package track

import (
	"math"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

const (
	// Range is how far from the scanner objects are followed, in metres.
	Range = 6

	leastReturns = 3
	goneAfter    = 4 // scans in a row that go through where an object was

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
	scanned   time.Time // when it last fitted
	confirmed bool      // it has, so the object is one that the laser can see
	absences  int       // scans in a row that have gone through it
	doubt     float64   // the evidence that it has another shape

	watch
}

// missing reports whether the object has been taken away, whatever its list says.
func (s *sight) missing() bool { return s.confirmed && s.absences >= goneAfter }

// Sweep is a scan in the map's frame, and how near each of its returns is to a wall.
type Sweep struct {
	*laser.Scan
	WallGaps []float64 // metres; infinite for a return that the map does not explain
}

// Correct refines each object that a scan shows. It returns the segments that neither a wall nor an object explains.
func (t *Tracker) Correct(s Sweep) (unexplained []laser.Segment) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	var near []*track
	for _, k := range t.tracks {
		// A found thing that may not be pushed is the detector's to follow.
		if geom.Distance(k.centre(), s.Origin) < Range && (!k.reportedFound() || t.status(k) != Found) {
			near = append(near, k)
		}
	}
	shown, unexplained := assign(s, near)
	for i, k := range near {
		if k.correct(fit.NewView(s.Scan, shown[i]), s.Stamp) {
			t.moved(k, s.Stamp)
		}
	}
	t.drop(s.Stamp, func(k *track) bool { return k.missing() && k.origin != listed })
	return unexplained
}

// assign gives each segment of a scan to the tracks that it shows, cut where it passes from one to the next.
func assign(s Sweep, tracks []*track) (shown [][]laser.Segment, unexplained []laser.Segment) {
	owners, nearest, chosen := make([]int, len(s.Beams)), make([]float64, len(s.Beams)), make([]bool, len(s.Beams))
	for i, beam := range s.Beams {
		owners[i], nearest[i] = -1, s.WallGaps[i]
		chosen[i] = beam.Hit && beam.Range < Range && math.IsInf(s.WallGaps[i], 1)
	}
	for owner, k := range tracks {
		distances := k.estimate.Distances(s.Scan)
		first, last := s.Toward(k.centre(), k.body.Outline.Reach+fit.Reach)
		for position := first; position <= last; position++ {
			if i := s.Index(position); i >= 0 && s.Beams[i].Hit {
				if distance, gate := distances(s.End(s.Beams[i])); distance < min(gate, nearest[i]) {
					owners[i], nearest[i], chosen[i] = owner, distance, true
				}
			}
		}
	}
	shown = make([][]laser.Segment, len(tracks))
	for _, segment := range s.Segments(chosen) {
		// A track takes the part up to its last return, unless it only reaches over to the tip of a neighbour.
		taken, owner, count, close := false, -1, 0, 0
		part := laser.Segment{First: segment.First}
		finish := func(last int) {
			if part.Last = last; owner >= 0 && (2*count >= part.Len() || close >= leastReturns) {
				shown[owner], taken = append(shown[owner], part), true
			}
			part.First, count, close = last+1, 0, 0
		}
		for position := segment.First; position <= segment.Last; position++ {
			if i := s.Index(position); owners[i] >= 0 {
				if owner >= 0 && owners[i] != owner {
					finish(position - 1)
				}
				if owner, count = owners[i], count+1; nearest[i] < s.Jump()/2 {
					close++
				}
			}
		}
		if finish(segment.Last); !taken {
			unexplained = append(unexplained, segment)
		}
	}
	return shown, unexplained
}

// correct takes in a view of the object, and reports whether that has changed the estimate.
func (t *track) correct(view *fit.View, now time.Time) bool {
	if t.body.Distance(view.Eye()) < -2*touching { // as with a list from before the robot pushed it
		t.confirmed, t.absences = true, goneAfter
		return false
	}
	best, score := t.estimate, fit.Score{}
	if view.Points() >= leastReturns {
		best, score = t.explain(view)
	}
	if !score.Good() {
		if score = t.estimate.Score(view); score.Through >= max(leastReturns, 2*score.Agree) {
			t.absences++
		}
		return false
	}
	t.set(best)
	t.scanned, t.confirmed, t.absences = now, true, 0
	t.observe(now, view, score)
	return true
}

// explain returns the best explanation of a view: the object where it was, the same nudged, or one of another shape.
func (t *track) explain(view *fit.View) (fit.Estimate, fit.Score) {
	refined := func(e fit.Estimate, by fit.Deviation) (fit.Estimate, fit.Score) {
		e.Widen(by)
		e = e.Refined(view)
		return e, e.Score(view)
	}
	best, score := refined(t.estimate, restingDeviation)
	if score.Differ+score.Through > 0 {
		if nudged, its := refined(t.estimate, nudgedDeviation); its.Cost < score.Cost-decisive {
			best, score = nudged, its
		}
	}
	other, its := best, score
	switch box := t.report.Shape; {
	case t.origin == discovered || t.origin == mapped:
		other, its = fit.Guess(view)
	case t.origin != detected || box.Length == 0 || math.Abs(box.Length-box.Width) > 3*detectedDeviation.Size:
	case t.body.Outline.Round():
		other, its = refined(fit.New(box, geom.At(t.centre(), t.report.Pose.Yaw), detectedDeviation), nudgedDeviation)
	default: // a detector draws a box round a disc too
		other, its = refined(fit.New(geom.Shape{Radius: (box.Length + box.Width) / 4}, t.body.Pose, detectedDeviation), restingDeviation)
	}
	if t.doubt = max(0, t.doubt+score.Cost-its.Cost-betterBy); t.doubt > decisive && its.Good() {
		t.doubt = 0
		return other, its
	}
	return best, score
}

// Outline is where an object is, and the standard deviation of that.
type Outline struct {
	geom.Body
	Doubt float64
}

// Covers reports whether a return may be from the object, given how far off returns are.
func (o Outline) Covers(p geom.Point, noise float64) bool {
	blur := noise + min(2*o.Doubt, fit.Reach/2)
	offset, reach := p.Sub(o.Pose.Point()), o.Outline.Reach+blur
	return offset.Dot(offset) < reach*reach && o.Distance(p) < blur
}

// Near returns the outlines within a distance of a point, but for the things that are only found.
func (t *Tracker) Near(p geom.Point, distance float64) (outlines []Outline) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, k := range t.tracks {
		if geom.Distance(k.centre(), p) < distance+k.body.Outline.Reach && !k.missing() && (k.origin == discovered || t.status(k) != Found) {
			outlines = append(outlines, Outline{k.body, k.estimate.Doubt()})
		}
	}
	return outlines
}
