package hybrid

import (
	"cmp"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// deliverer plans for objects that have a place to go. It moves one object at a time: it finds the pushes of its path,
// and leaves the way to each push to the solver.
type deliverer struct {
	*problem
	models       map[int32]*pushModel
	swept        map[int32]region // by each delivery, if no other movable object were there
	urgency      map[int32]int    // how often each has been left over
	mayDisturb   bool             // a transit may push objects that have a place
	expansions   int64
	failedDrives int64
	reasons      map[string]string // why the latest attempt at each object failed
}

// progress is how things stand after the first pieces of a plan. It never changes.
type progress struct {
	robot  geom.Pose
	things []floor.Thing
	pieces []route.Plan
	pushed float64
}

// then returns the progress after one more piece.
func (p *progress) then(piece route.Plan) *progress {
	next := &progress{piece.Poses[len(piece.Poses)-1], slices.Clone(p.things), append(slices.Clip(p.pieces), piece), p.pushed + piece.PushDistance}
	for _, segment := range piece.Segments {
		for _, track := range segment.Objects {
			thing := &next.things[slices.IndexFunc(next.things, func(t floor.Thing) bool { return t.ID == track.ID })]
			end := track.Poses[len(track.Poses)-1]
			thing.Body, thing.Hinge = geom.Place(thing.Outline, end), floor.HingeAfter(thing.Hinge, thing.Pose, end)
		}
	}
	return next
}

// deliver is Search for a world with deliveries.
func deliver(p *problem) route.Outcome {
	d := &deliverer{
		problem: p, models: map[int32]*pushModel{}, swept: map[int32]region{}, urgency: map[int32]int{}, reasons: map[string]string{},
	}
	start := &progress{robot: p.world.Start, things: p.world.Things}
	if d.isCutOff(start, isFixed) {
		return route.Outcome{Status: route.NoPath, Expansions: d.expansions, Unreachable: true}
	}
	end := d.solve(start)
	switch {
	case end != nil:
		return route.Outcome{Status: route.Feasible, Plans: []route.Plan{route.Join(p.world.Start, *p.robot, end.pieces)}, Expansions: d.expansions}
	case p.limits.stopped:
		return route.Outcome{Status: route.Timeout, Expansions: d.expansions}
	}
	return route.Outcome{Status: route.NoPath, Expansions: d.expansions, Undelivered: d.reasons}
}

// solve delivers greedily. When some objects are left over it starts again and takes those sooner.
func (d *deliverer) solve(start *progress) *progress {
	pending := d.pendingIn(start)
	for _, index := range pending {
		path, reason := d.findPath(start, relocation{index: index, place: start.things[index].To, bareFloor: true})
		if path == nil {
			d.reasons[start.things[index].ID] = reason
			continue
		}
		d.swept[index] = path.swept
	}
	if len(d.reasons) > 0 {
		return nil
	}
	for _, mayDisturb := range [...]bool{false, true} {
		d.mayDisturb = mayDisturb
		for range max(1, min(len(pending), mostOrders)) {
			if end := d.attempt(start); end != nil {
				return end
			}
		}
	}
	return nil
}

// attempt makes the best ranked delivery that it can, again and again, and then drives to the goal.
func (d *deliverer) attempt(now *progress) *progress {
	if d.isSpent() {
		return nil
	}
	clear(d.reasons)
	for range 2 * len(d.world.Deliveries) { // one delivery may undo another
		next := d.deliverOne(now)
		if next == nil {
			break
		}
		now = next
	}
	pending := d.pendingIn(now)
	for _, index := range pending {
		id := now.things[index].ID
		d.urgency[index]++
		d.reasons[id] = cmp.Or(d.reasons[id], reasonUndone)
	}
	switch {
	case len(pending) > 0:
		return nil
	case d.world.EndAnywhere:
		return now
	}
	return d.drive(now, d.world.Goal, d.world.Deliveries)
}

func (d *deliverer) deliverOne(now *progress) *progress {
	for _, index := range d.ranked(now) {
		thing := now.things[index]
		next, reason := d.relocate(now, relocation{index: index, place: thing.To})
		if next != nil {
			delete(d.reasons, thing.ID)
			return next
		}
		d.reasons[thing.ID] = reason
	}
	return nil
}

func (d *deliverer) pendingIn(now *progress) []int32 {
	return slices.DeleteFunc(slices.Clone(d.world.Deliveries), func(i int32) bool { return now.things[i].IsDelivered() })
}

// ranked returns the pending deliveries, nearest first. One waits if another object stands in its way, and waits longer if it
// would stand in the way of another once it is in its place.
func (d *deliverer) ranked(now *progress) []int32 {
	pending, seconds := d.pendingIn(now), map[int32]float64{}
	for _, i := range pending {
		thing := now.things[i]
		seconds[i] = geom.Distance(now.robot.Point(), thing.Pose.Point()) / d.robot.Speed
		for _, j := range pending {
			if j != i && d.swept[i].meets(now.things[j].Body) {
				seconds[i] += blockerCost
			}
			if j != i && d.swept[j].meets(thing.InPlace()) {
				seconds[i] += 2 * blockerCost
			}
		}
	}
	slices.SortStableFunc(pending, func(i, j int32) int {
		return cmp.Or(cmp.Compare(d.urgency[j], d.urgency[i]), cmp.Compare(seconds[i], seconds[j]))
	})
	return pending
}

func (d *deliverer) isSpent() bool {
	work := d.expansions + failedDriveWork*d.failedDrives
	return d.limits.reached() || work > mostDeliveryWork*int64(1+len(d.world.Deliveries)/4)
}

// stage returns a solver for a part of the plan, in which some objects may not be pushed.
func (d *deliverer) stage(now *progress, goal geom.Pose, held []int32) *solver {
	things, options := slices.Clone(now.things), d.options
	for _, index := range held {
		things[index].Fixed = true
	}
	options.MaxPush = max(0, options.MaxPush-now.pushed)
	return &solver{problem: newProblem(d.world.Stage(now.robot, goal, things), options, d.limits), searches: stageSearches}
}

// drive takes the robot to a pose, and may push objects out of its way. It returns nil if it finds no way.
func (d *deliverer) drive(now *progress, to geom.Pose, held []int32) *progress {
	s := d.stage(now, to, held)
	s.solveAll()
	d.expansions += s.expansions
	if s.best == nil {
		d.failedDrives++
		return nil
	}
	return now.then(s.best.plan)
}

// amongFixed returns a grid for a way between two poses, on a floor that has only the objects that a test accepts, all fixed.
func (d *deliverer) amongFixed(things []floor.Thing, from, to geom.Pose, stays func(floor.Thing) bool) *grid {
	var fixed []floor.Thing
	for _, thing := range things {
		if stays(thing) {
			thing.Fixed = true
			fixed = append(fixed, thing)
		}
	}
	return newGrid(newProblem(d.world.Stage(from, to, fixed), d.options, d.limits), 1)
}

// isCutOff reports whether the walls, and the objects that a test accepts, are proved to part the robot from its goal.
func (d *deliverer) isCutOff(now *progress, stays func(floor.Thing) bool) bool {
	if d.world.EndAnywhere {
		return false
	}
	defer d.limits.restore(d.limits.bytes)
	g := d.amongFixed(now.things, now.robot, d.world.Goal, stays)
	h := newHeuristic(g, g.joinRadius())
	if d.limits.stopped {
		return false
	}
	cost, _ := h.from(now.robot.Point())
	d.expansions += h.expansions
	return math.IsInf(cost, 1) && g.provedUnreachable()
}

// shutsRobotIn reports whether the objects that are in their places stand on the robot's goal, or part it from that.
func (d *deliverer) shutsRobotIn(now *progress) bool {
	atGoal := d.world.RobotAt(d.world.Goal)
	isOnGoal := func(t floor.Thing) bool { return t.IsDelivered() && !geom.Apart(atGoal, t.Body, 0) }
	if !d.world.EndAnywhere && slices.ContainsFunc(now.things, isOnGoal) {
		return true
	}
	return d.isCutOff(now, func(t floor.Thing) bool { return t.Fixed || t.IsDelivered() })
}

func isFixed(t floor.Thing) bool { return t.Fixed }

func (d *deliverer) modelOf(index int32) *pushModel {
	if d.models[index] != nil {
		return d.models[index]
	}
	model, thing := newPushModel(d.problem, index), d.world.Things[index]
	d.models[index] = model
	if thing.To != nil {
		g := d.amongFixed(d.world.Things, thing.Pose, thing.To.Pose, isFixed)
		// The robot's disc may not fit where the object does, so the heuristic sets out from the nearest cells in which it fits.
		model.toPlace = newHeuristic(g, g.joinRadius())
		for radius := g.joinRadius(); model.toPlace.open.isEmpty() && radius < thing.Outline.Reach+g.standoffRange(); {
			radius *= 1.25
			model.toPlace = newHeuristic(g, radius)
		}
	}
	return model
}
