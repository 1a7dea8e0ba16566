package grid

import "slices"

// faults gather what went wrong when a round's arrivals were replayed.
type faults struct {
	// blamed are the objects that stood where a relaxed path had none.
	blamed []int32
	// trails are the cells that the blamed objects were really pushed to.
	trails map[int32][]int32
	// touched are the cells that the faulty paths stepped on or pushed into.
	touched map[int32]bool
}

func newFaults() *faults { return &faults{trails: map[int32][]int32{}, touched: map[int32]bool{}} }

// path returns the labels from the start to the given one.
func (r *round) path(last int32) []*label {
	var path []*label
	for id := last; id != 0; id = r.labels.at(id).parent {
		path = append(path, r.labels.at(id))
	}
	slices.Reverse(path)
	return path
}

// replay follows a relaxed path under the real rules. A path that blames nothing is
// legal and no dearer than the relaxed problem counted. One that needs a push more
// blames the object, but may still be legal. Replay goes on past an object that
// blocks the way, so that one round can blame them all.
func (r *round) replay(path []*label, f *faults) (plan Plan, legal bool) {
	changed := map[int32]int32{}
	content := func(cell int32) int32 {
		if object, ok := changed[cell]; ok {
			return object
		}
		return r.content[cell]
	}
	var blamed []int32
	trails := map[int32][]int32{}
	moves := make([]byte, len(path)-1)
	legal = true
	for i, l := range path[1:] {
		d, object := l.cell-path[i].cell, content(l.cell)
		moves[i] = r.letter(d, object != empty)
		if object == empty {
			plan.Time += r.moveTime
			continue
		}
		plan.Time, plan.Pushes = plan.Time+r.pushTime, plan.Pushes+1
		obstacle := content(l.cell + d)
		legal = legal && obstacle == empty
		if !l.pushed {
			blamed = append(blamed, object)
		} else if obstacle != empty {
			blamed = append(blamed, obstacle)
		}
		changed[l.cell] = empty
		if l.pushed || obstacle == empty {
			changed[l.cell+d] = object
			trails[object] = append(trails[object], l.cell+d)
		}
	}
	if len(blamed) > 0 {
		f.add(path, blamed, trails)
	}
	plan.Moves = string(moves)
	return plan, legal
}

func (f *faults) add(path []*label, blamed []int32, trails map[int32][]int32) {
	for _, object := range blamed {
		if i, found := slices.BinarySearch(f.blamed, object); !found {
			f.blamed = slices.Insert(f.blamed, i, object)
		}
		f.trails[object] = append(f.trails[object], trails[object]...)
	}
	for i, l := range path[1:] {
		f.touched[l.cell] = true
		if l.pushed {
			f.touched[2*l.cell-path[i].cell] = true
		}
	}
}
