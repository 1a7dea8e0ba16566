package floor

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"pamo/internal/core/geom"
)

// wallsKept is how many variants of its walls a map remembers: the robot's and the objects', for two scenes.
const wallsKept = 4

// Walls is the set of cells that are closed to someone, as exact squares. All around the map is wall.
// It is safe for concurrent use.
type Walls struct {
	Width, Height int
	Resolution    float64

	raster      *Raster
	openUnknown bool
	erased      []int32 // cells cleared of an imprint, ascending

	bitmap // of the closed cells

	fieldOnce sync.Once
	field     []uint16
	hasField  atomic.Bool

	derived sync.Map
	latest  *sync.Map
}

// walls returns the map's walls without the erased cells, from memory if they were asked for lately.
func (m *Map) walls(openUnknown bool, erased []int32) *Walls {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	var found *Walls
	if i := slices.IndexFunc(m.recent, func(w *Walls) bool {
		return w.openUnknown == openUnknown && slices.Equal(w.erased, erased)
	}); i >= 0 {
		found = m.recent[i]
		m.recent = slices.Delete(m.recent, i, i+1)
	} else {
		found = newWalls(m, openUnknown, erased)
	}
	m.recent = slices.Insert(m.recent[:min(len(m.recent), wallsKept-1)], 0, found)
	return found
}

func newWalls(m *Map, openUnknown bool, erased []int32) *Walls {
	r := &m.raster
	w := &Walls{Width: r.Width, Height: r.Height, Resolution: r.Resolution, raster: r, openUnknown: openUnknown, erased: erased, bitmap: m.closed, latest: m.latest}
	if openUnknown || len(erased) > 0 {
		w.words = slices.Clone(w.words)
	}
	for i := 0; i < len(w.words) && openUnknown; i++ {
		w.words[i] &^= m.unknown.words[i]
	}
	for _, cell := range erased {
		x, y := int(cell)%r.Width+1, int(cell)/r.Width
		w.row(y)[x>>6] &^= 1 << (x & 63)
	}
	return w
}

// Closed reports whether a cell is wall.
func (w *Walls) Closed(x, y int) bool {
	if x < 0 || y < 0 || x >= w.Width || y >= w.Height {
		return true
	}
	return w.words[(y+1)*w.stride+(x+1)>>6]>>((x+1)&63)&1 != 0
}

// Solid reports whether a cell is a wall that an object can lean on, unlike unknown or kept-out floor.
func (w *Walls) Solid(x, y int) bool { return w.Closed(x, y) && w.raster.at(x, y) == Occupied }

// CellAt returns the cell that holds a point. It may be outside the map.
func (w *Walls) CellAt(p geom.Point) (x, y int) { return w.raster.cellAt(p) }

// Centre returns the middle of a cell.
func (w *Walls) Centre(x, y int) geom.Point { return w.raster.centre(x, y) }

func (r *Raster) cellAt(p geom.Point) (x, y int) {
	return int(math.Floor(p.X / r.Resolution)), int(math.Floor(p.Y / r.Resolution))
}

func (r *Raster) centre(x, y int) geom.Point {
	return geom.Point{X: (float64(x) + 0.5) * r.Resolution, Y: (float64(y) + 0.5) * r.Resolution}
}

// Runs visits each stretch of wall cells along a row that meets an area, cut to that area's cells,
// until visit returns false. Of the wall around the map it gives the first ring.
func (w *Walls) Runs(area geom.Box, visit func(run geom.Box) bool) {
	left, bottom := w.CellAt(area.Min)
	right, top := w.CellAt(area.Max)
	left, right = max(left, -1), min(right, w.Width)
	for y := max(bottom, -1); y <= min(top, w.Height); y++ {
		row := w.row(y)
		for x := nextBit(row, left, right, 0); x <= right; {
			end := nextBit(row, x, right, math.MaxUint64)
			if !visit(geom.Box{
				Min: geom.Point{X: float64(x) * w.Resolution, Y: float64(y) * w.Resolution},
				Max: geom.Point{X: float64(end) * w.Resolution, Y: float64(y+1) * w.Resolution},
			}) {
				return
			}
			x = nextBit(row, end, right, 0)
		}
	}
}

// nextBit returns the first cell from x to last that is wall or, with flip all ones, is not; else last+1.
func nextBit(row []uint64, x, last int, flip uint64) int {
	for x <= last {
		if word := (row[(x+1)>>6] ^ flip) >> ((x + 1) & 63); word != 0 {
			return min(x+bits.TrailingZeros64(word), last+1)
		}
		x += 64 - (x+1)&63
	}
	return last + 1
}

// Derived returns what build makes of the walls, and builds it once for as long as the key stays the same.
// It keeps one value of each type, so changing a robot's size frees the tables made for the old one.
func Derived[K comparable, V any](w *Walls, key K, build func() V) V {
	type entry struct {
		key   K
		value func() V
	}
	slot := (*entry)(nil)
	if kept, ok := w.derived.Load(slot); ok && kept.(entry).key == key {
		return kept.(entry).value()
	}
	fresh := entry{key, sync.OnceValue(build)}
	w.derived.Store(slot, fresh)
	return fresh.value()
}
