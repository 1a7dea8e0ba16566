package grid

import (
	"math"
	"unsafe"
)

const (
	pageBits = 11
	pageSize = 1 << pageBits
	// maxPages keeps indices inside an int32, with room to notice in time.
	maxPages = math.MaxInt32 >> (pageBits + 1)
)

// arena is a growing array that is kept from round to round. It grows by pages,
// so items never move and no step has to copy hundreds of megabytes while a
// cancellation waits. Index 0 is never handed out and stands for "none".
type arena[T any] struct {
	pages []*[pageSize]T
	next  int32
}

func (a *arena[T]) reset() { a.next = 1 }

func (a *arena[T]) at(i int32) *T { return &a.pages[i>>pageBits][i&(pageSize-1)] }

func (a *arena[T]) add(item T, l *limits) int32 {
	i := a.next
	if int(i>>pageBits) == len(a.pages) {
		a.grow(l)
	}
	a.next++
	*a.at(i) = item
	return i
}

// addRun stores up to pageSize items side by side.
func (a *arena[T]) addRun(items []T, l *limits) int32 {
	if room := pageSize - a.next&(pageSize-1); int(room) < len(items) {
		a.next += room
	}
	i := a.next
	for int(i>>pageBits) >= len(a.pages) {
		a.grow(l)
	}
	a.next += int32(len(items))
	copy(a.run(i, int32(len(items))), items)
	return i
}

func (a *arena[T]) run(i, count int32) []T {
	return a.pages[i>>pageBits][i&(pageSize-1):][:count]
}

func (a *arena[T]) grow(l *limits) {
	page := new([pageSize]T)
	a.pages = append(a.pages, page)
	l.spend(int(unsafe.Sizeof(*page)))
	if len(a.pages) > maxPages {
		l.over = true
	}
}

// allocate returns a zeroed slice, or nil if the search has to stop.
func allocate[T any](count int, l *limits) []T {
	var item T
	bytes := count * int(unsafe.Sizeof(item))
	if !l.spend(bytes) || l.exceeded() {
		l.bytes -= int64(bytes)
		return nil
	}
	return make([]T, count)
}
