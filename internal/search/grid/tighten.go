package grid

import "slices"

// These trade the number of rounds against the states in each. They were tuned on
// generated scenes, and no value of theirs can make an answer wrong.
const (
	// longestLeash is the length past which an object is tied into a knot instead.
	longestLeash = 3
	// maxLayouts bounds the product of the berths of a knot's members.
	maxLayouts = 5000
)

// knot is a group of objects that the robot remembers, forgets and recalls as one.
// Objects that are in each other's way need that: recalled one by one, they would
// come back in a mix of places that no single path has left them in.
type knot struct {
	members []int32
	// leash is how many steps the robot may stray from the knot's ground, which is
	// its members' origins and berths, before it forgets the knot.
	leash  int32
	blames int32
}

// tighten makes the robot remember more of the blamed objects, by the cheapest means
// not yet tried: more berths, a longer leash, a knot, a longer leash for the knot.
// It reports whether there was any more to remember.
func (ls *leashes) tighten(f *faults) bool {
	var knotted []int32
	changed := map[int32]bool{}
	for _, object := range f.blamed {
		l := &ls.of[object]
		l.blames++
		if ls.addBerthsInTheWay(l, f.trails[object], f.touched) {
			changed[object] = true
		}
		switch {
		case l.knot != 0:
			knotted = append(knotted, object)
		case changed[object] && l.blames == 1: // berths alone get the first chance
		case l.length < longestLeash:
			l.length, changed[object] = 2*l.length+1, true
		default:
			l.knot, changed[object] = int32(len(ls.knots)), true
			ls.knots = append(ls.knots, knot{members: []int32{object}, leash: 1})
		}
	}
	ls.entangle()

	seen := map[int32]bool{}
	for _, object := range knotted {
		id := ls.of[object].knot
		k := &ls.knots[id]
		if seen[id] || int(k.leash) >= len(ls.board.content) {
			continue
		}
		seen[id] = true
		// A knot that has just grown gets every other chance with the leash it has.
		k.blames++
		if k.blames%2 == 0 || !slices.ContainsFunc(k.members, func(member int32) bool { return changed[member] }) {
			k.leash, changed[object] = 2*k.leash+1, true
		}
	}
	return len(changed) > 0
}

// addBerthsInTheWay follows an object to where it was really pushed, and to where
// other paths set it loose if the faulty ones pass there. Berths anywhere else would
// only multiply states. It reports whether any berth is new.
func (ls *leashes) addBerthsInTheWay(l *leash, trail []int32, touched map[int32]bool) bool {
	before := len(l.berths)
	for _, from := range append(slices.Clone(l.berths), l.home) {
		for direction, d := range ls.board.offsets {
			if from.exits&(1<<direction) != 0 && touched[from.cell+d] {
				ls.addBerth(l, from.cell+d)
			}
		}
	}
	for _, cell := range trail {
		ls.addBerth(l, cell)
	}
	return len(l.berths) > before
}

// visitGround visits the cells in which a knot's members are known by name.
func (ls *leashes) visitGround(k knot, visit func(cell int32)) {
	for _, object := range k.members {
		visit(ls.of[object].home.cell)
		for _, b := range ls.of[object].berths {
			visit(b.cell)
		}
	}
}

// entangle joins the knots whose grounds overlap or touch.
func (ls *leashes) entangle() {
	around := append([]int32{0}, ls.board.offsets[:]...)
	owners := map[int32]int32{} // by cell: a member of a knot whose ground it is
	for _, k := range slices.Clone(ls.knots) {
		ls.visitGround(k, func(cell int32) {
			for _, d := range around {
				if other, ok := owners[cell+d]; ok {
					ls.join(ls.of[other].knot, ls.of[k.members[0]].knot)
				}
			}
			owners[cell] = k.members[0]
		})
	}
}

// join empties one knot into another, unless the two have too many layouts together.
func (ls *leashes) join(into, from int32) {
	if into == from {
		return
	}
	a, b := &ls.knots[into], &ls.knots[from]
	members, layouts := slices.Concat(a.members, b.members), 1.0
	for _, object := range members {
		layouts *= float64(len(ls.of[object].berths) + 2) // or at home, or loose
	}
	if layouts > maxLayouts {
		return
	}
	for _, object := range b.members {
		ls.of[object].knot = into
	}
	a.members, a.leash = members, max(a.leash, b.leash)
	*b = knot{}
}
