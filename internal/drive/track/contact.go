package track

import (
	"cmp"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

const (
	longestMove = 0.5  // metres between two poses of the robot beyond which it was carried, or localised anew
	partedAfter = 2    // scans
	touching    = 0.02 // metres between outlines within which there may be contact
)

// Drive tells where the robot is at a time, and predicts where it has pushed objects since the last call.
// A pushed object is too near for a camera, and one behind it is hidden from the laser too.
func (t *Tracker) Drive(now time.Time, robot geom.Body) {
	before := t.robot
	t.robot = robot
	if before.Outline == nil {
		return
	}
	travel := physics.Travel(robot.Outline, before.Pose, robot.Pose)
	if travel == 0 || travel > longestMove {
		return
	}
	pressed := t.pressedBy(robot, touching+travel)
	if len(pressed) == 0 {
		return
	}
	bodies := make([]physics.Body, len(pressed))
	for i, k := range pressed {
		bodies[i].Body, bodies[i].Hinge = k.body, k.door.hinge()
	}
	if t.engine == nil {
		t.engine = physics.NewEngine()
	}
	result := t.engine.Push(physics.Push{Robot: before, Path: []geom.Pose{robot.Pose}, Bodies: bodies})
	for i, k := range pressed {
		e, from := k.estimate, k.centre()
		k.pushedFrom = cmp.Or(k.pushedFrom, &from)
		// An object that only a detector shows is where that says, which is how a robot without a laser finds it stuck.
		if len(result.Steps) > 0 && (k.confirmed || !recent(k.reported, now, inSightFor)) {
			e.Move(result.Steps[0][i])
		}
		e.Widen(fit.Deviation{Shift: travel / 2, Turn: travel / k.body.Outline.Reach / 2})
		k.carry(e)
		if k.door != nil {
			k.swingTo(e.Pose().Yaw)
		}
		k.pushes = slices.DeleteFunc(k.pushes, func(d displacement) bool { return !recent(d.at, now, latestNews) })
		k.pushes = append(k.pushes, displacement{now, k.centre().Sub(from)})
		k.anchored, k.flanked, k.appearance, k.approval.at = false, 0, fit.Appearance{}, k.centre()
		t.moved(k, now)
	}
}

// Stand is Drive for a robot whose wheels have not turned. Its pose still wanders, and that is no push.
func (t *Tracker) Stand(robot geom.Body) { t.robot = robot }

// leftBumper reports whether a scan plainly shows open floor where the robot should be pressing on a body.
// Whatever stands further on is then something else, however well it fits.
func leftBumper(scan *laser.Scan, robot, body geom.Body) bool {
	const open, mostBlind = 0.06, 0.1 // metres, and the share of the beams
	if robot.Outline == nil || !(geom.Gap(robot, body) < touching) {
		return false
	}
	first, last := scan.Toward(body.Pose.Point(), body.Outline.Reach)
	blind := 0.0
	for i := first; i <= last; i++ {
		beam := scan.At(i)
		if !beam.Hit {
			blind++
		} else if body.Distance(scan.End(beam)) < open && robot.Distance(scan.End(beam)) < open-scan.Noise {
			return false
		}
	}
	return blind <= mostBlind*float64(last-first)
}

// pressedBy returns the objects that may be pushed and that the robot touches, directly or through others.
func (t *Tracker) pressedBy(robot geom.Body, chainGap float64) (pressed []*track) {
	for next, by, gap := 0, robot, touching; ; next++ {
		for _, k := range t.near(by.Pose.Point(), by.Outline.Reach+gap) {
			touched := !k.missing() && !geom.Apart(by, k.body, gap)
			if touched && t.status(k).Pushable() && !slices.Contains(pressed, k) {
				pressed = append(pressed, k)
			}
		}
		if next == len(pressed) {
			return pressed
		}
		by, gap = pressed[next].body, chainGap
	}
}
