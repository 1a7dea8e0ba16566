package lattice

import "unsafe"

// label is one way to reach a state. Labels are known by number, and number 0 is none.
type label struct {
	state
	price
	parent   int32
	rival    int32 // the next label at the same state
	queued   int32 // the next label in the same bucket
	beaten   bool
	expanded bool
}

const (
	chunkShift = 14
	chunkSize  = 1 << chunkShift
	pageSize   = 1 << (2 * tileShift)
)

// store holds the labels of one search, and keeps its memory for the next.
type store struct {
	chunks []*[chunkSize]label // in chunks, so that growing copies nothing
	count  int32

	// The first label at each state, in a page for each tile and layout. A search works on neighbouring
	// nodes in turn, so the page asked for last usually spares the look-up.
	pages     map[pageKey]*[pageSize]int32
	freePages []*[pageSize]int32
	lastKey   pageKey
	lastPage  *[pageSize]int32

	// The open labels by priority. The last one in comes out first, which crosses a plateau without flooding it.
	buckets []int32
	lowest  int
}

type pageKey struct{ tile, layout int32 }

func (s *store) reset() {
	if s.pages == nil {
		s.pages = map[pageKey]*[pageSize]int32{}
	}
	for _, page := range s.pages {
		s.freePages = append(s.freePages, page)
	}
	clear(s.pages)
	s.count, s.lastPage, s.buckets, s.lowest = 1, nil, s.buckets[:0], 0
}

func (s *store) bytes() int64 {
	const pageBytes = 4*pageSize + 48 // with its entry in the map
	return int64(s.count)*int64(unsafe.Sizeof(label{})) + int64(len(s.pages))*pageBytes + 4*int64(len(s.buckets))
}

func (s *store) at(number int32) *label { return &s.chunks[number>>chunkShift][number&(chunkSize-1)] }

// first returns where the number of the first label at a state is kept.
func (s *store) first(key pageKey, x, y int32) *int32 {
	if s.lastPage == nil || key != s.lastKey {
		page := s.pages[key]
		if page == nil {
			if last := len(s.freePages) - 1; last >= 0 {
				page, s.freePages = s.freePages[last], s.freePages[:last]
				clear(page[:])
			} else {
				page = new([pageSize]int32)
			}
			s.pages[key] = page
		}
		s.lastKey, s.lastPage = key, page
	}
	const mask = 1<<tileShift - 1
	return &s.lastPage[y&mask<<tileShift|x&mask]
}

// open adds a label and returns its number.
func (s *store) open(l label, priority int) int32 {
	if int(s.count>>chunkShift) == len(s.chunks) {
		s.chunks = append(s.chunks, new([chunkSize]label))
	}
	for priority >= len(s.buckets) {
		s.buckets = append(s.buckets, 0)
	}
	number := s.count
	l.queued, s.buckets[priority] = s.buckets[priority], number
	*s.at(number) = l
	s.count++
	s.lowest = min(s.lowest, priority)
	return number
}

// pop takes out an open label of the lowest priority, or returns 0.
func (s *store) pop() int32 {
	for ; s.lowest < len(s.buckets); s.lowest++ {
		if number := s.buckets[s.lowest]; number != 0 {
			s.buckets[s.lowest] = s.at(number).queued
			return number
		}
	}
	return 0
}
