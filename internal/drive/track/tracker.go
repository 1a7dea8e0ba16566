// Package track keeps one filtered track for each object, and decides which of them may be pushed.
//
// Lists and detectors say what a thing is and roughly where. The laser says exactly where, and the robot's own contact
// predicts it in between. A permission belongs to one track, and ends when that may have become another thing.
// A prohibition also belongs to the place, and outlives the track.
package track

import (
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
)

// Settings say how objects are remembered. Start from [DefaultSettings].
type Settings struct {
	// Memory is how long an object is kept while its detector reports without it, and LearntMemory the same for
	// one that would not move. A silent detector is no evidence, so nothing is forgotten then.
	Memory, LearntMemory time.Duration

	Smoothing     time.Duration // over which the pose of a resting object is averaged, where no laser sees it
	MatchDistance float64       // metres within which a detection without an id is a known object
	MaxPushMass   float64       // kg above which an object counts as fixed; 0 is no limit

	Kinds        []furniture.Kind // that posts and leaves are fitted to
	UnaskedKinds []string         // the names of those that push_unknown covers, besides boxes
	ZonesOnly    bool             // push_unknown holds only where a mask says so
	AllowedDoors []geom.Point     // in the doorways whose doors may be pushed without a click
}

// DefaultSettings suits a detector that reports a few times a second, to within a few centimetres.
func DefaultSettings() Settings {
	return Settings{
		Memory: 20 * time.Second, LearntMemory: 10 * time.Minute, Smoothing: 600 * time.Millisecond, MatchDistance: 0.35,
		Kinds: furniture.Shipped(),
	}
}

// Object is a tracked object. It is Fixed unless its status lets it be pushed.
type Object struct {
	floor.Object
	Status    Status
	Tall      bool // it is easily toppled
	Screened  bool // it is Fixed only until the laser shows it plainly again
	Straddled bool // the robot would drive in between its legs
}

// Bare returns objects without their statuses.
func Bare(tracked []Object) []floor.Object {
	objects := make([]floor.Object, len(tracked))
	for i := range tracked {
		objects[i] = tracked[i].Object
	}
	return objects
}

// Tracker is the memory of all objects. It is plain data, and reads no clock.
type Tracker struct {
	settings    Settings
	pushUnknown bool // the laser detector's parameter
	clicksOnly  bool // prohibitions have been lost, so no other word allows a push

	zones *floor.Map

	tracks    []*track             // oldest first
	heard     map[string]time.Time // when each detector last reported
	named     int                  // how many ids have been made up
	proposals []proposal
	posts     []post
	places    []place
	stale     staleMarks
	resuming  *resumption
	notices   []string

	robot geom.Body // where it last was

	byID   map[string]*track `record:"-"`
	engine physics.Engine    `record:"-"`
}

// New returns a tracker that knows of nothing.
func New(settings Settings) *Tracker {
	return &Tracker{settings: settings, heard: map[string]time.Time{}}
}

// Configure changes the settings.
func (t *Tracker) Configure(settings Settings) { t.settings = settings }

// SetList takes a whole list of objects: one that the last list had and this one lacks is gone.
// On an error nothing changes.
func (t *Tracker) SetList(now time.Time, objects []floor.Object) error {
	if _, err := floor.CheckObjects(objects); err != nil {
		return err
	}
	named, reported := make(map[string]bool, len(objects)), make([]*track, len(objects))
	for i, object := range objects {
		k := t.index()[object.ID]
		if k == nil {
			k = t.add(now, object.ID, listed)
		}
		k.origin, k.source, k.fixed = listed, "", object.Fixed
		t.update(k, now, object)
		named[object.ID], reported[i] = true, k
	}
	t.drop(now, func(k *track) bool { return k.origin == listed && !named[k.id] })
	t.merge(now, t.tracks, reported)
	return nil
}

// Objects returns all that is tracked, and where the map may show objects that have left. The caller may keep both.
func (t *Tracker) Objects() (objects []Object, imprints []floor.Object) {
	return t.list(t.tracks), t.imprints(t.tracks, t.stale.marks)
}

// ObjectsNear is Objects within a distance of a point.
func (t *Tracker) ObjectsNear(p geom.Point, distance float64) (objects []Object, imprints []floor.Object) {
	near := t.near(p, distance)
	return t.list(near), t.imprints(near, t.stale.near(p, distance))
}

