package follow

import (
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/geom"
)

const (
	scanNoise = 0.02 // metres by which the robot must be going to come nearer to a return
	graze     = 0.01 // metres from a return at which it counts as touched
	berth     = 0.12 // and that are kept from one which moves
	clearing  = 0.15 // metres further that the way must be free before a blocked robot drives on
	roomy     = 0.1  // metres of clearance below which the robot slows, to half its speed at none
)

// horizon returns the metres ahead that the scan must show free. The braking distance is that from full speed,
// or the robot would creep on each time that it has stopped.
func (e *Executor) horizon() float64 {
	s := &e.settings
	if e.course[e.at].motion == backward {
		return s.Robot.ReverseSpeed*s.Robot.ReverseSpeed/(2*s.Acceleration) + s.ScanMargin/2
	}
	return s.Robot.Speed*s.Robot.Speed/(2*s.Acceleration) + s.ScanMargin
}

// ahead returns the legs that begin within some metres.
func (e *Executor) ahead(metres float64) course {
	last := e.at
	for run := e.course[last].length; run < metres && last+1 < len(e.course); run += e.course[last].length {
		last++
	}
	return e.course[e.at : last+1]
}

// returnsAhead returns those that the robot could soon reach, other than from what it is meant to push.
func (e *Executor) returnsAhead(in *Input, pose geom.Pose, loads []geom.Body) (near []geom.Point) {
	reach := e.horizon() + clearing + e.footprint.Reach + e.settings.MaxStray
	touching := e.within(in, pose, 2*graze) // it may push those, and must be able to slide away along them
	onSurface := func(p geom.Point) bool {
		return slices.ContainsFunc(touching, func(object geom.Body) bool { return object.Distance(p) < 2*scanNoise })
	}
	for _, p := range in.Scan {
		if geom.Distance(p, pose.Point()) < reach && !Covers(loads, p) && !onSurface(p) {
			near = append(near, p)
		}
	}
	return append(near, e.intruders(in, loads)...)
}

// obstacle returns the first return that the robot would drive into within its stopping distance.
func (e *Executor) obstacle(returns []geom.Point, measured, pose geom.Pose, wasBlocked bool) (geom.Point, bool) {
	horizon := e.horizon()
	if wasBlocked {
		horizon += clearing // or a return that jitters at the horizon would draw the robot on in jerks
	}
	return e.touched(returns, e.wayFrom(pose, horizon), geom.Place(e.footprint, measured), graze, scanNoise)
}

// nearsMover returns a return from something that moves, and that the robot would pass closely within its stopping distance.
func (e *Executor) nearsMover(in *Input, pose geom.Pose, loads []geom.Body) (geom.Point, bool) {
	if in.space == nil {
		return geom.Point{}, false
	}
	var movers []geom.Point
	for _, p := range in.space.Movers() {
		if p = geom.Apply(in.spaceFrame, p); !Covers(loads, p) {
			movers = append(movers, p)
		}
	}
	if len(movers) == 0 {
		return geom.Point{}, false
	}
	return e.touched(movers, e.wayFrom(pose, e.horizon()), geom.Place(e.footprint, in.Pose), berth, scanNoise)
}

// grazed returns a return that a command is about to bring the robot against. Off its path, the robot may steer quite
// otherwise than that leads.
func (e *Executor) grazed(returns []geom.Point, pose geom.Pose, command Command, wasBlocked bool) (geom.Point, bool) {
	const reaction, least, nearer = 0.3, 0.04, 0.001 // seconds until it brakes, metres that are looked ahead, and metres
	fastest := math.Abs(command.Speed) + e.footprint.Reach*math.Abs(command.TurnRate)
	if fastest == 0 {
		return geom.Point{}, false
	}
	seconds := reaction + math.Abs(command.Speed)/(2*e.settings.Acceleration)
	here := geom.Place(e.footprint, pose)
	soon := geom.Place(e.footprint, geom.Drive(pose, command.Speed, command.TurnRate, max(seconds, least/fastest)))
	margin := 2 * graze // a leg bulges between two returns
	if wasBlocked {
		margin += graze // or each scan that puts the return a little further off would draw the robot on
	}
	return e.touched(returns, sweepTo([]geom.Body{here}, soon), here, margin, nearer)
}

