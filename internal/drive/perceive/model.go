// Package perceive is what the robot knows of its world: where it is, where the objects are, and what else is in its way.
//
// Each scan is matched to the map, and then each of its returns is explained: by a wall, by a tracked object, or as an
// obstacle that the map lacks. A [Model] does that for planning, and a [Detector] to find things that could be pushed.
// Neither reads a clock.
package perceive

import (
	"slices"
	"sync"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
)

// scanLife is how long after a scan the robot still counts as having a laser.
const scanLife = 2 * time.Second

// Model is the world as the planner knows it. It is safe for concurrent use.
type Model struct {
	Tracker *track.Tracker

	mutex   sync.Mutex
	locator locator
	layer   layer
	clicks  []click
}

// NewModel returns a model that knows of nothing.
func NewModel(settings track.Settings) *Model { return &Model{Tracker: track.New(settings)} }

// Scan takes a scan in the robot's own axes, and the robot's fix at its time. The scene gives the map and the robot.
func (m *Model) Scan(scene floor.Scene, scan *laser.Scan, fix Fix) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	tracked, imprints := m.Tracker.Objects()
	scene.Objects, scene.Imprints = planned(tracked), imprints
	s, err := m.locator.explain(scene, scan, fix, m.Tracker)
	if err != nil {
		return err
	}
	if s.jumped {
		m.layer = layer{}
	}
	m.Tracker.Correct(s.Sweep)

	near := m.Tracker.Near(s.Origin, track.Range+1)
	covered := func(p geom.Point) bool {
		return s.robot.Distance(p) < 0 || slices.ContainsFunc(near, func(o track.Outline) bool { return o.Covers(p, s.Jump()) })
	}
	returns := slices.DeleteFunc(s.Points(markSpacing, track.Range), func(p geom.Point) bool { return s.onWall(p) })
	m.layer.update(s.Scan, returns, s.robot.Pose, covered)
	return nil
}

// Drive is Scan for a robot that has no laser: it only moves the objects that the robot pushes.
func (m *Model) Drive(now time.Time, footprint *geom.Outline, fix Fix) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if !m.locator.scanning(now) {
		m.Tracker.Drive(now, geom.Place(footprint, fix.Localised))
	}
}

// Correction returns the pose of the odometry frame in the map, if scans have refined it.
func (m *Model) Correction(now time.Time) (_ geom.Pose, refined bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.locator.correction(now)
}

// Matched reports whether scans arrive, and the map explains them.
func (m *Model) Matched(now time.Time) bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.locator.scanning(now) && m.locator.matcher.Matched()
}

// Locate returns the best pose of the robot at a fix.
func (m *Model) Locate(now time.Time, fix Fix) geom.Pose {
	if correction, refined := m.Correction(now); refined && fix.HasOdometry {
		return geom.Compose(correction, fix.Odometry)
	}
	return fix.Localised
}
