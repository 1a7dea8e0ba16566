// Package runs packs a map's cells as runs: a value, then as a varint how often it repeats, and so on. Records store maps so.
package runs

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// Cell is a value of one byte.
type Cell interface{ ~int8 | ~uint8 }

// View returns the same memory as cells of another type.
func View[To, From Cell](cells []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(cells))), len(cells))
}

// Append adds the runs of some cells.
func Append[T Cell](packed []byte, cells []T) []byte {
	for rest := View[byte](cells); len(rest) > 0; {
		length := firstLength(rest)
		packed, rest = binary.AppendUvarint(append(packed, rest[0]), uint64(length)), rest[length:]
	}
	return packed
}

// firstLength compares eight cells at a time while it can.
func firstLength(cells []byte) (length int) {
	for repeated := uint64(cells[0]) * 0x0101010101010101; length+8 <= len(cells); length += 8 {
		if others := binary.LittleEndian.Uint64(cells[length:]) ^ repeated; others != 0 {
			return length + bits.TrailingZeros64(others)/8
		}
	}
	for length < len(cells) && cells[length] == cells[0] {
		length++
	}
	return length
}

// Unpack writes what each run's value means into the cells, and reports whether the runs fill them exactly.
func Unpack[T Cell](cells []T, packed []byte, meaning func(byte) T) bool {
	for len(packed) > 0 {
		length, size := binary.Uvarint(packed[1:])
		if size <= 0 || length > uint64(len(cells)) {
			return false
		}
		fill(cells[:length], meaning(packed[0]))
		cells, packed = cells[length:], packed[1+size:]
	}
	return len(cells) == 0
}

func fill[T Cell](cells []T, value T) {
	if value == 0 || len(cells) == 0 {
		clear(cells)
		return
	}
	cells[0] = value
	for done := 1; done < len(cells); done *= 2 {
		copy(cells[done:], cells[:done])
	}
}

// Itself is the meaning that changes no value.
func Itself[T Cell](value byte) T { return T(value) }
