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
	*verdicts
	bound    float64 // only a cheaper plan is of use
	patience int64   // the most work

	nodes   []node
	origins []*step // where transits begin: the start, and the end of each push
	tasks   []task

	open        heap // nodes, and the tasks that need no Box2D
	simulations heap // the tasks that do
	simulated   int

	states
	begun    map[[2]int32]bool // by origin and the number of a push
	attempts map[[2]int32]int  // by object and line
	expanded int64
	steps    map[int32]int // in Box2D, by object
	blockers *blockers     // once the search is in trouble
	scratch  []standoff
}

// node is the robot in a cell, during the transit from an origin.
type node struct {
	cost   float32
	cell   cell
	parent int32
	origin int32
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
	release                  // end it, and drive on
	finish                   // end the plan
)

// run returns the node from which the cheapest plan that it finds reaches the goal, or none.
func (s *search) run() int32 {
	start := &step{pose: s.world.Start}
	s.join(start)
	s.pushOn(start)
	for !s.limits.reachedLately() && s.work() < s.patience {
		queue := &s.open
		if len(s.simulations) > 0 && (len(s.open) == 0 || s.simulations[0].priority()+s.physicsRate*float64(s.simulated) < s.open[0].priority()) {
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
		case release:
			s.release(t.step)
		case finish:
			return t.node
		}
	}
	return none
}

// work counts what the search has done, in expansions of a cell. It never counts time, so that the same request gives the same plan.
func (s *search) work() int64 { return s.expanded + 100*int64(len(s.origins)+s.simulated) }

// mayPush reports whether an object is worth more work.
func (s *search) mayPush(index int32) bool {
	if s.blockers == nil && math.IsInf(s.bound, 1) && s.work() > troubleWork {
		s.blockers = newBlockers(s.heuristic)
	}
	return s.blockers == nil || s.blockers.include(index)
}

// schedule queues a task, unless it cannot lead to a plan within the bound.
func (s *search) schedule(queue *heap, t task, cost, toGo, delay float64) {
	if cost+toGo < s.bound && s.limits.take(unsafe.Sizeof(t)) {
		s.tasks = append(s.tasks, t)
		queue.push(newEntry(cost+s.weight*toGo+delay, ^int32(len(s.tasks)-1)))
	}
}

// join begins a transit at the end of a step.
func (s *search) join(origin *step) {
	s.origins = append(s.origins, origin)
	s.around(origin.pose.Point(), s.joinRadius(), func(x, y int, distance float64) {
		t := s.stateTile(origin.config, x, y)
		s.reach(t, x, y, node{cost: float32(origin.cost + s.joinCost(distance, t.rates[inTile(x, y)])), parent: none, origin: int32(len(s.origins) - 1)})
	})
}

// reach opens a node, if its cell is free and no other has come there more cheaply among the same nearby objects.
func (s *search) reach(t *stateTile, x, y int, n node) {
	i := inTile(x, y)
	if t.rates[i] == 0 || t.closed>>i&1 != 0 || t.nodes[i] != 0 && s.nodes[t.nodes[i]-1].cost <= n.cost {
		return
	}
	toGo, visits := s.at(x, y), int(t.visits[i])
	if float64(n.cost)+toGo >= s.bound || visits > s.repeats {
		return
	}
	n.cell = s.cellOf(x, y)
	if t.nodes[i] == 0 {
		s.nodes = append(s.nodes, n)
		t.nodes[i] = int32(len(s.nodes))
		s.limits.take(2 * unsafe.Sizeof(n))
	}
	s.nodes[t.nodes[i]-1] = n
	s.open.push(newEntry(float64(n.cost)+s.weight*toGo+s.repeatDelay*float64(visits), t.nodes[i]-1))
}

