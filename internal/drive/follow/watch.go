package follow

import (
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

const (
	// Headway is measured in metres, and for a turn in radians.
	leastHeadway = 0.03 // what counts as getting somewhere
	leastEffort  = 0.06 // what must have been commanded in vain before a stall is called

	liningUpPatience = 3 // stall times, beyond the time of half a turn

	underWay    = 0.15 // metres that an object has been pushed when it has plainly budged
	deepOverlap = 0.05 // metres that the robot seems to be inside an object when its wheels spin against it
)

// headway tells whether the robot gets anywhere on its way to the next standstill.
type headway struct {
	begun    bool
	mark     float64 // what was left when it last did
	trying   float64 // seconds since then for which it was told to go on
	liningUp float64 // and the others, in which it turned to its heading
	effort   float64 // how far it was told to go on
	forgiven bool    // it is stuck so near the standstill that it counts as there
}

// load is what has been seen of an object during its push.
type load struct {
	mark, planned geom.Point // where it was when it last moved, and where the plan then had it
	seconds       float64    // since then
}

// watch looks for a stall or a slip, and returns the command that answers one.
func (f *Follower) watch(in *Input, pose geom.Pose, seconds float64) (Command, bool) {
	l, h := &f.course[f.at], &f.headway
	left := math.Abs(l.toStandstill(pose))
	if !h.begun || left < h.mark-leastHeadway {
		*h = headway{begun: true, mark: left}
	}
	commanded := f.command.Speed
	if l.motion.isSpin() {
		commanded = f.command.TurnRate
	}
	if commanded *= l.motion.sign(); commanded > 0 {
		h.trying += seconds
	} else {
		h.liningUp += seconds
	}
	h.effort += commanded * seconds
	patience, pressed := f.settings.StallTime.Seconds(), h.effort > leastEffort
	if pressed && h.trying > patience || h.liningUp > liningUpPatience*patience+math.Pi/f.settings.Robot.TurnRate {
		switch h.forgiven = left < leastHeadway && !l.pushing; {
		case h.forgiven:
			return Command{}, true
		case !pressed && !f.backing: // so no object is to blame
			f.progress.Object = ""
			return f.giveUp(Stalled, "the robot cannot line up with the path"), true
		}
		return f.stall(pose), true
	}
	if !l.pushing || f.backing {
		return Command{}, false
	}
	segment := f.segmentAt(l.step)
	for _, track := range segment.Objects {
		if seen := find(in.Objects, track.ID); seen != nil {
			if command, failed := f.watchLoad(seen, track.Poses, l.step-segment.First, pose, seconds); failed {
				return command, true
			}
		}
	}
	return Command{}, false
}

// watchLoad compares a pushed object with its track. Detections come late, so lagging along the track is no fault.
func (f *Follower) watchLoad(seen *floor.Object, track []geom.Pose, step int, pose geom.Pose, seconds float64) (Command, bool) {
	at, planned := seen.Pose.Point(), track[step].Point()
	off := math.Inf(1)
	for i := range len(track) - 1 {
		off = min(off, geom.Distance(at, geom.NearestOnSegment(at, track[i].Point(), track[i+1].Point())))
	}
	watched := f.loads[seen.ID]
	if watched == nil || geom.Distance(at, watched.mark) > leastHeadway || geom.Distance(planned, watched.planned) == 0 {
		watched = &load{mark: at, planned: planned}
		f.loads[seen.ID] = watched
	}
	watched.seconds += seconds
	leftBehind := watched.seconds > f.settings.StallTime.Seconds() && geom.Distance(planned, watched.planned) > underWay
	if off <= f.settings.MaxSlip && !leftBehind {
		return Command{}, false
	}
	if outline, err := geom.NewOutline(seen.Shape); err == nil && leftBehind &&
		geom.Gap(geom.Place(f.footprint, pose), geom.Place(outline, seen.Pose)) < -deepOverlap {
		command := f.stall(pose)
		f.progress.Object, f.progress.Budged = seen.ID, geom.Distance(at, track[0].Point()) > underWay
		return command, true
	}
	f.progress.Object = seen.ID
	return f.giveUp(Slipped, fmt.Sprintf("%q has left its track", seen.ID)), true
}

// stall stops the robot, and begins to back off if it was pushing.
func (f *Follower) stall(pose geom.Pose) Command {
	l := &f.course[f.at]
	switch {
	case f.backing:
		return f.giveUp(Stalled, f.progress.Reason)
	case !l.pushing && !l.contact:
		return f.giveUp(Stalled, "the robot does not move as it is told")
	}
	step := l.step
	for i := f.at; i < len(f.course) && !f.course[i].pushing && f.course[i].contact; i++ {
		step = f.course[i+1].step // the object was met a little early
	}
	id, pushed := f.latestLoad(step)
	f.progress.Object, f.progress.Budged = id, pushed > underWay
	reason := fmt.Sprintf("%q does not move", id)
	back := f.course.retrace(f.at, clamp(l.share(pose), 0, 1), f.settings.BackOff)
	if len(back) == 0 || f.settings.Robot.ReverseSpeed == 0 {
		return f.giveUp(Stalled, reason)
	}
	back.pace(&f.settings)
	f.course, f.at, f.backing, f.headway = back, 0, true, headway{}
	f.progress.State, f.progress.Reason = BackingOff, reason
	return Command{}
}

// latestLoad returns the object that was the last to be set going by a step, and how far it has been pushed.
// In a row of objects that is the one to blame for a stall, since those before it did move.
func (f *Follower) latestLoad(step int) (id string, pushed float64) {
	const stirred = 0.002
	segment := f.segmentAt(step)
	step -= segment.First
	pushed = math.Inf(1)
	for _, track := range segment.Objects {
		from, soon := track.Poses[0], track.Poses[min(step+2, len(track.Poses)-1)]
		moves := geom.Distance(from.Point(), soon.Point()) > stirred || math.Abs(geom.Turn(from.Yaw, soon.Yaw)) > stirred
		if distance := geom.Distance(from.Point(), track.Poses[step].Point()); moves && distance < pushed {
			id, pushed = track.ID, distance
		}
	}
	if id == "" && segment.IsPush() {
		return segment.Objects[0].ID, 0
	}
	return id, pushed
}

// segmentAt returns the segment that holds the step from a pose to the next.
func (f *Follower) segmentAt(step int) route.Segment {
	i := slices.IndexFunc(f.plan.Segments, func(s route.Segment) bool { return step < s.Last })
	if i < 0 {
		return route.Segment{}
	}
	return f.plan.Segments[i]
}

func find(objects []floor.Object, id string) *floor.Object {
	if i := slices.IndexFunc(objects, func(o floor.Object) bool { return o.ID == id }); i >= 0 {
		return &objects[i]
	}
	return nil
}
