// Package physics predicts what a push does, with Box2D.
//
// Pushes are slow, so friction with the floor stops an object as soon as nothing presses on it. What happens is
// then a function of poses alone: an [Engine] keeps nothing between calls. A [World] adds the state that a
// simulator needs.
package physics

import (
	"cmp"
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// Engine predicts pushes.
type Engine interface {
	// Push drives the robot through a path, whatever is in its way, until something jams.
	// The result's slices are good until the next call.
	Push(Push) Result
}

// Push is a short drive among a few bodies. The robot passes through walls and fixed bodies; objects do not.
type Push struct {
	Robot  geom.Body
	Path   []geom.Pose // where it goes next; it moves evenly from each pose to the following one
	Bodies []Body
	Walls  *floor.Walls // nil for an endless floor
}

// Result is what a push did.
type Result struct {
	// Steps has, for each pose of the path that was reached, the pose of every body.
	// That of a body which has not moved is exactly the one given.
	Steps [][]geom.Pose

	Jammed   bool    // the path was not driven to its end
	Scraped  bool    // an object was pressed against a wall
	Intruded bool    // an object was pressed against a fixed body, or the edge of unknown or kept-out floor
	Force    float64 // roughly the most newtons that the robot needed
	Strain   float64 // that force over the one that would slide the moved objects freely; over 1, something wedges
}

// Body is an object on the floor.
type Body struct {
	geom.Body
	Material
	Fixed bool
	Hinge *floor.Hinge // nil unless it is a door's leaf

	swung float64 // radians that a World has turned a leaf from where it rested
}

// Material is how a body slides. A field that is 0 takes the value of a typical packed box.
type Material struct {
	Mass          float64    // kg
	FloorFriction float64    // coefficient against the floor
	SideFriction  float64    // coefficient against the robot, walls and other bodies
	CentreOfMass  geom.Point // from the centroid, in the body's own axes

	// Spread is how far out the weight rests: 1 on the whole base, up to 1.8 on the corners, where turning is harder.
	Spread float64
}

// A typical packed box.
const (
	typicalMass     = 5
	typicalFriction = 0.4
	typicalSpread   = 1.4
)

const gravity = 9.81

// drag returns the newtons that slide a body, or that turn a leaf at its middle. Its range keeps single precision sound.
func (b Body) drag() float64 {
	const hingeFriction = 1 // N m
	if b.Hinge != nil {
		return (hingeFriction + b.Hinge.Closer) / b.lever()
	}
	return within(cmp.Or(b.Mass, typicalMass)*cmp.Or(b.FloorFriction, typicalFriction)*gravity, 0.01, 1e6)
}

// lever returns the mean distance of a body's weight from its centre.
func (b Body) lever() float64 {
	// The mean is near 0.93 of the radius of gyration for every shape from a disc to a plank.
	const meanOverGyration = 0.93
	if b.Hinge != nil {
		return floor.Leaf{Body: b.Body}.Length() / 2
	}
	gyration := b.Outline.Reach / math.Sqrt2
	if !b.Outline.Round() {
		moment := 0.0
		from := b.Outline.Boundary[len(b.Outline.Boundary)-1].Sub(b.Outline.Centroid)
		for _, corner := range b.Outline.Boundary {
			to := corner.Sub(b.Outline.Centroid)
			moment += from.Cross(to) * (from.Dot(from) + from.Dot(to) + to.Dot(to)) / 12
			from = to
		}
		gyration = math.Sqrt(moment / b.Outline.Area)
	}
	return within(meanOverGyration*gyration*cmp.Or(b.Spread, typicalSpread), geom.MinSize, geom.MaxSize)
}

// centre returns the centre of mass, or a leaf's pivot, in the body's own axes.
func (b Body) centre() geom.Point {
	if b.Hinge != nil {
		return geom.Point{X: -b.lever()}
	}
	reach := b.Outline.Reach
	return b.Outline.Centroid.Add(geom.Point{X: within(b.CentreOfMass.X, -reach, reach), Y: within(b.CentreOfMass.Y, -reach, reach)})
}

// within limits a value to a range, and takes NaN for its least.
func within(value, least, most float64) float64 {
	if !(value > least) {
		return least
	}
	return min(value, most)
}

// Travel returns the farthest that any point of an outline moves between two poses.
func Travel(outline *geom.Outline, from, to geom.Pose) float64 {
	return geom.Distance(from.Point(), to.Point()) + outline.Reach*math.Abs(geom.Turn(from.Yaw, to.Yaw))
}
