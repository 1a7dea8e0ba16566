package track

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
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
	Fixed                  // by its list, its class, its mass or the user's word, or for as long as something else is in the way
	Person
	Stuck // it would not move
)

// Pushable reports whether the robot may push such an object.
func (s Status) Pushable() bool { return s <= Unasked }

// ErrNothingThere means that no object is tracked at a point.
var ErrNothingThere = errors.New("no object is known there")

// In metres by which a report may differ from the object that the user approved.
const samePlace, sameSize = 0.3, 0.15

// permission is all that has been said on whether an object may be pushed.
type permission struct {
	fixed     bool      // by its source
	seenFixed time.Time // when a detector last said so
	person    time.Time // when a detector last saw a person there; zero once that has lapsed

	decided  bool // the user has spoken of it
	approved bool
	approval struct { // what the user saw, and where the robot has pushed it since
		at    geom.Point
		reach float64
	}

	prohibited Reasons
	pushedFrom *geom.Point // where it stood when the robot first touched it
	stuckAt    geom.Point  // where it would not move
	shoves     string      // the id of what it was seen to move, and that may not be pushed
}

// status is the one place that decides whether an object may be pushed.
func (t *Tracker) status(k *track) Status {
	status := t.statusAlone(k)
	if status.Pushable() && (k.screened || k.shoves != "") {
		return Fixed
	}
	return status
}

// statusAlone is the status of an object that nothing else touches.
func (t *Tracker) statusAlone(k *track) Status {
	needsClick := t.clicksOnly || k.prohibited.Has(Forbidden)
	switch {
	case !k.person.IsZero():
		return Person
	case k.prohibited.Has(Immovable):
		return Stuck
	case t.beyondApproval(k):
		return Fixed
	case k.approved:
		return Approved
	case t.isAllowedDoor(k) && !needsClick:
		return Movable
	case k.origin == found && t.mayGoUnasked(k) && !needsClick:
		return Unasked
	case k.origin == found:
		return Found
	case k.origin == mapped || k.fixed || needsClick:
		return Fixed
	}
	return Movable
}

// mayGoUnasked reports whether push_unknown covers a found thing. A kind is no permission unless the user has listed it.
func (t *Tracker) mayGoUnasked(k *track) bool {
	listedKind := k.kind.Name != "" && k.still >= stillFor && slices.Contains(t.settings.UnaskedKinds, k.kind.Name)
	return t.pushUnknown && (k.boxLike || listedKind) && !k.prohibited.Has(Animate) && t.isInZone(k)
}

// beyondApproval reports whether an object stays fixed whatever the user clicks.
func (t *Tracker) beyondApproval(k *track) bool {
	tooHeavy := t.settings.MaxPushMass > 0 && k.mass > t.settings.MaxPushMass
	return tooHeavy || k.fixed && k.origin == listed || len(k.pushes) == 0 && t.straddles(k)
}

// SetPushUnknown says whether a found thing that stands still and has the shape of a box may be pushed unasked.
func (t *Tracker) SetPushUnknown(allowed bool) { t.pushUnknown = allowed }

// IsForbidden reports whether the user has said that an object may not be pushed.
func (t *Tracker) IsForbidden(id string) bool {
	k := t.index()[id]
	return k != nil && k.prohibited.Has(Forbidden)
}

// Allow lets the robot push an object, even one that would not move before, or forbids it.
func (t *Tracker) Allow(id string, allow bool) error {
	k := t.index()[id]
	if k == nil {
		return fmt.Errorf("there is no object %.80q", id)
	}
	return t.allow(k, allow)
}

func (t *Tracker) allow(k *track, allow bool) error {
	switch {
	case !allow:
		k.decided, k.approved = true, false
		k.prohibited |= Forbidden
		return nil
	case !k.person.IsZero():
		return fmt.Errorf("%q is a person, and is never pushed", k.id)
	case t.straddles(k):
		return fmt.Errorf("%q is not pushed, since the robot would drive in between its legs", k.id)
	case t.beyondApproval(k):
		return fmt.Errorf("%q is listed as fixed, or is heavier than max_push_mass", k.id)
	}
	t.lift(k, Forbidden|Immovable)
	k.approve()
	return nil
}

func (t *track) approve() {
	t.set(*t.shown())
	t.presumed = nil
	t.decided, t.approved, t.anchored = true, true, false
	t.plain, t.intruded, t.flanked = false, false, 0
	t.approval.at, t.approval.reach = t.centre(), t.body.Outline.Reach
}

// Toggle allows the push of the object at a point, or forbids it if it was allowed.
func (t *Tracker) Toggle(p geom.Point) (id string, allowed bool, err error) {
	k := t.at(p)
	if k == nil {
		return "", false, ErrNothingThere
	}
	allowed = !t.statusAlone(k).Pushable()
	return k.id, allowed, t.allow(k, allowed)
}

