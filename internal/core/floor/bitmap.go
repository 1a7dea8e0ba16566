package floor

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"pamo/internal/core/runs"
)

// bitmap has a bit for each cell of a raster, and for a ring around it.
type bitmap struct {
	stride int // words in a row
	words  []uint64
}

func (b bitmap) row(y int) []uint64 { return b.words[(y+1)*b.stride : (y+2)*b.stride] }

// pack returns the cells that are not free, which takes in the ring, and those that are unknown. It takes eight cells at a time,
// and so is as quick as reading them. Rows that an earlier map of its size has too, if one is given, are copied.
// If a cell has no valid value, ok is false.
func pack(r *Raster, earlier *Map) (closed, unknown bitmap, ok bool) {
	const lowBits, gather = 0x0101010101010101, 0x0102040810204080
	stride := (r.Width + 2 + 63) / 64
	closed, unknown = bitmap{stride, make([]uint64, stride*(r.Height+2))}, bitmap{stride, make([]uint64, stride*(r.Height+2))}
	cells, seen := runs.View[byte](r.Cells), uint64(0)
	for i := range stride {
		closed.row(-1)[i], closed.row(r.Height)[i] = math.MaxUint64, math.MaxUint64
	}
	for y := range r.Height {
		rest, closedRow, unknownRow := cells[y*r.Width:(y+1)*r.Width], closed.row(y), unknown.row(y)
		if earlier != nil && bytes.Equal(rest, runs.View[byte](earlier.raster.Cells[y*r.Width:][:r.Width])) {
			copy(closedRow, earlier.closed.row(y))
			copy(unknownRow, earlier.unknown.row(y))
			continue
		}
		closedCarry, unknownCarry := uint64(1), uint64(0)
		for i := range closedRow {
			var chunk [64]byte
			rest = rest[copy(chunk[:], rest):]
			var low, high uint64 // the two bits of each cell; only Unknown has the high one alone
			for k := 0; k < 64; k += 8 {
				eight := binary.LittleEndian.Uint64(chunk[k:])
				low, high, seen = low>>8|eight&lowBits*gather&(0xff<<56), high>>8|eight>>1&lowBits*gather&(0xff<<56), seen|eight
			}
			closedRow[i], closedCarry = (low|high)<<1|closedCarry, (low|high)>>63
			unknownRow[i], unknownCarry = (high&^low)<<1|unknownCarry, (high&^low)>>63
		}
		closedRow[stride-1] |= math.MaxUint64 << ((r.Width + 1) & 63)
	}
	return closed, unknown, seen&^(lowBits*uint64(KeptOut)) == 0
}

// eachBit visits the cells of a word of a row.
func eachBit(index int, word uint64, visit func(x int)) {
	for ; word != 0; word &= word - 1 {
		visit(index*64 + bits.TrailingZeros64(word) - 1)
	}
}
