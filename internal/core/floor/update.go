package floor

import (
	"pamo/internal/core/geom"
)

// Updated is NewMap for a later version of a map, as SLAM and costmaps send. What searches have worked out for the parts
// that have not changed is kept. The earlier map may be nil, and stays as it is.
func Updated(earlier *Map, r Raster) (*Map, error) {
	if earlier == nil || earlier.raster.Width != r.Width || earlier.raster.Height != r.Height || earlier.raster.Resolution != r.Resolution {
		return NewMap(r)
	}
	m, err := newMap(r, earlier)
	if err == nil {
		m.latest = earlier.latest
	}
	return m, err
}

// Incremental is Derived for a value that can be made from an earlier one. If one was made under the same key for other walls of
// this map or of a version of it, build gets that, and areas that hold every cell which differs. If not, it gets the zero value.
func Incremental[K comparable, V any](w *Walls, key K, build func(earlier V, changed []geom.Box) V) V {
	type entry struct {
		key   K
		value V
		cells bitmap
	}
	return Derived(w, key, func() V {
		var earlier V
		var changed []geom.Box
		if kept, ok := w.latest.Load((*entry)(nil)); ok && kept.(entry).key == key {
			earlier, changed = kept.(entry).value, w.differences(kept.(entry).cells)
		}
		value := build(earlier, changed)
		w.latest.Store((*entry)(nil), entry{key, value, w.bitmap})
		return value
	})
}

// differences returns the area of each word of the walls that differs from another bitmap's.
func (w *Walls) differences(other bitmap) (areas []geom.Box) {
	for i, word := range w.words {
		if word != other.words[i] {
			corner := geom.Point{X: float64(i%w.stride*64 - 1), Y: float64(i/w.stride - 1)}
			areas = append(areas, geom.Box{Min: corner.Scale(w.Resolution), Max: corner.Add(geom.Point{X: 64, Y: 1}).Scale(w.Resolution)})
		}
	}
	return areas
}
