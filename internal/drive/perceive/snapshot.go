package perceive

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/track"
)

const (
	markRadius = 0.01 // metres
	markPrefix = "scan return "
)

// Snapshot is the world at one instant. Nothing changes it afterwards.
type Snapshot struct {
	floor.Scene
	Tracked []track.Object // the scene's objects, and the found things that only the marks stand for
	Marks   []Mark

	Watched bool // a detector may yet name what the marks are
	Scanned bool // scans arrive
	Matched bool // and the map explains them, as far as that can be told
}

// Snapshot adds what is known to a scene.
func (m *Model) Snapshot(now time.Time, scene floor.Scene) Snapshot {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.Tracker.SeeMap(now, scene.Map)
	s := Snapshot{Scene: scene, Marks: m.layer.settled(now), Watched: m.Tracker.Watched(now), Scanned: m.locator.scanning(now)}
	s.Matched = s.Scanned && (m.locator.matcher.Matched() || !m.locator.refining)
	tracked, imprints := m.Tracker.Objects()
	s.Tracked, s.Objects, s.Imprints = tracked, planned(tracked), append(imprints, scene.Imprints...)
	return s
}

// planned returns the objects that a plan must know by their outlines. Marks stand for the things that are only found,
// whose hidden sides are guesses.
func planned(tracked []track.Object) (objects []floor.Object) {
	for _, object := range tracked {
		if object.Status != track.Found {
			objects = append(objects, object.Object)
		}
	}
	return objects
}

var markIDs = sync.OnceValue(func() []string {
	ids := make([]string, mostMarks)
	for i := range ids {
		ids[i] = markPrefix + strconv.Itoa(i+1)
	}
	return ids
})

// WithMarks returns the scene with some marks in it, each as a small fixed disc.
func (s *Snapshot) WithMarks(marks []Mark) floor.Scene {
	scene := s.Scene
	marks = marks[:min(len(marks), mostMarks, max(0, floor.MaxObjects-len(s.Objects)))]
	scene.Objects = slices.Grow(slices.Clip(s.Objects), len(marks))
	for i, mark := range marks {
		scene.Objects = append(scene.Objects, floor.Object{ID: markIDs()[i], Shape: geom.Shape{Radius: markRadius}, Pose: geom.At(mark.Point, 0), Fixed: true})
	}
	return scene
}

// IsMark reports whether an id is one that WithMarks gives.
func IsMark(id string) bool { return strings.HasPrefix(id, markPrefix) }
