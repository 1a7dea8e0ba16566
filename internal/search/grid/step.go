package grid

// move is one of the four moves of a label.
type move struct {
	label     int32
	from      int32
	direction int32
}

// step offers every successor that a move has in the relaxed problem, given what
// the robot remembers and what it cost to get there. Each recall adds to the memory
// and calls step again.
func (r *round) step(mv move, m memory, g cost) {
	to := mv.from + r.offsets[mv.direction]
	object := r.content[to]
	if object == blocked {
		return
	}
	if group := r.unknownGroup(m, to); group != 0 {
		r.meet(mv, m, g, group)
		return
	}
	if i := m.holding(to); i >= 0 {
		r.push(mv, m, g, m[i])
		return
	}
	r.recallParked(mv, m, g, to)
	if r.mayBeHome(object, mv, m, g) {
		r.push(mv, m, g, noteOf(object, to))
		r.recallAll(mv, m, g, object)
		return
	}
	r.arrive(mv, m, cost{g.time + r.moveTime, g.pushes}, 0)
}

// push offers the successors of a move into the object that pushed describes.
func (r *round) push(mv move, m memory, g cost, pushed note) {
	beyond := pushed.cell() + r.offsets[mv.direction]
	object := r.content[beyond]
	if object == blocked || g.pushes+1 >= r.task.bar || m.holding(beyond) >= 0 {
		return
	}
	if group := r.unknownGroup(m, beyond); group != 0 {
		r.meet(mv, m, g, group)
	} else if r.mayBeHome(object, mv, m, g) {
		r.recallAll(mv, m, g, object)
	} else {
		r.arrive(mv, m, cost{g.time + r.pushTime, g.pushes + 1}, pushed)
	}
}

// mayBeHome reports whether an object is in its origin unless a recall says otherwise.
func (r *round) mayBeHome(object int32, mv move, m memory, g cost) bool {
	return object != empty && !m.knows(object) && !r.gone(object, mv.from, g)
}

// arrive makes a legal move, forgets what is now too far away, and offers the
// result. pushed is 0 for a plain step.
func (r *round) arrive(mv move, m memory, g cost, pushed note) {
	l := label{time: g.time, pushes: g.pushes, cell: mv.from + r.offsets[mv.direction], parent: mv.label, pushed: pushed != 0}
	r.kept, r.groups.dropped = r.kept[:0], r.groups.dropped[:0]
	for _, n := range m {
		if n != pushed {
			r.keep(&l, n)
		}
	}
	if l.pushed {
		r.keepPushed(&l, pushed, mv.direction)
	}
	if len(r.groups.dropped) > 0 {
		r.forgetGroups(&l)
	}
	r.offer(l, r.kept)
}

func (r *round) keepPushed(l *label, pushed note, direction int32) {
	object, beyond := pushed.object(), pushed.cell()+r.offsets[direction]
	if object != 0 {
		leash := &r.leashes.of[object]
		if leash.find(beyond) != nil {
			if beyond != leash.home.cell {
				r.keep(l, noteOf(object, beyond))
			}
			return
		}
		leash.find(pushed.cell()).exits |= 1 << direction
		r.keep(l, noteOf(object, 0))
	}
	r.keep(l, noteOf(0, beyond))
}

// keep adds a note to r.kept if the label is within its leash, and otherwise forgets it.
func (r *round) keep(l *label, n note) {
	object := n.object()
	if object == 0 {
		if r.distance(l.cell, n.cell()) == 1 {
			r.kept = r.kept.insert(n)
		}
		return
	}
	if group := r.groupOf(n); group != 0 {
		if r.stepsToGroup(group, l.cell) <= r.leashes.groups[group].leash {
			r.kept = r.kept.insert(n)
		} else {
			r.groups.dropped = append(r.groups.dropped, n)
		}
		return
	}
	origin, at := r.origins[object], n.cell()
	if at == 0 {
		if r.gone(object, l.cell, l.cost()) {
			return
		}
		at = origin
	}
	if r.distanceToBox(l.cell, origin, at) <= r.leashes.of[object].length {
		r.kept = r.kept.insert(n)
	} else {
		r.forget(l, n)
	}
}
