package follow

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

const (
	// Headway is measured in metres, and for a turn in radians.
	leastHeadway = 0.03 // what counts as getting somewhere
	leastEffort  = 0.06 // what must have been commanded in vain before a stall is called

	liningUpPatience = 3    // stall times, beyond the time of half a turn
	slowedPatience   = 5    // stall times, while something downstream slows the robot
	underWay         = 0.15 // metres that an object has been pushed when it has plainly budged
)

// headway tells whether the robot, and what it pushes, get anywhere on the way to the next standstill.
type headway struct {
	begun       bool
	mark        float64 // what was left when it last did
	trying      float64 // seconds since then for which it was told to go on
	liningUp    float64 // and the others, in which it turned to its heading
	effort      float64 // how far it was told to go on
	nearlyThere bool    // it is stuck so near the standstill that it counts as there

	loads map[string]*load
}

// load is what has been seen of an object during its push.
type load struct {
	mark, planned geom.Point // where it was when it last moved, and where the plan then had it
	seconds       float64    // since then
}

// leaves reports whether an object has stood still for too long while the plan has it moving.
func (h *headway) leaves(id string, at, planned geom.Point, seconds, patience float64) bool {
	watched := h.loads[id]
	if watched == nil || geom.Distance(at, watched.mark) > leastHeadway || planned == watched.planned {
		watched = &load{mark: at, planned: planned}
		if h.loads == nil {
			h.loads = map[string]*load{}
		}
		h.loads[id] = watched
	}
	watched.seconds += seconds
	return watched.seconds > patience && geom.Distance(planned, watched.planned) > underWay
}

// track notes what is left to the next standstill, and what has been commanded toward it.
func (h *headway) track(left, commanded, seconds float64) {
	if !h.begun || left < h.mark-leastHeadway {
		*h = headway{begun: true, mark: left, loads: h.loads}
	}
	if commanded > 0 {
		h.trying += seconds
	} else {
		h.liningUp += seconds
	}
	h.effort += commanded * seconds
}

// patience returns the seconds for which the robot tries without getting anywhere.
func (e *Executor) patience(in *Input) float64 {
	if in.Slowed {
		return slowedPatience * e.settings.StallTime.Seconds()
	}
	return e.settings.StallTime.Seconds()
}

// stuckLimit returns the speed for a robot that has pressed in vain for a while. It must not lurch when it comes free.
func (e *Executor) stuckLimit(in *Input) float64 {
	if e.headway.trying > e.patience(in)/2 {
		return e.settings.ContactSpeed
	}
	return math.Inf(1)
}

// stalls reports whether the robot has stopped getting anywhere, and deals with that.
func (e *Executor) stalls(in *Input, pose geom.Pose, loads []geom.Body, heading, seconds float64) bool {
	l, h := &e.course[e.at], &e.headway
	left, commanded := math.Abs(l.toStandstill(pose)), e.command.Speed
	if l.motion.isSpin() {
		commanded = e.command.TurnRate
	}
	h.track(left, commanded*l.motion.sign(), seconds)

	pressed := h.effort > leastEffort
	stuck := pressed && h.trying > e.patience(in)
	unaligned := h.liningUp > liningUpPatience*e.patience(in)+math.Pi/e.settings.Robot.TurnRate
	felt := e.feelsContact(in, pose, loads)
	if !stuck && !unaligned && !felt {
		return false
	}
	push, touching := e.nextPush(creepBefore + knotSpacing + e.footAhead())
	turn := geom.Turn(in.Pose.Yaw, l.to.Yaw)
	askew := touching && !l.motion.isSpin() && min(math.Abs(turn), math.Abs(turn+heading)) > alignedContact
	h.nearlyThere = left < leastHeadway && l.phase != Push
	switch {
	case h.nearlyThere:
	case in.Hindered && !felt:
		e.progress.State, e.progress.Reason, h.loads = Waiting, "the collision monitor holds the robot back", nil
		return false
	case !pressed && !felt, askew:
		e.progress.Object = ""
		e.giveUp(Stalled, "the robot cannot line up with the path")
	case touching && l.motion != backward:
		e.stall(e.latestLoad(max(l.step, push.First)), felt)
	case l.motion.isSpin():
		e.giveUp(Stalled, "the robot does not turn as it is told")
	default:
		e.stall("", felt)
	}
	return true
}

// feelsContact reports whether the robot drives against something, by its spinning wheels or its bumper.
// A load presses the bumper as it should.
func (e *Executor) feelsContact(in *Input, pose geom.Pose, loads []geom.Body) bool {
	motion := e.course[e.at].motion
	if in.space == nil || motion.isSpin() || e.command.Speed*motion.sign() <= 0 {
		return false
	}
	if in.space.Slipping(in.Now) {
		return true
	}
	robot := geom.Place(e.footprint, pose)
	atLoad := slices.ContainsFunc(loads, func(load geom.Body) bool { return !geom.Apart(robot, load, LoadMargin) })
	return in.space.Pressed() && motion == forward && !atLoad
}
