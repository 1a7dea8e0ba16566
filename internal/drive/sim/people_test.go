package sim

import (
	"fmt"
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// person is a disc or two legs, in the map's own axes. Nobody steps in nearer than the robot needs to stop.
type person struct {
	parts    []floor.Object // each with its pose from the person's middle
	at, to   geom.Point
	speed    float64
	entered  time.Duration
	seenHere bool // the laser has had the person in sight since the last step
}

func (h *hunt) newPerson(at geom.Point) *person {
	p := &person{at: at, to: at, speed: h.between(0.5, 1.2)}
	part := func(name string, radius float64, offset geom.Point) floor.Object {
		id := fmt.Sprint(name, " ", len(h.people))
		return floor.Object{ID: id, Shape: geom.Shape{Radius: radius}, Pose: geom.Pose{X: offset.X, Y: offset.Y}, Fixed: true}
	}
	radius, stance := h.between(0.04, 0.07), geom.Heading(h.between(0, math.Pi)).Scale(h.between(0.08, 0.15))
	p.parts = pick(h,
		[]floor.Object{part("person", 0.17, geom.Point{})},
		[]floor.Object{part("left leg", radius, stance), part("right leg", radius, stance.Scale(-1))})
	return p
}

func (p *person) has(id string) bool {
	return slices.ContainsFunc(p.parts, func(part floor.Object) bool { return part.ID == id })
}

func (p *person) gapTo(body geom.Body) float64 {
	gap := math.Inf(1)
	for _, part := range p.parts {
		gap = min(gap, body.Distance(p.at.Add(part.Pose.Point()))-part.Shape.Radius)
	}
	return gap
}

// reactionTime is for scans, commands and brakes.
const reactionTime = 500 * time.Millisecond

// stoppingGap is what the robot needs at the speed that it has, and more to notice that it is blind.
func (h *hunt) stoppingGap() float64 {
	seconds, v := reactionTime.Seconds(), h.Velocity()
	if h.blind {
		seconds++
	}
	speed := max(math.Abs(v.Speed), math.Abs(h.command.Speed)) // a command that is on its way will still be obeyed
	return 0.03 + seconds*(speed+h.physics.Robot.Outline.Reach*math.Abs(v.TurnRate))
}

func (p *person) fits(h *hunt) bool {
	crate, there := h.crate()
	fromCrate := 0.01
	if there && !geom.Apart(h.physics.Robot, crate, h.stoppingGap()) {
		fromCrate = h.stoppingGap()
	}
	return p.gapTo(h.physics.Robot) > h.stoppingGap() && (!there || p.gapTo(crate) > fromCrate)
}

// enter puts a person into the world, if there is room.
func (p *person) enter(h *hunt) bool {
	if !p.fits(h) {
		return false
	}
	h.people, p.entered = append(h.people, p), h.Elapsed()
	p.show(h)
	return true
}

func (p *person) show(h *hunt) {
	for _, part := range p.parts {
		part.Pose = geom.Compose(h.origin, geom.Pose{X: p.at.X + part.Pose.X, Y: p.at.Y + part.Pose.Y})
		h.put(part)
	}
}

// walk takes a step, or stands if the way is not clear.
func (p *person) walk(h *hunt) {
	if left := p.to.Sub(p.at); left.Norm() > 0.001 {
		next := *p
		next.at, next.seenHere = p.at.Add(left.Scale(min(1, p.speed*tick.Seconds()/left.Norm()))), false
		if next.fits(h) {
			*p = next
			p.show(h)
		}
	}
	eye := geom.Apply(h.physics.Robot.Pose, h.LaserMount())
	p.seenHere = p.seenHere || !h.blind && !slices.ContainsFunc(p.parts, func(part floor.Object) bool {
		middle := p.at.Add(part.Pose.Point())
		sight, distance := ray{eye, geom.Heading(geom.Bearing(eye, middle))}, geom.Distance(eye, middle)
		for i, other := range h.physics.Bodies {
			if !p.has(h.objects[i].ID) && sight.toBody(other.Body) < distance {
				return true
			}
		}
		return sight.toWall(h.physics.Walls, distance) < distance
	})
}
