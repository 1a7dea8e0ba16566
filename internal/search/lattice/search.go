package lattice

import (
	"context"
	"slices"
)

// How much the heuristic counts, where the cost so far counts as exact.
const (
	exact  = 4
	greedy = 12
)

var weights = [...]int32{greedy, 6, exact}

// greedyPatience is how many labels a greedy search may take out to improve a path, before the next takes over.
const greedyPatience = 200_000

// pollEvery is how many expansions go between looks at the context and the memory.
const pollEvery = 1 << 10

// query is one search among the solid objects.
type query struct {
	budget   int32 // the most pushes
	weight   int32
	bound    price // only a better path counts
	onTrails bool  // keep to the trails, where there is a path if there is one at all
	patience int   // the most labels to take out
}

// run is what one search found. An exact one that finished found the best path, or none beats the bound.
type run struct {
	path
	finished   bool
	lowerBound int32 // from an exact search
}

// search is the paper's best-first search over labels.
func (s *solver) search(ctx context.Context, q query) run {
	s.labels.reset()
	s.offer(&q, label{state: state{node: s.start}})
	best := noPath
	for count := 0; ; count++ {
		number := s.labels.pop()
		if number == 0 {
			return run{best, true, q.bound.cost}
		}
		if count%pollEvery == 0 && (ctx.Err() != nil || count > q.patience || s.bytes() > s.memoryLimit) {
			return run{best, false, int32(s.labels.lowest)}
		}
		l := s.labels.at(number)
		switch {
		case l.beaten || !s.estimate(l).less(q.bound):
		case !s.arrived(l.state):
			s.expand(&q, number)
		case q.weight != exact:
			return run{path: s.trace(number), finished: true}
		default:
			best, q.bound = s.trace(number), l.price // one as fast may still push less
		}
	}
}

func (s *solver) bytes() int64 {
	return s.board.bytes() + s.labels.bytes() + int64(len(s.all))*layoutBytes
}

// estimate is the paper's f: no path through a label is better.
func (s *solver) estimate(l *label) price {
	return price{l.cost + s.stepsToGoal(l.node)*s.moveTicks, l.pushes}
}

func (s *solver) expand(q *query, number int32) {
	s.expansions++
	from := s.labels.at(number)
	from.expanded = true
	for _, d := range s.towardGoal(from.node) {
		to, pushed, legal := s.follow(from.state, d)
		next := label{state: to, price: price{from.cost + s.moveTicks, from.pushes}, parent: number}
		if pushed != noObject {
			next.price = price{from.cost + s.pushTicks, from.pushes + 1}
		}
		if legal && next.pushes <= q.budget && (!q.onTrails || s.onTrail(to)) {
			s.offer(q, next)
		}
	}
}

// towardGoal orders the directions so that the one offered last, and so tried first, is along the axis on which
// the goal is further. Of the many shortest walks, that finds one near the straight line.
func (s *solver) towardGoal(n node) [4]direction {
	dx, dy := s.goal%s.width-n%s.width, s.goal/s.width-n/s.width
	if dx*dx > dy*dy {
		return [4]direction{1, 3, 0, 2}
	}
	return [4]direction{0, 2, 1, 3}
}

// offer opens a label unless the bound or another label at its state rules it out.
func (s *solver) offer(q *query, l label) {
	estimate, toGoal := s.estimate(&l), s.stepsToGoal(l.node)
	if !estimate.less(q.bound) {
		return
	}
	if l.layout != 0 {
		// Each step away from the goal has to be taken back, and the bound leaves time for only so many.
		l.layout = s.leash(l.layout, toGoal+(q.bound.cost-estimate.cost)/(2*s.moveTicks))
	}
	x, y := l.node%s.width, l.node/s.width
	first := s.labels.first(pageKey{s.tileIndex(x, y), l.layout}, x, y)
	for link := first; *link != 0; {
		switch rival := s.labels.at(*link); {
		case q.beats(rival, &l):
			return
		case q.beats(&l, rival):
			rival.beaten, *link = true, rival.rival
		default:
			link = &rival.rival
		}
	}
	l.rival = *first
	*first = s.labels.open(l, int(l.cost)+int(q.weight)*int(toGoal*s.moveTicks)/exact)
}

// beats reports whether a makes b needless. Without a budget, pushes only break ties.
// A greedy search does not go over a state again just to reach it sooner.
func (q *query) beats(a, b *label) bool {
	if q.budget != unlimited && a.pushes > b.pushes {
		return false
	}
	return !b.less(a.price) || q.weight != exact && a.expanded
}

func (s *solver) trace(number int32) path {
	l := s.labels.at(number)
	p := path{price: l.price}
	for ; l.parent != 0; l = s.labels.at(l.parent) {
		for d := range direction(4) {
			if s.neighbour(s.labels.at(l.parent).node, d) == l.node {
				p.directions = append(p.directions, d)
			}
		}
	}
	slices.Reverse(p.directions)
	return p
}
