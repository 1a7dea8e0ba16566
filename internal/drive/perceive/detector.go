package perceive

import (
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
)

// A detector keeps a scan for each so long, as far back as this, to tell what has only just arrived.
const earlierEvery, earlierFor = 500 * time.Millisecond, 4 * time.Second

// Detector finds boxes and discs among the returns that the map does not explain. It is not safe for concurrent use.
type Detector struct {
	locator locator
	tracker *track.Tracker
	earlier []*laser.Scan
}

// NewDetector returns a detector that has found nothing.
func NewDetector() *Detector { return &Detector{tracker: track.New(track.DefaultSettings())} }

// Scan is as [Model.Scan], and returns all that has been found so far. Each thing is Fixed unless pushUnknown is set
// and it has proved harmless.
func (d *Detector) Scan(scene floor.Scene, scan *laser.Scan, fix Fix, pushUnknown bool) ([]floor.Object, error) {
	scene.Objects, scene.Imprints = nil, nil
	s, err := d.locator.explain(scene, scan, fix, d.tracker)
	if err != nil {
		return nil, err
	}
	d.earlier = slices.DeleteFunc(d.earlier, func(old *laser.Scan) bool { return s.jumped || scan.Stamp.Sub(old.Stamp).Abs() > earlierFor })
	d.tracker.Discover(s.Scan, d.tracker.Correct(s.Sweep), track.Surroundings{WallGap: s.gap, Earlier: d.earlier}, pushUnknown)
	if n := len(d.earlier); n == 0 || scan.Stamp.Sub(d.earlier[n-1].Stamp) >= earlierEvery {
		d.earlier = append(d.earlier, s.Scan)
	}
	found, _ := d.tracker.Snapshot()
	return found, nil
}

// gap returns how deep a body is in the walls, as a negative distance, or 0.
func (s *sweep) gap(body geom.Body) float64 {
	return s.world.Walls.Gap(geom.Place(body.Outline, geom.Relative(s.world.Origin, body.Pose)), 0)
}
