// Package perceive is what the robot knows of its world: where it is, where the objects are, and what else is in its way.
//
// A [Model] matches each scan to the map, and then explains each of its returns: by a wall, by a tracked object, or as
// an obstacle that the map lacks. A [Detector] proposes shapes for those. Neither has a clock, a file or a lock.
package perceive

import (
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
)

// scanLife is how long after a scan the robot still counts as having a laser.
const scanLife = 2 * time.Second

// Model is the world as the planner knows it. It is plain data.
type Model struct {
	Tracker *track.Tracker

	locator locator
	layers  []*layer // one for each source, in the order in which they were first heard
	clicks  []click
	notices []Notice

	seen     seenFloor
	presumed time.Time // when glimpses were last given outlines

	current   *floor.Map
	robot     *geom.Point // where it last was
	odometry  geom.Pose   // and by its wheels
	driven    time.Time   // and when
	elsewhere []Site      // other maps, the longest unseen first
	recalled  Bystanders  // until there is a laser's layer to put them in
	stored    Memory      // as last handed out
}

// NewModel returns a model that knows of nothing.
func NewModel(settings track.Settings) *Model { return &Model{Tracker: track.New(settings)} }

// Scan takes a sensor's scan in the robot's own axes, and the robot's fix at its time.
// The scene gives the map and the robot.
func (m *Model) Scan(scene floor.Scene, scan *laser.Scan, fix Fix) error {
	if scan.Kind == laser.Bumper { // the controller reports where the robot has bumped
		return nil
	}
	now := scan.Stamp
	m.SetMap(now, scene.Map)
	pose := m.Locate(now, fix)
	tracked, imprints := m.Tracker.ObjectsNear(pose.Point(), matchRange)
	scene.Objects, scene.Imprints = planned(tracked), imprints
	world, err := survey(scene)
	if err != nil {
		return err
	}
	if scan.Kind == laser.Laser {
		var jumped bool
		pose, jumped = m.locator.match(world, scan, fix, m.Tracker.Near(pose.Point(), matchRange))
		if jumped {
			m.layers, m.seen = nil, seenFloor{}
		}
	}
	s, l := place(world, scan, pose, m.locator.trusted(now)), m.layerOf(scan.Source)
	s.seen = &m.seen
	if scan.Kind == laser.Laser {
		m.drive(now, s.robot, fix)
		m.Tracker.Correct(track.Sweep{Scan: s.Scan, Walls: s, WallGaps: s.wallGaps(), Earlier: l.earlier})
		m.seen.add(s.Scan)
		m.presume(s)
		m.settleClicks(s)
		l.remember(s.Scan)
		l.remark(now, m.recalled)
		m.recalled = Bystanders{}
	}
	l.update(s, m.Tracker.Near(s.Origin, track.Range+1))
	return nil
}

// layerOf returns a source's marks. If there are too many sources, the one that has been silent longest gives way.
func (m *Model) layerOf(source string) *layer {
	i := slices.IndexFunc(m.layers, func(l *layer) bool { return l.source == source })
	if i >= 0 {
		return m.layers[i]
	}
	if len(m.layers) == laser.MaxSensors {
		silent := slices.MinFunc(m.layers, func(a, b *layer) int { return a.heard.Compare(b.heard) })
		m.layers = slices.DeleteFunc(m.layers, func(l *layer) bool { return l == silent })
	}
	m.layers = append(m.layers, &layer{source: source})
	return m.layers[len(m.layers)-1]
}

// Drive is Scan for a robot that has no laser: it only moves the objects that the robot pushes.
func (m *Model) Drive(now time.Time, footprint *geom.Outline, fix Fix) {
	if !m.locator.scanning(now) {
		m.drive(now, geom.Place(footprint, fix.Localised), fix)
	}
}

func (m *Model) drive(now time.Time, robot geom.Body, fix Fix) {
	const crawl = 0.01 // m/s
	at := robot.Pose.Point()
	rolled := physics.Travel(robot.Outline, m.odometry, fix.Odometry)
	if fix.HasOdometry && rolled <= crawl*min(now.Sub(m.driven).Abs(), scanLife/10).Seconds() {
		m.Tracker.Stand(robot)
	} else {
		m.Tracker.Drive(now, robot)
	}
	m.robot, m.odometry, m.driven = &at, fix.Odometry, now
	m.Tracker.CheckMap(now, m.current)
}

// Correction returns the pose of the odometry frame in the map, if scans have refined it.
func (m *Model) Correction(now time.Time) (_ geom.Pose, refined bool) {
	return m.locator.matcher.Correction(), m.locator.refining && m.locator.scanning(now)
}

// Matched reports whether scans arrive, and the map explains them.
func (m *Model) Matched(now time.Time) bool { return m.locator.trusted(now) }

// Locate returns the best pose of the robot at a fix.
func (m *Model) Locate(now time.Time, fix Fix) geom.Pose {
	correction, refined := m.Correction(now)
	if refined && fix.HasOdometry {
		return geom.Compose(correction, fix.Odometry)
	}
	return fix.Localised
}
