package hybrid

import (
	"math"
	"slices"
	"unsafe"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// step is one short stretch of a push, from its approach to the retreat that ends it. The start is a step too, of no length.
type step struct {
	push    *push
	parent  *step // the one before in the same push; nil for the approach
	count   int   // how many went before it
	move    move
	pose    geom.Pose     // where it ends
	config  configuration // what it leaves
	cost    float64       // from the start of the plan
	pushed  float64       // metres, from the start of the plan
	touches int           // how often the cost of this push includes the touch cost

	toGo float64 // the heuristic there, if a transit begins with it

	poses   []geom.Pose // after its beginning
	tracks  []track
	touched []int32 // the objects that the push has moved so far
	sliding bool    // all of them slide straight ahead
}

// track has an object's pose for each of a step's poses.
type track struct {
	index int32
	poses []geom.Pose
}

// push is what the steps of one push share.
type push struct {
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
		poses: m.sample(nil, s.pose, stride), touched: s.touched, touches: s.touches,
	}
}

// isFirstChoice reports whether a step ends the first try at a square push. There are few of those.
func (s *step) isFirstChoice() bool { return s.push.delay == 0 && s.parent.sliding }

// pusher works out the steps of a push, from the approach to the retreat.
type pusher struct{ *problem }

// clearDrive returns the clearance cost of a step, if the robot keeps its margin from the walls and from all objects but some.
func (p pusher) clearDrive(from geom.Pose, s *step, exempt func(*object) bool) (float64, bool) {
	space := freeSpace{problem: p.problem, config: s.config}
	near := slices.DeleteFunc(space.along(from.Point(), s.pose.Point(), 0), exempt)
	return space.sweep(near, from, &curve{s.move}, math.Inf(1))
}

// pushes reports whether an object is the target of a step's push, or has been moved by it.
func (s *step) pushes(o *object) bool {
	return o.index == s.push.target || slices.Contains(s.touched, o.index)
}

// approach returns the straight drive from a pose up to an object, if it is clear. The step before gives the state.
func (p pusher) approach(before *step, push *push, line pushLine) *step {
	o := p.objectIn(before.config, push.target)
	distance, ok := aimer(p).distanceToContact(push.start, o, approachLength+p.size+2*p.reach)
	if !ok {
		return nil
	}
	s := (&step{push: push, count: -1, pose: push.start, config: before.config, pushed: before.pushed}).then(move{distance: distance}, route.MaxStep)
	penalty, ok := p.clearDrive(push.start, s, s.pushes)
	if !ok {
		return nil
	}
	s.parent, s.cost = nil, distance/p.robot.Speed+penalty
	s.sliding = line.square && aimer(p).meetsWithNose(s.pose, o)
	return s
}

// simulate extends a push in Box2D. It returns nil if that jams, moves nothing, or cannot be trusted.
func (p pusher) simulate(from *step, m move) *step {
	next := from.then(m, p.pushStride())
	if _, ok := p.clearDrive(from.pose, next, func(o *object) bool { return !o.fixed }); !ok {
		return nil // and Box2D is spared
	}
	box2D := predictor(p)
	tracks, result := box2D.predict(from.config, from.pose, next.poses, nil)
	next.tracks = tracks
	if result.Jammed || result.Intruded || len(tracks) == 0 || !box2D.isSound(next) {
		return nil
	}
	for _, t := range tracks {
		if slices.ContainsFunc(t.poses, func(pose geom.Pose) bool { return !p.sparesFixed(t.index, pose) }) {
			return nil
		}
	}
	if result.Scraped || len(tracks) > 1 {
		return p.complete(next, 1)
	}
	body := geom.Place(p.world.Things[tracks[0].index].Outline, tracks[0].poses[len(next.poses)-1])
	tightness := 1 - p.world.ObjectWalls.Gap(body, p.tight)/p.tight
	return p.complete(next, tightness*tightness)
}

