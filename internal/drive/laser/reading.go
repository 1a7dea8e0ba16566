package laser

import (
	"errors"
	"fmt"
	"math"
	"time"

	"pamo/internal/core/geom"
)

// In metres.
const (
	shortestRange = 0.01 // drivers write 0, or next to it, for a beam that failed
	ownDepth      = 0.04 // inside the footprint, beyond which noise cannot have put the return of a thing outside
	floorHeight   = 0.04 // under which a return of a tilted scanner is the floor's
)

// Kind is a type of sensor.
type Kind uint8

// The kinds. Only a laser's beams are fine enough to place the robot or to outline an object.
const (
	Laser  Kind = iota
	Cloud       // a point cloud, reduced to its nearest return and its free range at each bearing
	Bumper      // a switch at the robot's front; it has no beams
)

// Reading is what a sensor's driver reports, and where the sensor is on the robot.
type Reading struct {
	Source string // names the sensor: its topic and its frame
	Kind   Kind

	Stamp              time.Time
	First, Step        float64 // the first beam's angle, and that between beams
	MinRange, MaxRange float64
	Ranges             []float64 // as in ROS's REP 117: +Inf is nothing in reach, -Inf is too near, NaN is a failure

	// The scanner's place, and its x and y axes as seen from above. It may be tilted or upside down.
	Origin, Forward, Left geom.Point
	Height                float64    // above the floor; 0 if that is not known
	Rise                  geom.Point // the upward parts of its x and y axes

	Floor   []Span // of a cloud: the floor that each beam shows, which has NaN for its range unless it meets something
	Pressed bool   // of a bumper
}

// Span is a part of a beam, in metres from the sensor.
type Span struct {
	From, To float64
}

func (r *Reading) check() error {
	switch {
	case len(r.Ranges) > MaxBeams:
		return fmt.Errorf("it has %d beams, and the limit is %d", len(r.Ranges), MaxBeams)
	case !geom.Finite(r.First, r.Step) || !(r.MinRange < r.MaxRange):
		return errors.New("its angles must be finite, and range_min less than range_max")
	case r.Kind == Cloud && len(r.Floor) != len(r.Ranges):
		return fmt.Errorf("it has %d beams, and the floor of %d", len(r.Ranges), len(r.Floor))
	}
	return nil
}

// measured reports whether a range is that of a return.
func (r *Reading) measured(metres float64) bool {
	return metres >= max(r.MinRange, shortestRange) && metres < min(r.MaxRange, geom.MaxSize)
}

// outOfReach reports whether a range says that there is nothing to measure. A finite one beyond the limit does not:
// filters write that for a beam which they have masked.
func (r *Reading) outOfReach(metres float64) bool {
	return math.IsInf(metres, 1) || metres == r.MaxRange
}

// onFloor reports whether a beam that rises so much for each metre has come down to the floor at a range.
func (r *Reading) onFloor(rise, metres float64) bool {
	return r.Height > 0 && r.Height+rise*metres < min(floorHeight, r.Height/2)
}

// beam returns the one that has an index, and points along a unit vector in the scanner's own axes.
func (r *Reading) beam(i int, turn geom.Point, footprint *geom.Outline) Beam {
	metres := r.Ranges[i]
	along := r.Forward.Scale(turn.X).Add(r.Left.Scale(turn.Y))
	level := max(along.Norm(), 1e-9)
	beam := Beam{Along: along.Scale(1 / level)}
	if r.Kind == Cloud {
		beam.From, beam.Range = r.Floor[i].From, r.Floor[i].To
	}
	switch {
	case r.outOfReach(metres):
		beam.Range = min(r.MaxRange, geom.MaxSize) * level
	case !r.measured(metres):
	case r.onFloor(r.Rise.Dot(turn), metres):
		beam.Range = metres * level
	default:
		end, outside := r.Origin.Add(along.Scale(metres)), 1.0
		if end.Norm() < footprint.Reach {
			outside = footprint.Distance(end)
		}
		if outside > -ownDepth {
			beam.Range, beam.Hit, beam.Grazing = metres*level, true, outside < 0
		}
	}
	return beam
}
