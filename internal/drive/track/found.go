package track

import (
	"fmt"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// SetFound takes all that the laser detector has found. One that is not Fixed may be pushed unasked.
// What a list, a detector or the map has already told of stays the one track that it is. On an error nothing changes.
func (t *Tracker) SetFound(stamp time.Time, objects []floor.Object) error {
	if len(objects) > mostDiscovered {
		return fmt.Errorf("%d things have been found, and the limit is %d", len(objects), mostDiscovered)
	}
	outlines, err := floor.CheckObjects(objects)
	if err != nil {
		return err
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	byAlias := map[string]*track{}
	for _, k := range t.tracks {
		if k.origin == found {
			byAlias[k.alias], k.inLastReport = k, false
		}
	}
	matches := make([]*track, len(objects))
	for i, object := range objects {
		// The same id somewhere else is from a detector that has been restarted, and must inherit no approval.
		if k := byAlias[object.ID]; k != nil && !geom.Apart(k.body, geom.Place(outlines[i], object.Pose), 0) {
			matches[i], k.inLastReport = k, true
		}
	}
	for i, object := range objects {
		k, body := matches[i], geom.Place(outlines[i], object.Pose)
		if k == nil {
			same := slices.IndexFunc(t.tracks, func(k *track) bool { return !k.reportedFound() && k.isAt(body) })
			if same < 0 {
				k = t.add(stamp, t.freeID(object.ID))
			} else if k = t.tracks[same]; k.origin != found {
				continue
			}
		}
		k.origin, k.alias, k.fixed, k.inLastReport = found, object.ID, object.Fixed, true
		t.update(k, stamp, object)
	}
	// What the user or a push has said of a thing is kept until the laser shows that it has gone.
	t.drop(stamp, func(k *track) bool {
		return k.origin == found && !k.inLastReport && k.verdict == undecided && !t.isLearnt(k.id)
	})
	t.absorb(stamp, found)
	return nil
}

// reportedFound reports whether the laser detector has the object on its last list.
func (t *track) reportedFound() bool { return t.origin == found && t.inLastReport }

func (t *track) isAt(body geom.Body) bool { return !t.missing() && overlaps(t.body, body) }

// absorb drops each track of one origin whose object is also known in a better way, and hands on what was known of it.
func (t *Tracker) absorb(now time.Time, lesser origin) {
	absorbed := map[*track]bool{}
	for _, k := range t.tracks {
		if k.origin != lesser {
			continue
		}
		// A detection may overlap another object, as a desk does a box beneath it. A guessed outline cannot.
		i := slices.IndexFunc(t.tracks, func(other *track) bool {
			return other.origin < lesser && other.isAt(k.body) && (lesser == found || k.fixed == other.fixed && other.body.Distance(k.centre()) < 0)
		})
		if absorbed[k] = i >= 0; i < 0 {
			continue
		}
		heir := t.tracks[i]
		if heir.verdict == undecided && heir.person.IsZero() {
			heir.verdict = k.verdict
		}
		if t.isLearnt(k.id) {
			t.learnt[heir.id] = heir.centre()
		}
	}
	t.drop(now, func(k *track) bool { return absorbed[k] })
}
