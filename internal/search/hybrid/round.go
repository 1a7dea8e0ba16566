package hybrid

import (
	"cmp"
	"math"
	"unsafe"
)

// task is work that waits in the agenda. Pushes are costly, so they are queued before they are simulated.
type task struct {
	kind     taskKind
	from     *label
	thing    int32
	approach *approach
	stroke   move
	priority float64 // what a stroke hands on to the next
	steered  *int    // how many steered strokes have grown from the same contact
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
	unused  []label           // the rest of the last batch allocated

	approaches map[placedThing][]approach
	gates      map[gateKey]*gate
	seal       *seal // nil until the round has had trouble

	nearest float64 // the least estimate that the round has expanded
	holdUp  int32   // the object in the way from there

	work, deadline int // see strokeWork
	done           bool
	cutOff         bool // not even the guide's disc gets from the start to the goal
}

func (s *search) newRound(settings settings) *round {
	r := &round{
		search: s, settings: settings, agenda: newAgenda(), deadline: math.MaxInt, nearest: math.Inf(1), holdUp: noThing,
		holders: map[uint64]*label{}, visits: map[uint64]int32{}, approaches: map[placedThing][]approach{}, gates: map[gateKey]*gate{},
	}
	r.cell, r.leash = cellSizes*s.size/settings.fineness, settings.leashSizes*s.size
	r.step = stepCells * r.cell
	r.controls = ownControls(s.robot, s.world.Footprint.Round(), r.step)
	if s.options.PaperPreset && settings != thorough {
		r.cell, r.step, r.headings = paperCell, stepCells*paperCell, true
		r.controls = paperControls(s.robot, r.step)
	}
	if s.best != nil {
		r.deadline = settings.patience
	}
	return r
}

// run searches until it has a sound plan, has used its patience, or has nothing left to try.
func (s *search) run(settings settings) *round {
	r := s.newRound(settings)
	// What a round has taken is garbage to the next one.
	defer func(bytes int64) { s.limits.bytes = bytes }(s.limits.bytes)

	if r.begin() {
		for work := detourWork; r.carryOn(work); work *= 2 {
			r.detour()
		}
	}
	return r
}

// begin queues the start, and reports whether the goal may be reached from there.
func (r *round) begin() bool {
	r.start.nearest, r.start.idle = math.Inf(1), 0
	first := label{pose: r.world.Start, layout: r.start}
	if r.cutOff = !r.place(&first); r.cutOff {
		return false
	}
	root := r.claim(r.keyOf(&first), &first)
	r.queue(root)
	r.peelStart(root)
	return true
}

// carryOn works until the round ends, or until it has done so much in all and still has no plan. It reports the latter.
func (r *round) carryOn(work int) (paused bool) {
	for !r.done && r.work < r.deadline && !r.limits.reached() {
		p := r.agenda.next()
		if p == nil {
			break
		}
		if r.best == nil && r.work >= work {
			return true
		}
		r.perform(p.pop(), p)
	}
	return false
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
		// Its delay may have grown while it waited. Letting a share of that pass bounds how often it goes round.
		const forgiven = 0.2
		delay := r.crowdDelay(t.from)
		if now := r.priority(t.from) + delay; newEntry(now-branchDelay-forgiven*delay, e.index()) > e {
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
	t.priority = cmp.Or(t.priority, priority)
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

// visit counts an expansion toward crowdDelay, and notes how far the round has come.
func (r *round) visit(l *label) {
	if l.time < r.nearest {
		r.nearest, r.holdUp = l.time, l.blocker
	}
	r.visits[r.placeOf(l)]++
	switch {
	case l.time < l.layout.nearest:
		l.layout.nearest = l.time
	case l.signature == 0:
		l.layout.idle += idleFatigue
	default:
		// Every push brings a fresh layout to search around, so these tire ever faster.
		l.layout.idle += idleFatigue * clearedFatigue * math.Sqrt(1+l.layout.idle)
	}
}
