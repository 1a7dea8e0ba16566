// Package laser turns what a sensor reports into beams that can be trusted, once, for everything that uses them.
package laser

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
)

// MaxBeams is the most beams of one scan.
const MaxBeams = 1 << 16

const (
	leastNoise = 0.008 // metres
	tooNearRun = 3     // neighbouring beams that must all be too near to measure before that is believed
)

// Beam is one ray of a scan.
type Beam struct {
	Along   geom.Point // a unit vector
	From    float64    // metres within which it sees nothing, as a camera does not see the floor under it
	Range   float64    // metres to the return or, without one, as far as it is known to be free
	Hit     bool
	Grazing bool // the return lies just inside the footprint: it is the robot's own, or from something that touches it

	// What [Sensors] makes of a beam without a return. Either way its range is 0.
	Lost bool // its return has vanished in a way that no thing's can
	Open bool // nothing seems to be in reach: enough to drive on, though not to forget an obstacle
}

// Scan is a checked reading, in the robot's own axes until [Scan.Placed] moves it.
type Scan struct {
	Source string
	Kind   Kind

	Stamp   time.Time
	Origin  geom.Point
	Beams   []Beam       // one for each of the reading's ranges
	TooNear []geom.Point // outside the footprint, where something is nearer than the scanner can measure
	Noise   float64      // standard deviation of a range, as this scan shows it
	Pressed bool         // of a bumper

	step    float64
	perTurn int // beams that a whole turn would have
}

// New drops a reading's failed beams, and the returns from the floor and from the robot's own body.
// It takes the driver at its word, which [Sensors.Read] does not.
func New(r Reading, footprint *geom.Outline) (Scan, error) {
	if r.Kind == Bumper {
		return Scan{Source: r.Source, Kind: r.Kind, Stamp: r.Stamp, Pressed: r.Pressed, step: 2 * math.Pi, perTurn: 1}, nil
	}
	if err := r.check(); err != nil {
		return Scan{}, err
	}
	s := Scan{Source: r.Source, Kind: r.Kind, Stamp: r.Stamp, Origin: r.Origin, Beams: make([]Beam, len(r.Ranges))}
	s.step = math.Copysign(max(math.Abs(r.Step), 2*math.Pi/MaxBeams), r.Step*r.Forward.Cross(r.Left))
	s.perTurn = max(1, int(math.Round(2*math.Pi/math.Abs(s.step))))
	near, turn, step := 0, geom.Heading(r.First), geom.Heading(r.Step)
	for i, metres := range r.Ranges {
		s.Beams[i] = r.beam(i, turn, footprint)
		turn = geom.Rotate(turn, step)
		near++
		if !math.IsInf(metres, -1) {
			near = 0
		}
		if near >= tooNearRun && s.blindOutside(i, r.MinRange, footprint) {
			s.TooNear = append(s.TooNear, s.Origin.Add(s.Beams[i].Along.Scale(r.MinRange)))
		}
	}
	s.Noise = s.estimateNoise()
	return s, nil
}

// blindOutside reports whether a thing outside the robot could be too near for a beam to measure.
func (s *Scan) blindOutside(beam int, minRange float64, footprint *geom.Outline) bool {
	return footprint.Distance(s.Origin.Add(s.Beams[beam].Along.Scale(minRange))) > 0
}

// estimateNoise takes the median second difference of near ranges, which a smooth surface hardly adds to.
func (s *Scan) estimateNoise() float64 {
	const (
		samples, near, most = 120, 4, 0.05
		medianOverDeviation = 0.6745 * 2.449 // of a half-normal, for weights 1, -2, 1
	)
	differences := make([]float64, 0, samples)
	for i := 2; i < len(s.Beams); i += 1 + len(s.Beams)/samples {
		if a, b, c := s.Beams[i-2], s.Beams[i-1], s.Beams[i]; a.Hit && b.Hit && c.Hit && b.Range < near {
			differences = append(differences, math.Abs(a.Range-2*b.Range+c.Range))
		}
	}
	if len(differences) == 0 {
		return leastNoise
	}
	slices.Sort(differences)
	return max(leastNoise, min(differences[len(differences)/2]/medianOverDeviation, most))
}

