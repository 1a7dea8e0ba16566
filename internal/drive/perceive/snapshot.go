package perceive

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/track"
)

const (
	markRadius = 0.01 // metres
	markBlur   = 0.1  // metres outside an object at which noise may have put its marks
	markPrefix = "scan return "
)

// Snapshot is the world at one instant. Nothing changes it afterwards.
type Snapshot struct {
	floor.Scene
	Tracked []track.Object // the scene's objects, and the found things that only the marks stand for
	Marks   []Mark

	Watched bool // a detector may yet name what the marks are
	Scanned bool // scans arrive
	Matched bool // and the map explains them, as far as that can be told
	Blind   bool // a laser goes on reporting, and shows nothing

	ClickWaiting bool // a permission has been given for a thing that the next scans may make out

	// Seen is a mask for [floor.WithSeen]. Only a search has one, since it is too large to make for each look at the world.
	Seen *floor.Map `record:"-"`
}

// SeenFloor returns where beams have lately passed, or nil before the first scan.
func (m *Model) SeenFloor() *floor.Map { return m.seen.mask() }

// Snapshot adds what is known to a scene. It changes nothing.
func (m *Model) Snapshot(now time.Time, scene floor.Scene) Snapshot {
	s := Snapshot{Scene: scene, Watched: m.Tracker.Watched(now), Scanned: m.locator.scanning(now)}
	s.Matched = s.Scanned && (m.locator.matcher.Matched() || !m.locator.refining)
	s.ClickWaiting = m.Tracker.Resuming(now) || slices.ContainsFunc(m.clicks, func(c click) bool { return c.waits(now) })
	tracked, imprints := m.Tracker.Objects()
	s.Tracked, s.Objects, s.Imprints = tracked, planned(tracked), append(imprints, scene.Imprints...)
	for _, l := range m.layers {
		s.Marks = l.appendSettled(s.Marks, now)
		s.Blind = s.Blind || l.blind && now.Sub(l.heard).Abs() < scanLife
	}
	// The next scan would clear these, but there may be none before the search, or none that reaches them.
	allowed := m.Tracker.AllowedOutlines()
	s.Marks = slices.DeleteFunc(s.Marks, func(mark Mark) bool { return covered(allowed, mark.Point, markBlur) })
	if footprint, err := floor.CheckRobot(scene.Robot); err == nil {
		s.Marks = append(s.Marks, m.berths(now, geom.Place(footprint, scene.Start), m.Tracker.Loads(scene.Start.Point()))...)
	}
	if !s.Watched { // a guess would close the way to the look that names the thing
		for _, thing := range m.Tracker.InReachOfPushes(s.Start.Point()) {
			s.outline(thing, Mark{Inspected: now}) // so that no scene leaves it out, and no box is planned into it
		}
	}
	for _, piece := range m.Tracker.Furniture() {
		mark := Mark{Guessed: piece.Guessed}
		if piece.Distance(s.Start.Point()) <= LookRange {
			mark.Inspected = now
		}
		s.outline(piece.Body, mark)
	}
	return s
}

// outline puts copies of a mark all round a body.
func (s *Snapshot) outline(thing geom.Body, mark Mark) {
	const spacing = 2 * markSpacing
	add := func(local geom.Point) {
		mark.Point = geom.Apply(thing.Pose, local)
		s.Marks = append(s.Marks, mark)
	}
	if outline := thing.Outline; outline.Round() {
		for angle := 0.0; angle < 2*math.Pi; angle += spacing / outline.Reach {
			add(geom.Heading(angle).Scale(outline.Reach))
		}
	}
	for i, from := range thing.Outline.Boundary {
		side := thing.Outline.Boundary[(i+1)%len(thing.Outline.Boundary)].Sub(from)
		for share := 0.0; share < 1; share += spacing / side.Norm() {
			add(from.Add(side.Scale(share)))
		}
	}
}

// planned returns the objects that a plan must know by their outlines. Marks stand for the things that are only found,
// whose hidden sides are guesses.
func planned(tracked []track.Object) (objects []floor.Object) {
	for _, object := range tracked {
		if object.Status != track.Found {
			objects = append(objects, object.Object)
		}
	}
	return objects
}

// WithMarks returns the scene with some marks in it, each as a small fixed disc.
func (s *Snapshot) WithMarks(marks []Mark) floor.Scene {
	scene := s.Scene
	marks = marks[:min(len(marks), mostMarks, max(0, floor.MaxObjects-len(s.Objects)))]
	scene.Objects = slices.Grow(slices.Clip(s.Objects), len(marks))
	for i, mark := range marks {
		scene.Objects = append(scene.Objects, floor.Object{ID: markPrefix + strconv.Itoa(i+1), Shape: geom.Shape{Radius: markRadius}, Pose: geom.At(mark.Point, 0), Fixed: true})
	}
	return scene
}

// IsMark reports whether an id is one that WithMarks gives.
func IsMark(id string) bool { return strings.HasPrefix(id, markPrefix) }
