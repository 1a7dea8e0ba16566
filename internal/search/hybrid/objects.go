package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// object is an object at one place. A push makes a new one.
type object struct {
	shape
	index        int32 // in the world's Things
	fixed, moved bool
	hinged       bool    // it is a door's leaf, which only the robot itself may push
	doubt        float64 // how far from here a real push may leave it
	bounds       geom.Box
	hash         uint64     // of the index and the place
	axis         geom.Point // the direction of its own x axis
	half         geom.Point // of each side, if it is a rectangle
	standoffs    []standoff // once they are needed
	standoffGrid *grid      // on which their cells are
}

// configuration says where all objects are, by listing the few that have moved. It never changes.
type configuration []*object

func (c configuration) find(index int32) *object {
	for _, o := range c {
		if o.index == index {
			return o
		}
	}
	return nil
}

// with returns the configuration after some objects have moved.
func (c configuration) with(moved ...*object) configuration {
	next := append(make(configuration, 0, len(c)+len(moved)), moved...)
	for _, o := range c {
		if configuration(moved).find(o.index) == nil {
			next = append(next, o)
		}
	}
	return next
}

// objectCache holds what has been worked out about the objects that a search has come near.
type objectCache struct {
	atStart []*object
	hulls   [][]hull     // in each object's own axes
	lines   [][]pushLine // the same
}

// distance returns how far a point is from the object, or no more than 0 inside it.
func (o *object) distance(p geom.Point) float64 {
	if o.hulls == nil {
		return geom.Distance(p, o.Pose.Point()) - o.Outline.Reach
	}
	if o.half.X == 0 {
		return o.Distance(p)
	}
	p = p.Sub(o.Pose.Point())
	dx, dy := math.Abs(p.Dot(o.axis))-o.half.X, math.Abs(o.axis.Cross(p))-o.half.Y
	dx, dy = dx+math.Abs(dx), dy+math.Abs(dy)
	return math.Sqrt(dx*dx+dy*dy) / 2
}

func centroidOf(body geom.Body) geom.Point { return geom.Apply(body.Pose, body.Outline.Centroid) }

// mix hashes two numbers into one, with the finaliser of SplitMix64.
func mix(a, b uint64) uint64 {
	x := (a+1)*0x9e3779b97f4a7c15 ^ b
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