func (s *search) expand(index int32) {
	n := s.nodes[index]
	x, y := s.xy(n.cell)
	config := s.origins[n.origin].config
	t, i := s.stateTile(config, x, y), inTile(x, y)
	if t.closed>>i&1 != 0 {
		return
	}
	t.closed |= 1 << i
	t.visits[i]++
	s.expanded++
	if distance := geom.Distance(s.centre(x, y), s.world.Goal.Point()); distance <= s.joinRadius() {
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

// offerPushes queues the pushes that begin in a node's cell.
func (s *search) offerPushes(index int32, t *stateTile) {
	n := s.nodes[index]
	for _, o := range t.movable {
		if !o.bounds.Grown(s.standoffRange()).Meets(geom.BoxAround(s.pointOf(n.cell), 0)) {
			continue
		}
		for _, standoff := range s.standoffsOf(o) {
			if standoff.cell != n.cell {
				continue
			}
			line, queue := &s.lines[o.index][standoff.line], &s.simulations
			if line.square {
				queue = &s.open
			}
			// Where the robot will be when the push has begun, the heuristic no longer charges for this object.
			pose := s.poseAt(o, standoff)
			toGo := s.toGo(move{distance: geom.Distance(pose.Point(), o.Pose.Point()) - o.Outline.Core}.after(pose))
			s.schedule(queue, task{kind: begin, node: index, object: o, standoff: standoff}, float64(n.cost)+s.beginCost(o, standoff), toGo, 0)
		}
	}
}

func (s *search) beginCost(o *object, standoff standoff) float64 {
	return s.options.TouchCost + s.lines[o.index][standoff.line].penalty + shortRunCost*float64(standoff.shorter)
}

// toGo is the heuristic at a pose.
func (s *search) toGo(pose geom.Pose) float64 {
	if x, y, ok := s.cellAt(pose.Point()); ok && s.tileAt(x, y).rates[inTile(x, y)] != 0 {
		return s.at(x, y)
	}
	cost, _ := s.from(pose.Point())
	return cost
}

func (s *search) begin(t task) {
	n, o := s.nodes[t.node], t.object
	origin, line, pose := s.origins[n.origin], s.lines[o.index][t.standoff.line], s.poseAt(o, t.standoff)
	once, again := [2]int32{n.origin, o.index<<12 | int32(t.standoff.line)}, [2]int32{o.index, int32(t.standoff.line)}
	if s.begun[once] || s.attempts[again] > s.repeats || !s.mayPush(o.index) {
		return
	}
	space := freeSpace{problem: s.problem, config: origin.config, near: s.near}
	if !space.fits(pose) {
		return
	}
	cost := float64(n.cost) + s.beginCost(o, t.standoff)
	if !space.canSpin(space.near, pose.Point()) {
		cost += shortRunCost
	}
	first := s.approach(origin, &push{line: t.standoff.line, target: o.index, from: t.node, start: pose, before: float64(n.cost)}, line)
	if first == nil {
		return
	}
	first.cost += cost
	first.push.delay = 2 * s.repeatDelay * float64(s.attempts[again])
	s.begun[once] = true
	s.attempts[again]++
	s.carryOn(first, move{distance: s.stepLength()}, first.sliding)
}

// pushOn queues the push that a robot may be in the middle of when it plans: straight on, into an object just ahead.
func (s *search) pushOn(start *step) {
	for _, o := range s.objectsIn(nil, nil, geom.BoxAround(start.pose.Point(), s.standoffRange())) {
		if o.fixed {
			continue
		}
		// The executor holds an object that is met nearly as a square line would.
		heading, nearest := geom.Heading(start.pose.Yaw), pushLine{penalty: awkwardCost}
		for _, standoff := range s.standoffsOf(o) {
			if pose := s.poseAt(o, standoff); s.lines[o.index][standoff.line].square {
				off := math.Abs(geom.Turn(pose.Yaw, start.pose.Yaw)) + math.Abs(heading.Cross(centroidOf(o.Body).Sub(start.pose.Point())))/(2*o.Outline.Reach)
				if skewCost*off < nearest.penalty {
					nearest = pushLine{penalty: skewCost * off, square: off < headingCell/4}
				}
			}
		}
		if first := s.approach(start, &push{target: o.index, from: none, start: start.pose}, nearest); first != nil {
			if first.cost += nearest.penalty; first.move.distance > s.robot.Margin {
				first.cost += s.options.TouchCost
			}
			s.carryOn(first, move{distance: s.stepLength()}, first.sliding)
		}
	}
}

func (s *search) stepLength() float64 { return stepSizes * s.size / s.fineness }

// carryOn queues the next step of a push, as far as the budget allows.
func (s *search) carryOn(from *step, m move, sliding bool) {
	if left := s.options.MaxPush - from.pushed - sweepError/100; left < m.distance {
		if m = m.part(left / m.distance); left < 2*contactDepth {
			return
		}
	}
	kind, queue := simulate, &s.simulations
	if sliding {
		kind, queue = slide, &s.open
	}
	cost := from.cost + m.distance*s.pushRate() + turningCost*math.Abs(m.turn) + steeringCost(from, m)
	s.schedule(queue, task{kind: kind, step: from, move: m}, cost, s.toGo(m.after(from.pose)), from.push.delay)
}

// extend works out one more step of a push, after which the robot may let go or carry on.
func (s *search) extend(t task) {
	target := t.step.push.target
	if !s.mayPush(target) || t.kind == simulate && s.steps[target] >= s.physicsSteps {
		return
	}
	s.expanded++
	var next *step
	if whole := false; t.kind == simulate {
		s.simulated++
		s.steps[target]++
		next = s.simulate(t.step, t.move)
	} else if next, whole = s.slide(t.step, t.move); !whole {
		s.carryOn(t.step, t.move, false) // the object meets something, which may give way or guide it
		t.move = move{}
	}
	if next == nil {
		return
	}
	if next.cost += s.failureCost(next); !math.IsInf(s.options.MaxPush, 1) {
		next.cost += s.thrift * next.move.distance
	}
	turned := next.move.isSpin()
	if s.round || s.robot.ReverseSpeed > 0 || turned {
		s.schedule(&s.open, task{kind: release, step: next}, next.cost+stopCost, s.toGo(next.pose), next.push.delay)
	} else { // it can get away only by turning the object aside
		s.carryOn(next, move{turn: math.Pi / 2}, false)
		s.carryOn(next, move{turn: -math.Pi / 2}, false)
	}
	if turned || t.move.isNothing() {
		return
	}
	s.carryOn(next, t.move, next.sliding)
	if t.move.turn == 0 && next.count%2 == 0 {
		bend := t.move.distance / (3 * s.size)
		s.carryOn(next, move{t.move.distance, bend}, false)
		s.carryOn(next, move{t.move.distance, -bend}, false)
	}
}

func (s *search) release(last *step) { s.join(s.retreat(last)) }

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