// Placed returns a scan in the robot's own axes as it lies when the robot is at a pose.
func (s *Scan) Placed(robot geom.Pose) *Scan {
	placed, heading := *s, geom.Heading(robot.Yaw)
	placed.Origin, placed.Beams, placed.TooNear = geom.Apply(robot, s.Origin), slices.Clone(s.Beams), nil
	for i := range placed.Beams {
		placed.Beams[i].Along = geom.Rotate(s.Beams[i].Along, heading)
	}
	for _, p := range s.TooNear {
		placed.TooNear = append(placed.TooNear, geom.Apply(robot, p))
	}
	return &placed
}

// End returns where a beam ends.
func (s *Scan) End(b Beam) geom.Point { return s.Origin.Add(b.Along.Scale(b.Range)) }

// Spacing returns the metres between neighbouring beams at a range.
func (s *Scan) Spacing(metres float64) float64 { return metres * math.Abs(s.step) }

// Step returns the radians from one beam to the next, counterclockwise as seen from above.
func (s *Scan) Step() float64 { return s.step }

// Index returns which beam a position names. Positions go on round the circle in both directions,
// and the index is -1 where the scanner does not look.
func (s *Scan) Index(position int) int {
	if position >= 0 && position < min(s.perTurn, len(s.Beams)) {
		return position
	}
	if i := (position%s.perTurn + s.perTurn) % s.perTurn; i < len(s.Beams) {
		return i
	}
	return -1
}

// At returns the beam at a position, which shows nothing where the scanner does not look.
func (s *Scan) At(position int) Beam {
	if i := s.Index(position); i >= 0 {
		return s.Beams[i]
	}
	return Beam{}
}

// Toward returns the positions of the beams that may meet a disc, and one more on each side.
func (s *Scan) Toward(centre geom.Point, radius float64) (first, last int) {
	if len(s.Beams) == 0 {
		return 0, -1
	}
	offset, zero := centre.Sub(s.Origin), s.Beams[0].Along
	bearing := math.Atan2(zero.Cross(offset), zero.Dot(offset)) / s.step
	if bearing < 0 {
		bearing += 2 * math.Pi / math.Abs(s.step)
	}
	half := math.Pi
	if distance := offset.Norm(); radius < distance {
		half = math.Asin(radius / distance)
	}
	half /= math.Abs(s.step)
	first = int(math.Floor(bearing - half))
	return first, min(int(math.Ceil(bearing+half)), first+s.perTurn-1)
}

// Beyond returns how far the beams on both sides of a point go on beyond it: negative if one stops short,
// or does not see so near.
func (s *Scan) Beyond(p geom.Point) float64 {
	first, last := s.Toward(p, 0)
	a, b := s.At(first), s.At(last)
	distance := geom.Distance(s.Origin, p)
	if distance < max(a.From, b.From) {
		return -distance
	}
	return min(a.Range, b.Range) - distance
}

// Jump returns the difference in range beyond which two returns are not the same surface seen twice.
func (s *Scan) Jump() float64 { return 0.05 + 3*s.Noise }

// Points returns the returns outside the footprint and within a range, about one for each so many metres of surface.
// Each is the mean of the beams that it stands for, so near things have less noise and no more say than far ones.
func (s *Scan) Points(spacing, within float64) []geom.Point {
	points := make([]geom.Point, 0, min(len(s.Beams), 512))
	usable := func(b Beam) bool { return b.Hit && !b.Grazing && b.Range <= within }
	for i := 0; i < len(s.Beams); {
		first := s.Beams[i]
		if i++; !usable(first) {
			continue
		}
		sum, count := s.End(first), 1.0
		for ; i < len(s.Beams) && (count+0.5)*s.Spacing(first.Range) < spacing; i++ {
			if b := s.Beams[i]; !usable(b) || math.Abs(b.Range-first.Range) > s.Jump() {
				break
			}
			sum, count = sum.Add(s.End(s.Beams[i])), count+1
		}
		points = append(points, sum.Scale(1/count))
	}
	return points
}
