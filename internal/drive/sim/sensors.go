package sim

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// Scan is one sweep of a laser at the robot's origin.
type Scan struct {
	First, Step float64 // the first beam's angle from the robot's heading, and that between beams
	MaxRange    float64
	Ranges      []float64 // infinite where a beam met nothing
}

// Points returns the returns of a scan that was taken at a pose.
func (s Scan) Points(from geom.Pose) []geom.Point {
	points := make([]geom.Point, 0, len(s.Ranges))
	for i, distance := range s.Ranges {
		if distance <= s.MaxRange {
			points = append(points, from.Point().Add(geom.Heading(from.Yaw+s.First+float64(i)*s.Step).Scale(distance)))
		}
	}
	return points
}

// Scan casts the laser's beams against walls and objects.
func (w *World) Scan() Scan {
	s, robot := &w.settings, w.physics.Robot.Pose
	scan := Scan{First: -math.Pi, Step: 2 * math.Pi / float64(max(s.Beams, 1)), MaxRange: s.ScanRange, Ranges: make([]float64, s.Beams)}
	var near []geom.Body
	for _, body := range w.physics.Bodies {
		if geom.Distance(body.Pose.Point(), robot.Point()) < s.ScanRange+body.Outline.Reach {
			near = append(near, body.Body)
		}
	}
	for i := range scan.Ranges {
		beam := ray{robot.Point(), geom.Heading(robot.Yaw + scan.First + float64(i)*scan.Step)}
		distance := beam.toWall(w.physics.Walls, s.ScanRange)
		for _, body := range near {
			distance = min(distance, beam.toBody(body))
		}
		if scan.Ranges[i] = math.Inf(1); distance <= s.ScanRange {
			scan.Ranges[i] = max(0, distance+s.ScanNoise*w.random.NormFloat64())
		}
	}
	return scan
}

// Detect returns the objects whose middle is in view, with noise. Walls hide objects; other objects do not.
func (w *World) Detect() []floor.Object {
	seen := []floor.Object{}
	for i, object := range w.Objects() {
		if !w.inView(w.physics.Bodies[i].Pose.Point()) {
			continue
		}
		object.Pose.X += w.settings.Noise * w.random.NormFloat64()
		object.Pose.Y += w.settings.Noise * w.random.NormFloat64()
		object.Pose.Yaw += w.settings.Noise * w.random.NormFloat64()
		seen = append(seen, object)
	}
	return seen
}

func (w *World) inView(p geom.Point) bool {
	s, robot := &w.settings, w.physics.Robot.Pose
	distance, bearing := geom.Distance(robot.Point(), p), geom.Bearing(robot.Point(), p)
	switch {
	case s.ViewRange == 0 && s.FieldOfView == 0:
		return true
	case s.ViewRange > 0 && distance > s.ViewRange, s.FieldOfView > 0 && math.Abs(geom.Turn(robot.Yaw, bearing)) > s.FieldOfView/2:
		return false
	}
	return ray{robot.Point(), geom.Heading(bearing)}.toWall(w.physics.Walls, distance) > distance
}

// ray is a half-line. Its methods return how far along it something is first met, or infinity.
type ray struct {
	from, along geom.Point
}

// toWall walks the cells that the ray crosses, up to a distance. Kept-out floor stops no light.
func (r ray) toWall(walls *floor.Walls, limit float64) float64 {
	x, y := walls.CellAt(r.from)
	// crossing returns the way that the ray steps along one axis, when it first does, and how often.
	crossing := func(cell int, from, along float64) (step int, next, every float64) {
		switch {
		case along > 0:
			return 1, (float64(cell+1)*walls.Resolution - from) / along, walls.Resolution / along
		case along < 0:
			return -1, (float64(cell)*walls.Resolution - from) / along, -walls.Resolution / along
		}
		return 0, math.Inf(1), 0
	}
	stepX, nextX, everyX := crossing(x, r.from.X, r.along.X)
	stepY, nextY, everyY := crossing(y, r.from.Y, r.along.Y)
	for distance := 0.0; distance <= limit; {
		if walls.Solid(x, y) {
			return distance
		}
		if nextX < nextY {
			x, distance, nextX = x+stepX, nextX, nextX+everyX
		} else {
			y, distance, nextY = y+stepY, nextY, nextY+everyY
		}
	}
	return math.Inf(1)
}

func (r ray) toBody(body geom.Body) float64 {
	nearest := math.Inf(1)
	offset, reach := body.Pose.Point().Sub(r.from), body.Outline.Reach
	ahead, aside := offset.Dot(r.along), offset.Cross(r.along)
	if math.Abs(aside) > reach || ahead < -reach {
		return nearest
	}
	if body.Outline.Round() {
		if distance := ahead - math.Sqrt(reach*reach-aside*aside); distance >= 0 {
			return distance
		}
		return nearest
	}
	boundary := body.Outline.Boundary
	a := geom.Apply(body.Pose, boundary[len(boundary)-1]).Sub(r.from)
	for _, corner := range boundary {
		b := geom.Apply(body.Pose, corner).Sub(r.from)
		if (r.along.Cross(a) > 0) != (r.along.Cross(b) > 0) {
			if distance := a.Cross(b) / r.along.Cross(b.Sub(a)); distance >= 0 {
				nearest = min(nearest, distance)
			}
		}
		a = b
	}
	return nearest
}
