package track

import (
	"slices"
	"time"

	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
)

// slender is how many times its narrowest side a thing is high, from which a push may well topple it.
const slender = 2.5

// tall reports whether a detector has told of a height at which the object is easily toppled.
func (t *track) tall() bool { return t.height > slender*2*t.body.Outline.Core }

// checkUpright ends the push of a tall thing that has left the bumper, or no longer has its outline. It may be falling.
func (t *Tracker) checkUpright(k *track, now time.Time) {
	changed := k.partings >= partedAfter-1 || k.misfits >= believedAfter
	if k.tall() && changed && k.pushedWithin(now, inSightFor) && !k.prohibited.Has(Immovable) {
		t.Learn(k.id)
		t.notify("%q is pushed no further, since its outline has changed as it would in a fall", k.id)
	}
}

// straddles reports whether the robot is too narrow to meet two of an object's legs. It would drive in between, or catch one.
func (t *Tracker) straddles(k *track) bool {
	if !k.kind.OpenBelow || t.robot.Outline == nil {
		return false
	}
	robot := geom.Place(t.robot.Outline, geom.Pose{}).Bounds()
	return k.kind.Gap(k.estimate.Shape()) > robot.Max.Y-robot.Min.Y
}

// findNamed follows by its posts what a detector has given a kind's name, once the laser shows some where they should be.
// Fewer will do than for a thing that nobody has named.
func (t *Tracker) findNamed(near []*track, posts, thick []geom.Point) {
	for _, k := range near {
		kind, named := furniture.Find(t.settings.Kinds, k.class)
		if !named || kind.Posts == 0 || k.stands() || k.confirmed || k.hides(thick, 0) || !kind.Fits(k.estimate.Shape()) {
			continue
		}
		shown := slices.DeleteFunc(k.estimate.Posts(&kind), func(p geom.Point) bool { _, off := geom.Nearest(posts, p); return off > postGate })
		if len(shown) >= min(2, kind.Posts) {
			k.kind = kind
		}
	}
}
