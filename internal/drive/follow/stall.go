package follow

import (
	"fmt"
	"math"

	"pamo/internal/core/geom"
)

const (
	// Headway is measured in metres, and for a turn in radians.
	leastHeadway = 0.03 // what counts as getting somewhere
	leastEffort  = 0.06 // what must have been commanded in vain before a stall is called

	liningUpPatience = 3    // stall times, beyond the time of half a turn
	underWay         = 0.15 // metres that an object has been pushed when it has plainly budged
)

// headway tells whether the robot, and what it pushes, get anywhere on the way to the next standstill.
type headway struct {
	begun    bool
	mark     float64 // what was left when it last did
	trying   float64 // seconds since then for which it was told to go on
	liningUp float64 // and the others, in which it turned to its heading
	effort   float64 // how far it was told to go on
	forgiven bool    // it is stuck so near the standstill that it counts as there
	backing  bool    // it has stalled, and the course is the way back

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
		if watched = (&load{mark: at, planned: planned}); h.loads == nil {
			h.loads = map[string]*load{}
		}
		h.loads[id] = watched
	}
	watched.seconds += seconds
	return watched.seconds > patience && geom.Distance(planned, watched.planned) > underWay
}

// stalls reports whether the robot has stopped getting anywhere, and deals with that.
func (e *Executor) stalls(in *Input, pose geom.Pose, heading, seconds float64) bool {
	l, h := &e.course[e.at], &e.headway
	left := math.Abs(l.toStandstill(pose))
	if !h.begun || left < h.mark-leastHeadway {
		*h = headway{begun: true, mark: left, backing: h.backing, loads: h.loads}
	}
	commanded := e.command.Speed
	if l.motion.isSpin() {
		commanded = e.command.TurnRate
	}
	if commanded *= l.motion.sign(); commanded > 0 {
		h.trying += seconds
	} else {
		h.liningUp += seconds
	}
	h.effort += commanded * seconds
	patience, pressed := e.settings.StallTime.Seconds(), h.effort > leastEffort
	if !(pressed && h.trying > patience) && h.liningUp <= liningUpPatience*patience+math.Pi/e.settings.Robot.TurnRate {
		return false
	}
	push, touching := e.nextPush(creepBefore + knotSpacing)
	askew := geom.Turn(in.Pose.Yaw, l.to.Yaw)
	switch h.forgiven = left < leastHeadway && l.phase != Push; {
	case h.forgiven:
	case h.backing:
		e.giveUp(Stalled, e.progress.Reason)
	case in.Hindered:
		e.progress.State, e.progress.Reason, h.loads = Waiting, "the collision monitor holds the robot back", nil
		return false
	case !pressed, touching && !l.motion.isSpin() && min(math.Abs(askew), math.Abs(askew+heading)) > alignedContact:
		e.progress.Object = ""
		e.giveUp(Stalled, "the robot cannot line up with the path")
	case !touching:
		e.giveUp(Stalled, "the robot does not move as it is told")
	default:
		id, pushed := e.latestLoad(max(l.step, push.First))
		e.stall(in.Pose, id, pushed)
	}
	return true
}

// stall blames an object that has been pushed so far, and begins to back off from it.
func (e *Executor) stall(pose geom.Pose, id string, pushed float64) {
	reason := fmt.Sprintf("%q does not move", id)
	e.progress.Object, e.progress.Budged = id, pushed > underWay
	for e.at > 0 && e.course[e.at].share(pose) < 0 && e.course[e.at-1].motion == forward {
		e.at-- // the robot has not got as far as predicted
	}
	back := e.course.retrace(e.at, clamp(e.course[e.at].share(pose), 0, 1), e.settings.BackOff)
	if len(back) == 0 || e.settings.Robot.ReverseSpeed == 0 {
		e.giveUp(Stalled, reason)
		return
	}
	e.wheels.sent = nil // they have come to nothing
	back.pace(&e.settings)
	e.course, e.at, e.headway = back, 0, headway{backing: true}
	e.phase, e.progress.State, e.progress.Reason = Retreat, BackingOff, reason
}
