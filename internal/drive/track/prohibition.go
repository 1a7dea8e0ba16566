package track

import (
	"slices"
	"strings"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

// MostProhibitions is how many places are remembered.
const MostProhibitions = 1000

// Reasons is a set of reasons not to push something.
type Reasons uint8

// The reasons.
const (
	Forbidden Reasons = 1 << iota // by the user
	Immovable                     // it would not move
	Animate                       // it was seen as a person, or has moved by itself, so it is never pushed unasked
)

// Has reports whether any of some reasons is in the set.
func (r Reasons) Has(some Reasons) bool { return r&some != 0 }

// Prohibition is an object that may not be pushed, where it was last seen. It holds for whatever is found there.
type Prohibition struct {
	floor.Object
	Reasons Reasons
	Scanned bool // the laser could see it, and so can tell when it has gone
}

// place is the prohibition that a track has left behind.
type place struct {
	Prohibition
	body geom.Body
}

// leave adds a track's place, instead of those there that say no more.
func leave(places []place, k *track, reasons Reasons) []place {
	if reasons == 0 {
		return places
	}
	places = slices.DeleteFunc(places, func(old place) bool { return !old.Reasons.Has(^reasons) && Overlap(old.body, k.body) })
	if len(places) >= MostProhibitions {
		oldest := max(0, slices.IndexFunc(places, func(old place) bool { return old.Reasons == Animate }))
		places = slices.Delete(places, oldest, oldest+1)
	}
	return append(places, place{Prohibition{k.object(), reasons, k.confirmed}, k.body})
}

// inherit gives a track that is new at its place the prohibitions of that place.
func (t *Tracker) inherit(k *track) {
	for _, p := range t.places {
		// A list's ids are the user's own, so its object is known wherever it turns up.
		named := k.origin == listed && p.ID == k.id
		if !named && !Overlap(p.body, k.body) && !k.sharesHinge(p.body) {
			continue
		}
		if p.Reasons.Has(Immovable) {
			k.stuckAt = p.Pose.Point()
		}
		k.prohibited |= p.Reasons
	}
}

// bequeath gives the prohibitions of a thing that has gone to what was found in its place before that was plain.
func (t *Tracker) bequeath(k *track) {
	for _, heir := range t.tracks {
		if heir.origin == found && !heir.decided && Overlap(k.body, heir.body) {
			heir.prohibited |= k.prohibited &^ Immovable
		}
	}
}

// lift takes some reasons from a track, and from the places that it has them from.
func (t *Tracker) lift(k *track, reasons Reasons) {
	k.prohibited &^= reasons
	t.liftPlaces(reasons, func(p *place) bool { return p.ID == k.id || Overlap(p.body, k.body) || k.sharesHinge(p.body) })
}

func (t *Tracker) liftPlaces(reasons Reasons, chosen func(*place) bool) {
	emptied := false
	for i := range t.places {
		p := &t.places[i]
		if p.Reasons.Has(reasons) && chosen(p) {
			p.Reasons &^= reasons
			emptied = emptied || p.Reasons == 0
		}
	}
	if emptied {
		t.places = slices.DeleteFunc(t.places, func(p place) bool { return p.Reasons == 0 })
	}
}

// vacate lifts what was learnt of the places that a scan shows to be empty. The user's word stands.
func (t *Tracker) vacate(scan *laser.Scan) {
	t.liftPlaces(Immovable|Animate, func(p *place) bool {
		visible := p.Scanned || p.Reasons == Animate
		if !visible || !within(&p.body, scan.Origin, Range) {
			return false
		}
		through, stopped := fit.Crossings(scan, p.body, 1)
		return through >= fewestReturns && stopped == 0
	})
}

// Prohibitions returns all that there are, whether their objects are tracked or not.
func (t *Tracker) Prohibitions() []Prohibition {
	places := slices.Clone(t.places)
	for _, k := range t.tracks {
		walking := k.prohibited == Animate && k.still < fleetingTime/4
		if !walking {
			places = leave(places, k, k.prohibited)
		}
	}
	prohibitions := make([]Prohibition, len(places))
	for i, p := range places {
		prohibitions[i] = p.Prohibition
	}
	return prohibitions
}

// Learn records that a known object will not move. That holds until it is seen to have moved after all.
func (t *Tracker) Learn(id string) {
	if k := t.index()[id]; k != nil {
		k.prohibited |= Immovable
		k.stuckAt = k.centre()
	}
}

// Immovables returns the objects that would not move, sorted by id.
func (t *Tracker) Immovables() (objects []floor.Object) {
	for _, p := range t.Prohibitions() {
		if p.Reasons.Has(Immovable) {
			p.Fixed = true
			objects = append(objects, p.Object)
		}
	}
	slices.SortStableFunc(objects, func(a, b floor.Object) int { return strings.Compare(a.ID, b.ID) })
	return slices.CompactFunc(objects, func(a, b floor.Object) bool { return a.ID == b.ID })
}

// Learnt returns their ids.
func (t *Tracker) Learnt() []string {
	ids := []string{}
	for _, object := range t.Immovables() {
		ids = append(ids, object.ID)
	}
	return ids
}

// Forget lets objects that would not move be pushed again: those named or, with no ids, all.
// It returns the ones that it forgot.
func (t *Tracker) Forget(ids ...string) (forgotten []string) {
	for _, id := range t.Learnt() {
		if len(ids) > 0 && !slices.Contains(ids, id) {
			continue
		}
		forgotten = append(forgotten, id)
		t.liftPlaces(Immovable, func(p *place) bool { return p.ID == id })
		if k := t.index()[id]; k != nil {
			t.lift(k, Immovable)
		}
	}
	return forgotten
}
