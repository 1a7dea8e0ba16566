package grid

import "math"

// noBar is the task.bar of a search without a budget.
const noBar = math.MaxInt32

// task says what one best-first pass searches for.
type task struct {
	// pareto keeps every label that no other covers. Without it a state keeps its
	// lexicographically least label alone, and there can be no bar.
	pareto bool
	// front goes on after the first arrival.
	front bool
	// bar is the number of pushes that no label may reach.
	bar int32
	// known are the costs of the plans in hand, fastest first. They are not worth matching.
	known []cost
}

// noWorse compares costs in the task's order.
func (t *task) noWorse(a, b cost) bool {
	if t.pareto {
		return a.covers(b)
	}
	return !b.before(a)
}

// advance lowers the bar to the pushes of each known cost that f has reached, and
// reports whether anything is left to search for.
func (t *task) advance(f cost) bool {
	for len(t.known) > 0 && !f.before(t.known[0]) {
		if !t.front {
			return false
		}
		t.bar, t.known = min(t.bar, t.known[0].pushes), t.known[1:]
	}
	return t.bar > 0
}

// record is what dominance needs to know of the labels at one state.
type record struct {
	// time and pushes are the lexicographically least cost generated.
	time   int64
	pushes int32
	// expanded is the fewest pushes of an expanded label. Labels are expanded in
	// order of time, so a later one has to have fewer.
	expanded int32
}

var unvisited = record{math.MaxInt64, math.MaxInt32, math.MaxInt32}

func (t *task) dominates(rec *record, g cost) bool {
	return g.pushes >= rec.expanded || t.noWorse(cost{rec.time, rec.pushes}, g)
}

// admit reports whether a new label is worth queueing, and if so records it.
func (t *task) admit(rec *record, g cost) bool {
	if t.dominates(rec, g) {
		return false
	}
	if g.before(cost{rec.time, rec.pushes}) {
		rec.time, rec.pushes = g.time, g.pushes
	}
	return true
}

// claim reports whether a label is still worth expanding, and if so records it.
func (t *task) claim(rec *record, pushes int32) bool {
	if pushes >= min(rec.expanded, t.bar) {
		return false
	}
	rec.expanded = 0
	if t.pareto {
		rec.expanded = pushes
	}
	return true
}
