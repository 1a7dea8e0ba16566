// Package track remembers objects: it matches detections to what is known, smooths them, keeps what has gone out
// of view, and records what has turned out not to move.
package track

import (
	"slices"
	"sync"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// freedBy is the metres from where it would not move at which an object may be tried again.
const freedBy = 0.5

// Settings say how objects are remembered. Start from [DefaultSettings].
type Settings struct {
	// Memory is how long an object is kept while its detector reports without it, and LearntMemory the same for
	// one that would not move. A silent detector is no evidence, so nothing is forgotten then.
	Memory, LearntMemory time.Duration

	Smoothing     time.Duration // over which the pose of a resting object is averaged
	MatchDistance float64       // metres within which a detection without an id is a known object
	MaxPushMass   float64       // kg above which an object counts as fixed; 0 is no limit
}

// DefaultSettings suits a detector that reports a few times a second, to within a few centimetres.
func DefaultSettings() Settings {
	return Settings{Memory: 20 * time.Second, LearntMemory: 10 * time.Minute, Smoothing: 600 * time.Millisecond, MatchDistance: 0.35}
}

// Tracker is the memory of all objects. It is safe for concurrent use.
type Tracker struct {
	mutex    sync.Mutex
	settings Settings
	entries  []*entry // oldest first
	byID     map[string]*entry
	imprints imprints
	lastMap  *floor.Map
	heard    map[string]time.Time // when each detector last reported
	named    int                  // how many ids have been made up

	// learnt is where each object was that would not move. It is apart from the entries,
	// so that a list which drops an object for a while does not erase the lesson.
	learnt map[string]geom.Point
}

// New returns a tracker that knows of nothing.
func New(settings Settings) *Tracker {
	return &Tracker{settings: settings, byID: map[string]*entry{}, heard: map[string]time.Time{}, learnt: map[string]geom.Point{}}
}

// Configure changes the settings.
func (t *Tracker) Configure(settings Settings) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.settings = settings
}

// SetList takes a whole list of objects: one that the last list had and this one lacks is gone.
// On an error nothing changes.
func (t *Tracker) SetList(now time.Time, objects []floor.Object) error {
	outlines, err := floor.CheckObjects(objects)
	if err != nil {
		return err
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	listed := make(map[string]bool, len(objects))
	for i, object := range objects {
		listed[object.ID] = true
		e := t.byID[object.ID]
		if e == nil {
			e = t.add(now, object)
		}
		e.listed, e.source = true, ""
		t.update(e, now, object, outlines[i].Reach)
	}
	t.drop(now, func(e *entry) bool { return e.listed && !listed[e.ID] })
	return nil
}

// Carry tells that the robot has pushed an object as far as from one planned pose to another. A pushed object is
// often too near to be seen, so while it goes unseen it is taken to move as planned.
// If that has moved it, Carry returns where to.
func (t *Tracker) Carry(now time.Time, id string, from, to geom.Pose) (pose geom.Pose, moved bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	e := t.byID[id]
	if e == nil {
		return geom.Pose{}, false
	}
	before := e.Pose
	e.carry(now, from, to)
	t.imprints.follow(e, now)
	return e.Pose, e.Pose != before
}

// Snapshot returns the objects, with those that would not move or are too heavy as fixed,
// and the places where objects once stood. The caller may keep both.
func (t *Tracker) Snapshot() (objects, imprints []floor.Object) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	objects = make([]floor.Object, len(t.entries))
	for i, e := range t.entries {
		objects[i] = e.Object
		objects[i].Fixed = e.Fixed || t.isLearnt(e.ID) || t.settings.MaxPushMass > 0 && e.Mass > t.settings.MaxPushMass
	}
	return objects, t.imprints.objects()
}

// Learn records that a known object will not move. That holds until it is seen to have moved after all.
func (t *Tracker) Learn(id string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if e := t.byID[id]; e != nil {
		t.learnt[id] = e.Pose.Point()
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

func (t *Tracker) add(now time.Time, object floor.Object) *entry {
	e := &entry{Object: object, rest: object, restedSince: now.Add(-restTime)}
	t.entries, t.byID[object.ID] = append(t.entries, e), e
	return e
}

func (t *Tracker) update(e *entry, now time.Time, seen floor.Object, reach float64) {
	e.measure(now, seen, reach, t.settings.Smoothing)
	if stuckAt, found := t.learnt[e.ID]; found && geom.Distance(stuckAt, e.Pose.Point()) > freedBy {
		delete(t.learnt, e.ID)
	}
	t.imprints.follow(e, now)
}

func (t *Tracker) drop(now time.Time, gone func(*entry) bool) {
	t.entries = slices.DeleteFunc(t.entries, func(e *entry) bool {
		if !gone(e) {
			return false
		}
		delete(t.byID, e.ID)
		if !e.listed {
			delete(t.learnt, e.ID)
		}
		t.imprints.leave(e, now)
		return true
	})
}
