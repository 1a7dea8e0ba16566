package geom

import "math"

// Pose is a position and a heading, counterclockwise from the x axis.
type Pose struct {
	X, Y, Yaw float64
}

// Point returns the position alone.
func (p Pose) Point() Point { return Point{p.X, p.Y} }

// At returns the pose at a point with a heading.
func At(p Point, yaw float64) Pose { return Pose{p.X, p.Y, yaw} }

// Wrap returns the same angle between -π and π.
func Wrap(angle float64) float64 {
	if -math.Pi <= angle && angle <= math.Pi {
		return angle
	}
	return math.Remainder(angle, 2*math.Pi)
}

// Turn returns the shortest signed turn from one heading to another.
func Turn(from, to float64) float64 { return Wrap(to - from) }

// Apply takes a point given in a frame's own axes to the axes that the frame is given in.
func Apply(frame Pose, local Point) Point {
	return frame.Point().Add(Rotate(local, Heading(frame.Yaw)))
}

// Compose is Apply for a pose.
func Compose(frame, local Pose) Pose {
	return At(Apply(frame, local.Point()), Wrap(frame.Yaw+local.Yaw))
}

// Relative returns p in a frame's own axes. It undoes Compose.
func Relative(frame, p Pose) Pose {
	return At(Rotate(p.Point().Sub(frame.Point()), Heading(-frame.Yaw)), Turn(frame.Yaw, p.Yaw))
}

// Between returns the pose at a share t of the way from a to b.
func Between(a, b Pose, t float64) Pose {
	return Pose{a.X + t*(b.X-a.X), a.Y + t*(b.Y-a.Y), Wrap(a.Yaw + t*Turn(a.Yaw, b.Yaw))}
}

// Advance returns how far a unicycle drives from a to b: negative in reverse.
func Advance(a, b Pose) float64 {
	step := b.Point().Sub(a.Point())
	return math.Copysign(step.Norm(), step.Dot(Heading(a.Yaw+Turn(a.Yaw, b.Yaw)/2)))
}

// Drive returns where a unicycle is after some seconds at a speed and a rate of turn. The arc is exact.
func Drive(from Pose, speed, turnRate, seconds float64) Pose {
	turn, chord := turnRate*seconds, speed*seconds
	if turn/2 != 0 { // half of the least turn is 0 too
		chord *= math.Sin(turn/2) / (turn / 2)
	}
	return At(from.Point().Add(Heading(from.Yaw+turn/2).Scale(chord)), Wrap(from.Yaw+turn))
}

// Inverse returns the frame that undoes another.
func Inverse(frame Pose) Pose { return Relative(frame, Pose{}) }
