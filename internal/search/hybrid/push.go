package hybrid

import (
	"math"
	"slices"
	"unsafe"

	"pamo/internal/core/geom"
)

// step is one short stretch of a push, from its approach to the retreat that ends it. The start is a step too, of no length.
type step struct {
	push   *push
	parent *step // the one before in the same push; nil for the approach
	count  int   // how many went before it
	move   move
	pose   geom.Pose     // where it ends
	config configuration // what it leaves
	cost   float64       // from the start of the plan
	pushed float64       // metres, from the start of the plan

	poses   []geom.Pose // after its beginning
	tracks  []track
	touched []int32 // the objects that the push has moved so far
	sliding bool    // all of that was one object, sliding straight ahead
}

// track has an object's pose for each of a step's poses.
type track struct {
	index int32
	poses []geom.Pose
}

// push is what the steps of one push share.
type push struct {
	line   int16
	target int32
	from   int32 // the node at which the transit before it ends; none if it begins at the start
	start  geom.Pose
	before float64 // the cost of the plan up to that pose
	delay  float64 // seconds by which its tasks are put off
}

// then returns the step that follows by a move, with nothing moved yet.
func (s *step) then(m move, stride float64) *step {
	return &step{
		push: s.push, parent: s, count: s.count + 1, move: m, pose: m.after(s.pose), config: s.config, cost: s.cost, pushed: s.pushed,
		poses: m.sample(nil, s.pose, stride), touched: s.touched,
	}
}

// pushStride is how far apart the poses of a push are.
func (p *problem) pushStride() float64 { return min(0.075, p.size/3) }

// pushRate is the cost of a metre of pushing, in seconds.
func (p *problem) pushRate() float64 {
	if p.round {
		return (1 + 2*pushingCost) / p.pushSpeed
	}
	return (1 + pushingCost) / p.pushSpeed
}

// clearDrive returns the clearance cost of a step, if the robot keeps its margin from all but the objects that it is pushing.
func (p *problem) clearDrive(from geom.Pose, s *step) (float64, bool) {
	space := freeSpace{problem: p, config: s.config, near: p.near}
	p.near = slices.DeleteFunc(space.along(from.Point(), s.pose.Point(), 0), func(o *object) bool {
		return o.index == s.push.target || slices.Contains(s.touched, o.index)
	})
	return space.sweep(p.near, from, &curve{s.move}, math.Inf(1))
}

// approach returns the straight drive from a pose up to an object, if it is clear. The step before gives the state.
func (p *problem) approach(before *step, push *push, line pushLine) *step {
	o := p.objectIn(before.config, push.target)
	distance, ok := p.distanceToContact(push.start, o, approachLength+p.size+2*p.reach)
	if !ok {
		return nil
	}
	s := (&step{push: push, count: -1, pose: push.start, config: before.config, pushed: before.pushed}).then(move{distance: distance}, 0.1)
	penalty, ok := p.clearDrive(push.start, s)
	if !ok {
		return nil
	}
	s.parent, s.cost = nil, distance/p.robot.Speed+penalty
	s.sliding = line.square && o.distance(move{distance: p.nose}.after(s.pose).Point()) < 2*contactDepth
	return s
}

// slide extends a square push in closed form: the object moves with the robot (Lynch and Mason,
// https://doi.org/10.1177/027836499601500602). The step ends early where the object would touch something, and is nil if
// that is at once.
func (p *problem) slide(from *step, m move) (next *step, whole bool) {
	next = from.then(m, p.pushStride())
	o := p.objectIn(from.config, from.push.target)
	area := o.bounds.Grown(m.distance + p.tight)
	p.boxes = wallBoxes(p.boxes, p.world.ObjectWalls, area)
	p.near = slices.DeleteFunc(p.objectsIn(p.near[:0], from.config, area), func(other *object) bool { return other == o })
	gapAt := func(pose geom.Pose) float64 {
		p.slid = shape{geom.Place(o.Outline, pose), placeHulls(p.slid.hulls[:0], p.hulls[o.index], pose)}
		gap := p.slid.gapToBoxes(p.boxes, 0, p.tight)
		for _, other := range p.near {
			gap = min(gap, p.slid.gapTo(&other.shape, 0))
		}
		return gap
	}
	moved, least, tightness := track{index: o.index}, min(2*contactDepth, gapAt(o.Pose)-negligible), 0.0
	for _, pose := range next.poses {
		pose = geom.At(o.Pose.Point().Add(pose.Point().Sub(from.pose.Point())), o.Pose.Yaw)
		gap := gapAt(pose)
		if gap < least || gap < -contactDepth {
			break
		}
		moved.poses, tightness = append(moved.poses, pose), max(tightness, 1-gap/p.tight)
	}
	count := len(moved.poses)
	if count == 0 {
		return nil, false
	}
	whole = count == len(next.poses)
	next.move = m.part(float64(count) / float64(len(next.poses)))
	next.poses, next.pose, next.tracks, next.sliding = next.poses[:count], next.poses[count-1], []track{moved}, true
	return p.complete(next, tightness*tightness), whole
}

