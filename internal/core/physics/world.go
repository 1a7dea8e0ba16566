package physics

import (
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// DefaultStrength is a push in newtons that moves a few typical boxes at once.
const DefaultStrength = 120

// World is a robot among objects, for a simulator. Its fields may be changed between steps, which is how objects
// are added, moved and removed. It needs no closing, and is not safe for concurrent use.
type World struct {
	Robot    geom.Body
	Strength float64 // the most newtons that the robot can push with
	Bodies   []Body
	Walls    *floor.Walls // nil for an endless floor

	engine Engine
	nearby []int
	bodies []Body
}

// Contact is what the robot met in a step.
type Contact struct {
	Stalled bool // it did not get all the way
	HitWall bool // a wall stopped the robot itself
	Pushed  bool // an object moved
}

// Step drives the robot for a time. Its wheels do not slip sideways, so it stalls where it meets a wall, a fixed
// body, a jam or a load beyond its strength.
func (w *World) Step(speed, turnRate, seconds float64) Contact {
	const stride = 0.005 // metres, which is also the widest gap that a stall leaves
	var contact Contact
	travel := (math.Abs(speed) + w.Robot.Outline.Reach*math.Abs(turnRate)) * seconds
	if !(travel < longestPush) {
		return Contact{Stalled: true}
	}
	count := int(math.Ceil(travel / stride))
	for i := 0; i < count && !contact.Stalled; i++ {
		next := geom.Place(w.Robot.Outline, geom.Drive(w.Robot.Pose, speed, turnRate, seconds/float64(count)))
		contact.HitWall = w.Walls != nil && !w.Walls.Clear(next, 0) && deeper(w.Walls.Gap(w.Robot, 0), w.Walls.Gap(next, 0))
		contact.Stalled = contact.HitWall || !w.makeWay(next, stride, &contact)
		if !contact.Stalled {
			w.Robot = next
		}
	}
	w.shutDoors(seconds)
	return contact
}

// shutDoors lets each closer turn its leaf back toward where it rested, until that leans on something.
func (w *World) shutDoors(seconds float64) {
	const rate, stride = 0.5, 0.005 // rad/s, and radians
	for i := range w.Bodies {
		door := &w.Bodies[i]
		for left := rate * seconds; door.swung != 0 && door.Hinge.Closer > 0 && left > 0; left -= stride {
			turn := -math.Copysign(min(stride, math.Abs(door.swung)), door.swung)
			next := floor.Leaf{Body: door.Body}.Turned(turn).Body
			leans := func(other Body) bool { return other.Pose != door.Pose && !geom.Apart(next, other.Body, 0) }
			if !geom.Apart(next, w.Robot, 0) || slices.ContainsFunc(w.Bodies, leans) {
				break
			}
			door.turn(turn)
		}
	}
}

// turn keeps a leaf exactly on its pivot, which Box2D's slop would let wander.
func (b *Body) turn(angle float64) {
	turned := floor.Leaf{Body: b.Body}.Turned(angle).Body
	b.Body, b.Hinge, b.swung = turned, floor.HingeAfter(b.Hinge, b.Pose, turned.Pose), b.swung+angle
}

// deeper reports whether a gap becomes an overlap, or an overlap grows.
func deeper(before, after float64) bool { return after < min(before, 0)-1e-9 }

// makeWay moves the bodies out of the robot's next place, if it can.
func (w *World) makeWay(next geom.Body, travel float64, contact *Contact) bool {
	w.nearby, w.bodies = w.nearby[:0], w.bodies[:0]
	for i, body := range w.Bodies {
		if geom.Apart(next, body.Body, 0) || !deeper(geom.Gap(w.Robot, body.Body), geom.Gap(next, body.Body)) {
			continue
		}
		if body.Fixed || body.drag() > w.Strength {
			return false
		}
		w.nearby = append(w.nearby, i)
	}
	if len(w.nearby) == 0 {
		return true
	}
	for k := 0; k < len(w.nearby); k++ {
		pressed := w.Bodies[w.nearby[k]]
		pressed.Fixed = pressed.Fixed || pressed.drag() > w.Strength
		w.bodies = append(w.bodies, pressed)
		for i, body := range w.Bodies {
			if !pressed.Fixed && !geom.Apart(pressed.Body, body.Body, 2*Outrun*travel) && !slices.Contains(w.nearby, i) {
				w.nearby = append(w.nearby, i)
			}
		}
	}
	if w.engine == nil {
		w.engine = NewEngine()
	}
	result := w.engine.Push(Push{Robot: w.Robot, Path: []geom.Pose{next.Pose}, Bodies: w.bodies, Walls: w.Walls})
	if result.Jammed || result.Force > w.Strength {
		return false
	}
	for k, pose := range result.Steps[0] {
		body := &w.Bodies[w.nearby[k]]
		contact.Pushed = contact.Pushed || pose != body.Pose
		switch {
		case pose == body.Pose:
		case body.Hinge != nil:
			body.turn(geom.Turn(body.Pose.Yaw, pose.Yaw))
		default:
			body.Body = geom.Place(body.Outline, pose)
		}
	}
	return true
}
