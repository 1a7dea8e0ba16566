package grid

import (
	"cmp"
	"math"
	"slices"
)

// never is the lower bound on the time of a path that does not exist.
const never = math.MaxInt64

// archive sets the legal plans found against the lower bounds proved.
type archive struct {
	front bool  // keep a Pareto front rather than the fastest plan alone
	bar   int32 // pushes that no plan may reach
	plans []Plan
	// bounds is a staircase, fastest first: every path within the budget is
	// covered by one of its costs.
	bounds []cost
}

func newArchive(options Options) archive {
	l := archive{front: options.Front, bar: noBar, bounds: []cost{{}}}
	if options.MaxPushes >= 0 && options.MaxPushes < noBar {
		l.bar = int32(options.MaxPushes) + 1
	}
	return l
}

func (p Plan) cost() cost { return cost{p.Time, int32(p.Pushes)} }

func compareCosts(a, b cost) int {
	return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.pushes, b.pushes))
}

// add keeps a plan unless it is over budget or an earlier one is as good.
func (l *archive) add(plan Plan) {
	c := plan.cost()
	if c.pushes >= l.bar || slices.ContainsFunc(l.plans, func(p Plan) bool { return p.cost().covers(c) }) {
		return
	}
	l.plans = append(slices.DeleteFunc(l.plans, func(p Plan) bool { return c.covers(p.cost()) }), plan)
	slices.SortFunc(l.plans, func(a, b Plan) int { return compareCosts(a.cost(), b.cost()) })
	if !l.front {
		l.plans = l.plans[:1]
	}
}

func (l *archive) costs() []cost {
	costs := make([]cost, len(l.plans))
	for i, plan := range l.plans {
		costs[i] = plan.cost()
	}
	return costs
}

// raise adds the knowledge that every path within the budget is covered by one of
// the given costs.
func (l *archive) raise(bound []cost) {
	both := slices.Concat(l.bounds, bound)
	for i, c := range both {
		both[i].time = max(leastTime(l.bounds, c.pushes+1), leastTime(bound, c.pushes+1))
	}
	slices.SortFunc(both, compareCosts)
	l.bounds = l.bounds[:0]
	bar := l.bar
	for _, c := range both {
		if c.pushes < bar && c.time != never {
			l.bounds, bar = append(l.bounds, c), c.pushes
		}
	}
}

// leastTime returns the least time among the costs with fewer pushes than bar.
func leastTime(costs []cost, bar int32) int64 {
	least := int64(never)
	for _, c := range costs {
		if c.pushes < bar {
			least = min(least, c.time)
		}
	}
	return least
}

// proved counts the leading plans that are known to be the start of the front.
func (l *archive) proved() int {
	n := 0
	for n < len(l.plans) && n < len(l.bounds) && l.plans[n].cost() == l.bounds[n] {
		n++
	}
	return n
}

// openBar is the number of pushes at and above which nothing is left to prove.
func (l *archive) openBar() int32 {
	if n := l.proved(); n > 0 {
		return l.bounds[n-1].pushes
	}
	return l.bar
}

// settled reports whether the plans are the whole answer.
func (l *archive) settled() bool {
	return l.proved() == len(l.bounds) || !l.front && l.proved() > 0
}

// report returns the plans, marked with what is proved of each.
func (l *archive) report() []Plan {
	for i := range l.plans {
		plan := &l.plans[i]
		if l.front {
			plan.Optimal = slices.Contains(l.bounds, plan.cost())
			plan.LowerBound = leastTime(l.bounds, int32(plan.Pushes)+1)
		} else {
			plan.Optimal = l.proved() > 0
			plan.LowerBound = leastTime(l.bounds, l.bar)
		}
	}
	return l.plans
}
