package track

import (
	"math"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

// In metres by which a resting object's surface has moved, of which some may be the error of the robot's own pose.
const (
	shovedBy  = 0.04 // beside a pushed object, it has been pushed too
	stirredBy = 0.08 // it may be alive
	carriedBy = 0.15 // it is no longer what the user clicked
)

// What may be pushed unasked.
const (
	leastSide, mostSide = 0.28, 0.9       // metres
	leastRound          = 0.38            // metres across; someone in a long coat is up to that
	leastGlimpse        = 0.2             // metres of a face that must be in sight, where a load hides the rest
	mostWave            = 0.004           // metres by which its faces differ from their outline
	stillFor            = 3 * time.Second // for which it must have been watched at rest
	clearViews          = 10              // and how many scans must have shown it standing free
)

// watch is what the laser has seen a thing do.
type watch struct {
	anchor     geom.Point // on its surface, while it rests
	anchored   bool
	anchoredAt time.Time
	flanked    int            // the evidence that something has come to stand beside it
	portraits  []fit.Portrait // oldest first
	still      time.Duration  // for which it has been watched at rest
	clear      int            // scans in which it fitted closely and stood free
	waviness   float64        // the mean over those
	round      bool           // the outline that it was measured against
	thin       bool           // a view from the side has shown it to be no box
	boxLike    bool           // that has lasted while the estimate of its size wavers, or a push would end halfway
}

// drift returns how far the object's surface is from where it rested.
func (t *track) drift() float64 {
	if !t.anchored {
		return 0
	}
	return math.Abs(t.body.Distance(t.anchor))
}

// rests counts the time since the last scan that showed the object, if it has stayed in sight.
func (t *track) rests(now time.Time) {
	if recent(t.scanned, now, inSightFor) {
		t.still += now.Sub(t.scanned).Abs()
	}
}

// observe takes in a view that the estimate has just been fitted to.
func (t *Tracker) observe(k *track, now time.Time, view *fit.View, score fit.Score) {
	// Two glimpses may be of two ends of one thing, so that they differ is no sign of life.
	glimpsed := !k.whole && !view.Overlooks(k.anchor)
	switch drift := k.drift(); {
	case drift > carriedBy && glimpsed:
		t.withdraw(k, "another part is in sight than the one that was clicked")
		k.watch = watch{}
	case drift > carriedBy:
		t.restart(k, "it has moved without a push")
	case drift > stirredBy && glimpsed:
		k.anchored, k.still = false, 0
	case drift > stirredBy:
		k.prohibited |= k.unaskedOnly()
	}
	if !k.anchored {
		k.anchor, k.anchored, k.anchoredAt = view.Middle(), true, now
	}
	k.rests(now)
	// A trouser leg is an arc of a larger disc, and two legs make a wavy face.
	span := leastSide
	if k.presumed != nil {
		span = leastGlimpse
	}
	if round := k.body.Outline.Round(); round != k.round {
		k.round, k.clear = round, 0
	}
	if view.StandsFree() && score.Agree >= 2*LeastReturns && score.Close() && view.Span() >= span {
		k.clear++
		k.waviness += (k.estimate.Waviness(view) - k.waviness) / float64(k.clear)
		if !k.pushedWithin(now, inSightFor) { // from so near, a view may take in what the load touches
			k.portray(view)
		}
	}
	shape := k.shown().Shape()
	if k.presumed == nil && k.estimate.ShowsThickness(view.Eye()) {
		k.thin = shape.Radius == 0 && min(shape.Length, shape.Width) < leastSide
	}
	wide := max(shape.Length, shape.Width) + 2*shape.Radius
	sized := !k.thin && leastSide <= wide && wide <= mostSide && (shape.Radius == 0 || wide >= leastRound)
	watched := k.still >= stillFor && k.clear >= clearViews && k.waviness <= mostWave*mostWave
	k.boxLike = k.boxLike || watched && sized
}

// restart treats a track as that of a new thing, which has come by itself.
func (t *Tracker) restart(k *track, why string) {
	t.withdraw(k, why)
	k.prohibited |= k.unaskedOnly()
	k.watch = watch{}
}

// unaskedOnly returns the prohibition for an object that may be alive. One whose class is known needs none.
func (t *track) unaskedOnly() Reasons {
	if t.origin.byLaser() {
		return Animate
	}
	return 0
}
