package follow

import (
	"math"

	"pamo/internal/core/geom"
)

// The control law. Its gains leave it well damped with up to some 0.2 s between a pose and the wheels' response.
const (
	headingGain = 3.5  // rad/s for each radian of heading error
	aimNear     = 0.2  // metres ahead at which the robot aims to be back on the path,
	aimTime     = 0.4  // and seconds of driving more
	aimPushing  = 0.4  // metres, in a push, where a swerve would turn the object
	maxCut      = 0.25 // radians at which it cuts back to the path; more would swing a long robot's corners out
	easeTime    = 0.25 // seconds over which braking tails off, so that a late pose causes no overshoot

	// The robot slows as its heading error grows, and at these turns on the spot.
	alignedFree, alignedContact = 0.3, 0.1

	leastSpeed, leastTurnRate = 0.02, 0.05  // what still moves a real base
	nearEnough, squareEnough  = 0.004, 0.01 // metres and radians at which a drive and a turn are done
)

// Command is a velocity for a differential drive.
type Command struct {
	Speed    float64 // m/s, negative in reverse
	TurnRate float64 // rad/s, counterclockwise
}

// Roll returns where a command takes a robot in some seconds.
func Roll(from geom.Pose, command Command, seconds float64) geom.Pose {
	turn, chord := command.TurnRate*seconds, command.Speed*seconds
	if turn != 0 {
		chord *= math.Sin(turn/2) / (turn / 2)
	}
	return geom.At(from.Point().Add(geom.Heading(from.Yaw+turn/2).Scale(chord)), geom.Wrap(from.Yaw+turn))
}

// toStandstill returns the metres or radians from a pose beside a leg to the next standstill: negative beyond it.
func (l *leg) toStandstill(pose geom.Pose) float64 {
	if l.motion.isSpin() {
		return l.rest + l.motion.sign()*geom.Turn(pose.Yaw, l.to.Yaw)
	}
	return l.rest + (1-l.share(pose))*l.length
}

// finished reports whether a pose is at the standstill that ends a leg.
func (l *leg) finished(pose geom.Pose) bool {
	left := l.toStandstill(pose)
	if l.motion.isSpin() {
		return math.Abs(left) <= squareEnough
	}
	return left <= nearEnough
}

// approach returns the speed from which a distance is enough to stop in.
func approach(distance, acceleration float64) float64 {
	braking := brakeShare * acceleration
	tail := braking * easeTime
	return math.Sqrt(2*braking*max(distance, 0)+tail*tail) - tail
}

// sway notices a heading that swings from side to side, as it does when the wheels obey very late.
type sway struct {
	side   float64 // on which the heading was last well off
	swings int
}

// calm takes the heading's error, and returns the share of its gain and speed that the robot should use.
func (w *sway) calm(miss float64) float64 {
	const wide, easing, most = 0.12, 0.6, 3 // radians, the share kept for each swing, and how many count
	if math.Abs(miss) > wide {
		if miss*w.side < 0 {
			w.swings++
		}
		w.side = miss
	}
	return math.Pow(easing, float64(min(w.swings, most)))
}

// steer returns the command for a pose beside the current leg, some seconds after the last command.
func (f *Follower) steer(pose geom.Pose, seconds float64) Command {
	s, l := &f.settings, &f.course[f.at]
	var wish Command
	if l.motion.isSpin() {
		left := l.motion.sign() * l.toStandstill(pose)
		wish.TurnRate = math.Copysign(min(l.cruise, max(leastTurnRate, f.sway.calm(left)*approach(math.Abs(left), s.TurnAcceleration))), left)
	} else {
		wish = f.drive(l, pose, seconds)
	}
	wish.TurnRate = clamp(wish.TurnRate, -s.Robot.TurnRate, s.Robot.TurnRate)
	return Command{ramp(f.command.Speed, wish.Speed, s.Acceleration*seconds), ramp(f.command.TurnRate, wish.TurnRate, s.TurnAcceleration*seconds)}
}

// drive steers by the path's own curvature, plus a correction toward a heading that cuts back onto the path.
func (f *Follower) drive(l *leg, pose geom.Pose, seconds float64) Command {
	s, sign, speed := &f.settings, l.motion.sign(), math.Abs(f.command.Speed)
	share := clamp(l.share(pose), 0, 1)
	off := geom.Relative(geom.Between(l.from, l.to, share), pose)

	aim, aligned := aimNear+aimTime*speed, alignedFree
	if l.pushing {
		aim = max(aim, aimPushing)
	}
	if l.contact {
		aligned = alignedContact
	}
	miss := geom.Turn(off.Yaw, -sign*clamp(math.Atan(off.Y/aim), -maxCut, maxCut))

	limit := min(l.cruise, max(leastSpeed, approach(l.toStandstill(pose), s.Acceleration)))
	if l.rest > 0 {
		room := max(0, (1-share)*l.length-speed*seconds)
		limit = min(limit, math.Sqrt(l.exit*l.exit+2*brakeShare*s.Acceleration*room))
	}
	calm := f.sway.calm(miss)
	limit = min(limit, calm*s.Robot.Speed) * clamp(1.5*(1-math.Abs(miss)/aligned), 0, 1)

	next := ramp(f.command.Speed, sign*limit, s.Acceleration*seconds)
	along := max(0, sign*next)
	return Command{next, along*f.course.meanCurvature(f.at, share, along*steerTime) + calm*headingGain*miss}
}

func ramp(from, to, most float64) float64 { return clamp(to, from-most, from+most) }
