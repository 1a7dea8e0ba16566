package follow

import (
	"fmt"
	"math"

	"pamo/internal/core/geom"
	"pamo/internal/drive/freespace"
)

const (
	settleTime   = 0.3  // seconds for the pose to recover from spinning wheels
	responseTime = 0.5  // seconds beyond their usual delay in which free wheels begin to turn
	freedBy      = 0.02 // metres that show that they do
	samePlace    = 0.1  // metres between two stalls against the same thing
)

// recovery is the backing off after a stall, which also tells its cause. Wheels that turn the other way at once
// were stopped by something in front of them. Others were held, as by a stop button, and nothing is to blame.
type recovery struct {
	stage   stage
	seconds float64   // in that stage
	from    geom.Pose // where the robot stalled
	motion  motion    // that stalled
	free    bool      // the wheels are known not to be held
	verdict Progress  // to report if they are not

	excusedAt geom.Point // where wheels last answered late, if excused is set
	excused   bool
}

type stage uint8

const (
	notStalled stage = iota
	settling
	backing
)

func (r *recovery) active() bool { return r.stage != notStalled }

// stall begins to back off from an object or, without an id, from something that no sensor shows.
func (e *Executor) stall(id string, wheelsTurn bool) {
	r := &e.recovery
	r.stage, r.seconds, r.motion, r.free = settling, 0, e.course[e.at].motion, wheelsTurn
	r.verdict = e.progress
	r.verdict.State, r.verdict.Object = Stalled, id
	r.verdict.Reason = fmt.Sprintf("%q does not move", id)
	if id == "" {
		r.verdict.Reason = "the robot has run into something that no sensor shows"
	}
	e.wheels.sent = nil // they have come to nothing
	e.reportBacking()
}

func (e *Executor) reportBacking() {
	e.phase, e.progress = Retreat, e.recovery.verdict
	e.progress.State, e.progress.Obstacle = BackingOff, geom.Point{}
}

// recover returns the next command of a recovery.
func (e *Executor) recover(in *Input, pose geom.Pose, seconds float64, out *Output) Command {
	r := &e.recovery
	r.seconds += seconds
	loads := e.showLoads(in, pose, out)
	e.reportBacking()
	if r.stage == settling {
		if r.seconds >= settleTime {
			e.beginBacking(in)
		}
		return Command{}
	}
	if in.space != nil && in.space.Slipping(in.Now) && r.seconds > e.wheels.delay()+responseTime {
		r.verdict.Reason += ", and the wheels spin when the robot backs off: it may have ridden up on something"
		return e.conclude(in)
	}
	if !r.free && -r.motion.sign()*geom.Relative(r.from, in.Pose).X > freedBy {
		if e.answeredLate(in) {
			return e.tryAgain(in.Pose)
		}
		r.free, r.excused = true, false
	}
	out.Held = !r.free && r.seconds > e.patience(in)
	if out.Held {
		e.progress.State, e.progress.Reason = Waiting, "the wheels turn neither way: a stop button may hold them"
	}
	_, obstructed := e.obstacle(e.returnsAhead(in, pose, loads), in.Pose, pose, false)
	obstructed = obstructed || e.seenAhead(in, pose, loads, freespace.Lately) <= leastSeen
	overdue := r.free && r.seconds > e.patience(in)+2*e.settings.BackOff/leastSpeed
	switch {
	case out.Held && obstructed:
		return e.tryAgain(in.Pose)
	case !r.free && obstructed:
		e.progress.Object = ""
		return e.giveUp(Stalled, "the robot does not move as it is told, and cannot back off")
	case obstructed, overdue, e.strays(pose):
		return e.conclude(in)
	case r.free && e.advance(pose, seconds):
		return e.conclude(in)
	}
	return e.steer(pose, e.cutBack(pose), e.settings.ContactSpeed, seconds)
}

func (e *Executor) beginBacking(in *Input) {
	r, pose := &e.recovery, in.Pose
	r.stage, r.seconds, r.from = backing, 0, pose
	if r.verdict.Object == "" {
		edge := e.edges[r.motion]
		r.verdict.Obstacle = geom.Apply(pose, edge[len(edge)/2])
		r.verdict.Reason += fmt.Sprintf(", at (%.2f, %.2f)", r.verdict.Obstacle.X, r.verdict.Obstacle.Y)
	}
	mayBackOff := e.settings.BackOff > freedBy && (r.motion == backward || e.settings.Robot.ReverseSpeed > 0)
	if r.motion.isSpin() || !mayBackOff {
		e.conclude(in)
		return
	}
	e.course, e.at = e.course.retrace(e.course.behind(e.at, pose), pose, e.settings.BackOff), 0
	e.course.pace(&e.settings)
	e.headway = headway{}
}

// answeredLate reports whether the wheels took so long to back off that they may have been held until now.
// Wheels that are late twice in one place are only slow.
func (e *Executor) answeredLate(in *Input) bool {
	r := &e.recovery
	speed := min(e.course[e.at].cruise, e.settings.ContactSpeed)
	expected := e.wheels.delay() + responseTime + freedBy/speed
	again := r.excused && geom.Distance(r.excusedAt, r.from.Point()) < samePlace
	if again || in.Slowed {
		expected = math.Max(expected, e.patience(in))
	}
	return r.seconds > expected
}

// tryAgain goes on with the plan.
func (e *Executor) tryAgain(pose geom.Pose) Command {
	e.recovery = recovery{excusedAt: e.recovery.from.Point(), excused: true}
	e.resume(pose)
	e.progress.State, e.progress.Reason = Driving, ""
	return Command{}
}

func (e *Executor) conclude(in *Input) Command {
	e.progress = e.recovery.verdict
	e.progress.Budged = e.contact.budged(e.progress.Object, in.Objects, e.recovery.from.Point())
	return e.giveUp(Stalled, e.progress.Reason)
}
