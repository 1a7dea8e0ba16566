package track

import (
	"slices"
	"time"

	"pamo/internal/core/floor"
)

const (
	restTime     = 2 * time.Second // for which an object stands before SLAM may have drawn it
	restDistance = 0.04            // metres; the map is cleared a little farther than this around an object anyway
	maxImprints  = 1000
)

// imprints are the places where objects have stood, oldest first. A map may still show them there.
type imprints []floor.Object

// follow records the place that an object leaves, if it has just left one.
func (m *imprints) follow(e *entry, now time.Time) {
	if e.apart(e.rest.Pose, e.Pose) > restDistance {
		m.leave(e, now)
		e.rest, e.restedSince = e.Object, now
	}
}

func (m *imprints) leave(e *entry, now time.Time) {
	if now.Sub(e.restedSince) < restTime {
		return
	}
	if slices.ContainsFunc(*m, func(old floor.Object) bool {
		return old.ID == e.ID && e.apart(old.Pose, e.rest.Pose) < restDistance/2
	}) {
		return
	}
	if len(*m) == maxImprints {
		*m = (*m)[1:]
	}
	*m = append(*m, e.rest)
}
