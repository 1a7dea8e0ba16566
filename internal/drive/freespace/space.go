// Package freespace keeps what a robot's sensors have shown of the floor around it: where it was free, and when,
// and where something stood. The lack of a return shows nothing, and no sensor clears what another has seen.
//
// It works in a frame that does not jump, such as odometry's, and reads no clock.
package freespace

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

const (
	// Lately is how long free floor is remembered. It outlasts a turn on the spot to look around.
	Lately = 10 * time.Second

	viewEvery = 500 * time.Millisecond // between the scans that are kept
	slipLife  = 300 * time.Millisecond // for which a slip is news

	trailSpacing = 0.04 // metres or radians between the robot's remembered poses
	ownMargin    = 0.03 // metres around the robot that count as its own place
)

// Space is what the sensors have shown. Its zero value is that of a robot without any.
type Space struct {
	Odometry bool // the robot's poses come from its wheels, and so can tell of a slip

	reader   laser.Sensors
	sources  []source
	expected []string // sensors, or their topics
	trail    []visit  // oldest first
	slipped  time.Time
}

// visit is where the robot has been, and when it was last there.
type visit struct {
	body geom.Body
	time time.Time
}

// Add takes a reading that arrives now, and the robot's pose at its time. It returns the scan in the robot's own axes.
func (s *Space) Add(now time.Time, r laser.Reading, robot geom.Body) (*laser.Scan, error) {
	scan, err := s.reader.Read(r, robot.Outline)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(s.sources, func(known source) bool { return known.name == r.Source })
	if i < 0 {
		if len(s.sources) == laser.MaxSensors {
			return nil, fmt.Errorf("it is beyond the limit of %d sensors", laser.MaxSensors)
		}
		i = len(s.sources)
		s.sources = append(s.sources, source{name: r.Source, kind: r.Kind})
	}
	from := &s.sources[i]
	from.add(now, scan.Placed(robot.Pose), robot)
	switch {
	case r.Kind == laser.Cloud:
		s.leaveToLasers(from.returns)
	case r.Kind == laser.Laser && s.Odometry && from.standsStill():
		s.slipped = now
		for k := range s.sources {
			s.sources[k].dropOldViews()
		}
	}
	return &scan, nil
}

// leaveToLasers keeps the returns that a laser has too from being remembered. The laser will see the thing leave.
func (s *Space) leaveToLasers(returns []echo) {
	const foot = 0.15 // metres by which one sticks out from the leg that a laser sees
	for i := range returns {
		returns[i].passing = slices.ContainsFunc(s.sources, func(other source) bool {
			return other.kind == laser.Laser && other.newest().endsAt(returns[i].Point, foot)
		})
	}
}

// Expect says which sensors the robot has, whether or not they have been heard. A name may be that of a topic alone.
func (s *Space) Expect(names []string) {
	for _, name := range names {
		if !slices.Contains(s.expected, name) && len(s.expected) < 2*laser.MaxSensors {
			s.expected = append(s.expected, name)
		}
	}
}

// Name returns that of the sensor which has a frame, on a topic.
func Name(topic, frame string) string { return topic + " (" + frame + ")" }

// Topic returns that of a sensor.
func Topic(name string) string {
	topic, _, _ := strings.Cut(name, " (")
	return topic
}

// Visit says where the robot is now.
func (s *Space) Visit(now time.Time, robot geom.Body) {
	s.trail = slices.DeleteFunc(s.trail, func(v visit) bool { return now.Sub(v.time).Abs() > Lately })
	if last := len(s.trail) - 1; last >= 0 {
		moved := geom.Relative(s.trail[last].body.Pose, robot.Pose)
		if moved.Point().Norm() < trailSpacing && max(moved.Yaw, -moved.Yaw) < trailSpacing {
			s.trail[last].time = now
			return
		}
	}
	s.trail = append(s.trail, visit{robot, now})
}

