package grid

import "slices"

// knotMarks is what a round keeps for its knots. A knot is forgotten as one layout,
// the list of its members' notes, and is recalled whenever a move touches its ground.
type knotMarks struct {
	covers  arena[cover]
	lists   []knotLists // by knot
	layouts states      // with the knot in place of a cell
	marks   arena[layoutMark]
	waiters arena[waiter]

	dropped, layout memory  // scratch
	cells           []int32 // scratch
}

// cover says that a cell lies within the leash of a knot.
type cover struct {
	knot  int32
	steps int32 // from the knot's ground
	next  int32
}

type knotLists struct{ marks, waiters int32 }

// layoutMark has the same index as its layout.
type layoutMark struct{ stamps, next int32 }

// waiter is a move that has met a knot, and so has a use for its later layouts.
type waiter struct {
	move move
	next int32
}

// resetKnots clears the marks and finds the cells within the leash of each knot.
func (r *round) resetKnots() {
	km := &r.knots
	km.covers.reset()
	km.layouts.reset()
	km.marks.reset()
	km.waiters.reset()
	km.lists = km.lists[:0]
	for id, k := range r.leashes.knots {
		km.lists = append(km.lists, knotLists{})
		first := km.covers.next
		km.cells = km.cells[:0]
		visit := func(cell, steps int32) {
			if head := &r.sites[cell].covers; r.content[cell] != blocked && *head < first {
				*head = km.covers.add(cover{int32(id), steps, *head}, r.limits)
				km.cells = append(km.cells, cell)
			}
		}
		r.leashes.visitGround(k, func(cell int32) { visit(cell, 0) })
		for i := int32(0); int(i) < len(km.cells) && !r.limits.tick(); i++ {
			if steps := km.covers.at(first + i).steps; steps < k.leash {
				for _, d := range r.offsets {
					visit(km.cells[i]+d, steps+1)
				}
			}
		}
	}
}

// stepsToKnot returns how far a cell is from a knot's ground, up to one past its leash.
func (r *round) stepsToKnot(knot, cell int32) int32 {
	for id := r.sites[cell].covers; id != 0; {
		c := r.knots.covers.at(id)
		if c.knot == knot {
			return c.steps
		}
		id = c.next
	}
	return r.leashes.knots[knot].leash + 1
}

// token is the note which says that the robot knows a knot's layout: its members
// without a note are then certain to be at home. It names an object past the last.
func (r *round) token(knot int32) note { return noteOf(int32(len(r.origins))+knot, 0) }

func (r *round) isToken(n note) bool { return int(n.object()) >= len(r.origins) }

// knotOf returns the knot that a note with an object belongs to, or 0.
func (r *round) knotOf(n note) int32 {
	if r.isToken(n) {
		return n.object() - int32(len(r.origins))
	}
	return r.leashes.of[n.object()].knot
}

// unknownKnot returns a knot whose ground a cell is and whose layout the robot does
// not know, or 0.
func (r *round) unknownKnot(m memory, cell int32) int32 {
	for id := r.sites[cell].covers; id != 0; {
		c := r.knots.covers.at(id)
		if c.steps == 0 && !slices.Contains(m, r.token(c.knot)) {
			return c.knot
		}
		id = c.next
	}
	return 0
}

// meet tries a move with a knot untouched, and in each layout that it has been left in.
func (r *round) meet(mv move, m memory, g cost, knot int32) {
	r.step(mv, append(m, r.token(knot)), g)
	for layout := r.knots.lists[knot].marks; layout != 0 && !r.limits.over; layout = r.knots.marks.at(layout).next {
		for id := r.knots.marks.at(layout).stamps; id != 0; id = r.stamps.at(id).next {
			r.recallKnot(mv, m, g, layout, r.stamps.at(id).cost())
		}
	}
}

func (r *round) recallKnot(mv move, m memory, g cost, layout int32, back cost) {
	knot, notes := r.knots.layouts.all.at(layout).cell, r.knots.layouts.memory(layout)
	if r.limits.tick() || slices.ContainsFunc(notes, func(n note) bool { return m.contradicts(n, mv.from) }) {
		return
	}
	back.time -= int64(r.stepsToKnot(knot, mv.from)) * r.moveTime
	if g = r.delay(mv, g, back); g.pushes < r.task.bar {
		r.stats.Layouts++
		r.step(mv, append(append(m, notes...), r.token(knot)), g)
	}
}

// forgetKnots leaves a mark for each knot whose notes a label has just dropped.
func (r *round) forgetKnots(l *label) {
	km := &r.knots
	for _, token := range km.dropped {
		if !r.isToken(token) {
			continue
		}
		knot := r.knotOf(token)
		km.layout = km.layout[:0]
		for _, n := range km.dropped {
			if n != token && r.knotOf(n) == knot {
				km.layout = km.layout.insert(n)
			}
		}
		if len(km.layout) == 0 {
			continue
		}
		layout := km.layouts.intern(knot, km.layout)
		if layout == km.marks.next {
			km.lists[knot].marks = km.marks.add(layoutMark{next: km.lists[knot].marks}, r.limits)
		}
		back := cost{l.time + int64(r.stepsToKnot(knot, l.cell))*r.moveTime, l.pushes}
		r.addStamp(&km.marks.at(layout).stamps, news{layout: layout, back: back})
	}
}

// await signs a move up with every unknown knot whose ground it may touch.
func (r *round) await(mv move, m memory) {
	d := r.offsets[mv.direction]
	if r.content[mv.from+d] == blocked {
		return
	}
	for _, cell := range [2]int32{mv.from + d, mv.from + 2*d} {
		for knot := r.unknownKnot(m, cell); knot != 0; knot = r.unknownKnot(m, cell) {
			list := &r.knots.lists[knot].waiters
			*list = r.knots.waiters.add(waiter{mv, *list}, r.limits)
			m = append(m, r.token(knot))
		}
	}
}

// wakeKnot offers a layout's new stamp to the moves that met the knot too early to see it.
func (r *round) wakeKnot(k news) {
	knot := r.knots.layouts.all.at(k.layout).cell
	for link := &r.knots.lists[knot].waiters; *link != 0 && !r.limits.tick(); {
		w := r.knots.waiters.at(*link)
		l := r.labels.at(w.move.label)
		if r.superseded(l) {
			*link = w.next
			continue
		}
		if to := w.move.from + r.offsets[w.move.direction]; r.mayBeTaken(to, l) {
			r.stats.Wakes++
			r.recallKnot(w.move, r.load(l), l.cost(), k.layout, k.back)
		}
		link = &w.next
	}
}
