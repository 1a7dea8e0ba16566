package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// entries returns clear poses on the centre line of a narrow passage, from before it to beyond it. Fixed steps and turns
// rarely hit a line that leaves a millimetre on each side, so a manoeuvre drives onto it exactly.
func (s *freeSpace) entries(at, way geom.Point) (poses []geom.Pose) {
	line, ok := s.centreLine(s.along(at, at, s.horizon), at, way)
	if !ok {
		return nil
	}
	yaws := []float64{line.Yaw}
	if !s.round && s.robot.ReverseSpeed > 0 {
		yaws = append(yaws, geom.Wrap(line.Yaw+math.Pi))
	}
	for _, yaw := range yaws {
		for _, along := range [...]float64{-2, -1, -0.5, 0, 0.5, 1} {
			hub := move{distance: along * (s.reach + s.robot.Margin)}.after(line).Point()
			if entry := geom.At(hub.Sub(geom.Rotate(s.hub, geom.Heading(yaw))), yaw); s.fits(entry) {
				poses = append(poses, entry)
			}
		}
	}
	return poses
}

// centreLine returns the middle and the direction of the widest straight strip through a point, as long as the robot,
// that runs roughly along a way and has something close on both sides.
func (s *freeSpace) centreLine(near []*object, at, way geom.Point) (line geom.Pose, ok bool) {
	const coarse, refinements = math.Pi / 16, 7
	length := s.reach + s.robot.Margin
	points := s.edgePoints(near, at, 1.5*length+s.tight)
	widest := 0.0
	try := func(yaw float64) {
		heading := geom.Heading(yaw)
		left, right := length+s.tight, -length-s.tight
		for _, p := range points {
			if math.Abs(p.Dot(heading)) > length {
				continue
			}
			if side := heading.Cross(p); side >= 0 && side < left {
				left = side
			} else if side < 0 && side > right {
				right = side
			}
		}
		if bounded := max(left, -right) < length+s.tight; bounded && left-right > widest+negligible {
			widest, line = left-right, geom.At(at.Add(geom.Left(heading).Scale((left+right)/2)), geom.Wrap(yaw))
		}
	}
	// The coarse headings include the map's axes, along which a door can fit exactly.
	ahead := coarse * math.Round(math.Atan2(way.Y, way.X)/coarse)
	for k := 0.0; k <= 6; k++ {
		try(ahead + k*coarse)
		try(ahead - k*coarse)
	}
	for k, turn := 0, coarse/2; k < refinements; k, turn = k+1, turn/2 {
		yaw := line.Yaw
		try(yaw + turn)
		try(yaw - turn)
	}
	return line, widest > 0
}

// edgePoints samples the edges of the walls and objects within a radius of a point, relative to it.
func (s *freeSpace) edgePoints(near []*object, at geom.Point, radius float64) []geom.Point {
	var points []geom.Point
	spacing := s.size / 3
	addRing := func(corners ...geom.Point) {
		from := corners[len(corners)-1].Sub(at)
		for _, corner := range corners {
			to := corner.Sub(at)
			count := math.Ceil(geom.Distance(from, to) / spacing)
			for k := 0.0; k < count; k++ {
				if p := from.Add(to.Sub(from).Scale(k / count)); p.Dot(p) <= radius*radius {
					points = append(points, p)
				}
			}
			from = to
		}
	}
	for _, box := range wallBoxes(nil, s.world.Walls, geom.BoxAround(at, radius)) {
		rectangle := geom.Rectangle(box)
		addRing(rectangle.Corners[:4]...)
	}
	for _, o := range near {
		if o.Outline.Round() {
			const count = 48
			facing := geom.Bearing(o.Pose.Point(), at)
			for k := range count {
				points = append(points, o.Pose.Point().Add(geom.Heading(facing+2*math.Pi*float64(k)/count).Scale(o.Outline.Reach)).Sub(at))
			}
			continue
		}
		for i := range o.Outline.Pieces {
			piece := o.Piece(i)
			addRing(piece.Corners[:piece.Count]...)
		}
	}
	return points
}
