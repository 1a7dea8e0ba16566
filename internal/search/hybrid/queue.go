package hybrid

import "math"

// entry is a priority and an index in one number, so that ties go to the lower index and the order is the same on every run.
type entry uint64

func newEntry(priority float64, index int32) entry {
	return entry(math.Float32bits(float32(max(priority, 0))))<<32 | entry(uint32(index))
}

func (e entry) priority() float64 { return float64(math.Float32frombits(uint32(e >> 32))) }

func (e entry) index() int32 { return int32(uint32(e)) }

// heap is a binary heap with the least entry first.
type heap []entry

func (h *heap) push(e entry) {
	*h = append(*h, e)
	h.raise(len(*h)-1, e)
}

func (h heap) raise(i int, e entry) {
	for parent := (i - 1) / 2; i > 0 && h[parent] > e; i, parent = parent, (parent-1)/2 {
		h[i] = h[parent]
	}
	h[i] = e
}

func (h *heap) pop() entry {
	entries, last := *h, len(*h)-1
	least, i := entries[0], 0
	for child := 1; child < last; i, child = child, 2*child+1 {
		if entries[child+1] < entries[child] {
			child++
		}
		entries[i] = entries[child]
	}
	entries.raise(i, entries[last])
	*h = entries[:last]
	return least
}