// Count returns how many objects are tracked.
func (t *Tracker) Count() int { return len(t.tracks) }

func (t *Tracker) list(tracks []*track) []Object {
	objects := make([]Object, 0, len(tracks))
	for _, k := range tracks {
		if !k.missing() {
			objects = append(objects, t.describe(k))
		}
	}
	return objects
}

// Find returns the object that has an id, if it is there.
func (t *Tracker) Find(id string) (_ Object, known bool) {
	k := t.index()[id]
	if k == nil || k.missing() {
		return Object{}, false
	}
	return t.describe(k), true
}

func (t *Tracker) describe(k *track) Object {
	object := Object{k.object(), t.status(k), k.tall(), k.screened && t.statusAlone(k).Pushable(), t.straddles(k)}
	object.Fixed = !object.Status.Pushable()
	return object
}

// near returns the tracks within a distance of a point, oldest first.
func (t *Tracker) near(p geom.Point, distance float64) (near []*track) {
	for _, k := range t.tracks {
		if within(&k.body, p, distance) {
			near = append(near, k)
		}
	}
	return near
}

func (t *Tracker) index() map[string]*track {
	if t.byID == nil {
		t.byID = make(map[string]*track, len(t.tracks))
		for _, k := range t.tracks {
			t.byID[k.id] = k
		}
	}
	return t.byID
}

func (t *Tracker) add(now time.Time, id string, from origin) *track {
	k := &track{id: id, origin: from}
	k.restedSince = now.Add(-restTime)
	t.index()[id] = k
	t.tracks = append(t.tracks, k)
	return k
}

// update takes in a list's or a detector's report of an object.
func (t *Tracker) update(k *track, stamp time.Time, report floor.Object) {
	first, before := k.reported.IsZero(), *k
	k.measure(stamp, report, t.settings.Smoothing)
	leapt := !first && geom.Distance(before.centre(), k.centre()) > samePlace
	if leapt { // an id is a hint, so what was prohibited may still stand there
		t.places = leave(t.places, &before, before.prohibited&^Immovable)
	}
	if first || leapt {
		t.inherit(k)
	}
	t.checkReport(k, stamp, &before)
	t.moved(k, stamp)
}

// moved draws the consequences of a track's new estimate.
func (t *Tracker) moved(k *track, now time.Time) {
	const freedBy = 0.5 // metres from where it would not move at which an object may be tried again
	if k.prohibited.Has(Immovable) && geom.Distance(k.stuckAt, k.centre()) > freedBy {
		t.lift(k, Immovable)
	}
	t.stale.follow(k, now, t.mayBeDrawn(k))
}

func (t *Tracker) drop(now time.Time, gone func(*track) bool) {
	for _, k := range t.tracks {
		if k.prohibited != 0 && k.missing() && gone(k) {
			t.bequeath(k)
		}
	}
	t.tracks = slices.DeleteFunc(t.tracks, func(k *track) bool {
		if !gone(k) {
			return false
		}
		t.stale.leave(k, now, t.mayBeDrawn(k))
		t.places = leave(t.places, k, k.prohibited)
		delete(t.byID, k.id)
		return true
	})
}

// merge drops each of some tracks whose object one of some others knows better, and hands on what was known of it.
func (t *Tracker) merge(now time.Time, tracks, heirs []*track) {
	merged := map[*track]bool{}
	for _, k := range tracks {
		if k.origin != detected && k.origin != found {
			continue
		}
		i := slices.IndexFunc(heirs, func(heir *track) bool { return heir.supersedes(k) })
		if i >= 0 {
			merged[k] = true
			t.handOn(k, heirs[i])
		}
	}
	if len(merged) > 0 {
		t.drop(now, func(k *track) bool { return merged[k] })
	}
}

// supersedes reports whether the track is of the same object as another, and from a better source.
func (t *track) supersedes(other *track) bool {
	if t.origin >= other.origin || !t.isAt(other.body) {
		return false
	}
	// A detection may overlap another object, as a desk does a box beneath it. A guessed outline cannot.
	return other.origin == found || t.fixed == other.fixed && t.body.Distance(other.centre()) < 0
}

func (t *track) isAt(body geom.Body) bool { return !t.missing() && Overlap(t.body, body) }
