package mission

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/repair"
)

// held is a plan in use, and how far the robot has got on it.
type held struct {
	repair.Route
	id          uint64
	robot       floor.Robot
	provisional bool // it leads through obstacles that the robot has not had a good look at
	heedsBases  bool
	intoUnknown bool // it pushes objects into unknown floor
	pushesTall  bool
	turnsTo     *geom.Point // as in Result
	beyond      int         // likewise

	at    int     // the pose that the robot has passed last
	share float64 // of the step to the next

	report     follow.Progress // the controller's last word on this plan
	reportTime time.Time
	stateSince time.Time // since when it has reported that state

	stop    int // the pose at which the controller has been told to stop, if stopWhy is set
	stopWhy string
	unsent  float64 // metres by which repairs have moved the plan since a controller was last given it
}

// gentlePushSpeed is in m/s. A tall object may topple, and one that is pushed into unknown floor may meet anything.
const gentlePushSpeed = 0.1

// use is what a plan has used up by one of its poses.
type use struct {
	metres, seconds, pushed float64
}

func hold(f found, id uint64) (*held, error) {
	r, err := repair.New(f.plan, f.scene)
	return &held{
		Route: r, id: id, robot: f.scene.Robot,
		provisional: f.provisional, heedsBases: f.heedsBases, intoUnknown: f.intoUnknown, pushesTall: f.pushesTall,
		turnsTo: f.turnsTo, beyond: f.beyond,
	}, err
}

// remainder returns the plan from the robot on.
func (h *held) remainder() Plan {
	robot := h.robot
	if h.intoUnknown || h.pushesTall {
		robot.PushSpeed = min(robot.PushSpeed, gentlePushSpeed)
	}
	return Plan{ID: h.id, Plan: rest(&h.Plan, h.at, h.robot), Robot: robot, Provisional: h.provisional}
}

func (h *held) last() int { return len(h.Poses) - 1 }

// usedBy returns what the plan has used up by a share of the step from a pose.
func (h *held) usedBy(pose int, share float64) (u use) {
	for _, segment := range h.Segments {
		for i := segment.First; i < min(segment.Last, pose+1); i++ {
			part := 1.0
			if i == pose {
				part = share
			}
			metres := part * (h.Metres[i+1] - h.Metres[i])
			u.metres, u.seconds = u.metres+metres, u.seconds+part*route.StepTime(h.robot, h.Poses[i], h.Poses[i+1], segment.IsPush())
			if segment.IsPush() {
				u.pushed += metres
			}
		}
	}
	return u
}

func (h *held) used() use { return h.usedBy(h.at, h.share) }

// after returns the first pose that lies some planned seconds ahead of the robot, or the last.
func (h *held) after(seconds float64) int {
	i := h.at
	for seconds += h.share * route.MaxStep / h.robot.Speed; i < h.last() && seconds > 0; i++ {
		seconds -= route.StepTime(h.robot, h.Poses[i], h.Poses[i+1], false)
	}
	return i
}

// shortOf returns the last pose that lies some metres before another, or the robot's if that is later.
func (h *held) shortOf(pose int, metres float64) int {
	i := pose
	for i > h.at && h.Metres[pose]-h.Metres[i] < metres {
		i--
	}
	return max(i, h.at)
}

// stopBefore returns the pose at which the robot waits for a fault. It does not begin a push that it cannot finish.
func (h *held) stopBefore(flaw *repair.Fault) int {
	pose := flaw.Pose
	for _, push := range h.Segments {
		if push.IsPush() && h.at < push.First && push.First < pose && pose <= push.Last {
			pose = push.First
		}
	}
	return h.shortOf(pose, standoff)
}

// nextPush returns the push that is under way or comes next.
func (h *held) nextPush() (route.Segment, bool) {
	if i := slices.IndexFunc(h.Segments, func(s route.Segment) bool { return s.IsPush() && s.Last > h.at }); i >= 0 {
		return h.Segments[i], true
	}
	return route.Segment{}, false
}

// nearPush reports whether a push is under way, has just ended, or begins before or soon after a pose.
func (h *held) nearPush(pose int) bool {
	const after = 0.1 // metres
	return slices.ContainsFunc(h.Segments, func(s route.Segment) bool {
		return s.IsPush() && h.Metres[s.First] < h.Metres[pose]+standoff && h.Metres[h.at] < h.Metres[s.Last]+after
	})
}

func pushes(plan *route.Plan, id string) bool {
	return slices.ContainsFunc(plan.Segments, func(s route.Segment) bool {
		return slices.ContainsFunc(s.Objects, func(t route.Track) bool { return t.ID == id })
	})
}

// revise returns the revision that has the robot stop at a pose, unless why is empty. It is nil if nothing has changed.
func (h *held) revise(stop int, why string) *follow.Revision {
	if h.unsent == 0 && why == h.stopWhy && (why == "" || stop == h.stop) {
		return nil
	}
	h.unsent, h.stop, h.stopWhy = 0, stop, why
	return &follow.Revision{ID: h.id, Plan: h.Plan, StopBefore: h.last() - stop, Why: why}
}

// reported returns the place on the plan that a report names.
func (h *held) reported(report follow.Progress) (at int, share float64) {
	at = max(0, min(h.last()-report.PosesLeft, h.last()))
	if at == h.last() || h.Metres[at+1] == h.Metres[at] {
		return at, 0
	}
	beyond := h.Metres[h.last()] - report.Distance - h.Metres[at]
	if share = beyond / (h.Metres[at+1] - h.Metres[at]); !(share > 0) {
		return at, 0
	}
	return at, min(share, 1)
}

// nearest returns the place on the rest of the plan that is nearest to a pose, and how far off that is.
// A path may pass the same spot twice, so a later place must be plainly nearer.
func (h *held) nearest(pose geom.Pose) (at int, share, off float64) {
	const perRadian, perMetreAhead = 0.03, 0.1
	least := math.Inf(1)
	for i := h.at; i <= h.last(); i++ {
		ahead := perMetreAhead * (h.Metres[i] - h.Metres[h.at])
		if ahead >= least {
			break
		}
		from, to := h.Poses[i], h.Poses[min(i+1, h.last())]
		start := from
		if i == h.at {
			start = geom.Between(from, to, h.share)
		}
		on := geom.NearestOnSegment(pose.Point(), start.Point(), to.Point())
		distance, part := geom.Distance(on, pose.Point()), 0.0
		if length := geom.Distance(from.Point(), to.Point()); length > 0 {
			part = geom.Distance(from.Point(), on) / length
		}
		if cost := distance + ahead + perRadian*math.Abs(geom.Turn(geom.Between(from, to, part).Yaw, pose.Yaw)); cost < least {
			at, share, off, least = i, part, distance, cost
		}
	}
	return at, share, off
}
