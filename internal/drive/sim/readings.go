package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

var shippedKinds = furniture.Shipped()

// Sensor is a laser, a depth camera or a bumper. Lasers do not see the objects that are low.
type Sensor struct {
	Name  string
	Kind  laser.Kind
	Mount geom.Pose

	FieldOfView float64 // radians; 0 is all around. The beams lie as close as Settings.Beams would all around.
	MinRange    float64 // metres; a laser reads +Inf for anything nearer, and a camera does not see it
	Range       float64 // metres; 0 is Settings.ScanRange

	Height, Pitch float64 // of a laser that looks down at the floor, in metres and radians

	Failure Failure
}

// Failure is a way in which a sensor fails.
type Failure uint8

// The failures. With any but Silent, the sensor goes on reporting.
const (
	Working Failure = iota
	Silent
	AllZero
	AllNaN
	AllInf
)

func (s *Sensor) check() error {
	values := []float64{s.Mount.X, s.Mount.Y, s.Mount.Yaw, s.FieldOfView, s.MinRange, s.Range, s.Height, s.Pitch}
	if !geom.Finite(values...) || min(s.FieldOfView, s.MinRange, s.Range) < 0 || s.FieldOfView > 2*math.Pi {
		return fmt.Errorf("the sensor %q needs a finite mount, ranges of 0 or more, and a field of view of at most a turn", s.Name)
	}
	return nil
}

// Fail makes the sensor of a name fail, or work again. The only laser of a robot without Settings.Sensors is "scan".
func (w *World) Fail(name string, how Failure) error {
	i := slices.IndexFunc(w.sensors, func(s Sensor) bool { return s.Name == name })
	if i < 0 {
		return fmt.Errorf("there is no sensor %q", name)
	}
	w.sensors[i].Failure = how
	return nil
}

// LaserMount returns where the first sensor is on the robot.
func (w *World) LaserMount() geom.Point { return w.sensors[0].Mount.Point() }

// Scan returns the first sensor's reading, which has no ranges if that is silent.
func (w *World) Scan() laser.Reading { return w.read(&w.sensors[0]) }

// Readings returns one from each sensor that is not silent. They have no stamps.
func (w *World) Readings() (readings []laser.Reading) {
	for i := range w.sensors {
		if reading := w.read(&w.sensors[i]); len(reading.Ranges) > 0 || reading.Kind == laser.Bumper {
			readings = append(readings, reading)
		}
	}
	return readings
}

func (w *World) read(s *Sensor) laser.Reading {
	switch {
	case s.Failure == Silent:
		return laser.Reading{Source: s.Name}
	case s.Kind == laser.Bumper:
		return laser.Reading{Source: s.Name, Kind: s.Kind, Pressed: w.pressed}
	}
	r := w.blank(s)
	robot := w.physics.Robot.Pose
	eye := geom.Apply(robot, r.Origin)
	bodies := w.visible(s, eye, r.MaxRange)
	heading, turn, step := geom.Heading(robot.Yaw), geom.Heading(r.First), geom.Heading(r.Step)
	for i := range r.Ranges {
		along := r.Forward.Scale(turn.X).Add(r.Left.Scale(turn.Y))
		beam := ray{eye, geom.Rotate(along, heading).Scale(1 / along.Norm())}
		distance := beam.toWall(w.physics.Walls, r.MaxRange)
		for _, body := range bodies {
			distance = min(distance, beam.toBody(body))
		}
		distance /= along.Norm()
		if rise := r.Rise.Dot(turn); rise < 0 {
			distance = min(distance, r.Height/-rise)
		}
		r.Ranges[i], turn = w.measure(s, distance, r.MaxRange), geom.Rotate(turn, step)
	}
	if s.Kind == laser.Cloud {
		showFloor(&r)
	}
	return r
}

// blank returns a sensor's reading, but for the values of its ranges.
func (w *World) blank(s *Sensor) laser.Reading {
	heading, beams := geom.Heading(s.Mount.Yaw), w.settings.Beams
	r := laser.Reading{
		Source: s.Name, Kind: s.Kind, First: -math.Pi, Step: 2 * math.Pi / float64(max(beams, 1)),
		MinRange: s.MinRange, MaxRange: cmp.Or(s.Range, w.settings.ScanRange),
		Origin: s.Mount.Point(), Forward: heading.Scale(math.Cos(s.Pitch)), Left: geom.Left(heading),
		Height: s.Height, Rise: geom.Point{X: -math.Sin(s.Pitch)},
	}
	if s.FieldOfView > 0 {
		r.First, beams = -s.FieldOfView/2, min(beams, 1+int(math.Round(s.FieldOfView/r.Step)))
	}
	r.Ranges = make([]float64, beams)
	return r
}

// visible returns the objects that a sensor's beams may meet.
func (w *World) visible(s *Sensor, eye geom.Point, reach float64) (bodies []geom.Body) {
	for i, body := range w.physics.Bodies {
		under := s.Kind == laser.Laser && slices.Contains(w.settings.Low, w.objects[i].ID)
		switch {
		case under || geom.Distance(body.Pose.Point(), eye) > reach+body.Outline.Reach:
		case s.Kind == laser.Laser:
			bodies = appendAtLaserHeight(bodies, &w.objects[i], body.Body)
		default:
			bodies = append(bodies, body.Body)
		}
	}
	return bodies
}

// appendAtLaserHeight appends a solid object's body, or the posts that furniture stands on, which are on the thin side.
func appendAtLaserHeight(bodies []geom.Body, object *floor.Object, body geom.Body) []geom.Body {
	kind, _ := furniture.Find(shippedKinds, object.Kind)
	if kind.Posts == 0 {
		return append(bodies, body)
	}
	shape := geom.Shape{Radius: (3*kind.Thickness.Least + kind.Thickness.Most) / 8}
	for _, at := range kind.PostsOf(object.Shape) {
		post, _ := geom.NewBody(shape, geom.At(geom.Apply(body.Pose, at), 0)) // a shipped kind's post is a valid disc
		bodies = append(bodies, post)
	}
	return bodies
}

// measure returns what a driver writes for a beam that meets something at a distance.
func (w *World) measure(s *Sensor, distance, reach float64) float64 {
	switch {
	case s.Failure == AllZero:
		return 0
	case s.Failure == AllNaN:
		return math.NaN()
	case s.Failure == AllInf:
		return math.Inf(1)
	case w.flaws.dropouts > 0 && w.random.Float64() < w.flaws.dropouts:
		return 0
	case distance > reach:
		return math.Inf(1)
	}
	metres := max(0, distance+w.flaws.scanNoise*w.random.NormFloat64())
	if metres < s.MinRange && s.Kind == laser.Laser {
		return math.Inf(1)
	}
	return metres
}

// showFloor turns a scan into a cloud's reading. A beam that meets something too near shows nothing.
func showFloor(r *laser.Reading) {
	r.Floor = make([]laser.Span, len(r.Ranges))
	for i, metres := range r.Ranges {
		if metres > r.MinRange {
			r.Floor[i] = laser.Span{From: r.MinRange, To: min(metres, r.MaxRange)}
		}
		if !(metres > r.MinRange && metres < r.MaxRange) {
			r.Ranges[i] = math.NaN()
		}
	}
}
