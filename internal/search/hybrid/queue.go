package hybrid

import (
	"math"
	"math/bits"
)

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
		_, less := bits.Sub64(uint64(entries[child+1]), uint64(entries[child]), 0) // a branch here would be mispredicted half the time
		child += int(less)
		entries[i] = entries[child]
	}
	entries.raise(i, entries[last])
	*h = entries[:last]
	return least
}

// bucketQueue is an open list for priorities that never fall, and mostly rise by little (Dial, 1969). Those in one bucket count
// as equal, and the latest comes out first, which leads a search straight on across open floor.
type bucketQueue struct {
	perUnit float32 // buckets
	ring    [256][]cell
	first   int  // the number of the bucket that is being emptied
	count   int  // in the ring
	beyond  heap // what is too far ahead for the ring
}

func (q *bucketQueue) isEmpty() bool { return q.count == 0 && len(q.beyond) == 0 }

func (q *bucketQueue) push(priority float32, c cell) {
	bucket := max(q.first, int(priority*q.perUnit))
	if bucket >= q.first+len(q.ring) {
		q.beyond.push(newEntry(float64(priority), int32(c)))
		return
	}
	q.ring[uint8(bucket)] = append(q.ring[uint8(bucket)], c)
	q.count++
}

func (q *bucketQueue) pop() cell {
	for len(q.ring[uint8(q.first)]) == 0 {
		if q.first++; q.count == 0 {
			q.first = int(float32(q.beyond[0].priority()) * q.perUnit)
		}
		for len(q.beyond) > 0 && int(float32(q.beyond[0].priority())*q.perUnit) <= q.first {
			e := q.beyond.pop()
			q.push(float32(e.priority()), cell(e.index()))
		}
	}
	bucket := &q.ring[uint8(q.first)]
	c := (*bucket)[len(*bucket)-1]
	*bucket = (*bucket)[:len(*bucket)-1]
	q.count--
	return c
}
