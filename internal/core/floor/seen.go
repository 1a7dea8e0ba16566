package floor

import "pamo/internal/core/geom"

// WithSeen returns a scene in which a sensor has shown the floor only in the free cells of a mask. With none, it has shown all.
func WithSeen(scene Scene, mask *Map) Scene {
	scene.seen = mask
	return scene
}

// SeenIn returns a scene's mask of seen floor, or nil.
func SeenIn(scene Scene) *Map { return scene.seen }

// IsSeen reports whether a mask of seen floor has a point.
func IsSeen(mask *Map, p geom.Point) bool { return mask == nil || CellAt(mask, p) == Free }

// HasSeen reports whether a sensor has shown the floor at a point in the map's own axes.
func (w *World) HasSeen(p geom.Point) bool {
	return w.seen == nil || IsSeen(w.seen, geom.Apply(w.Origin, p))
}