// sparesFixed reports whether a pushed object at a pose keeps the margin from every fixed one, which may be a person.
// From one that was nearer to begin with, it keeps the gap that it had.
func (p pusher) sparesFixed(index int32, pose geom.Pose) bool {
	original := p.world.Things[index].Body
	p.indices = p.world.Near(geom.BoxAround(pose.Point(), original.Outline.Reach+p.robot.Margin), p.indices[:0])
	for _, i := range p.indices {
		fixed := &p.world.Things[i]
		if !fixed.Fixed {
			continue
		}
		gap := geom.Gap(geom.Place(original.Outline, pose), fixed.Body) + sweepError
		if gap < p.robot.Margin && gap < geom.Gap(original, fixed.Body) {
			return false
		}
	}
	return true
}

// complete moves a step's objects to the ends of their tracks, and adds its cost. The share of contact is 1 for objects that
// rub on something. It returns nil if the robot comes too near what it does not push.
func (p pusher) complete(s *step, contact float64) *step {
	var moved []*object
	for _, t := range s.tracks {
		o := p.place(t.index, t.poses[len(t.poses)-1])
		if moved = append(moved, o); !o.Outline.Round() && !o.hinged {
			s.cost += turningCost * math.Abs(geom.Turn(p.objectIn(s.config, t.index).Pose.Yaw, o.Pose.Yaw))
		}
		if !o.hinged {
			s.cost += unseenCost * p.unseenShare(centroidOf(o.Body), geom.Heading(s.pose.Yaw), o.Outline.Core) * s.move.distance / p.pushSpeed
		}
		if !slices.Contains(s.touched, t.index) {
			if s.touched = append(slices.Clip(s.touched), t.index); t.index != s.push.target {
				s.cost, s.touches = s.cost+p.options.TouchCost, s.touches+1
			}
		}
	}
	penalty, ok := p.clearDrive(s.parent.pose, s, s.pushes)
	if !ok {
		return nil
	}
	seconds := max(s.move.distance*p.pushRate(), math.Abs(s.move.turn)/p.robot.TurnRate) + contactCost*contact*s.move.distance/p.pushSpeed
	seconds += p.steeringCost(s.parent, s.move)
	s.config, s.cost, s.pushed = s.config.with(moved...), s.cost+seconds+penalty, s.pushed+s.move.distance
	p.limits.take(unsafe.Sizeof(*s) + uintptr(len(s.poses)*(1+len(s.tracks))+len(s.config))*unsafe.Sizeof(s.pose))
	return s
}

// retreat returns the step by which the robot gets away from what it has pushed: straight back until it can turn, if there is
// room. A long robot that may not reverse has to drive on or turn, and gets nil if it cannot.
func (p pusher) retreat(from *step) (best *step) {
	back := p.nose - p.reach - p.robot.Margin - p.tight/4
	ways := []move{{distance: back}, {distance: back - p.size/3}, {distance: back - p.size}, {}}
	if p.robot.ReverseSpeed == 0 {
		ways = []move{{distance: 2 * (p.reach - p.core)}, {turn: math.Copysign(2*headingCell, from.move.turn)}}
	}
	space := p.spaceOf(from.config, from.pose, from.pose)
	near := space.along(from.pose.Point(), from.pose.Point(), 2*p.reach+p.size)
	for _, away := range ways {
		if _, ok := space.drive(near, from.pose, curve{away}); !ok {
			continue
		}
		next := from.then(away, route.MaxStep)
		next.cost += away.cost(p.robot)
		canTurn := p.round || space.canSpin(near, next.pose.Point())
		if !canTurn {
			next.cost += manoeuvreCost
		}
		if best == nil || next.cost < best.cost && !away.isNothing() {
			best = next
		}
		if canTurn {
			break
		}
	}
	for i := 0; i < len(from.touched) && best != nil; i++ {
		best.cost += blockingCost * p.blocking(p.objectIn(from.config, from.touched[i]))
	}
	return best
}

// blocking is 1 for an object in a passage no wider than itself, and falls to 0 where two robots could pass beside it.
func (p pusher) blocking(o *object) float64 {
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
