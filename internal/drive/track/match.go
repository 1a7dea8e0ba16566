package track

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

const (
	// An object that vanishes just as another appears has been moved, up to this many match distances.
	leapFactor = 3
	// longestGap is the most that one report ages what it lacks, so that the end of a silence forgets nothing.
	longestGap = time.Second
	// mostCandidates bounds the work of matching one detection, however objects are heaped.
	mostCandidates = 64
)

// Observe takes what one detector saw at a time, with or without ids. What it does not see is remembered.
// people, if given, says which of the objects are people. On an error nothing changes.
func (t *Tracker) Observe(stamp time.Time, source string, seen []floor.Object, people []bool) error {
	outlines, err := checkDetections(seen)
	if err != nil {
		return err
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	matches := t.match(source, seen)
	total := len(t.tracks)
	for _, k := range matches {
		if k == nil {
			total++
		}
	}
	if total > floor.MaxObjects {
		return fmt.Errorf("%d objects would be remembered, and the limit is %d", total, floor.MaxObjects)
	}

	t.age(stamp, source)
	for i, k := range matches {
		if k == nil {
			k = t.add(stamp, t.freeID(seen[i].ID))
			k.origin = detected
		}
		if k.origin != detected { // the list and the user know best
			continue
		}
		if seen[i].Fixed {
			k.seenFixed = stamp
		}
		k.source, k.alias, k.inLastReport, k.fixed = source, seen[i].ID, true, recent(k.seenFixed, stamp, classHold)
		t.update(k, stamp, seen[i])
	}
	for i, person := range people {
		for _, k := range t.tracks {
			if person && overlaps(k.body, geom.Place(outlines[i], seen[i].Pose)) {
				k.markPerson(stamp)
			}
		}
	}
	t.absorb(stamp, found)
	t.drop(stamp, t.forgotten)
	return nil
}

// Watched reports whether a detector that knows classes is at work.
func (t *Tracker) Watched(now time.Time) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, heard := range t.heard {
		if recent(heard, now, latestNews) {
			return true
		}
	}
	return false
}

// age counts one more report of a detector against all that it has told of.
func (t *Tracker) age(stamp time.Time, source string) {
	gap := max(0, min(stamp.Sub(t.heard[source]), longestGap))
	t.heard[source] = stamp
	for _, k := range t.tracks {
		if k.origin == detected && k.source == source {
			k.missed, k.inLastReport = k.missed+gap, false
		}
		if !recent(k.person, stamp, max(t.settings.Memory, classHold)) {
			k.person = time.Time{}
		}
	}
}

// forgotten reports whether a detector has gone on for too long without an object. A pushable one that the laser has
// confirmed is kept, since the laser will tell when it has gone.
func (t *Tracker) forgotten(k *track) bool {
	switch status := t.status(k); {
	case status == Stuck:
		return k.missed > max(t.settings.LearntMemory, t.settings.Memory)
	case status.Pushable() && k.confirmed:
		return false
	}
	return k.missed > t.settings.Memory
}

// checkDetections is floor.CheckObjects for objects that need not have ids of their own.
func checkDetections(seen []floor.Object) ([]*geom.Outline, error) {
	numbered := slices.Clone(seen)
	for i := range numbered {
		if numbered[i].ID == "" {
			numbered[i].ID = "#" + strconv.Itoa(i+1)
		}
	}
	return floor.CheckObjects(numbered)
}

// freeID returns the id wished for or, if that is empty or taken, a new one.
func (t *Tracker) freeID(wish string) string {
	if wish == "" || t.taken(wish) {
		return t.newID("object")
	}
	return wish
}

func (t *Tracker) newID(stem string) string {
	for {
		t.named++
		if id := stem + "-" + strconv.Itoa(t.named); !t.taken(id) {
			return id
		}
	}
}

func (t *Tracker) taken(id string) bool { return t.byID[id] != nil || t.isLearnt(id) }

// match returns the known object that each detection is, or nil: first by id, and then nearest pairs first.
func (t *Tracker) match(source string, seen []floor.Object) []*track {
	matches, taken := make([]*track, len(seen)), map[*track]bool{}
	byAlias := map[string]*track{}
	for _, k := range t.tracks {
		if k.origin == listed {
			byAlias[k.id] = k
		} else if k.source == source {
			byAlias[k.alias] = k
		}
	}
	for i, object := range seen {
		if k := byAlias[object.ID]; k != nil && object.ID != "" {
			matches[i], taken[k] = k, true
		}
	}

	type pair struct {
		detection int
		known     *track
		distance  float64
	}
	var pairs []pair
	index := newIndex(t.tracks, leapFactor*t.settings.MatchDistance)
	for i, object := range seen {
		if matches[i] != nil {
			continue
		}
		for _, k := range index.around(object.Pose.Point()) {
			if distance := geom.Distance(object.Pose.Point(), k.centre()); distance <= t.gate(k, source, object) {
				pairs = append(pairs, pair{i, k, distance})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	for _, p := range pairs {
		if matches[p.detection] == nil && !taken[p.known] {
			matches[p.detection], taken[p.known] = p.known, true
		}
	}
	return matches
}

// gate returns how far from a known object a detection may be and still be of it.
func (t *Tracker) gate(k *track, source string, seen floor.Object) float64 {
	switch {
	case k.origin == found: // a detection begins a track of its own, which then absorbs that one
		return -1
	case seen.ID != "" || seen.Fixed != k.fixed:
		// Another id or class says that it is another object, unless the two could not both be there.
		return min(t.settings.MatchDistance, k.body.Outline.Reach/2)
	case k.inLastReport && k.source == source:
		return leapFactor * t.settings.MatchDistance
	}
	return t.settings.MatchDistance
}

// index finds tracks by place.
type index struct {
	side  float64
	cells map[[2]int][]*track
}

func newIndex(tracks []*track, reach float64) index {
	x := index{max(reach, geom.MinSize), map[[2]int][]*track{}}
	for _, k := range tracks {
		if cell := x.cell(k.centre()); len(x.cells[cell]) < mostCandidates {
			x.cells[cell] = append(x.cells[cell], k)
		}
	}
	return x
}

func (x index) cell(p geom.Point) [2]int {
	return [2]int{int(math.Floor(p.X / x.side)), int(math.Floor(p.Y / x.side))}
}

// around returns the tracks within the index's reach of a point, and some more.
func (x index) around(p geom.Point) []*track {
	var found []*track
	middle := x.cell(p)
	for k := range 9 {
		found = append(found, x.cells[[2]int{middle[0] + k%3 - 1, middle[1] + k/3 - 1}]...)
	}
	return found
}
