package hybrid

import (
	"math"
	"slices"
	"unsafe"

	"pamo/internal/core/geom"
)

// search is one weighted A* over the robot's cell and the objects' configuration. Its edges are steps between cells, and pushes.
// A push costs more to work out than a step, so it waits in the open list as a task until its turn comes.
type search struct {
	*heuristic
	pass
	*findings
	bound    float64 // only a cheaper plan is of use
	patience int64   // the most work

	nodes   []node
	origins []*step // where transits begin: the start, and the end of each push
	tasks   []task

	open        heap // nodes, and the tasks that need no Box2D
	simulations heap // the tasks that do
	simulated   int

	states
	begun    map[[2]int32]bool // by origin, and by object and line
	attempts map[[2]int32]int  // by object and line
	expanded int64
	tried    map[uint64]int // the steps queued for Box2D, by object and about where it is
	steps    map[int32]int  // in Box2D, by object
	blockers *blockers      // once the search is in trouble
	scratch  []standoff
}

// node is the robot in a cell, during the transit from an origin.
type node struct {
	cost   float32
	cell   cell
	parent int32
	origin int32
	closed bool
}

const none = -1

type task struct {
	kind     taskKind
	node     int32    // to begin and to finish
	object   *object  // to begin
	standoff standoff // to begin
	step     *step    // to extend and to release
	move     move     // to extend
}

type taskKind uint8

const (
	begin    taskKind = iota // approach an object from a standoff
	slide                    // extend a push in closed form
	simulate                 // extend it in Box2D
	swing                    // extend one through a door
	release                  // end it, and drive on
	finish                   // end the plan
)

func newSearch(h *heuristic, settings pass, known *findings) *search {
	return &search{
		heuristic: h, pass: settings, findings: known, bound: math.Inf(1), patience: math.MaxInt64,
		states: states{make([]*stateTile, h.tileCount), map[uint64]*stateTile{}, map[uint64]float64{}},
		begun:  map[[2]int32]bool{}, attempts: map[[2]int32]int{}, tried: map[uint64]int{}, steps: map[int32]int{},
	}
}

// run returns the node from which the cheapest plan that it finds reaches the goal, or none.
func (s *search) run() int32 {
	start := &step{pose: s.world.Start}
	s.join(start)
	s.pushOn(start)
	for !s.limits.reachedLately() && s.work() < s.patience {
		queue := &s.open
		if s.isTimeToSimulate() {
			queue = &s.simulations
		}
		if len(*queue) == 0 {
			break
		}
		i := queue.pop().index()
		if i >= 0 {
			s.expand(i)
			continue
		}
		s.limits.reached()
		switch t := s.tasks[^i]; t.kind {
		case begin:
			s.begin(t)
		case slide, simulate:
			s.extend(t)
		case swing:
			s.swingOn(t)
		case release:
			s.release(t.step)
		case finish:
			return t.node
		}
	}
	return none
}

// isTimeToSimulate reports whether the next task is one for Box2D. Each step there puts off the next, and by ever more,
// since a search that has not needed many will seldom need more.
func (s *search) isTimeToSimulate() bool {
	if len(s.simulations) == 0 || len(s.open) == 0 {
		return len(s.simulations) > 0
	}
	steps := float64(s.simulated)
	return s.simulations[0].priority()+s.physicsRate*steps*(1+steps/cheapSimulations) < s.open[0].priority()
}

// work counts what the search has done, in expansions of a cell. It never counts time, so that the same request gives the same plan.
func (s *search) work() int64 { return s.expanded + stepWork*int64(len(s.origins)+s.simulated) }

// schedule queues a task, unless it cannot lead to a plan within the bound.
func (s *search) schedule(queue *heap, t task, cost, toGo, delay float64) {
	if cost+toGo < s.bound && s.limits.take(unsafe.Sizeof(t)) {
		s.tasks = append(s.tasks, t)
		queue.push(newEntry(cost+s.weight*toGo+delay, ^int32(len(s.tasks)-1)))
	}
}

// join begins a transit at the end of a step.
func (s *search) join(origin *step) {
	s.origins, origin.toGo = append(s.origins, origin), s.toGo(origin.pose)
	s.around(origin.pose.Point(), s.joinRadius(), func(x, y int, distance float64) {
		t := s.stateTile(origin.config, x, y)
		s.reach(t, x, y, node{cost: float32(origin.cost + s.joinCost(distance, t.rates[inTile(x, y)])), parent: none, origin: int32(len(s.origins) - 1)})
	})
}

