package track

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

const (
	restTime     = 2 * time.Second  // for which an object stands before SLAM may have drawn it
	mapDelay     = 10 * time.Second // after which a map that does not show an imprint never will
	restDistance = 0.04             // metres; the map is cleared a little farther than this around an object anyway
	maxImprints  = 1000
)

// imprint is an object in a place that it has left.
type imprint struct {
	floor.Object
	reach float64
	left  time.Time
}

// imprints are the places where objects have stood, oldest first. A map may still show them there.
type imprints []imprint

// follow records the place that an object leaves, if it has just left one.
func (m *imprints) follow(e *entry, now time.Time) {
	if e.apart(e.rest.Pose, e.Pose) > restDistance {
		m.leave(e, now)
		e.rest, e.restedSince = e.Object, now
	}
}

func (m *imprints) leave(e *entry, now time.Time) {
	const alike = restDistance / 2
	// A detected thing that cannot be pushed may be furniture, which the map is right to show. To lose sight of
	// it, or to misjudge its place, must not open a way through it.
	if now.Sub(e.restedSince) < restTime || !e.listed && (e.Fixed || e.rest.Fixed) {
		return
	}
	*m = slices.DeleteFunc(*m, func(old imprint) bool {
		return math.Abs(old.reach-e.reach) < alike && e.apart(old.Pose, e.rest.Pose) < alike
	})
	*m = append((*m)[max(0, len(*m)-maxImprints+1):], imprint{e.rest, e.reach, now})
}

func (m imprints) objects() []floor.Object {
	var objects []floor.Object
	for _, mark := range m {
		objects = append(objects, mark.Object)
	}
	return objects
}

// SeeMap takes the newest map. An imprint that the map before did not show is dropped, or it would hide
// whatever is drawn in its place later.
func (t *Tracker) SeeMap(now time.Time, newest *floor.Map) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.lastMap != nil && t.lastMap != newest {
		raster := t.lastMap.Raster()
		t.imprints = slices.DeleteFunc(t.imprints, func(mark imprint) bool { return now.Sub(mark.left).Abs() > mapDelay && !shows(&raster, mark) })
	}
	t.lastMap = newest
}

// shows reports whether a raster has anything but free floor under an imprint.
func shows(raster *floor.Raster, mark imprint) bool {
	outline, err := geom.NewOutline(mark.Shape)
	if err != nil {
		return false
	}
	body, side := geom.Place(outline, geom.Relative(raster.Origin, mark.Pose)), raster.Resolution
	area := body.Bounds().Grown(side)
	for y := max(0, int(area.Min.Y/side)); y <= min(raster.Height-1, int(area.Max.Y/side)); y++ {
		for x := max(0, int(area.Min.X/side)); x <= min(raster.Width-1, int(area.Max.X/side)); x++ {
			if raster.Cells[y*raster.Width+x] != floor.Free && body.Distance(geom.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Scale(side)) < side {
				return true
			}
		}
	}
	return false
}
