package follow

import (
	"math"

	"pamo/internal/core/geom"
)

const (
	headingGain = 3.5  // rad/s for each radian of heading error
	aimNear     = 0.2  // metres ahead at which the robot aims to be back on the path,
	aimTime     = 0.3  // and seconds of driving more
	maxCut      = 0.25 // radians at which it cuts back to the path; more would swing a long robot's corners out
	easeTime    = 0.08 // seconds over which braking tails off

	// The robot slows as its heading error grows, and at these turns on the spot.
	alignedFree, alignedContact = 0.35, 0.15

	leastSpeed, leastTurnRate = 0.04, 0.2    // what still moves a real base
	nearEnough, squareEnough  = 0.006, 0.015 // metres and radians at which a drive and a turn are done
	squareToLeave             = 0.1          // radians, where a free drive follows
)

// toStandstill returns the metres or radians from a pose beside a leg to the next standstill: negative beyond it.
func (l *leg) toStandstill(pose geom.Pose) float64 {
	if l.motion.isSpin() {
		return l.rest + l.motion.sign()*geom.Turn(pose.Yaw, l.to.Yaw)
	}
	return l.rest + (1-l.share(pose))*l.length
}

// finished reports whether a pose is at the standstill that ends a leg.
func (l *leg) finished(pose geom.Pose, square float64) bool {
	left := l.toStandstill(pose)
	if l.motion.isSpin() {
		return math.Abs(left) <= square
	}
	return left <= nearEnough
}

// approach returns the speed from which a distance is enough to stop in.
func approach(distance, acceleration float64) float64 {
	braking := brakeShare * acceleration
	tail := braking * easeTime
	return math.Sqrt(2*braking*max(distance, 0)+tail*tail) - tail
}

// cutBack returns the heading, off that of the path, that leads back onto it.
func (e *Executor) cutBack(pose geom.Pose) float64 {
	l := &e.course[e.at]
	aside := geom.Relative(l.nearest(pose), pose).Y
	return -l.motion.sign() * clamp(math.Atan(aside/(aimNear+aimTime*math.Abs(e.command.Speed))), -maxCut, maxCut)
}

// steer returns the command for a pose beside the current leg, some seconds after the last command.
func (e *Executor) steer(pose geom.Pose, heading, limit, seconds float64) Command {
	s, l := &e.settings, &e.course[e.at]
	var wish Command
	if l.motion.isSpin() {
		left := l.motion.sign() * l.toStandstill(pose)
		if math.Abs(left) > squareEnough {
			wish.TurnRate = math.Copysign(min(l.cruise, max(leastTurnRate, approach(math.Abs(left), s.TurnAcceleration))), left)
		}
	} else {
		wish = e.drive(l, pose, heading, limit, seconds)
	}
	wish.TurnRate = clamp(wish.TurnRate, -s.Robot.TurnRate, s.Robot.TurnRate)
	return Command{ramp(e.command.Speed, wish.Speed, s.Acceleration*seconds), ramp(e.command.TurnRate, wish.TurnRate, s.TurnAcceleration*seconds)}
}

// drive steers by the path's own curvature, plus a correction toward a heading off the path's.
func (e *Executor) drive(l *leg, pose geom.Pose, heading, limit, seconds float64) Command {
	s, sign, speed := &e.settings, l.motion.sign(), math.Abs(e.command.Speed)
	share := clamp(l.share(pose), 0, 1)
	miss := geom.Turn(pose.Yaw, geom.Between(l.from, l.to, share).Yaw+heading)

	limit = min(l.cruise, max(leastSpeed, min(limit, approach(l.toStandstill(pose), s.Acceleration))))
	if l.rest > 0 {
		room := max(0, (1-share)*l.length-speed*seconds)
		limit = min(limit, math.Sqrt(l.exit*l.exit+2*brakeShare*s.Acceleration*room))
	}
	aligned := alignedFree
	if l.contact {
		aligned = alignedContact
	}
	limit *= clamp(1.5*(1-math.Abs(miss)/aligned), 0, 1)

	if e.handedAt > 0 && sign > 0 {
		e.command.Speed = min(e.handedAt, limit) // starting from rest would brake a moving robot
	}
	next := ramp(e.command.Speed, sign*limit, s.Acceleration*seconds)
	along := max(0, sign*next)
	return Command{next, along*e.course.meanCurvature(e.at, share, along*steerTime) + headingGain*miss}
}

func ramp(from, to, most float64) float64 { return clamp(to, from-most, from+most) }
