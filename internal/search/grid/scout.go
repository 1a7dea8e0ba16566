package grid

import (
	"math/bits"
	"slices"
)

// scout looks for plans while the prover looks for the proof. Each of its labels
// knows its true world, so every arrival is legal. It proves nothing, because it
// takes two labels for the same if their worlds agree within a radius of the robot.
type scout struct {
	*board
	limits *limits
	ledger ledger

	task   task
	radius int32
	// greed multiplies the heuristic.
	greed int64

	labels arena[trueLabel]
	states states
	open   queue
	near   []int32 // scratch
}

type trueLabel struct {
	time   int64
	pushes int32
	cell   int32
	state  int32
	parent int32
	next   int32
	// earlier is the last push before this label. The chain of them is its world.
	earlier int32
	// beyond is where this label's move pushed an object to, or 0.
	beyond int32
}

// scoutRadii make each pass see more than the last, at a growing price.
var scoutRadii = []int32{1, 2, 3, 5, 8, 12, 18}

func newScout(b *board, options Options, l *limits) *scout {
	return &scout{board: b, limits: l, ledger: newLedger(options), states: states{limits: l}}
}

// run makes passes until they are all done or a limit ends them. Until there is a
// plan, each radius gets a greedy pass for any plan before a thorough one.
func (s *scout) run() {
	for _, s.radius = range scoutRadii {
		budgeted := s.ledger.bar != noBar
		if len(s.ledger.plans) == 0 {
			s.greed = 2
			s.pass(task{pareto: budgeted, bar: s.ledger.bar})
		}
		if len(s.ledger.plans) > 0 {
			s.greed = 1
			s.pass(task{pareto: budgeted || s.ledger.front, front: s.ledger.front, bar: s.ledger.bar, known: s.ledger.costs()})
		}
	}
}

func (s *scout) pass(t task) {
	if s.limits.exceeded() {
		return
	}
	s.task = t
	s.labels.reset()
	s.states.reset()
	s.open.reset()
	s.near = s.near[:0]
	s.offer(trueLabel{cell: s.start})
	for !s.open.empty() && !s.limits.tick() {
		top := s.open.top()
		l := s.labels.at(top.head)
		s.open.pop(l.next)
		if !s.task.advance(top.f) {
			return
		}
		if !s.task.claim(&s.states.all.at(l.state).record, l.pushes) {
			continue
		}
		if l.cell != s.goal {
			s.expand(top.head, l)
			continue
		}
		s.ledger.add(s.plan(l))
		if s.task.bar = l.pushes; !t.front {
			return
		}
	}
}

func (s *scout) expand(id int32, l *trueLabel) {
	lastPush := l.earlier
	if l.beyond != 0 {
		lastPush = id
	}
	s.near = s.near[:0]
	for i := lastPush; i != 0 && !s.limits.tick(); {
		push := s.labels.at(i)
		if s.distance(l.cell, push.cell) <= s.radius+2 {
			s.flip(push.cell, push.beyond)
		}
		i = push.earlier
	}
	for _, d := range s.offsets {
		next := trueLabel{time: l.time + s.moveTime, pushes: l.pushes, cell: l.cell + d, parent: id, earlier: lastPush}
		switch beyond := next.cell + d; {
		case s.content[next.cell] == blocked:
		case !s.taken(next.cell):
			s.offer(next)
		case s.content[beyond] != blocked && !s.taken(beyond) && l.pushes+1 < s.task.bar:
			next.time, next.pushes, next.beyond = l.time+s.pushTime, l.pushes+1, beyond
			s.flip(next.cell, beyond)
			s.offer(next)
			s.flip(next.cell, beyond)
		}
	}
}

// flip applies a push to s.near, the nearby cells that differ from the start, or undoes it.
func (s *scout) flip(from, to int32) {
	for _, cell := range [2]int32{from, to} {
		if i := slices.Index(s.near, cell); i >= 0 {
			s.near = slices.Delete(s.near, i, i+1)
		} else {
			s.near = append(s.near, cell)
		}
	}
}

func (s *scout) taken(cell int32) bool {
	return (s.content[cell] != empty) != slices.Contains(s.near, cell)
}

// offer queues a label whose world near the robot is s.near. A hash stands for that
// world: a collision can lose a plan, but not make one illegal.
func (s *scout) offer(l trueLabel) {
	var hash uint64
	for _, cell := range s.near {
		if s.distance(l.cell, cell) <= s.radius {
			high, low := bits.Mul64(uint64(cell)^scramble, scramble)
			hash += high ^ low
		}
	}
	l.state = s.states.intern(l.cell, memory{note(hash)})
	if s.task.admit(&s.states.all.at(l.state).record, cost{l.time, l.pushes}) {
		l.next = s.open.push(cost{l.time + s.greed*s.toGo(l.cell), l.pushes}, s.labels.next)
		s.labels.add(l, s.limits)
	}
}

func (s *scout) plan(last *trueLabel) Plan {
	var moves []byte
	for l := last; l.parent != 0; l = s.labels.at(l.parent) {
		moves = append(moves, s.letter(l.cell-s.labels.at(l.parent).cell, l.beyond != 0))
	}
	slices.Reverse(moves)
	return Plan{Moves: string(moves), Time: last.time, Pushes: int(last.pushes)}
}
