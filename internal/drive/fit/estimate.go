// Package fit estimates an object's pose and size from the laser returns on it.
//
// A face gives its own distance and direction, and a beam that just misses gives where the object ends. Whatever the
// laser has not seen keeps its prior, so the far side of a box stays a guess until the robot gets a look at it.
package fit

import (
	"math"

	"pamo/internal/core/geom"
	"pamo/internal/drive/kalman"
	"pamo/internal/drive/laser"
)

// The unknowns after x, y and yaw. A disc has its diameter as its length, and a polygon has neither.
const length, width = 3, 4

// smallest is the least length or width that a fit may leave, in metres.
const smallest = 0.02

// Deviation is the standard deviation of an object's position, yaw and size.
type Deviation struct {
	Shift, Turn, Size float64
}

func (d Deviation) vector() kalman.Vector {
	return kalman.Vector{d.Shift, d.Shift, d.Turn, d.Size, d.Size}
}

// Estimate is what is known of a rectangle, a disc or a polygon of a given shape. It is a plain value.
type Estimate struct {
	belief  kalman.Belief
	round   bool
	corners []geom.Point  // of a polygon, as they were given
	polygon *geom.Outline // and checked
}

// New returns the estimate of an object that has been reported. Its shape must be a valid one.
func New(shape geom.Shape, pose geom.Pose, d Deviation) Estimate {
	e := Estimate{belief: kalman.New(state(shape, pose), d.vector()), round: shape.Radius > 0, corners: shape.Polygon}
	if len(shape.Polygon) > 0 {
		e.polygon, _ = geom.NewOutline(shape)
	}
	return e
}

func state(shape geom.Shape, pose geom.Pose) kalman.Vector {
	return kalman.Vector{pose.X, pose.Y, pose.Yaw, shape.Length + 2*shape.Radius, shape.Width}
}

// Pose returns the likeliest pose.
func (e *Estimate) Pose() geom.Pose {
	return geom.Pose{X: e.belief.Mean[0], Y: e.belief.Mean[1], Yaw: geom.Wrap(e.belief.Mean[2])}
}

// Shape returns the likeliest shape.
func (e *Estimate) Shape() geom.Shape {
	switch at := &e.belief.Mean; {
	case e.polygon != nil:
		return geom.Shape{Polygon: e.corners}
	case e.round:
		return geom.Shape{Radius: at[length] / 2}
	default:
		return geom.Shape{Length: at[length], Width: at[width]}
	}
}

// Body returns the likeliest outline at the likeliest pose.
func (e *Estimate) Body() geom.Body {
	outline := e.polygon
	if outline == nil {
		outline, _ = geom.NewOutline(e.Shape()) // bound keeps it valid
	}
	return geom.Place(outline, e.Pose())
}

// Doubt returns the standard deviation of the position, in the direction in which it is best known.
func (e *Estimate) Doubt() float64 {
	along := geom.Heading(e.belief.Mean[2])
	return math.Sqrt(min(e.belief.Variance(kalman.Vector{along.X, along.Y}), e.belief.Variance(kalman.Vector{-along.Y, along.X})))
}

// ShowsThickness reports whether the object's narrower side can be measured from a point.
func (e *Estimate) ShowsThickness(eye geom.Point) bool {
	const leastSlant = 0.5 // radians
	shape, seen := e.Shape(), geom.Relative(e.Pose(), geom.At(eye, 0))
	beside := math.Abs(seen.X)
	if shape.Length < shape.Width {
		beside = math.Abs(seen.Y)
	}
	return beside > math.Sin(leastSlant)*seen.Point().Norm()
}

// Move takes the object to where it is predicted to be.
func (e *Estimate) Move(to geom.Pose) {
	at := &e.belief.Mean
	at[0], at[1], at[2] = to.X, to.Y, at[2]+geom.Turn(at[2], to.Yaw)
}

// Shift moves the object rigidly with the axes that it is given in.
func (e *Estimate) Shift(by geom.Pose) { e.Move(geom.Compose(by, e.Pose())) }

// Widen makes the estimate less certain.
func (e *Estimate) Widen(d Deviation) { e.belief.Widen(d.vector()) }