// AllowLate is Toggle for a click that was made before the laser had made out what is there. It only ever allows, and
// anything else that is known of the thing outranks it. The id is empty while there is still nothing.
func (t *Tracker) AllowLate(p geom.Point) (id string, err error) {
	k := t.at(p)
	switch {
	case k == nil || !k.confirmed && k.presumed == nil:
		return "", nil
	case k.decided || k.prohibited.Has(Forbidden|Immovable):
		return k.id, fmt.Errorf("an earlier click near %q is void, since more has been said of it", k.id)
	case k.prohibited.Has(Animate):
		return k.id, fmt.Errorf("an earlier click near %q is void, since that has moved there by itself", k.id)
	}
	return k.id, t.allow(k, true)
}

// At returns the id of the object at a point, if there is one.
func (t *Tracker) At(p geom.Point) string {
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
	for _, k := range t.near(p, slack+longestMove) {
		distance := k.shown().Body().Distance(p)
		meant := distance < slack/2 || !t.statusAlone(k).Pushable()
		if meant && distance < least && !k.missing() {
			nearest, least = k, distance
		}
	}
	return nearest
}

// AddMapped begins the track of an approved object that the map shows, and returns its id.
func (t *Tracker) AddMapped(now time.Time, e fit.Estimate) string {
	k := t.add(now, t.newID("mapped"), mapped)
	k.set(e)
	t.lift(k, Forbidden|Immovable)
	k.approve()
	t.moved(k, now)
	return k.id
}

// checkReport ends the approval of an object that its source has put elsewhere, or given another size.
func (t *Tracker) checkReport(k *track, now time.Time, before *track) {
	pushed := k.pushedWithin(now, latestNews)
	limit := samePlace
	if pushed {
		limit = longestMove
	}
	switch {
	case !k.approved, k.sharesHinge(before.body):
	case geom.Distance(k.centre(), k.approval.at) > limit:
		t.withdraw(k, "it is reported in another place")
	case math.Abs(k.body.Outline.Reach-k.approval.reach) > max(sameSize, k.approval.reach/2):
		t.withdraw(k, "it is reported with another size")
	case k.origin == detected && !sameKind(k.report.Shape, before.report.Shape):
		t.withdraw(k, "it is reported with another shape")
	case pushed:
		k.approval.at = k.centre()
	case k.origin == detected && before.confirmed && !k.confirmed:
		t.withdraw(k, "it is reported otherwise than the laser has shown it")
	}
}

// handOn passes what is known of an object to a better track of it. The approval goes only to the same outline.
func (t *Tracker) handOn(k, heir *track) {
	sameCentre := geom.Distance(k.centre(), heir.centre()) < samePlace
	sameReach := math.Abs(k.body.Outline.Reach-heir.body.Outline.Reach) < sameSize
	if k.approved && sameCentre && sameReach && !heir.decided && heir.person.IsZero() {
		heir.approve()
	} else if !heir.approved {
		t.withdraw(k, fmt.Sprintf("it has turned out to be %q", heir.id))
	}
	if k.prohibited.Has(Immovable) {
		heir.stuckAt = heir.centre()
	}
	if k.prohibited.Has(Forbidden) {
		heir.approved = false
	}
	heir.prohibited |= k.prohibited
	k.prohibited = 0
}

// checkShoves holds back each pushed object that has moved one which may not be pushed, for as long as that is so.
func (t *Tracker) checkShoves(now time.Time, near []*track) {
	const gap = 0.25 // metres between outlines whose hidden sides may touch
	barred := func(load, other *track) bool {
		return other != nil && other != load && !t.statusAlone(other).Pushable() && !geom.Apart(load.body, other.body, gap)
	}
	for _, load := range near {
		if load.shoves != "" && !barred(load, t.index()[load.shoves]) {
			load.shoves = ""
		}
		if load.shoves != "" || !load.pushedWithin(now, inSightFor) {
			continue
		}
		i := slices.IndexFunc(near, func(other *track) bool { return other.shoved && barred(load, other) })
		if i >= 0 {
			load.shoves = near[i].id
			t.notify("%q is pushed no further, since it moves %q; click that too if it may be pushed", load.id, load.shoves)
		}
	}
}

// Approvals returns the objects that the user has allowed to be pushed.
func (t *Tracker) Approvals() (objects []floor.Object) {
	for _, k := range t.tracks {
		if k.approved {
			objects = append(objects, k.object())
		}
	}
	return objects
}

// WithdrawAll ends every approval.
func (t *Tracker) WithdrawAll(why string) {
	for _, k := range t.tracks {
		t.withdraw(k, why)
	}
	t.resuming = nil
}

func (t *Tracker) withdraw(k *track, why string) {
	if k.approved {
		k.approved = false
		t.notify("the click on %q no longer holds: %s", k.id, why)
	}
}

func (t *Tracker) notify(format string, args ...any) {
	const most = 100
	if len(t.notices) < most {
		t.notices = append(t.notices, fmt.Sprintf(format, args...))
	}
}

// TakeNotices returns what the user should know of the permissions that have ended since the last call.
func (t *Tracker) TakeNotices() []string {
	notices := t.notices
	t.notices = nil
	return notices
}
