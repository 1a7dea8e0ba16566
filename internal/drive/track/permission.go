package track

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

// Status says whether an object may be pushed, and on whose word.
type Status uint8

// The statuses. The first three may be pushed.
const (
	Movable  Status = iota // its list or its class says so
	Approved               // the user has said so
	Unasked                // only the laser has found it, and push_unknown allows it where there is no way round
	Found                  // only the laser has found it
	Fixed                  // by its list, its class, its mass or the user's word
	Person
	Stuck // it would not move
)

// Pushable reports whether the robot may push such an object.
func (s Status) Pushable() bool { return s <= Unasked }

// ErrNothingThere means that no object is tracked at a point.
var ErrNothingThere = errors.New("no object is known there")

type verdict uint8

const (
	undecided verdict = iota
	allowed
	forbidden
)

// permission is all that has been said on whether an object may be pushed.
type permission struct {
	fixed     bool      // by its source
	seenFixed time.Time // when a detector last said so
	person    time.Time // when a detector last saw a person there; zero once that has lapsed
	verdict   verdict   // the user's
}

// markPerson also voids an approval, so that it does not come back when the detector looks away.
func (p *permission) markPerson(now time.Time) {
	if p.person = now; p.verdict == allowed {
		p.verdict = undecided
	}
}

func (t *Tracker) status(k *track) Status {
	switch {
	case !k.person.IsZero():
		return Person
	case t.isLearnt(k.id):
		return Stuck
	case t.beyondApproval(k):
		return Fixed
	case k.verdict == allowed:
		return Approved
	}
	switch byLaser, barred := k.origin == found || k.origin == discovered, k.fixed || k.verdict == forbidden; {
	case byLaser && barred:
		return Found
	case byLaser:
		return Unasked
	case barred:
		return Fixed
	}
	return Movable
}

// beyondApproval reports whether an object stays fixed whatever the user clicks.
func (t *Tracker) beyondApproval(k *track) bool {
	return t.settings.MaxPushMass > 0 && k.mass > t.settings.MaxPushMass || k.fixed && k.origin == listed
}

// Allow lets the robot push an object, even one that would not move before, or forbids it.
func (t *Tracker) Allow(id string, allow bool) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	k := t.byID[id]
	if k == nil {
		return fmt.Errorf("there is no object %.80q", id)
	}
	return t.allow(k, allow)
}

func (t *Tracker) allow(k *track, allow bool) error {
	if !allow {
		k.verdict = forbidden
		return nil
	}
	switch {
	case !k.person.IsZero():
		return fmt.Errorf("%q is a person, and is never pushed", k.id)
	case t.beyondApproval(k):
		return fmt.Errorf("%q is listed as fixed, or is heavier than max_push_mass", k.id)
	}
	delete(t.learnt, k.id)
	k.verdict = allowed
	return nil
}

// Toggle allows the push of the object at a point, or forbids it if it was allowed.
func (t *Tracker) Toggle(p geom.Point) (id string, allowed bool, err error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	k := t.at(p)
	if k == nil {
		return "", false, ErrNothingThere
	}
	allowed = !t.status(k).Pushable()
	return k.id, allowed, t.allow(k, allowed)
}

// At returns the id of the object at a point, if there is one.
func (t *Tracker) At(p geom.Point) string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if k := t.at(p); k != nil {
		return k.id
	}
	return ""
}

func (t *Tracker) at(p geom.Point) (nearest *track) {
	// A click lands on the returns, which RViz draws where the localiser puts them. But one beside an approved box
	// may be meant for a neighbour that has not been found yet.
	const slack = 0.2 // metres
	least := slack
	for _, k := range t.tracks {
		if distance := k.body.Distance(p); !k.missing() && distance < least && (distance < slack/2 || !t.status(k).Pushable()) {
			nearest, least = k, distance
		}
	}
	return nearest
}

// AddMapped begins the track of an approved object that the map shows, and returns its id.
func (t *Tracker) AddMapped(now time.Time, e fit.Estimate) string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	k := t.add(now, t.newID("mapped"))
	k.origin, k.verdict = mapped, allowed
	k.set(e)
	t.moved(k, now)
	return k.id
}

// Learn records that a known object will not move. That holds until it is seen to have moved after all.
func (t *Tracker) Learn(id string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if k := t.byID[id]; k != nil {
		t.learnt[id] = k.centre()
	}
}

// Learnt returns the ids of the objects that would not move, sorted.
func (t *Tracker) Learnt() []string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.learntIDs()
}

// Forget lets learnt objects be pushed again: those named or, with no ids, all. It returns the ones that it forgot.
func (t *Tracker) Forget(ids ...string) []string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if len(ids) == 0 {
		ids = t.learntIDs()
	}
	var forgotten []string
	for _, id := range ids {
		if t.isLearnt(id) {
			delete(t.learnt, id)
			forgotten = append(forgotten, id)
		}
	}
	return forgotten
}

func (t *Tracker) isLearnt(id string) bool {
	_, found := t.learnt[id]
	return found
}

func (t *Tracker) learntIDs() []string {
	ids := make([]string, 0, len(t.learnt))
	for id := range t.learnt {
		ids = append(ids, id)
	}
	slices.Sort(ids)
	return ids
}
