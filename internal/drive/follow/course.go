package follow

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

const (
	knotSpacing = 0.04 // metres; fine enough to place the slow stretch around a contact
	spinRadius  = 0.01 // metres; a tighter arc is driven as a turn on the spot
	turnReserve = 0.88 // share of the turn rate that an arc may use, which leaves some for steering
	brakeShare  = 0.85 // share of the acceleration that braking is planned with
	steerTime   = 0.2  // seconds in which the turn rate must be able to follow a change of curvature

	// An object is never quite where it was seen, so the robot creeps this far before the planned contact:
	// less if a laser has placed the object.
	creepBefore, creepScanned = 0.06, 0.025
	approachLength            = 0.25 // metres before a contact that are driven square to it
)

// motion is a way of moving. The robot comes to rest wherever it changes.
type motion uint8

const (
	forward motion = iota
	backward
	spinLeft
	spinRight
)

func (m motion) isSpin() bool { return m >= spinLeft }

// sign is that of the speed or, for a spin, of the turn rate.
func (m motion) sign() float64 {
	if m == backward || m == spinRight {
		return -1
	}
	return 1
}

// leg is a short piece of a course.
type leg struct {
	from, to geom.Pose
	motion   motion
	length   float64 // metres
	turn     float64 // radians

	step    int   // the plan's step that it is part of
	phase   Phase // Transit, Align, Approach, Push or Retreat
	contact bool  // an object is about to be touched
	joining bool  // it leads onto the plan, and is no part of it
	looking bool  // it is driven so that the sensors see the way

	swinging bool    // it pushes a door
	gentle   float64 // and the speed at which that moves slowly enough

	cruise float64 // the speed limit along it
	exit   float64 // the speed limit at its end, low enough for all that follows
	rest   float64 // metres, or for a spin radians, from its end to the next standstill
	left   float64 // metres from its end to the end of the course
}

func (l *leg) span() float64 {
	if l.motion.isSpin() {
		return math.Abs(l.turn)
	}
	return l.length
}

func (l *leg) curvature() float64 { return l.turn / l.length }

// course is a path as the robot drives it.
type course []leg

// add appends the legs between two neighbouring poses.
func (c course) add(from, to geom.Pose, step int, phase Phase) course {
	const rounding = 1e-6
	advance, turn := geom.Advance(from, to), geom.Turn(from.Yaw, to.Yaw)
	length, how := math.Abs(advance), forward
	switch spins := length <= spinRadius*math.Abs(turn); {
	case length < rounding && math.Abs(turn) < rounding:
		return c
	case spins && turn > 0:
		how = spinLeft
	case spins:
		how = spinRight
	case advance < 0:
		how = backward
	}
	count := math.Ceil(max(length/knotSpacing, math.Abs(turn)/route.MaxSwing))
	for k := 0.0; k < count; k++ {
		c = append(c, leg{
			from: geom.Between(from, to, k/count), to: geom.Between(from, to, (k+1)/count),
			motion: how, length: length / count, turn: turn / count, step: step, phase: phase,
		})
	}
	return c
}

// newCourse makes the course of a plan. It ends in a turn by nothing, which settles the last heading.
func newCourse(plan *route.Plan) course {
	var c course
	for _, segment := range plan.Segments {
		phase := Transit
		if segment.IsPush() {
			phase = Push
		}
		first, limits := len(c), swingLimits(plan, segment)
		for i := segment.First; i < segment.Last; i++ {
			c = c.add(plan.Poses[i], plan.Poses[i+1], i, phase)
		}
		for i := first; i < len(c) && limits != nil; i++ {
			c[i].gentle, c[i].swinging = limits[c[i].step-segment.First], true
		}
	}
	last := len(plan.Poses) - 1
	c = append(c, leg{from: plan.Poses[last], to: plan.Poses[last], motion: spinLeft, step: last, phase: Transit})
	for i := range c {
		switch after := i > 0 && (c[i-1].phase == Push || c[i-1].phase == Retreat); {
		case c[i].phase == Push && (i == 0 || c[i-1].phase != Push):
			c.markApproach(i)
		case c[i].phase == Transit && after && c[i].motion == backward:
			c[i].phase = Retreat
		}
	}
	return c
}

// markApproach marks the legs that lead to a push, and those in which contact may be made.
func (c course) markApproach(first int) {
	for i, run := first-1, 0.0; i >= 0 && run < approachLength && c[i].phase == Transit; i-- {
		c[i].phase = Approach
		if c[i].motion.isSpin() {
			c[i].phase = Align
		}
		c[i].contact, run = run < creepBefore, run+c[i].length
	}
	c[first].contact = true
}

// first returns the first leg of a step of the plan or, if that has none, of a later step.
func (c course) first(step int) int {
	i, _ := slices.BinarySearchFunc(c, step, func(l leg, step int) int { return l.step - step })
	return min(i, len(c)-1)
}

// join returns the course that turns toward a pose, drives there and turns to its heading.
func join(from, to geom.Pose, step int, mayReverse bool) course {
	yaw := geom.Bearing(from.Point(), to.Point())
	if turning := math.Abs(geom.Turn(from.Yaw, yaw)) + math.Abs(geom.Turn(yaw, to.Yaw)); mayReverse && turning > 1.5*math.Pi {
		yaw = geom.Wrap(yaw + math.Pi)
	}
	off, on := geom.At(from.Point(), yaw), geom.At(to.Point(), yaw)
	c := course(nil).add(from, off, step, Align).add(off, on, step, Align).add(on, to, step, Align)
	for i := range c {
		c[i].joining = true
	}
	return c
}

