package grid

import (
	"cmp"
	"slices"
	"unsafe"
)

// leash says how well the robot remembers one object.
type leash struct {
	// length is how far the robot may stray from the rectangle that the object
	// spans with its origin before it forgets the object.
	length int32
	// group, unless 0, is remembered in the object's stead.
	group  int32
	blames int32
	// trackedCells, in order, are where the object is still known by name. Pushed
	// anywhere else it becomes loose, and vanishes once forgotten.
	trackedCells []trackedCell
	home         trackedCell
}

type trackedCell struct {
	cell int32
	// exits has a bit for each direction in which a push from here has set the
	// object loose. Those are the candidates for more tracked cells.
	exits uint8
}

// leashes define the relaxed problem.
type leashes struct {
	board  *board
	limits *limits
	of     []leash // by object
	groups []group // from 1
}

// newLeashes starts with the shortest leashes, and with tracked cells along one-cell
// aisles: there an object that vanished would nearly always open a false passage.
func newLeashes(b *board, l *limits) *leashes {
	ls := &leashes{board: b, limits: l, of: allocate[leash](len(b.origins), l), groups: make([]group, 1)}
	for object := 1; object < len(ls.of) && !l.tick(); object++ {
		ls.of[object].home.cell = b.origins[object]
		for _, d := range b.offsets {
			ls.addAisle(&ls.of[object], d)
		}
	}
	return ls
}

// maxAisle keeps the tracked cells of an object in an endless aisle few enough to sort.
const maxAisle = 256

// addAisle adds the cells that an object passes when it is pushed straight on from
// its origin, up to the next object and for as long as it or the robot is between walls.
func (ls *leashes) addAisle(l *leash, d int32) {
	b, from := ls.board, l.home.cell
	if b.content[from-d] == blocked {
		return
	}
	for range maxAisle {
		if b.content[from+d] != empty || !b.narrow(from, d) && !b.narrow(from+d, d) {
			return
		}
		from += d
		ls.addTrackedCell(l, from)
	}
}

func (ls *leashes) addTrackedCell(l *leash, cell int32) {
	if i, found := l.search(cell); !found && cell != l.home.cell {
		l.trackedCells = slices.Insert(l.trackedCells, i, trackedCell{cell: cell})
		ls.limits.spend(2 * int(unsafe.Sizeof(trackedCell{})))
	}
}

// find returns the record of a cell, or nil if it is not tracked.
func (l *leash) find(cell int32) *trackedCell {
	if cell == l.home.cell {
		return &l.home
	}
	if i, found := l.search(cell); found {
		return &l.trackedCells[i]
	}
	return nil
}

func (l *leash) search(cell int32) (int, bool) {
	return slices.BinarySearchFunc(l.trackedCells, cell, func(b trackedCell, cell int32) int { return cmp.Compare(b.cell, cell) })
}
