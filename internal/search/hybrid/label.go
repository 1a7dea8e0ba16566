package hybrid

import (
	"math"
	"unsafe"

	"pamo/internal/core/geom"
)

// label is a way to a state: the robot's pose and a layout of the objects.
type label struct {
	pose   geom.Pose
	layout *layout
	parent *label
	link           // from the parent, at the cost of that alone
	total  float64 // the cost from the start
	pushed float64 // metres
	outlook

	signature uint64 // of the moved objects near it
	lane      uint64 // nonzero on the centre line of a gate
	roomy     bool   // the robot can turn on the spot
	finished  bool   // expanded, or beaten in its cell
}

// endsStroke reports whether a label was reached by pushing.
func (l *label) endsStroke() bool { return l.parent != nil && l.layout != l.parent.layout }

// place fills in what follows from a label's pose, and reports whether the goal may be reached from there.
func (r *round) place(l *label) (ok bool) {
	l.roomy = r.canSpin(r.around(l.layout, geom.BoxAround(l.pose.Point(), r.walls.horizon)), l.pose.Point())
	l.outlook, ok = r.look(l.layout, l.pose)
	return ok
}

// keyOf returns a label's pruning cell. Cells are halved where room is tight, and split by heading where the robot
// cannot turn on the spot.
func (r *round) keyOf(l *label) uint64 {
	const halved, pushing, opened = 1 << 8, 1 << 9, 1 << 10
	side, kind := r.cell, uint64(0)
	if r.headings || !l.roomy || l.endsStroke() {
		kind = uint64(1 + headingOf(l.pose.Yaw, headingCell))
	}
	switch {
	case l.endsStroke():
		kind |= pushing
	case l.tight && !r.options.PaperPreset:
		side, kind = side/2, kind|halved
	}
	l.signature = r.signature(l.layout, l.pose.Point())
	if l.opened {
		kind |= opened
	}
	return mix(cellOf(l.pose.Point(), side), kind) + l.lane + l.signature
}

// beaten reports whether a cell's holder makes a label needless. A holder that has been expanded does so at any cost,
// unless it has spent more of the push budget.
func (r *round) beaten(key uint64, l *label) bool {
	holder := r.holders[key]
	if holder == nil || holder.layout.shaky || r.thriftier(l, holder) {
		return false
	}
	return holder.finished || holder.total+holder.time <= l.total+l.time
}

func (r *round) thriftier(a, b *label) bool {
	return !math.IsInf(r.options.MaxPush, 1) && a.pushed < b.pushed-strokeStride
}

// claim makes a copy of a label the holder of a cell.
func (r *round) claim(key uint64, l *label) *label {
	if holder := r.holders[key]; holder != nil && !r.thriftier(holder, l) && l.total+l.time < holder.total+holder.time {
		holder.finished = true
	}
	kept := r.keep(l)
	r.holders[key] = kept
	return kept
}

// keep copies a label to memory that lasts.
func (r *round) keep(l *label) *label {
	const batch = 128
	if len(r.unused) == 0 {
		r.limits.take(batch * (int(unsafe.Sizeof(*l)) + holderBytes))
		r.unused = make([]label, batch)
	}
	kept := &r.unused[0]
	*kept, r.unused = *l, r.unused[1:]
	return kept
}

// child returns the label that a link leads to, with no outlook yet.
func (l *label) child(pose geom.Pose, by link) label {
	return label{pose: pose, layout: l.layout, parent: l, link: by, total: l.total + by.cost, pushed: l.pushed}
}
