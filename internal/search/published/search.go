// Package published is RC-PAMO*, MO-PAMO* and H-PAMO* as Ren et al. state them in
// "Search-Based Path Planning in Interactive Environments among Movable
// Obstacles" (https://arxiv.org/abs/2410.18333). It is kept plain on purpose:
// the fast searches are tested and benchmarked against it.
package published

import (
	"container/heap"
	"context"
	"slices"
)

// Cost is the two-part cost of a move or of a path.
type Cost struct {
	Time   int64
	Pushes int64
}

// Rules define a pushing problem over states S. A state holds the robot's
// position and every object's.
type Rules[S comparable] interface {
	Start() S
	// Successors calls visit for each legal move from s, in a fixed order.
	Successors(s S, visit func(next S, cost Cost))
	// Heuristic is a consistent lower bound on the time from s to the goal.
	// ok is false where the goal is certainly out of reach.
	Heuristic(s S) (time int64, ok bool)
	IsGoal(s S) bool
	// StateBytes is the memory that one state takes, for the memory limit.
	StateBytes() int64
}

// Unlimited is the Options.MaxPushes that sets no budget.
const Unlimited = -1

// Options choose between the two searches and limit them.
type Options struct {
	// Front asks for the whole Pareto front (MO-PAMO*) rather than only its
	// fastest point (RC-PAMO*).
	Front bool
	// MaxPushes is the paper's K. A negative value sets no budget.
	MaxPushes int64
	// MemoryLimit is in bytes. Zero sets no limit.
	MemoryLimit int64
}

// Path is one point of the Pareto front.
type Path[S comparable] struct {
	Cost   Cost
	States []S // from the start to the goal
}

// Result is what a search has proved.
type Result[S comparable] struct {
	// Paths are all optimal, fastest first, even if the search was cut short.
	Paths []Path[S]
	// Complete is false if the context or the memory limit ended the search.
	// A complete result without paths proves that there is none.
	Complete   bool
	Expansions int64
	// Bytes estimates the memory that the search held at its end.
	Bytes int64
}

const (
	// labelOverhead covers a label and its places in the queue and the map.
	labelOverhead = 112
	pollInterval  = 64
)

type label[S comparable] struct {
	state  S
	g, f   Cost
	parent *label[S]
	order  int64
}

type search[S comparable] struct {
	rules     Rules[S]
	maxPushes int64
	open      queue[S]
	// leastPushes stands for the paper's frontier set of each state. Labels
	// leave the queue in order of time, so only their pushes need comparing.
	leastPushes map[S]int64
	generated   int64
	result      Result[S]
}

// Search runs RC-PAMO* or MO-PAMO*. Among the fastest paths within the budget,
// RC-PAMO* returns one with the fewest pushes.
func Search[S comparable](ctx context.Context, rules Rules[S], options Options) Result[S] {
	s := search[S]{rules: rules, maxPushes: options.MaxPushes, leastPushes: map[S]int64{}}
	s.generate(nil, rules.Start(), Cost{})
	for popped := 0; len(s.open) > 0; popped++ {
		if popped%pollInterval == 0 && ctx.Err() != nil {
			return s.result
		}
		if options.MemoryLimit > 0 && s.result.Bytes > options.MemoryLimit {
			return s.result
		}
		l := heap.Pop(&s.open).(*label[S])
		if s.pruned(l.state, l.g) {
			continue
		}
		s.leastPushes[l.state] = l.g.Pushes
		if rules.IsGoal(l.state) {
			s.result.Paths = append(s.result.Paths, l.path())
			if !options.Front {
				break
			}
			continue
		}
		s.result.Expansions++
		rules.Successors(l.state, func(next S, cost Cost) {
			s.generate(l, next, Cost{l.g.Time + cost.Time, l.g.Pushes + cost.Pushes})
		})
	}
	s.result.Complete = true
	return s.result
}

func (s *search[S]) generate(parent *label[S], state S, g Cost) {
	h, ok := s.rules.Heuristic(state)
	if !ok || s.pruned(state, g) {
		return
	}
	s.generated++
	s.result.Bytes += labelOverhead + s.rules.StateBytes()
	heap.Push(&s.open, &label[S]{state: state, g: g, f: Cost{g.Time + h, g.Pushes}, parent: parent, order: s.generated})
}

// pruned applies the paper's resource, solution and frontier checks.
func (s *search[S]) pruned(state S, g Cost) bool {
	if s.maxPushes >= 0 && g.Pushes > s.maxPushes {
		return true
	}
	if found := s.result.Paths; len(found) > 0 && g.Pushes >= found[len(found)-1].Cost.Pushes {
		return true
	}
	least, expanded := s.leastPushes[state]
	return expanded && g.Pushes >= least
}

func (l *label[S]) path() Path[S] {
	path := Path[S]{Cost: l.g}
	for ; l != nil; l = l.parent {
		path.States = append(path.States, l.state)
	}
	slices.Reverse(path.States)
	return path
}

// queue orders labels by f, lexicographically. The paper leaves ties open; the
// newest label goes first, which is the faster choice on a grid's plateaus.
type queue[S comparable] []*label[S]

func (q queue[S]) Len() int      { return len(q) }
func (q queue[S]) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue[S]) Push(l any)   { *q = append(*q, l.(*label[S])) }

func (q queue[S]) Less(i, j int) bool {
	a, b := q[i], q[j]
	if a.f.Time != b.f.Time {
		return a.f.Time < b.f.Time
	}
	if a.f.Pushes != b.f.Pushes {
		return a.f.Pushes < b.f.Pushes
	}
	return a.order > b.order
}

func (q *queue[S]) Pop() any {
	last := len(*q) - 1
	l := (*q)[last]
	*q = (*q)[:last]
	return l
}
