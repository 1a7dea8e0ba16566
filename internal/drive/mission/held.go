package mission

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

// held is a plan in use: how far the robot has got on it, and the world that it was made for.
type held struct {
	Plan
	basis floor.Scene
	marks []mark                  // one for each pose
	loads map[string][]push       // the pushes of each object, in order
	known map[string]floor.Object // the basis' objects

	at    int     // the pose that the robot has passed last
	share float64 // of the step to the next

	report     follow.Progress // the follower's last word on this plan
	reportTime time.Time
	stateSince time.Time // since when it has reported that state

	checker checker
}

// mark is what a plan has used up by one of its poses.
type mark struct {
	metres, seconds, pushed float64
}

// push is one object's part in a segment.
type push struct {
	first, last int
	track       []geom.Pose
}

func hold(plan route.Plan, basis floor.Scene) *held {
	h := &held{
		Plan: Plan{lastID.Add(1), plan}, basis: basis, marks: make([]mark, len(plan.Poses)),
		loads: map[string][]push{}, known: byID(basis.Objects),
	}
	for _, segment := range plan.Segments {
		for i := segment.First; i < segment.Last; i++ {
			from, to, m := plan.Poses[i], plan.Poses[i+1], h.marks[i]
			distance := geom.Distance(from.Point(), to.Point())
			m.metres, m.seconds = m.metres+distance, m.seconds+route.StepTime(basis.Robot, from, to, segment.IsPush())
			if segment.IsPush() {
				m.pushed += distance
			}
			h.marks[i+1] = m
		}
		for _, track := range segment.Objects {
			h.loads[track.ID] = append(h.loads[track.ID], push{segment.First, segment.Last, track.Poses})
		}
	}
	h.checker = newChecker(h)
	return h
}

func byID(objects []floor.Object) map[string]floor.Object {
	found := make(map[string]floor.Object, len(objects))
	for _, object := range objects {
		found[object.ID] = object
	}
	return found
}

func (h *held) last() int { return len(h.Poses) - 1 }

// used returns what the plan has used up by where the robot is.
func (h *held) used() mark {
	a, b := h.marks[h.at], h.marks[min(h.at+1, h.last())]
	between := func(from, to float64) float64 { return from + h.share*(to-from) }
	return mark{between(a.metres, b.metres), between(a.seconds, b.seconds), between(a.pushed, b.pushed)}
}

// secondsTo returns the planned time from the robot to a pose.
func (h *held) secondsTo(pose int) float64 { return h.marks[pose].seconds - h.used().seconds }

// expected returns where the plan has an object by now, if it knows of it.
func (h *held) expected(id string) (floor.Object, bool) {
	object, known := h.known[id]
	for _, p := range h.loads[id] {
		if h.at >= p.last {
			object.Pose = p.track[len(p.track)-1]
		} else if k := h.at - p.first; k >= 0 {
			object.Pose = geom.Between(p.track[k], p.track[k+1], h.share)
		}
	}
	return object, known
}

// nearPush reports whether a push is under way, has just ended, or begins before or soon after a pose.
func (h *held) nearPush(pose int) bool {
	const before, after = 0.4, 0.1 // metres
	return slices.ContainsFunc(h.Segments, func(s route.Segment) bool {
		return s.IsPush() && h.marks[s.First].metres < h.marks[pose].metres+before && h.used().metres < h.marks[s.Last].metres+after
	})
}

// reported returns the place on the plan that a report names.
func (h *held) reported(report follow.Progress) (at int, share float64) {
	at = max(0, min(h.last()-report.PosesLeft, h.last()))
	if at == h.last() || h.marks[at+1].metres == h.marks[at].metres {
		return at, 0
	}
	beyond := h.marks[h.last()].metres - report.Distance - h.marks[at].metres
	if share = beyond / (h.marks[at+1].metres - h.marks[at].metres); !(share > 0) {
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
		ahead := perMetreAhead * (h.marks[i].metres - h.marks[h.at].metres)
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
