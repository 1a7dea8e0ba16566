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

	signature uint64
	lane      uint64 // nonzero on the centre line of a gate
	roomy     bool   // the robot can turn on the spot
	finished  bool   // expanded, or beaten in its cell
}

// endsStroke reports whether a label was reached by pushing.
func (l *label) endsStroke() bool { return l.parent != nil && l.layout != l.parent.layout }

// task is work that waits in the agenda. Pushes are costly, so they are queued before they are simulated.
type task struct {
	kind     taskKind
	from     *label
	thing    int32
	approach *approach
	stroke   move
	priority float64
	free     float64 // what expand returned after the stroke before
}

type taskKind uint8

const (
	expanding   taskKind = iota // drive on from a label
	lookingAway                 // queue pushes of the objects near it that are not in its way
	liningUp                    // drive to an approach and push
	meeting                     // drive straight on into an object and push
	pushingOn                   // add a stroke to a push
)

// round is one best-first search with one set of settings.
type round struct {
	*search
	settings
	controls
	cell, step, leash float64 // metres

	agenda  agenda
	tasks   []task
	holders map[uint64]*label // the best label in each cell
	visits  map[uint64]int32  // expansions at each place
	layouts []*layout         // parents first
	unused  []label

	approaches map[placedThing][]approach
	gates      map[gateKey]*gate
	wanted     []bool // if known, the objects whose pushing can matter
	sealed     bool   // it is known that the goal cannot be reached without a push

	work, firstPlanWork, deadline int
	done                          bool
}

// run searches until it has a sound plan, or has nothing left to try.
func (s *search) run(settings settings) *round {
	r := &round{
		search: s, settings: settings, agenda: newAgenda(), holders: map[uint64]*label{}, visits: map[uint64]int32{}, firstPlanWork: math.MaxInt, deadline: math.MaxInt,
		approaches: map[placedThing][]approach{}, gates: map[gateKey]*gate{},
	}
	r.cell, r.leash = 0.75*s.size/settings.fineness, settings.leash*s.size
	r.step = 1.5 * r.cell
	r.controls = ownControls(s.robot, s.world.Footprint.Round(), r.step)
	if s.options.PaperPreset && settings != thorough {
		r.cell, r.step, r.headings = paperCell, 1.5*paperCell, true
		r.controls = paperControls(s.robot, r.step)
	}
	if s.best != nil {
		r.deadline = settings.patience
	}
	defer func(bytes int64) { s.limits.bytes = bytes }(s.limits.bytes)

	s.start.nearest, s.start.idle = math.Inf(1), 0
	first := label{pose: s.world.Start, layout: s.start}
	if !r.place(&first) {
		return r
	}
	root := r.claim(r.keyOf(&first), &first)
	r.queue(root)
	r.peelStart(root)
	for !r.done && r.work < r.deadline && !s.limits.reached() {
		p := r.agenda.next()
		if p == nil {
			break
		}
		r.perform(p.pop(), p)
	}
	return r
}

// place fills in what follows from a label's pose, and reports whether the goal may be reached from there.
func (r *round) place(l *label) (ok bool) {
	l.roomy = r.canSpin(r.around(l.layout, geom.BoxAround(l.pose.Point(), r.walls.horizon)), l.pose.Point())
	l.outlook, ok = r.look(l.layout, l.pose)
	return ok
}

func (r *round) perform(e entry, p *part) {
	t := r.tasks[e.index()]
	if t.from.layout.shaky {
		return
	}
	switch t.kind {
	case expanding:
		if t.from.finished {
			return
		}
		if now := r.priority(t.from) + r.crowdDelay(t.from); now > e.priority()+branchDelay {
			p.push(newEntry(now, e.index()))
			return
		}
		r.expand(t.from)
	case lookingAway:
		r.offerStrayPushes(t.from)
	case liningUp:
		r.lineUp(t, p)
	case meeting:
		r.meet(t, p)
	case pushingOn:
		if r.matters(t.thing) {
			r.push(t, 0, 0, p)
		}
	}
}

func (r *round) schedule(p *part, priority float64, t task) {
	r.limits.take(3 * int(unsafe.Sizeof(t))) // a growing slice and its garbage
	t.priority = priority
	p.push(newEntry(priority, int32(len(r.tasks))))
	r.tasks = append(r.tasks, t)
}

func (r *round) priority(l *label) float64 { return l.total + r.weight*l.time }

// queue puts a label on the agenda: with the work on an object, if it has pushed that and is still behind it.
// The first labels at a place go before the many that differ from them only in heading or by a few centimetres.
func (r *round) queue(l *label) {
	p := r.agenda.parts[driving]
	if l.layout.hasMoved(l.blocker) {
		p = r.agenda.partFor(l.blocker)
	}
	r.schedule(p, r.priority(l)+r.crowdDelay(l), task{kind: expanding, from: l})
}

func (r *round) placeOf(l *label) uint64 { return mix(cellOf(l.pose.Point(), r.cell), l.signature) }

// crowdDelay puts off a label at a place that has been much visited, or in a layout that has long made no progress.
func (r *round) crowdDelay(l *label) float64 {
	visits := l.layout.idle
	if l.lane == 0 {
		visits += visitFatigue * float64(r.visits[r.placeOf(l)])
	}
	return r.fatigue * visits
}

// visit counts an expansion toward crowdDelay.
func (r *round) visit(l *label) {
	r.visits[r.placeOf(l)]++
	switch {
	case l.time < l.layout.nearest:
		l.layout.nearest = l.time
	case l.signature == 0:
		l.layout.idle += idleFatigue
	default:
		l.layout.idle += idleFatigue * clearedFatigue
	}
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