// reach opens a node, if its cell is free and no other has come there more cheaply in the same state.
func (s *search) reach(t *stateTile, x, y int, n node) {
	i, origin := inTile(x, y), s.origins[n.origin]
	if t.rates[i] == 0 {
		return
	}
	toGo, visits := s.at(x, y), int(t.visits[i])
	slot, turnedBack := &t.nodes[i][0], origin.push != nil && toGo > origin.toGo
	if turnedBack {
		slot = &t.nodes[i][1]
	}
	if *slot != 0 && (s.nodes[*slot-1].closed || s.nodes[*slot-1].cost <= n.cost) {
		return
	}
	if float64(n.cost)+toGo >= s.bound || turnedBack && visits > s.repeats && !origin.isFirstChoice() {
		return
	}
	if *slot == 0 {
		s.nodes = append(s.nodes, n)
		*slot = int32(len(s.nodes))
		s.limits.take(2 * unsafe.Sizeof(n))
	}
	n.cell = s.cellOf(x, y)
	s.nodes[*slot-1] = n
	s.open.push(newEntry(float64(n.cost)+s.weight*toGo+s.repeatDelay*float64(visits), *slot-1))
}

// expand closes a node, and opens what follows it: the goal, the pushes that begin in its cell, and its neighbours.
func (s *search) expand(index int32) {
	n := s.nodes[index]
	if n.closed {
		return
	}
	s.nodes[index].closed = true
	x, y := s.xy(n.cell)
	config := s.origins[n.origin].config
	t, i := s.stateTile(config, x, y), inTile(x, y)

	t.visits[i] = min(t.visits[i], math.MaxUint8-1) + 1
	s.expanded++
	if distance := geom.Distance(s.centre(x, y), s.world.Goal.Point()); distance <= s.joinRadius() && !s.isDeadEnd(config, s.world.Goal.Point()) {
		if cost, ok := s.goalCost(config); ok {
			s.schedule(&s.open, task{kind: finish, node: index}, float64(n.cost)+s.joinCost(distance, t.rates[i])+cost, 0, 0)
		}
	}
	if t.standoffs>>i&1 != 0 {
		s.offerPushes(index, t)
	}
	for k, step := range &neighbours {
		u, x, y := t, x+step.dx, y+step.dy
		if s.tileOf(x, y) != t.index {
			u = s.stateTile(config, x, y)
		}
		s.reach(u, x, y, node{cost: n.cost + float32(u.rates[inTile(x, y)])*s.seconds[k>>2], parent: index, origin: n.origin})
	}
}

// goalCost reports whether the goal is free in a configuration, and what it costs that a pushed object is near it.
func (s *search) goalCost(c configuration) (cost float64, ok bool) {
	robot := s.world.RobotAt(s.world.Goal)
	s.near = s.objectsIn(s.near[:0], c, robot.Bounds().Grown(s.robot.Margin+s.tight))
	for _, o := range s.near {
		gap := geom.Gap(robot, o.Body)
		if o.moved {
			cost += s.clearanceCost(gap-s.robot.Margin-o.doubt) * s.size / s.robot.Speed
		}
		if o.moved && gap < 0 || !o.moved && gap < s.world.ThingMargin(o.index, s.world.Goal.Point())-sweepError {
			return 0, false
		}
	}
	return cost, true
}

// leg is a transit over the grid, and the steps of the push that follows it, if any.
type leg struct {
	origin *step
	route  []geom.Point
	steps  []*step
}

// legsTo returns the legs of the plan that ends at a node.
func (s *search) legsTo(index int32) (legs []leg) {
	for l := (leg{}); ; {
		if l.origin = s.origins[0]; index != none {
			l.origin = s.origins[s.nodes[index].origin]
		}
		for ; index != none; index = s.nodes[index].parent {
			l.route = append(l.route, s.pointOf(s.nodes[index].cell))
		}
		slices.Reverse(l.route)
		if legs = append(legs, l); l.origin.push == nil {
			slices.Reverse(legs)
			return legs
		}
		last := l.origin
		l, index = leg{}, last.push.from
		for ; last != nil; last = last.parent {
			l.steps = append(l.steps, last)
		}
		slices.Reverse(l.steps)
	}
}
