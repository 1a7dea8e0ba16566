package track

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

const (
	// MostImprints is how many places are remembered where the map may still show an object.
	MostImprints = 1000

	restTime     = 2 * time.Second  // for which an object stands before SLAM may have drawn it
	mapDelay     = 10 * time.Second // after which a map that does not show an object never will
	restDistance = 0.04             // metres; the map is cleared a little farther than this around an object anyway
)

// drawing is where a map may have drawn an object.
type drawing struct {
	rest        floor.Object // where it stands, or last stood
	restedSince time.Time

	// Where it was when the last two maps came. A costmap shows a pushed box where it was up to a second ago,
	// which is where the robot is now.
	atMaps []geom.Pose
}

// staleMark is an object in a place that it has left.
type staleMark struct {
	floor.Object
	body    geom.Body
	left    time.Time
	checked bool // the newest map shows it
}

// staleMarks are the places where objects have rested. A map may still show them there.
type staleMarks struct {
	marks     []staleMark // oldest first
	unchecked bool        // some are
}

// mayBeDrawn reports whether the map is to be cleared of an object where it has stood. Anything else may be furniture,
// which the map is right to show. To lose sight of it, or to misjudge its place, must not open a way through it.
func (t *Tracker) mayBeDrawn(k *track) bool {
	return k.door == nil && (k.origin == listed || t.statusAlone(k).Pushable())
}

// imprints is the one place that decides which of the map's marks are stale: those where objects have rested,
// and those where moving ones were when the map was made.
func (t *Tracker) imprints(tracks []*track, rested []staleMark) (objects []floor.Object) {
	for _, mark := range rested {
		objects = append(objects, mark.Object)
	}
	for _, k := range tracks {
		for _, pose := range k.atMaps {
			hasLeft := k.door == nil && pose != k.body.Pose && k.apart(pose, k.body.Pose) > restDistance*3/4
			if hasLeft && len(objects) < 2*MostImprints && t.statusAlone(k).Pushable() {
				was := k.object()
				was.Pose = pose
				objects = append(objects, was)
			}
		}
	}
	return objects
}

// SeeMap tells that a new map has come.
func (t *Tracker) SeeMap() {
	for _, k := range t.tracks {
		older := k.atMaps[max(0, len(k.atMaps)-1):]
		k.atMaps = append(older, k.body.Pose)
	}
	for i := range t.stale.marks {
		t.stale.marks[i].checked, t.stale.unchecked = false, true
	}
}

// CheckMap forgets each place that the map has had time to show, and does not, or it would hide whatever is drawn
// there later.
func (t *Tracker) CheckMap(now time.Time, m *floor.Map) {
	s := &t.stale
	if !s.unchecked || m == nil {
		return
	}
	raster, kept := m.Raster(), s.marks[:0]
	s.unchecked = false
	for _, mark := range s.marks {
		due := !mark.checked && now.Sub(mark.left).Abs() > mapDelay
		if due && !shows(&raster, mark.body) {
			continue
		}
		mark.checked = mark.checked || due
		s.unchecked = s.unchecked || !mark.checked
		kept = append(kept, mark)
	}
	s.marks = kept
}

// follow records the place that an object leaves, if it has just left one and the map may be cleared of it.
func (s *staleMarks) follow(k *track, now time.Time, clears bool) {
	if k.rest.ID == "" {
		k.rest = k.object()
	} else if k.apart(k.rest.Pose, k.body.Pose) > restDistance {
		s.leave(k, now, clears)
		k.rest, k.restedSince = k.object(), now
	}
}

func (s *staleMarks) leave(k *track, now time.Time, clears bool) {
	const alike = restDistance / 2
	if !clears || k.rest.ID == "" || now.Sub(k.restedSince) < restTime {
		return
	}
	s.marks = slices.DeleteFunc(s.marks, func(old staleMark) bool {
		return math.Abs(old.body.Outline.Reach-k.body.Outline.Reach) < alike && k.apart(old.Pose, k.rest.Pose) < alike
	})
	s.add(k.rest, now)
}

func (s *staleMarks) add(object floor.Object, now time.Time) {
	body, err := geom.NewBody(object.Shape, object.Pose)
	if err != nil {
		return
	}
	s.marks = append(s.marks[max(0, len(s.marks)-MostImprints+1):], staleMark{Object: object, body: body, left: now})
	s.unchecked = true
}

func (s *staleMarks) near(p geom.Point, distance float64) (near []staleMark) {
	for i := range s.marks {
		if within(&s.marks[i].body, p, distance) {
			near = append(near, s.marks[i])
		}
	}
	return near
}

// shows reports whether a raster has anything but free floor under a body.
func shows(raster *floor.Raster, body geom.Body) bool {
	body = geom.Place(body.Outline, geom.Relative(raster.Origin, body.Pose))
	side := raster.Resolution
	area := body.Bounds().Grown(side)
	for y := max(0, int(area.Min.Y/side)); y <= min(raster.Height-1, int(area.Max.Y/side)); y++ {
		for x := max(0, int(area.Min.X/side)); x <= min(raster.Width-1, int(area.Max.X/side)); x++ {
			centre := geom.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Scale(side)
			if raster.Cells[y*raster.Width+x] != floor.Free && body.Distance(centre) < side {
				return true
			}
		}
	}
	return false
}
