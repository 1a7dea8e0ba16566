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

// Observe takes what one detector sees now, with or without ids. What it does not see is remembered.
// On an error nothing changes.
func (t *Tracker) Observe(now time.Time, source string, seen []floor.Object) error {
	outlines, err := checkSightings(seen)
	if err != nil {
		return err
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	matches := t.match(source, seen)
	total := len(t.entries)
	for _, e := range matches {
		if e == nil {
			total++
		}
	}
	if total > floor.MaxObjects {
		return fmt.Errorf("%d objects would be remembered, and the limit is %d", total, floor.MaxObjects)
	}

	gap := max(0, min(now.Sub(t.heard[source]), longestGap))
	t.heard[source] = now
	for _, e := range t.entries {
		if !e.listed && e.source == source {
			e.missed, e.inLastReport = e.missed+gap, false
		}
	}
	for i, e := range matches {
		if e == nil {
			object := seen[i]
			object.ID = t.freeID(object.ID)
			e = t.add(now, object)
		}
		if !e.listed { // the whole list knows best
			e.source, e.alias, e.inLastReport = source, seen[i].ID, true
			t.update(e, now, seen[i], outlines[i].Reach)
		}
	}
	t.drop(now, func(e *entry) bool {
		if t.isLearnt(e.ID) {
			return e.missed > max(t.settings.LearntMemory, t.settings.Memory)
		}
		return e.missed > t.settings.Memory
	})
	return nil
}

// checkSightings is floor.CheckObjects for objects that need not have ids of their own.
func checkSightings(seen []floor.Object) ([]*geom.Outline, error) {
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
	for wish == "" || t.byID[wish] != nil || t.isLearnt(wish) {
		t.named++
		wish = "object-" + strconv.Itoa(t.named)
	}
	return wish
}

// match returns the known object that each sighting is, or nil: first by id, and then nearest pairs first.
func (t *Tracker) match(source string, seen []floor.Object) []*entry {
	matches, taken := make([]*entry, len(seen)), map[*entry]bool{}
	byAlias := map[string]*entry{}
	for _, e := range t.entries {
		if e.listed {
			byAlias[e.ID] = e
		} else if e.source == source {
			byAlias[e.alias] = e
		}
	}
	for i, object := range seen {
		if e := byAlias[object.ID]; e != nil && object.ID != "" {
			matches[i], taken[e] = e, true
		}
	}

	type pair struct {
		sighting int
		known    *entry
		distance float64
	}
	var pairs []pair
	index := newIndex(t.entries, leapFactor*t.settings.MatchDistance)
	for i, object := range seen {
		if matches[i] != nil {
			continue
		}
		for _, e := range index.around(object.Pose.Point()) {
			if distance := geom.Distance(object.Pose.Point(), e.Pose.Point()); distance <= t.gate(e, source, object) {
				pairs = append(pairs, pair{i, e, distance})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	for _, p := range pairs {
		if matches[p.sighting] == nil && !taken[p.known] {
			matches[p.sighting], taken[p.known] = p.known, true
		}
	}
	return matches
}

// gate returns how far from a known object a sighting may be and still be of it.
func (t *Tracker) gate(e *entry, source string, seen floor.Object) float64 {
	switch {
	case seen.ID != "" || seen.Fixed != e.Fixed:
		// Another id or class says that it is another object, unless the two could not both be there.
		return min(t.settings.MatchDistance, e.reach/2)
	case e.inLastReport && e.source == source:
		return leapFactor * t.settings.MatchDistance
	}
	return t.settings.MatchDistance
}

// index finds entries by place.
type index struct {
	side  float64
	cells map[[2]int][]*entry
}

func newIndex(entries []*entry, reach float64) index {
	x := index{max(reach, geom.MinSize), map[[2]int][]*entry{}}
	for _, e := range entries {
		if cell := x.cell(e.Pose.Point()); len(x.cells[cell]) < mostCandidates {
			x.cells[cell] = append(x.cells[cell], e)
		}
	}
	return x
}

func (x index) cell(p geom.Point) [2]int {
	return [2]int{int(math.Floor(p.X / x.side)), int(math.Floor(p.Y / x.side))}
}

// around returns the entries within the index's reach of a point, and some more.
func (x index) around(p geom.Point) []*entry {
	var found []*entry
	middle := x.cell(p)
	for k := range 9 {
		found = append(found, x.cells[[2]int{middle[0] + k%3 - 1, middle[1] + k/3 - 1}]...)
	}
	return found
}
