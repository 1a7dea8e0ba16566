package perceive

import (
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/locate"
	"pamo/internal/drive/track"
)

const (
	unmatchedError = 0.1  // metres that walls may be off in a scan that could not be matched
	yawError       = 0.01 // radians, which count at long range
)

// sweep is a scan that has been placed in the map.
type sweep struct {
	*laser.Scan
	world     *floor.World
	seen      *seenFloor // nil for the detector
	robot     geom.Body
	toMap     geom.Point // the heading that turns into the map's own axes
	tolerance float64    // metres from a wall within which a near return is that wall's
}

// survey returns the walls of a scene. Specks under the robot stay, since here they are landmarks.
func survey(scene floor.Scene) (*floor.World, error) {
	if scene.Map != nil {
		scene.Start = locate.OffMap(scene.Map)
	}
	return floor.Survey(scene)
}

// place puts a scan where the robot is, by a match of the walls or else by the localiser alone.
func place(world *floor.World, scan *laser.Scan, robot geom.Pose, matched bool) *sweep {
	s := &sweep{
		Scan: scan.Placed(robot), world: world, robot: geom.Place(world.Footprint, robot),
		toMap: geom.Heading(-world.Origin.Yaw), tolerance: scan.Jump(),
	}
	if !matched {
		s.tolerance += unmatchedError
	}
	return s
}

// wallGaps returns wallGap for each return that objects are looked for in.
func (s *sweep) wallGaps() []float64 {
	gaps := make([]float64, len(s.Beams))
	for i, beam := range s.Beams {
		if beam.Hit && beam.Range < track.Range+1 {
			gaps[i] = s.wallGap(s.End(beam))
		}
	}
	return gaps
}

// wallGap returns how far a return is from a wall: infinite if that is too far for it to be the wall's.
func (s *sweep) wallGap(p geom.Point) float64 {
	limit := s.tolerance + yawError*geom.Distance(p, s.Origin)
	gap := s.Distance(p, limit)
	if gap < limit-floor.Slack {
		return gap
	}
	return math.Inf(1)
}

func (s *sweep) onWall(p geom.Point) bool { return !math.IsInf(s.wallGap(p), 1) }

// blind reports whether a laser has no return at all, though it has lost some or is aimed at a near wall.
// Only the map tells one that has written +Inf from the start from one in a wide hall.
func (s *sweep) blind() bool {
	const near, touching = 1.0, 0.02 // metres
	if slices.ContainsFunc(s.Beams, func(b laser.Beam) bool { return b.Hit }) {
		return false
	}
	return slices.ContainsFunc(s.Beams, func(b laser.Beam) bool {
		for metres := 0.0; metres < near && !b.Lost; {
			p := s.Origin.Add(b.Along.Scale(metres))
			room := s.Distance(p, near)
			if metres += room; room < touching {
				return s.world.Walls.Solid(s.world.Walls.CellAt(s.inMap(p.Add(b.Along.Scale(2 * touching)))))
			}
		}
		return b.Lost
	})
}

func (s *sweep) inMap(p geom.Point) geom.Point {
	return geom.Rotate(p.Sub(s.world.Origin.Point()), s.toMap)
}

// Distance returns how far a point is from the walls, up to a limit.
func (s *sweep) Distance(p geom.Point, limit float64) float64 {
	return s.world.Walls.Distance(s.inMap(p), limit)
}

// Gap returns how deep a body is in the walls, as a negative distance, or 0.
func (s *sweep) Gap(body geom.Body) float64 {
	return s.world.Walls.Gap(geom.Place(body.Outline, geom.Relative(s.world.Origin, body.Pose)), 0)
}
