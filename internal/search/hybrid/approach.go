package hybrid

import (
	"cmp"
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// approach is a straight line along which the robot can meet an object.
type approach struct {
	id      uint64
	contact geom.Pose // where it first touches
	cost    float64   // of its awkwardness
}

type placedThing struct {
	thing int32
	pose  geom.Pose
}

// approachesTo returns the lines that are worth trying on an object: square to each of its longer sides, and to each side
// of that; and along the passage that it stands in, and the goal that it stands on.
func (r *round) approachesTo(l *layout, thing int32) []approach {
	body := r.bodyIn(l, thing)
	key := placedThing{thing, body.Pose}
	if known, ok := r.approaches[key]; ok {
		return known
	}
	var found []approach
	var lines uint64
	add := func(line geom.Pose) {
		back := geom.Distance(line.Point(), body.Pose.Point()) + body.Outline.Reach + r.reach
		from := move{distance: -back}.after(line)
		lines++
		if distance, ok := r.distanceToContact(from, body, 2*back); ok {
			contact := move{distance: distance}.after(from)
			found = append(found, approach{mix(^uint64(thing), lines), contact, awkwardCost * awkwardness(contact, body)})
		}
	}
	centroid := centroidOf(body)
	for _, yaw := range squareHeadings(body) {
		add(geom.At(centroid, yaw))
		for _, side := range [...]float64{1, -1} {
			aside := leftOf(geom.Heading(yaw)).Scale(side)
			aside = aside.Scale(extent(body, aside))
			for _, share := range [...]float64{0.2, 0.45, 0.8} {
				add(geom.At(centroid.Add(aside.Scale(share)), yaw))
			}
			if !body.Outline.Round() {
				add(geom.At(centroid, yaw+side*0.25))
				add(geom.At(centroid, yaw+side*0.55))
			}
		}
	}
	if f, i, _ := r.locate(l, centroid); f != nil {
		way := f.squares[i].direction()
		add(geom.At(centroid, math.Atan2(way.Y, way.X)))
		if line, ok := r.centreLine(nil, centroid, way); ok {
			add(line)
			add(geom.At(centroid, line.Yaw))
		}
	}
	if !geom.Apart(r.world.RobotAt(r.world.Goal), body, 0) {
		add(r.world.Goal)
	}
	r.limits.take(approachBytes * len(found))
	r.approaches[key] = found
	return found
}

func centroidOf(body geom.Body) geom.Point { return geom.Apply(body.Pose, body.Outline.Centroid) }

// extent returns how far a body reaches from its centroid in a direction.
func extent(body geom.Body, direction geom.Point) float64 {
	if body.Outline.Round() {
		return body.Outline.Reach
	}
	farthest, own := 0.0, geom.Rotate(direction, geom.Heading(-body.Pose.Yaw))
	for _, corner := range body.Outline.Boundary {
		farthest = max(farthest, corner.Sub(body.Outline.Centroid).Dot(own))
	}
	return farthest
}

// squareHeadings returns the headings that meet a body's longest sides squarely, or eight all round a disc.
func squareHeadings(body geom.Body) []float64 {
	const most, distinct = 8, 0.3
	var sides []geom.Point
	for i, corner := range body.Outline.Boundary {
		sides = append(sides, body.Outline.Boundary[(i+1)%len(body.Outline.Boundary)].Sub(corner))
	}
	slices.SortStableFunc(sides, func(a, b geom.Point) int { return cmp.Compare(b.Dot(b), a.Dot(a)) })
	var yaws []float64
	for _, side := range sides {
		yaw := geom.Wrap(body.Pose.Yaw + math.Atan2(side.X, -side.Y))
		if len(yaws) < 2*most && !slices.ContainsFunc(yaws, func(other float64) bool { return math.Abs(geom.Turn(yaw, other)) < distinct }) {
			yaws = append(yaws, yaw)
		}
	}
	for k := 0; k < most && body.Outline.Round(); k++ {
		yaws = append(yaws, geom.Wrap(2*math.Pi*float64(k)/most))
	}
	return yaws
}

// awkwardness is 0 for a push that is square to a side and aimed at the centroid. It is 1 for one that is
// half a radian off square, or that misses the centroid by a third of the object's reach.
func awkwardness(robot geom.Pose, body geom.Body) float64 {
	const most = 6
	heading := geom.Heading(robot.Yaw)
	miss := 3 * heading.Cross(centroidOf(body).Sub(robot.Point())) / body.Outline.Reach
	squareness := 1.0
	if corners := body.Outline.Boundary; corners != nil {
		squareness = -1
		own, from := geom.Heading(robot.Yaw-body.Pose.Yaw), corners[len(corners)-1]
		for _, to := range corners {
			squareness = max(squareness, to.Sub(from).Cross(own)/geom.Distance(from, to))
			from = to
		}
	}
	return min(most, miss*miss+8*(1-squareness))
}

// distanceToContact returns how far the robot drives straight on until it touches a body, if it does within a limit.
func (s *space) distanceToContact(from geom.Pose, body geom.Body, limit float64) (float64, bool) {
	const touching, mostSteps = 0.003, 24
	robot, heading, distance := s.world.RobotAt(from), geom.Heading(from.Yaw), 0.0
	for range mostSteps {
		gap := geom.Gap(robot.Shifted(heading.Scale(distance)), body)
		if gap <= touching {
			return distance, true
		}
		if distance += gap - touching/2; distance > limit {
			break
		}
	}
	return 0, false
}

// runUps are the lengths of the straight before a contact, longest first. The last only just keeps the margin.
func (s *space) runUps() [3]float64 {
	return [3]float64{s.robot.Margin + 0.8*s.size, s.robot.Margin + 0.3*s.size, s.robot.Margin + 0.005}
}

// offerPushes queues the pushes of the object that is in a label's way, and puts off those of the others near it.
func (r *round) offerPushes(l *label) {
	others := false
	for _, thing := range r.pushableFrom(l) {
		if thing == l.blocker {
			r.offerPushesOf(l, thing, r.agenda.partFor(thing))
		} else {
			others = true
		}
	}
	if others {
		r.schedule(r.agenda.parts[straying], r.priority(l)+float64(r.toll), task{kind: lookingAway, from: l})
	}
}

func (r *round) offerStrayPushes(l *label) {
	for _, thing := range r.pushableFrom(l) {
		if thing != l.blocker {
			r.offerPushesOf(l, thing, r.agenda.parts[straying])
		}
	}
}

// pushableFrom returns the movable objects whose run-ups may be within a few steps of a label.
func (r *round) pushableFrom(l *label) []int32 {
	var things []int32
	radius := r.reach + r.runUps()[0] + r.step
	for _, o := range r.around(l.layout, geom.BoxAround(l.pose.Point(), radius)) {
		if !r.world.Things[o.thing].Fixed && r.matters(o.thing) && o.Distance(l.pose.Point()) < radius {
			things = append(things, o.thing)
		}
	}
	return things
}

func (r *round) offerPushesOf(l *label, thing int32, p *part) {
	toll := 0.0 // the guide has counted it for a blocker
	if thing != l.blocker {
		toll = float64(r.toll)
	}
	approaches := r.approachesTo(l.layout, thing)
	for i := range approaches {
		a := &approaches[i]
		if geom.Distance(l.pose.Point(), a.contact.Point()) > r.runUps()[0]+2*r.step {
			continue
		}
		start := move{distance: -r.runUps()[1]}.after(a.contact)
		distance := geom.Distance(l.pose.Point(), start.Point())
		if distance > 2*r.step || r.taken(l, a) {
			continue
		}
		ahead, ok := r.look(l.layout, start)
		if !ok {
			continue
		}
		if ahead.blocker != thing || r.isCovered(l.layout, start) {
			ahead.time = max(ahead.time, l.time-distance/r.robot.Speed)
		}
		lining := distance/r.robot.Speed + math.Abs(geom.Turn(l.pose.Yaw, start.Yaw))/r.robot.TurnRate/2
		r.schedule(p, l.total+lining+a.cost+toll+r.weight*ahead.time, task{kind: liningUp, from: l, thing: thing, approach: a, stroke: r.strokes[0]})
	}

	// Any pose may also drive straight on into it, as in the paper.
	body := r.bodyIn(l.layout, thing)
	if l.parent == nil {
		r.offerToCarryOn(l, thing, p, r.priority(l)+toll)
	} else if _, ok := r.distanceToContact(l.pose, body, r.runUps()[0]); ok {
		delay := branchDelay + r.crowdDelay(l) + awkwardCost*awkwardness(l.pose, body)
		r.schedule(p, r.priority(l)+toll+delay, task{kind: meeting, from: l, thing: thing, stroke: r.strokes[0]})
	}
}

// offerToCarryOn queues the pushes that begin at the start itself, so that a robot which plans again in mid-push
// carries on, steering if need be, before it thinks of backing off to line up.
func (r *round) offerToCarryOn(start *label, thing int32, p *part, priority float64) {
	body := r.bodyIn(r.start, thing)
	offer := func(l *label) {
		if _, ok := r.distanceToContact(l.pose, body, 2*r.runUps()[0]); !ok {
			return
		}
		for _, m := range r.strokes {
			if !m.isSpin() {
				delay := l.total + r.meetingCost(l, body, 0) + steerCost*math.Abs(m.turn) + r.steering(l, thing, m)/2
				r.schedule(p, priority-float64(r.toll)+delay, task{kind: meeting, from: l, thing: thing, stroke: m})
			}
		}
	}
	offer(start)
	facing := geom.At(start.pose.Point(), geom.Bearing(start.pose.Point(), centroidOf(body)))
	if way, ok := r.connect(r.start, start.pose, facing, math.Inf(1)); ok {
		l := start.child(facing, way)
		l.outlook = start.outlook
		offer(r.keep(&l))
	}
}

func (r *round) isCovered(l *layout, pose geom.Pose) bool {
	f, i, _ := r.locate(l, r.hubAt(pose, geom.Heading(pose.Yaw)))
	return f != nil && f.squares[i].ground == covered
}

func (r *round) approachKey(l *label, a *approach) uint64 {
	return a.id + r.signature(l.layout, a.contact.Point())
}

// taken reports whether an approach has been made already, from a label as good as this one.
func (r *round) taken(l *label, a *approach) bool {
	holder := r.holders[r.approachKey(l, a)]
	return holder != nil && !holder.layout.shaky && !r.thriftier(l, holder)
}

// lineUp drives to the longest run-up that there is room for, and pushes.
func (r *round) lineUp(t task, p *part) {
	if r.taken(t.from, t.approach) || !r.matters(t.thing) {
		return
	}
	for _, runUp := range r.runUps() {
		start := move{distance: -runUp}.after(t.approach.contact)
		if !r.standsClear(t.from.layout, start) {
			continue
		}
		r.work++
		if way, ok := r.connect(t.from.layout, t.from.pose, start, math.Inf(1)); ok {
			l := t.from.child(start, way)
			l.outlook, l.finished = t.from.outlook, true
			t.from = r.claim(r.approachKey(t.from, t.approach), &l)
			r.meet(t, p)
			return
		}
	}
}

// meet drives straight on into an object, and makes the first stroke.
func (r *round) meet(t task, p *part) {
	l, thing := t.from, t.thing
	body := r.bodyIn(l.layout, thing)
	runUp, ok := r.distanceToContact(l.pose, body, 2*r.runUps()[0])
	if !ok || !r.matters(thing) {
		return
	}
	t.steered = new(int)
	r.push(t, runUp, r.meetingCost(l, body, runUp), p)
}

// meetingCost is the price of a contact: for touching at all, for doing it awkwardly, and for a short run-up.
// A robot that starts against an object has touched it already, and has little choice of how.
func (r *round) meetingCost(l *label, body geom.Body, runUp float64) float64 {
	awkward := awkwardCost * awkwardness(l.pose, body)
	if l.pose.Point() == r.world.Start.Point() && !geom.Apart(r.world.RobotAt(l.pose), body, r.robot.Margin+contactDepth) {
		return awkward / 3
	}
	return awkward + r.options.TouchCost + stopCost*max(0, 1-runUp/r.runUps()[0])
}
