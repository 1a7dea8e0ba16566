package track

import (
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

// presumedDeviation is how far off the outline may be that a thing is given from a glimpse.
var presumedDeviation = fit.Deviation{Shift: 0.08, Turn: 0.3, Size: 0.08}

// Loads returns the objects within the laser's range of a point that may be pushed.
func (t *Tracker) Loads(p geom.Point) (loads []geom.Body) {
	for _, k := range t.near(p, Range) {
		if !k.missing() && t.statusAlone(k).Pushable() {
			loads = append(loads, k.body)
		}
	}
	return loads
}

// Presume takes the squares that are guessed for things which are mostly hidden, in place of the last ones. Each is a
// found thing's until the laser has seen both ends of that, so that it can be planned round, named and clicked.
func (t *Tracker) Presume(now time.Time, squares []geom.Body) {
	for _, k := range t.tracks {
		k.presumed = nil
	}
	for _, body := range squares {
		e := fit.New(geom.Shape{Length: 2 * body.Outline.Core, Width: 2 * body.Outline.Core}, body.Pose, presumedDeviation)
		i := slices.IndexFunc(t.tracks, func(k *track) bool {
			return k.isAt(body) || body.Distance(k.centre()) < 0 || k.presumed != nil && Overlap(k.presumed.Body(), body)
		})
		if i < 0 {
			t.makeRoom(now)
			i = len(t.tracks)
			t.add(now, t.newID(foundStem), found).set(e)
			t.inherit(t.tracks[i])
		}
		k := t.tracks[i]
		if k.origin == found && k.presumed == nil && !k.whole && k.kind.Name == "" && !t.statusAlone(k).Pushable() {
			k.presumed = &e
		}
	}
}

// Presumed returns those outlines.
func (t *Tracker) Presumed() (outlines []geom.Body) {
	for _, k := range t.tracks {
		if k.presumed != nil {
			outlines = append(outlines, k.presumed.Body())
		}
	}
	return outlines
}

// shown returns the estimate that others are told of.
func (t *track) shown() *fit.Estimate {
	if t.presumed != nil {
		return t.presumed
	}
	return &t.estimate
}

// InReachOfPushes returns the outlines of the things at rest that are only found, and that a push could soon run into.
func (t *Tracker) InReachOfPushes(robot geom.Point) (things []geom.Body) {
	const pushLength = 2.5 // metres
	loads := t.Loads(robot)
	for _, k := range t.near(robot, Range+pushLength) {
		resting := !k.missing() && (k.still >= fleetingTime/4 || k.presumed != nil) && t.status(k) == Found
		if resting && slices.ContainsFunc(loads, func(load geom.Body) bool { return within(&load, k.centre(), pushLength) }) {
			things = append(things, k.shown().Body())
		}
	}
	return things
}
