package lattice

import (
	"cmp"
	"encoding/binary"
	"slices"

	"pamo/internal/core/geom"
)

// shift is how many steps an object is from where it stood at the start.
type shift struct {
	object, x, y int32
}

func displaced(shifts []shift, object int32) bool {
	for _, moved := range shifts {
		if moved.object == object {
			return true
		}
	}
	return false
}

func (b *board) body(moved shift) geom.Body {
	return b.world.Things[moved.object].Shifted(b.scaled(moved.x, moved.y))
}

// layout is a set of displaced objects. Labels share layouts by number; number 0 is the empty one.
type layout struct {
	shifts []shift // in the order of their objects

	// A robot that stays nearer to the goal than horizon steps can never again be affected by the shift
	// at index farthest. Forgetting that shift gives the layout without, which is -1 until it is needed.
	horizon  int32
	farthest int
	without  int32
}

// layouts numbers the layouts that one set of solid objects can take.
type layouts struct {
	all       []layout
	numbers   map[string]int32
	shoves    map[shoveKey]int32 // -1 where the object does not fit
	influence map[int32]float64
}

type shoveKey struct {
	layout, object int32
	direction      direction
}

// layoutBytes is roughly what one layout takes, with its entries in the maps.
const layoutBytes = 300

func (r *rules) resetLayouts() {
	r.layouts = layouts{numbers: map[string]int32{}, shoves: map[shoveKey]int32{}, influence: map[int32]float64{}}
	r.intern(nil)
}

func (r *rules) intern(shifts []shift) int32 {
	key := make([]byte, 0, 64)
	for _, moved := range shifts {
		for _, part := range [...]int32{moved.object, moved.x, moved.y} {
			key = binary.LittleEndian.AppendUint32(key, uint32(part))
		}
	}
	number, known := r.numbers[string(key)]
	if !known {
		fresh := layout{shifts: shifts, without: -1}
		for i, moved := range shifts {
			if horizon := r.horizonOf(moved); horizon >= fresh.horizon {
				fresh.horizon, fresh.farthest = horizon, i
			}
		}
		number = int32(len(r.all))
		r.all, r.numbers[string(key)] = append(r.all, fresh), number
	}
	return number
}

// shove returns the layout in which an object has moved one step on, if it fits there.
func (r *rules) shove(from int32, touched shift, d direction) (to int32, legal bool) {
	key := shoveKey{from, touched.object, d}
	if to, known := r.shoves[key]; known && !r.watching {
		return to, to >= 0
	}
	moved := shift{touched.object, touched.x + units[d].x, touched.y + units[d].y}
	to = -1
	if r.fits(moved, r.all[from].shifts) {
		shifts := slices.DeleteFunc(slices.Clone(r.all[from].shifts), func(s shift) bool { return s.object == moved.object })
		if moved.x != 0 || moved.y != 0 {
			shifts = append(shifts, moved)
			slices.SortFunc(shifts, func(a, b shift) int { return cmp.Compare(a.object, b.object) })
		}
		to = r.intern(shifts)
	}
	r.shoves[key] = to
	return to, to >= 0
}
