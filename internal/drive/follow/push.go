package follow

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/core/route"
)

const (
	// mostShift is how many metres the robot may leave a push's line to steer the object.
	// One that leans on a wall cannot answer, and would draw the robot into that wall.
	mostShift = 0.1
)

// balance returns the heading, off the line of a push, with which a round robot keeps its object on that line.
// A flat bumper needs nothing but a square start (Lynch and Mason, "Stable Pushing", IJRR 1996).
func (e *Executor) balance(in *Input, pose geom.Pose, returns []geom.Point) (heading float64, needed bool) {
	l := &e.course[e.at]
	if l.phase != Push || l.swinging || l.motion != forward || !e.footprint.Round() {
		return 0, false
	}
	push, line := e.segmentAt(l.step), l.nearest(pose)
	away := func(t route.Track) float64 { return geom.Distance(t.Poses[l.step-push.First].Point(), line.Point()) }
	track := slices.MinFunc(push.Objects, func(a, b route.Track) int { return cmp.Compare(away(a), away(b)) })
	seen := find(in.Objects, track.ID)
	if seen == nil {
		return 0, false
	}
	planned, turn := onTrack(track.Poses, seen.Pose.Point()), 0.0
	if seen.Shape.Radius == 0 {
		turn = math.Remainder(seen.Pose.Yaw-planned.Yaw, math.Pi/2)
	}
	robotSide, objectSide := geom.Relative(line, pose).Y, geom.Heading(line.Yaw).Cross(seen.Pose.Point().Sub(planned.Point()))
	room := min(mostShift, e.settings.MaxStray*2/3)
	toward := math.Copysign(room, physics.Balance(robotSide, objectSide, turn, math.Inf(1)))
	margin := e.settings.Robot.Margin
	room = max(0, room-(margin-e.clearance(returns, toward, margin)))
	return physics.Balance(robotSide, objectSide, turn, room), true
}

// onTrack returns the pose of a track that is nearest to a point. Reports come late, so to lag along it is no fault.
func onTrack(track []geom.Pose, p geom.Point) geom.Pose {
	nearest, least := track[0], geom.Distance(p, track[0].Point())
	for i := range len(track) - 1 {
		from, to := track[i].Point(), track[i+1].Point()
		if on := geom.NearestOnSegment(p, from, to); geom.Distance(p, on) < least && from != to {
			nearest, least = geom.Between(track[i], track[i+1], geom.Distance(from, on)/geom.Distance(from, to)), geom.Distance(p, on)
		}
	}
	return nearest
}

// slips ends a push whose object has left its track, or stays behind while the wheels turn.
func (e *Executor) slips(in *Input, pose geom.Pose, seconds float64) bool {
	const deepOverlap = 0.05 // metres that the robot seems to be inside an object when its wheels spin against it
	l := &e.course[e.at]
	if l.phase != Push || l.swinging {
		return false
	}
	push := e.segmentAt(l.step)
	for _, track := range push.Objects {
		seen := find(in.Objects, track.ID)
		if seen == nil {
			continue
		}
		at := seen.Pose.Point()
		leftBehind := e.headway.leaves(track.ID, at, track.Poses[l.step-push.First].Point(), seconds, e.settings.StallTime.Seconds())
		if body, known := bodyOf(seen); leftBehind && known && geom.Gap(geom.Place(e.footprint, pose), body) < -deepOverlap {
			e.stall(track.ID, true)
			return true
		}
		if leftBehind || geom.Distance(at, onTrack(track.Poses, at).Point()) > e.settings.MaxSlip {
			e.progress.Object = track.ID
			e.giveUp(Slipped, fmt.Sprintf("%q has left its track", track.ID))
			return true
		}
	}
	return false
}

// nextPush returns the push that is under way, or begins within some metres.
func (e *Executor) nextPush(within float64) (route.Segment, bool) {
	for _, l := range e.ahead(within) {
		if l.phase == Push {
			return e.segmentAt(l.step), true
		}
	}
	return route.Segment{}, false
}

// contactLimit returns the speed from which the robot can slow to a creep before it meets the next object.
func (e *Executor) contactLimit(in *Input, pose geom.Pose) float64 {
	s, on, creep := &e.settings, &e.course[e.at], creepBefore
	if len(in.Scan) > 0 {
		creep = creepScanned
	}
	foot := e.footAhead()
	creep += foot
	for _, l := range e.ahead(e.horizon() + foot) {
		if l.phase == Push && on.phase != Push {
			room := on.toEnd(pose) - l.left - l.length - creep - math.Abs(e.command.Speed)*ordinaryTick
			return math.Sqrt(s.ContactSpeed*s.ContactSpeed + 2*brakeShare*s.Acceleration*max(0, room))
		}
	}
	return math.Inf(1)
}

// longestFoot is how many metres an object's foot may reach out under the laser.
const longestFoot = 0.5

// noteFoot remembers the next object if it is a panel too thin to stand by itself, and so has a foot. Its outline may
// grow as more of it is seen, but the foot stays.
func (e *Executor) noteFoot(in *Input) {
	const thinnest = 0.15 // metres
	push, found := e.nextPush(e.horizon() + longestFoot)
	if !found || swings(push) {
		return
	}
	if seen := find(in.Objects, push.Objects[0].ID); seen != nil && seen.Shape.Length > 0 && min(seen.Shape.Length, seen.Shape.Width) < thinnest {
		e.footed = seen.ID
	}
}

// footAhead returns how much sooner than planned the robot may meet the next object.
func (e *Executor) footAhead() (metres float64) {
	if push, found := e.nextPush(e.horizon() + longestFoot); found && push.Objects[0].ID == e.footed {
		return longestFoot
	}
	return 0
}

// latestLoad returns the object that the plan sets going last, by a step.
// In a row of objects that is the one to blame for a stall, since those before it did move.
func (e *Executor) latestLoad(step int) (id string) {
	const stirred = 0.002
	segment := e.segmentAt(step)
	step -= segment.First
	least := math.Inf(1)
	for _, track := range segment.Objects {
		from, soon := track.Poses[0], track.Poses[min(step+2, len(track.Poses)-1)]
		moves := geom.Distance(from.Point(), soon.Point()) > stirred || math.Abs(geom.Turn(from.Yaw, soon.Yaw)) > stirred
		if distance := geom.Distance(from.Point(), track.Poses[step].Point()); moves && distance < least {
			id, least = track.ID, distance
		}
	}
	if id == "" && segment.IsPush() {
		return segment.Objects[0].ID
	}
	return id
}

// segmentAt returns the segment that holds the step from a pose to the next.
func (e *Executor) segmentAt(step int) route.Segment {
	segments := e.order.Plan.Segments
	if i := slices.IndexFunc(segments, func(s route.Segment) bool { return step < s.Last }); i >= 0 {
		return segments[i]
	}
	return route.Segment{}
}

func find(objects []floor.Object, id string) *floor.Object {
	if i := slices.IndexFunc(objects, func(o floor.Object) bool { return o.ID == id }); i >= 0 {
		return &objects[i]
	}
	return nil
}

func bodyOf(object *floor.Object) (_ geom.Body, known bool) {
	if object == nil {
		return geom.Body{}, false
	}
	body, err := geom.NewBody(object.Shape, object.Pose)
	return body, err == nil
}