// behind returns the leg that a pose is beside, of one leg and those that lead up to it.
func (c course) behind(at int, pose geom.Pose) int {
	for at > 0 && !c[at].motion.isSpin() && c[at-1].motion == c[at].motion && c[at].share(pose) < 0 {
		at--
	}
	return at
}

// retrace returns the course that goes back by a distance from a pose beside one leg, over the ground just driven.
// Where that ground ends, it goes straight on.
func (c course) retrace(at int, pose geom.Pose, distance float64) course {
	var back course
	on := c[at]
	from := on.nearest(pose)
	for i := at; i >= 0 && c[i].motion == on.motion && distance > 0; i-- {
		length := geom.Distance(from.Point(), c[i].from.Point())
		back = back.add(from, geom.Between(from, c[i].from, min(1, distance/max(length, 1e-9))), on.step, Retreat)
		from, distance = c[i].from, distance-length
	}
	if distance > 0 {
		back = back.add(from, geom.Compose(from, geom.Pose{X: -on.motion.sign() * distance}), on.step, Retreat)
	}
	for i := range back {
		back[i].joining = on.joining
	}
	return slices.Clip(back)
}

// pace sets the speed limits, from the end backward.
func (c course) pace(s *Settings) {
	for i := len(c) - 1; i >= 0; i-- {
		l := &c[i]
		l.cruise, l.exit, l.rest, l.left = cruise(l, s), 0, 0, 0
		if i+1 == len(c) {
			continue
		}
		next := &c[i+1]
		l.left = next.left + next.length
		if next.motion != l.motion {
			continue
		}
		l.rest = next.rest + next.span()
		if l.motion.isSpin() {
			continue
		}
		l.exit = min(next.cruise, math.Sqrt(next.exit*next.exit+2*brakeShare*s.Acceleration*next.length))
		if kink := math.Abs(next.curvature() - l.curvature()); kink > 0 {
			l.exit = min(l.exit, steerTime*s.TurnAcceleration/kink)
		}
	}
}

func cruise(l *leg, s *Settings) float64 {
	if l.motion.isSpin() {
		if l.phase == Push {
			return s.Robot.TurnRate / 2
		}
		return s.Robot.TurnRate
	}
	speed := s.Robot.Speed
	if l.motion == backward {
		speed = s.Robot.ReverseSpeed
	}
	if l.phase == Push {
		speed = min(speed, s.Robot.PushSpeed)
	}
	if l.swinging {
		speed = min(speed, l.gentle)
	}
	if l.contact && l.phase == Push {
		speed = min(speed, s.Robot.PushSpeed, s.ContactSpeed)
	}
	if l.turn != 0 {
		speed = min(speed, turnReserve*s.Robot.TurnRate/math.Abs(l.curvature()))
	}
	return speed
}

// share returns how far along a leg a pose is: from 0 to 1 if it is beside it.
func (l *leg) share(pose geom.Pose) float64 {
	if l.motion.isSpin() {
		if l.turn == 0 {
			return 1
		}
		return geom.Turn(l.from.Yaw, pose.Yaw) / l.turn
	}
	// On a tight arc the heading tells more than the position, so it counts too, as the motion of a short arm.
	const arm = 0.03
	chord, swing := l.to.Point().Sub(l.from.Point()), arm*l.turn
	return (pose.Point().Sub(l.from.Point()).Dot(chord) + arm*geom.Turn(l.from.Yaw, pose.Yaw)*swing) / (chord.Dot(chord) + swing*swing)
}

// nearest returns the pose on a leg that is beside another.
func (l *leg) nearest(pose geom.Pose) geom.Pose {
	return geom.Between(l.from, l.to, clamp(l.share(pose), 0, 1))
}

// off returns how far a pose is from a leg.
func (l *leg) off(pose geom.Pose) float64 {
	return geom.Distance(l.nearest(pose).Point(), pose.Point())
}

// toEnd returns the metres from a pose beside a leg to the end of the course.
func (l *leg) toEnd(pose geom.Pose) float64 { return l.left + (1-clamp(l.share(pose), 0, 1))*l.length }

// locate returns the leg that a pose is on. A path may double back on itself, so an earlier leg wins a near tie.
func (c course) locate(pose geom.Pose) int {
	const perRadian, perMetreAhead = 0.1, 0.03
	best, least, ahead := 0, math.Inf(1), 0.0
	for i := 0; i < len(c) && perMetreAhead*ahead < least; i++ {
		on := c[i].nearest(pose)
		cost := geom.Distance(on.Point(), pose.Point()) + perRadian*math.Abs(geom.Turn(on.Yaw, pose.Yaw)) + perMetreAhead*ahead
		if cost < least {
			best, least = i, cost
		}
		ahead += c[i].length
	}
	return best
}

// meanCurvature returns the curvature over a distance from a share of one leg, up to the next standstill.
func (c course) meanCurvature(at int, share, distance float64) float64 {
	turn, length := 0.0, 0.0
	for i := at; i < len(c) && c[i].motion == c[at].motion && length < distance; i++ {
		part := min(c[i].length*(1-share), distance-length)
		turn, length, share = turn+part*c[i].curvature(), length+part, 0
	}
	if length == 0 {
		return 0
	}
	return turn / length
}

func clamp(value, least, most float64) float64 { return max(least, min(value, most)) }