// Report takes in a detector's word on the object. A detector cannot tell a box's front from its back, nor always its
// length from its width, and it draws a box round a disc.
func (e *Estimate) Report(shape geom.Shape, pose geom.Pose, d Deviation) {
	value, deviation := state(shape, pose), d.vector()
	turn := geom.Turn(e.belief.Mean[2], pose.Yaw)
	switch {
	case e.polygon != nil:
		deviation[length], deviation[width] = 0, 0
	case e.round:
		value[length] = (shape.Length+shape.Width)/2 + 2*shape.Radius
		deviation[2], deviation[width] = 0, 0
	default:
		quarters := math.Round(turn / (math.Pi / 2))
		turn -= quarters * math.Pi / 2
		if int(quarters)%2 != 0 {
			value[length], value[width] = value[width], value[length]
		}
	}
	value[2] = e.belief.Mean[2] + turn
	e.belief = e.belief.Observe(value, deviation)
	e.bound()
}

func (e *Estimate) bound() {
	for _, i := range [...]int{length, width} {
		if e.polygon == nil && (i == length || !e.round) {
			e.belief.Mean[i] = max(smallest, min(e.belief.Mean[i], geom.MaxSize))
		}
	}
}

// Lengthen moves out the far end of each side of a rectangle that a scan shows to go on. Seen at a slant, a side has
// its returns too far apart to be taken for one surface.
func (e *Estimate) Lengthen(scan *laser.Scan, usable func(beam int) bool) {
	const onSide, sparsest = 0.02, 0.2 // metres off a side, and between its returns
	if e.round || e.polygon != nil {
		return
	}
	at := &e.belief.Mean
	for i, axis := range [...]geom.Point{geom.Heading(at[2]), geom.Left(geom.Heading(at[2]))} {
		side := length + i
		centre := e.Pose().Point()
		toEye := scan.Origin.Sub(centre)
		away, outward := axis.Scale(-math.Copysign(1, axis.Dot(toEye))), geom.Left(axis).Scale(math.Copysign(1, axis.Cross(toEye)))
		half := at[length+width-side] / 2
		if outward.Dot(toEye) <= half || -away.Dot(toEye) <= at[side]/2 {
			continue // it is out of sight, or not seen at a slant
		}
		corner := centre.Add(away.Scale(at[side] / 2)).Add(outward.Scale(half))
		metres := geom.Distance(scan.Origin, corner)
		spacing := scan.Spacing(metres) * metres / (outward.Dot(toEye) - half)
		first, last := scan.Toward(corner, 0)
		position, step, reached, longer := last, 1, 0.0, 0.0
		if corner.Sub(scan.Origin).Cross(away)*scan.Step() < 0 {
			position, step = first, -1
		}
		for ; spacing < sparsest && scan.Index(position) >= 0 && usable(scan.Index(position)); position += step {
			beyond := scan.End(scan.At(position)).Sub(corner)
			if math.Abs(beyond.Dot(outward)) > onSide || beyond.Dot(away) > reached+spacing+scan.Jump()/2 {
				break
			}
			reached = beyond.Dot(away)
			longer = max(longer, reached-scan.Jump()/2)
		}
		at[0], at[1], at[side] = at[0]+away.X*longer/2, at[1]+away.Y*longer/2, at[side]+longer
	}
}

// Shorten moves in the side of a rectangle that faces away from a point, until the rectangle is acceptable or thin.
func (e *Estimate) Shorten(from geom.Point, acceptable func(geom.Body) bool) {
	const step, thinnest = 0.025, 0.1 // metres
	if e.round || e.polygon != nil {
		return
	}
	at := &e.belief.Mean
	along := geom.Heading(at[2])
	away, side := e.Pose().Point().Sub(from), length
	if math.Abs(away.Dot(along))/at[length] < math.Abs(along.Cross(away))/at[width] {
		along, side = geom.Left(along), width
	}
	along = along.Scale(math.Copysign(step/2, away.Dot(along)))
	for at[side]-step >= thinnest && !acceptable(e.Body()) {
		at[0], at[1], at[side] = at[0]-along.X, at[1]-along.Y, at[side]-step
	}
}
