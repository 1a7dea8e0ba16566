package track

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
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

// Label is what a detector says that an object is.
type Label struct {
	Class  string // empty if it gives none
	Person bool
	Height float64 // metres; 0 if it gives none
}

// Observe takes what one detector saw at a time, with or without ids, and with or without a label for each.
// What it does not see is remembered. On an error nothing changes.
func (t *Tracker) Observe(stamp time.Time, source string, seen []floor.Object, labels []Label) error {
	outlines, err := checkDetections(seen)
	if err != nil {
		return err
	}
	if len(labels) != len(seen) {
		labels = append(slices.Clip(labels), make([]Label, len(seen))...)
	}
	near := t.nearAny(seen, outlines)
	matches := t.match(source, seen, near)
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
			k = t.add(stamp, t.freeID(seen[i].ID), detected)
			matches[i] = k
		}
		if k.origin == detected { // otherwise the list or the user knows best
			t.classify(k, stamp, source, seen[i], labels[i].Class)
			t.update(k, stamp, t.asKind(seen[i], k.class))
			k.height = labels[i].Height
		}
	}
	for i := range seen {
		if labels[i].Person {
			t.markPerson(stamp, geom.Place(outlines[i], seen[i].Pose))
		}
	}
	t.merge(stamp, slices.DeleteFunc(near, func(k *track) bool { return k.origin != found }), matches)
	t.forgetUnseen(stamp)
	return nil
}

// nearAny returns the tracks that some detections may be of, or may overlap.
func (t *Tracker) nearAny(seen []floor.Object, outlines []*geom.Outline) []*track {
	if len(seen) == 0 {
		return nil
	}
	centre, radius := seen[0].Pose.Point(), 0.0
	for i, object := range seen {
		radius = max(radius, geom.Distance(centre, object.Pose.Point())+outlines[i].Reach)
	}
	return t.near(centre, radius+leapFactor*t.settings.MatchDistance)
}

// classify takes in what a detector says of an object besides its place.
func (t *Tracker) classify(k *track, stamp time.Time, source string, seen floor.Object, class string) {
	if class != "" && k.class != "" && class != k.class && source == k.source {
		t.withdraw(k, fmt.Sprintf("it was a %.40q, and is now a %.40q", k.class, class))
	}
	if seen.Fixed {
		k.seenFixed = stamp
	}
	k.source, k.alias, k.class = source, seen.ID, cmp.Or(class, k.class)
	k.inLastReport, k.fixed = true, recent(k.seenFixed, stamp, classHold)
}

// asKind returns a detection with the shape of the kind that its class names. A detector draws a box round a disc too.
func (t *Tracker) asKind(seen floor.Object, class string) floor.Object {
	if kind, _ := furniture.Find(t.settings.Kinds, class); kind.Posts == 1 && seen.Shape.Length > 0 {
		seen.Shape = geom.Shape{Radius: max(seen.Shape.Length, seen.Shape.Width) / 2}
	}
	return seen
}

// markPerson also ends an approval, so that it does not come back when the detector looks away.
func (t *Tracker) markPerson(now time.Time, body geom.Body) {
	for _, k := range t.near(body.Pose.Point(), body.Outline.Reach) {
		if Overlap(k.body, body) {
			k.person = now
			k.prohibited |= Animate
			t.withdraw(k, "a person has been seen there")
		}
	}
}

// Watched reports whether a detector that knows classes is at work.
func (t *Tracker) Watched(now time.Time) bool {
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

// forgetUnseen drops what a detector has gone on for too long without. A pushable object that the laser has confirmed
// is kept, since the laser will tell when it has gone.
func (t *Tracker) forgetUnseen(now time.Time) {
	forgotten := map[*track]bool{}
	for _, k := range t.tracks {
		memory := t.settings.Memory
		if k.prohibited.Has(Immovable) {
			memory = max(memory, t.settings.LearntMemory)
		}
		if k.missed <= memory || k.confirmed && t.statusAlone(k).Pushable() {
			continue
		}
		forgotten[k] = true
		t.withdraw(k, "it has been out of sight for longer than object_memory")
		if k.prohibited.Has(Immovable) {
			t.lift(k, Immovable)
			k.rest = floor.Object{} // the map is right to show it
		}
	}
	if len(forgotten) > 0 {
		t.drop(now, func(k *track) bool { return forgotten[k] })
	}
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
	if wish == "" || t.index()[wish] != nil {
		return t.newID("object")
	}
	return wish
}

func (t *Tracker) newID(stem string) string {
	for {
		t.named++
		id := stem + "-" + strconv.Itoa(t.named)
		remembered := slices.ContainsFunc(t.places, func(p place) bool { return p.ID == id })
		if !remembered && t.index()[id] == nil {
			return id
		}
	}
}

// match returns the known object that each detection is, or nil: first by id, and then nearest pairs first.
func (t *Tracker) match(source string, seen []floor.Object, near []*track) []*track {
	matches, taken := make([]*track, len(seen)), map[*track]bool{}
	byID := map[string]int{}
	for i, object := range seen {
		byID[object.ID] = i
	}
	for _, k := range t.tracks {
		id := ""
		if k.origin == listed {
			id = k.id
		} else if k.source == source {
			id = k.alias
		}
		if id == "" {
			continue
		}
		if i, named := byID[id]; named {
			matches[i] = k
		}
	}
	for _, k := range matches {
		taken[k] = true
	}

	type pair struct {
		detection int
		known     *track
		distance  float64
	}
	var pairs []pair
	nearby := newGrid(near, leapFactor*t.settings.MatchDistance)
	for i, object := range seen {
		if matches[i] != nil {
			continue
		}
		for _, k := range nearby.around(object.Pose.Point()) {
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
	case k.origin == found: // a detection begins a track of its own, which then supersedes that one
		return -1
	case seen.ID != "" || seen.Fixed != k.fixed:
		// Another id or class says that it is another object, unless the two could not both be there.
		return min(t.settings.MatchDistance, k.body.Outline.Reach/2)
	case k.inLastReport && k.source == source:
		return leapFactor * t.settings.MatchDistance
	}
	return t.settings.MatchDistance
}

// grid finds tracks by place.
type grid struct {
	side  float64
	cells map[[2]int][]*track
}

func newGrid(tracks []*track, reach float64) grid {
	x := grid{max(reach, geom.MinSize), map[[2]int][]*track{}}
	for _, k := range tracks {
		if cell := x.cell(k.centre()); len(x.cells[cell]) < mostCandidates {
			x.cells[cell] = append(x.cells[cell], k)
		}
	}
	return x
}

func (x grid) cell(p geom.Point) [2]int {
	return [2]int{int(math.Floor(p.X / x.side)), int(math.Floor(p.Y / x.side))}
}

// around returns the tracks within the grid's reach of a point, and some more.
func (x grid) around(p geom.Point) []*track {
	var found []*track
	middle := x.cell(p)
	for k := range 9 {
		found = append(found, x.cells[[2]int{middle[0] + k%3 - 1, middle[1] + k/3 - 1}]...)
	}
	return found
}
