package freespace

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

const (
	returnSpacing, returnRange = 0.04, 5 // metres between the returns that are kept, and to the farthest
	rememberRange              = 1.5     // metres from the robot's outline within which one outlasts its scan
	moverRange                 = 0.8     // and within which it is asked whether it moves
	longestMove                = 0.3     // metres between two scans beyond which the pose may have jumped
	mostRemembered             = 2000

	// cloudMemory is how long a thing is remembered that only a camera has seen. A laser goes on showing that floor free.
	cloudMemory = time.Minute
)

// source is what one sensor has shown.
type source struct {
	name     string
	kind     laser.Kind
	readings int
	arrived  time.Time // the last
	views    []view    // oldest first, never empty
	returns  []echo
	pressed  bool
}

// echo is a return.
type echo struct {
	geom.Point
	time    time.Time
	passing bool // it is not to be remembered
	arrived bool // it is on floor that was free a moment ago
}

func (s *source) newest() *view { return &s.views[len(s.views)-1] }

// add takes a scan that has been placed.
func (s *source) add(now time.Time, scan *laser.Scan, robot geom.Body) {
	s.readings = min(s.readings+1, laser.Established)
	s.arrived, s.pressed = now, scan.Pressed
	if len(s.views) > 0 && geom.Distance(s.newest().robot.Point(), robot.Pose.Point()) > longestMove {
		s.views = nil
	}
	if n := len(s.views); n > 1 && s.views[n-1].time.Sub(s.views[n-2].time).Abs() < viewEvery {
		s.views = s.views[:n-1]
	}
	s.views = slices.DeleteFunc(s.views, func(v view) bool { return scan.Stamp.Sub(v.time).Abs() > Lately })
	s.views = append(s.views, newView(scan, robot.Pose))

	s.returns = slices.DeleteFunc(s.returns, func(r echo) bool { return !s.remembers(r, robot) })
	s.returns = s.returns[max(0, len(s.returns)-mostRemembered):]
	for _, p := range append(scan.Points(returnSpacing, returnRange), scan.TooNear...) {
		near := geom.Distance(p, robot.Pose.Point()) < robot.Outline.Reach+moverRange
		s.returns = append(s.returns, echo{Point: p, time: scan.Stamp, arrived: near && s.kind == laser.Laser && s.sawThrough(p)})
	}
}

// sawThrough reports whether one of the last views passed well clear of a point.
func (s *source) sawThrough(p geom.Point) bool {
	const margin, moment = 0.07, 1500 * time.Millisecond // metres
	for i := len(s.views) - 2; i >= 0 && s.newest().time.Sub(s.views[i].time) <= moment; i-- {
		if s.views[i].passes(p, margin) {
			return true
		}
	}
	return false
}

// remembers reports whether an earlier return still stands, because the sensor can no longer look at its place.
func (s *source) remembers(r echo, robot geom.Body) bool {
	life := Lately
	if s.kind == laser.Cloud {
		life = cloudMemory
	}
	expired := s.newest().time.Sub(r.time).Abs() > life
	far := geom.Distance(r.Point, robot.Pose.Point()) > robot.Outline.Reach+rememberRange
	return !r.passing && !expired && !far && s.newest().blindTo(r.Point) && robot.Distance(r.Point) > 0
}

func (s *source) dropOldViews() { s.views = slices.Delete(s.views, 0, len(s.views)-1) }

func (s *source) seen(p geom.Point, since time.Time) bool {
	if s.newest().lost(p) {
		return false // what it showed before it failed is no guide to what has come since
	}
	for i := len(s.views) - 1; i >= 0 && !s.views[i].time.Before(since); i-- {
		if s.views[i].reaches(p) {
			return true
		}
	}
	return false
}

func (s *source) fault(now time.Time, timeout time.Duration) string {
	late := s.arrived.Sub(s.newest().time)
	switch {
	case now.Sub(s.arrived) > timeout:
		return silence(s.name)
	case late > timeout/2 && now.Sub(s.newest().time) > timeout:
		return fmt.Sprintf("the scans on %s arrive with stamps %.1f s old: "+
			"set the sensor's clock by this node's, and give both the same use_sim_time", topicOr(s.name), late.Seconds())
	case now.Sub(s.newest().time) > timeout:
		return silence(s.name)
	case s.kind == laser.Laser && s.newest().blind():
		return fmt.Sprintf("the laser on %s shows nothing: it has failed, or is covered", topicOr(s.name))
	}
	return ""
}

func silence(name string) string {
	return "the scan is stale: none arrives on the topic " + topicOr(name)
}

func topicOr(name string) string { return cmp.Or(name, "scan") }

// standsStill reports whether the scan has stayed as it was, while by odometry the robot has driven on.
// Each return that should have changed votes. Along a bare corridor none should, and there is no telling.
func (s *source) standsStill() bool {
	const (
		baseline    = 0.2 // metres of odometry between the two scans
		mostTurn    = 1.0 // radians between them; a corridor looks the same to a robot that has turned round
		leastChange = 0.1 // metres
		leastSpan   = 0.5 // radians of returns that must agree; a person who walks ahead has fewer
		carried     = 1.0 // metres within which a return may be from something that is pushed along
		voters      = 120
	)
	now, i := s.newest(), len(s.views)-1
	for i >= 0 && geom.Distance(s.views[i].robot.Point(), now.robot.Point()) < baseline {
		i--
	}
	if i < 0 || len(s.views[i].rays) == 0 || math.Abs(geom.Turn(s.views[i].robot.Yaw, now.robot.Yaw)) > mostTurn {
		return false
	}
	then, stride := &s.views[i], 1+len(now.rays)/voters
	still, moved := 0, 0
	for k := 0; k < len(now.rays); k += stride {
		ray, same := now.rays[k], then.rays[k*len(then.rays)/len(now.rays)]
		if !ray.hit || !same.hit || ray.to < carried {
			continue
		}
		// Had the robot moved, this return would lie on what the earlier scan saw.
		ifMoved, known := then.offSurface(now.end(k))
		ifStill := math.Abs(float64(ray.to - same.to))
		switch {
		case !known || max(ifMoved, ifStill) < leastChange:
		case ifStill < ifMoved/2:
			still++
		default:
			moved++
		}
	}
	return float64(still*stride)*math.Abs(now.step) > leastSpan && still > 4*moved
}