// simulate extends a push in Box2D. It returns nil if that jams, moves nothing, or cannot be trusted.
func (p *problem) simulate(from *step, m move) *step {
	next := from.then(m, p.pushStride())
	if _, ok := p.clearOfFixed(from.pose, next); !ok {
		return nil
	}
	tracks, result := p.predict(from.config, from.pose, next.poses, nil)
	if next.tracks = tracks; result.Jammed || result.Intruded || len(tracks) == 0 || !p.isSound(next) {
		return nil
	}
	if result.Scraped || len(tracks) > 1 {
		return p.complete(next, 1)
	}
	body := geom.Place(p.world.Things[tracks[0].index].Outline, tracks[0].poses[len(next.poses)-1])
	tightness := 1 - p.world.ObjectWalls.Gap(body, p.tight)/p.tight
	return p.complete(next, tightness*tightness)
}

// clearOfFixed spares Box2D a step on which the robot itself is stopped.
func (p *problem) clearOfFixed(from geom.Pose, s *step) (float64, bool) {
	space := freeSpace{problem: p, config: s.config, near: p.near}
	p.near = slices.DeleteFunc(space.along(from.Point(), s.pose.Point(), 0), func(o *object) bool { return !o.fixed })
	return space.sweep(p.near, from, &curve{s.move}, math.Inf(1))
}

// complete moves a step's objects to the ends of their tracks, and adds its cost. The share of contact is 1 for objects that
// rub on something. It returns nil if the robot comes too near what it does not push.
func (p *problem) complete(s *step, contact float64) *step {
	var moved []*object
	for _, t := range s.tracks {
		o := p.place(t.index, t.poses[len(t.poses)-1])
		if moved = append(moved, o); !o.Outline.Round() {
			s.cost += turningCost * math.Abs(geom.Turn(p.objectIn(s.config, t.index).Pose.Yaw, o.Pose.Yaw))
		}
		if !slices.Contains(s.touched, t.index) {
			if s.touched = append(slices.Clip(s.touched), t.index); t.index != s.push.target {
				s.cost += p.options.TouchCost
			}
		}
	}
	penalty, ok := p.clearDrive(s.parent.pose, s)
	if !ok {
		return nil
	}
	seconds := max(s.move.distance*p.pushRate(), math.Abs(s.move.turn)/p.robot.TurnRate) + contactCost*contact*s.move.distance/p.pushSpeed
	seconds += steeringCost(s.parent, s.move)
	s.config, s.cost, s.pushed = s.config.with(moved...), s.cost+seconds+penalty, s.pushed+s.move.distance
	p.limits.take(unsafe.Sizeof(*s) + uintptr(len(s.poses)*(1+len(s.tracks))+len(s.config))*unsafe.Sizeof(s.pose))
	return s
}

// steeringCost is that of beginning to turn in the middle of a push.
func steeringCost(before *step, next move) float64 {
	if next.turn != before.move.turn {
		return awkwardCost
	}
	return 0
}

// retreat returns the step by which the robot backs straight off what it has pushed, until it can turn. A robot that may not
// reverse, or has no room to, stays where it is.
func (p *problem) retreat(from *step) *step {
	next := from.then(move{}, 1)
	if p.robot.ReverseSpeed > 0 {
		space := p.spaceOf(from.config, from.pose)
		distance := p.reach - p.nose + p.robot.Margin + p.tight/4
		if way, ok := space.drive(space.along(from.pose.Point(), from.pose.Point(), distance), from.pose, curve{{distance: -distance}}); ok {
			next = from.then(way.curve[0], 0.1)
			next.cost += way.curve.cost(p.robot)
		}
	}
	for _, index := range from.touched {
		next.cost += blockingCost * p.blocking(p.objectIn(from.config, index))
	}
	return next
}

// blocking is 1 for an object in a passage no wider than itself, and falls to 0 where two robots could pass beside it.
func (p *problem) blocking(o *object) float64 {
	const directions = 4
	centre, own := centroidOf(o.Body), math.Sqrt(o.Outline.Area)
	wide := own + 4*p.size
	narrowest := wide
	for k := range directions {
		heading, span := geom.Heading(math.Pi*float64(k)/directions), 0.0
		for _, side := range [...]float64{1, -1} {
			free := 0.0
			for span+free < narrowest {
				ahead := p.walls.atLeast(centre.Add(heading.Scale(side * free)))
				if ahead < p.walls.spacing/4 {
					break
				}
				free += ahead
			}
			span += free
		}
		narrowest = min(narrowest, span)
	}
	return min(1, (wide-narrowest)/(wide-own))
}
