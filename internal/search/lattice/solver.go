package lattice

import (
	"context"
	"slices"
)

// price is what a path costs: time in ticks, and then the number of its steps that push.
type price struct {
	cost, pushes int32
}

func (p price) less(q price) bool { return p.cost < q.cost || p.cost == q.cost && p.pushes < q.pushes }

// path is a walk on the lattice from the start.
type path struct {
	price
	directions []direction
}

// noPath is worse than any path.
var noPath = path{price: price{unlimited, unlimited}}

func (p path) exists() bool { return p.cost != unlimited }

// answer is a legal path, and what is known of the best one that pushes no more.
type answer struct {
	path
	proved     bool
	lowerBound int32
}

// solver runs searches on one board, and keeps what they learn about which objects matter.
type solver struct {
	rules
	labels      *store
	memoryLimit int64
	expansions  int64
}

func newSolver(b *board, labels *store, memoryLimit int64) *solver {
	return &solver{rules: newRules(b), labels: labels, memoryLimit: memoryLimit}
}

// front returns the fastest path within a budget and, if all is set, the rest of the Pareto front: each next point
// is the fastest path that pushes less than the one before.
func (s *solver) front(ctx context.Context, budget int32, all bool) (answers []answer, complete bool) {
	pushless := s.pushless(ctx)
	for budget >= 0 {
		a, finished := s.best(ctx, budget, pushless)
		if a.exists() {
			answers = append(answers, a)
		}
		if all && !finished && a.exists() && a.pushes > 0 && pushless.exists() {
			answers = append(answers, answer{path: pushless, lowerBound: a.lowerBound})
		}
		if !finished || !all || !a.exists() {
			return answers, finished
		}
		budget = a.pushes - 1
	}
	return answers, true
}

// pushless returns some path that pushes nothing, if there is one. It is cheap to find, as no state has a
// displaced object, and it bounds the search under every budget.
func (s *solver) pushless(ctx context.Context) path {
	for object := range s.solid {
		s.solid[object] = true
	}
	defer clear(s.solid)
	q := query{budget: 0, weight: greedy, bound: noPath.price, onTrails: true, patience: unlimited}
	winding := s.search(ctx, q).path
	if q.onTrails = false; winding.exists() {
		if direct := s.search(ctx, q).path; direct.exists() {
			return direct
		}
	}
	return winding
}

// best finds a path unless one is known, and improves on it with ever less greed, so that an answer comes
// before its proof.
func (s *solver) best(ctx context.Context, budget int32, known path) (a answer, finished bool) {
	a = answer{path: known, lowerBound: s.stepsToGoal(s.start) * s.moveTicks}
	if !a.exists() {
		// With no bound to prune by, even a greedy search tries every state before it gives up.
		found := s.searchAmongAll(ctx, query{budget: budget, weight: greedy, bound: a.price, onTrails: true, patience: unlimited})
		if a.path = found.path; !a.exists() {
			return a, found.finished
		}
	}
	for _, weight := range weights {
		q := query{budget: budget, weight: weight, bound: a.price, patience: greedyPatience}
		if weight == exact {
			q.patience = unlimited
		}
		found := s.searchAmongAll(ctx, q)
		if found.exists() {
			a.path = found.path
		}
		if weight == exact {
			a.lowerBound, a.proved = max(a.lowerBound, min(found.lowerBound, a.cost)), found.finished
		}
	}
	return a, a.proved
}

// searchAmongAll searches again and again, each time with more of the ghosts solid, until the path meets none.
func (s *solver) searchAmongAll(ctx context.Context, q query) run {
	lowerBound := int32(0)
	for {
		found := s.search(ctx, q)
		lowerBound = max(lowerBound, found.lowerBound)
		ghosts := s.ghostsMet(found.path)
		switch {
		case len(ghosts) == 0:
			return run{found.path, found.finished, lowerBound}
		case !found.finished:
			return run{noPath, false, lowerBound}
		}
		s.solidify(ghosts)
	}
}

// ghostsMet returns the ghosts that a path runs into, each once.
func (s *solver) ghostsMet(p path) []int32 {
	if !p.exists() {
		return nil
	}
	s.replay(p)
	slices.Sort(s.met)
	return slices.Compact(s.met)
}
