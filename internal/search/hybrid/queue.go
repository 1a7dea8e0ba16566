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

// agenda is the open list, in parts that tire. The guide cannot tell an object that gives way from one that never will,
// so each stroke spent on an object puts off all other work on it, and the search tries other ways meanwhile.
// Nothing is dropped.
type agenda struct {
	parts   []*part
	byThing map[int32]*part
}

type part struct {
	heap
	fatigue float64 // seconds added to every priority
	cleared bool    // a push has got its object out of the way
}

// The parts that belong to no one object.
const (
	driving  = iota // free motion, with no moved object in the way
	straying        // pushes of objects that the guide does not think are in the way
)

func newAgenda() agenda {
	return agenda{parts: []*part{driving: {}, straying: {fatigue: strayDelay}}, byThing: map[int32]*part{}}
}

func (a *agenda) partFor(thing int32) *part {
	p := a.byThing[thing]
	if p == nil {
		p = &part{}
		a.byThing[thing], a.parts = p, append(a.parts, p)
	}
	return p
}

// next returns the part with the most urgent entry, or nil if all are empty.
func (a *agenda) next() *part {
	var best *part
	least := math.Inf(1)
	for _, p := range a.parts {
		if len(p.heap) > 0 && (best == nil || p.heap[0].priority()+p.fatigue < least) {
			best, least = p, p.heap[0].priority()+p.fatigue
		}
	}
	return best
}