// Void forgets all that has been seen, though not which sensors there are. It is for when the clock jumps.
func (s *Space) Void() {
	for i := range s.sources {
		if s.reliesOn(&s.sources[i]) {
			s.Expect([]string{s.sources[i].name})
		}
	}
	*s = Space{Odometry: s.Odometry, reader: s.reader, expected: s.expected}
}

// reliesOn reports whether the robot must not move without a sensor. A bumper may speak only when it is pressed,
// and a stray message makes no further sensor.
func (s *Space) reliesOn(from *source) bool {
	return from.kind != laser.Bumper && (from.readings >= laser.Established || from == &s.sources[0])
}

// Fault says which sensor has failed, and how. It is empty if none has.
func (s *Space) Fault(now time.Time, timeout time.Duration) string {
	for _, name := range s.expected {
		heard := func(from source) bool { return from.name == name || Topic(from.name) == name }
		if !slices.ContainsFunc(s.sources, heard) {
			return silence(name)
		}
	}
	for i := range s.sources {
		from := &s.sources[i]
		if fault := from.fault(now, timeout); fault != "" && s.reliesOn(from) {
			return fault
		}
	}
	return ""
}

// HasLaser reports whether the robot has one, and so may move only where the floor has been seen.
func (s *Space) HasLaser() bool {
	return slices.ContainsFunc(s.sources, func(from source) bool { return from.kind == laser.Laser })
}

// Seen reports whether a sensor has had a clear view of a point since a time. Whether something stood there is
// for [Space.Returns] to say.
func (s *Space) Seen(p geom.Point, since time.Time) bool {
	for i := range s.sources {
		if s.sources[i].seen(p, since) {
			return true
		}
	}
	return false
}

// Visited reports whether the robot itself has been at a point since a time.
func (s *Space) Visited(p geom.Point, since time.Time) bool {
	for i := len(s.trail) - 1; i >= 0 && !s.trail[i].time.Before(since); i-- {
		if body := s.trail[i].body; geom.Distance(body.Pose.Point(), p) < body.Outline.Reach+ownMargin && body.Distance(p) < ownMargin {
			return true
		}
	}
	return false
}

// Vacated reports whether a laser now sees through a point, and well past it on every side.
func (s *Space) Vacated(p geom.Point, margin float64) bool {
	return slices.ContainsFunc(s.sources, func(from source) bool {
		return from.kind == laser.Laser && from.newest().passes(p, margin)
	})
}

// Returns lists where the sensors see something, or saw it before it left their view.
func (s *Space) Returns(now time.Time) (points []geom.Point) {
	for i := range s.sources {
		from := &s.sources[i]
		if !s.reliesOn(from) && now.Sub(from.arrived).Abs() > viewEvery {
			continue
		}
		for _, r := range from.returns {
			points = append(points, r.Point)
		}
	}
	return points
}

// Movers lists the returns from what has just come near, and so may be alive. One return alone may be noise, or a post
// that fell between earlier beams.
func (s *Space) Movers() (points []geom.Point) {
	for i := range s.sources {
		returns, newest := s.sources[i].returns, s.sources[i].newest().time
		for k := 1; k < len(returns); k++ {
			a, b := &returns[k-1], &returns[k]
			if a.arrived && b.arrived && a.time.Equal(newest) && geom.Distance(a.Point, b.Point) < 3*returnSpacing {
				points = append(points, a.Point, b.Point)
			}
		}
	}
	return points
}

// Release keeps the returns from a thing that the robot moves from being remembered where it was.
func (s *Space) Release(moves func(geom.Point) bool) {
	for i := range s.sources {
		for k := range s.sources[i].returns {
			r := &s.sources[i].returns[k]
			r.passing = r.passing || moves(r.Point)
		}
	}
}

// Slipping reports whether the wheels have just turned while a laser's scan stood still.
func (s *Space) Slipping(now time.Time) bool {
	return !s.slipped.IsZero() && now.Sub(s.slipped).Abs() < slipLife
}

// Pressed reports whether a bumper is.
func (s *Space) Pressed() bool {
	return slices.ContainsFunc(s.sources, func(from source) bool { return from.pressed })
}
