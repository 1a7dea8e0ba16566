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

	shownBy *floor.Map // the last map that was checked for it
}

// imprints are the places where objects have stood, oldest first. A map may still show them there.
type imprints []imprint

// follow records the place that an object leaves, if it has just left one and the map may be cleared of it.
func (m *imprints) follow(k *track, now time.Time, clears bool) {
	if k.rest.ID == "" {
		k.rest = k.object()
	} else if k.apart(k.rest.Pose, k.body.Pose) > restDistance {
		m.leave(k, now, clears)
		k.rest, k.restedSince = k.object(), now
	}
}

func (m *imprints) leave(k *track, now time.Time, clears bool) {
	const alike = restDistance / 2
	if !clears || now.Sub(k.restedSince) < restTime {
		return
	}
	reach := k.body.Outline.Reach
	*m = slices.DeleteFunc(*m, func(old imprint) bool {
		return math.Abs(old.reach-reach) < alike && k.apart(old.Pose, k.rest.Pose) < alike
	})
	*m = append((*m)[max(0, len(*m)-maxImprints+1):], imprint{Object: k.rest, reach: reach, left: now})
}

func (m imprints) objects() []floor.Object {
	var objects []floor.Object
	for _, mark := range m {
		objects = append(objects, mark.Object)
	}
	return objects
}

// SeeMap takes the newest map. An imprint that the map has had time to show, and does not, is dropped,
// or it would hide whatever is drawn in its place later.
func (t *Tracker) SeeMap(now time.Time, newest *floor.Map) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.lastMap != nil {
		raster, kept := t.lastMap.Raster(), t.imprints[:0]
		for _, mark := range t.imprints {
			if mark.shownBy != t.lastMap && now.Sub(mark.left).Abs() > mapDelay {
				if mark.shownBy = t.lastMap; !shows(&raster, mark) {
					continue
				}
			}
			kept = append(kept, mark)
		}
		t.imprints = kept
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
