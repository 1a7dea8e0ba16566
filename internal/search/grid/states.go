package grid

import "slices"

// note is one thing that the robot remembers. It takes one of three forms:
//
//	object, cell  the object stands in one of its tracked cells
//	object, 0     the object has left its origin and is no longer followed
//	0, cell       a loose object stands in the cell
type note uint64

func noteOf(object, cell int32) note { return note(object)<<32 | note(cell) }

func (n note) object() int32 { return int32(n >> 32) }
func (n note) cell() int32   { return int32(n) }

// memory is a list of notes. A stored one is sorted, loose objects first.
type memory []note

// holding returns the index of the note that puts an object in the cell, or -1.
func (m memory) holding(cell int32) int {
	for i, n := range m {
		if n.cell() == cell {
			return i
		}
	}
	return -1
}

func (m memory) knows(object int32) bool {
	for _, n := range m {
		if n.object() == object {
			return true
		}
	}
	return false
}

// contradicts reports whether a note puts an object where another or the robot stands.
func (m memory) contradicts(n note, robot int32) bool {
	return n.cell() != 0 && (n.cell() == robot || m.holding(n.cell()) >= 0)
}

// named returns a sorted memory without its loose objects.
func (m memory) named() memory {
	for len(m) > 0 && m[0].object() == 0 {
		m = m[1:]
	}
	return m
}

// insert adds a note to a sorted memory.
func (m memory) insert(n note) memory {
	m = append(m, n)
	for i := len(m) - 1; i > 0 && m[i-1] > n; i-- {
		m[i], m[i-1] = m[i-1], n
	}
	return m
}

// state is a cell and a memory that is not empty. Most labels have nothing in memory,
// and a round keeps their records by cell.
type state struct {
	record
	cell, notes, count int32
	next               int32 // in its slot
}

// states is a chained hash table.
type states struct {
	limits *limits
	all    arena[state]
	notes  arena[note]
	slots  []int32
}

const (
	initialSlots = 1 << 10
	// scramble is an odd multiplier without a pattern: 2^64 over the golden ratio.
	scramble = 0x9e3779b97f4a7c15
)

func (s *states) reset() {
	s.all.reset()
	s.notes.reset()
	if s.slots == nil {
		s.slots = make([]int32, initialSlots)
	}
	clear(s.slots)
}

func (s *states) memory(id int32) memory {
	if id == 0 {
		return nil
	}
	st := s.all.at(id)
	return s.notes.run(st.notes, st.count)
}

func (s *states) slot(cell int32, m memory) *int32 {
	var hash uint64
	for _, n := range m {
		hash = (hash ^ uint64(n)) * scramble
		hash ^= hash >> 32
	}
	return &s.slots[(hash+uint64(cell))&uint64(len(s.slots)-1)]
}

// find returns the id of a state, or 0.
func (s *states) find(cell int32, m memory) int32 {
	for id := *s.slot(cell, m); id != 0; {
		st := s.all.at(id)
		if st.cell == cell && slices.Equal(s.notes.run(st.notes, st.count), m) {
			return id
		}
		id = st.next
	}
	return 0
}

// intern returns the id of a state, which it creates if need be.
func (s *states) intern(cell int32, m memory) int32 {
	if id := s.find(cell, m); id != 0 {
		return id
	}
	if len(m) > pageSize {
		s.limits.over, m = true, m[:pageSize]
	}
	if int(s.all.next) > len(s.slots)/2 {
		s.grow()
	}
	slot := s.slot(cell, m)
	*slot = s.all.add(state{unvisited, cell, s.notes.addRun(m, s.limits), int32(len(m)), *slot}, s.limits)
	return *slot
}

// grow leaves the table unfit for use if the search has to stop meanwhile.
func (s *states) grow() {
	slots := allocate[int32](4*len(s.slots), s.limits)
	if slots == nil {
		return
	}
	s.slots = slots
	for id := int32(1); id < s.all.next && !s.limits.tick(); id++ {
		st := s.all.at(id)
		slot := s.slot(st.cell, s.memory(id))
		st.next, *slot = *slot, id
	}
}