// touched returns the first return that a way comes within a margin of, and nearer to by some metres than the robot is now.
func (e *Executor) touched(returns []geom.Point, way []geom.Body, here geom.Body, margin, nearer float64) (geom.Point, bool) {
	for _, there := range way {
		for _, p := range returns {
			if geom.Distance(p, there.Pose.Point()) >= e.footprint.Reach+margin {
				continue
			}
			if gap := there.Distance(p); gap < margin && gap < here.Distance(p)-nearer {
				return p, true
			}
		}
	}
	return geom.Point{}, false
}

// wayFrom returns where the robot will be over some metres. Steering brings it back onto its path, but a spin does not.
func (e *Executor) wayFrom(pose geom.Pose, metres float64) []geom.Body {
	const rejoin = 0.5 // metres
	on := &e.course[e.at]
	way, off, offAt := []geom.Body{geom.Place(e.footprint, pose)}, pose.Point().Sub(on.nearest(pose).Point()), on.left
	for _, l := range e.ahead(metres) {
		if l.motion.isSpin() {
			off, offAt = way[len(way)-1].Pose.Point().Sub(l.to.Point()), l.left
		}
		way = sweepTo(way, geom.Place(e.footprint, l.to).Shifted(off.Scale(max(0, 1-(offAt-l.left)/rejoin))))
	}
	return way
}

// sweepTo extends a way to a body, in steps so small that no corner swings past a leg between two of them.
func sweepTo(way []geom.Body, to geom.Body) []geom.Body {
	from := way[len(way)-1].Pose
	turn, shift := geom.Turn(from.Yaw, to.Pose.Yaw), to.Pose.Point().Sub(from.Point())
	steps := math.Ceil(math.Abs(turn) * to.Outline.Reach / (2 * graze))
	for step := 1.0; step < steps && !to.Outline.Round(); step++ {
		way = append(way, geom.Place(to.Outline, geom.At(from.Point().Add(shift.Scale(step/steps)), from.Yaw+turn*step/steps)))
	}
	return append(way, to)
}

// clearance returns the least gap to the returns over the way ahead, were that shifted to the left, up to some metres.
func (e *Executor) clearance(returns []geom.Point, shift, most float64) float64 {
	gap, legs := most, e.ahead(e.horizon())
	for i := 0; i < len(legs); i += 2 {
		there := geom.Place(e.footprint, geom.Compose(legs[i].to, geom.Pose{Y: shift}))
		for _, p := range returns {
			if geom.Distance(p, there.Pose.Point()) < e.footprint.Reach+gap {
				gap = min(gap, there.Distance(p))
			}
		}
	}
	return gap
}

func (e *Executor) speedFor(clearance float64) float64 {
	return e.settings.Robot.Speed * (1 + max(0, clearance)/roomy) / 2
}

// roomAhead returns how far the robot may drive before it must stop for its planner, or for an object that it may
// no longer push, and why.
func (e *Executor) roomAhead(in *Input, pose geom.Pose) (metres float64, why string) {
	stop, why := e.stop, e.stopWhy
	if push, found := e.nextPush(e.horizon()); found && (why == "" || push.First < stop) {
		for _, track := range push.Objects {
			if e.isDisallowed(in, track.ID) {
				stop, why = 0, fmt.Sprintf("%q may not be pushed", track.ID)
			}
		}
	}
	on, last := &e.course[e.at], e.course.first(stop)
	switch {
	case why == "":
		return math.Inf(1), ""
	case e.at >= last:
		return 0, why
	case on.motion.isSpin(), slices.ContainsFunc(e.course[e.at:last], func(l leg) bool { return l.motion != on.motion }):
		return math.Inf(1), "" // the robot comes to rest before then anyway
	}
	return on.toEnd(pose) - e.course[last-1].left, why
}
