// Package follow drives a differential drive along a plan, pushes included.
//
// It reads no clock and talks to nothing: each call of [Executor.Step] is given the time and what the sensors say,
// and returns a velocity. Braking to a planned stop keeps to the acceleration limits. A fault stops the robot at once.
package follow

import (
	"fmt"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/freespace"
)

const (
	longestTick  = 0.3  // seconds between steps after which the robot is taken to have stopped
	ordinaryTick = 0.05 // seconds
)

// Order is a plan to drive.
type Order struct {
	ID     uint64
	Plan   route.Plan
	Shared bool // a controller that avoids contact, such as Nav2's, drives the free stretches
}

// Revision is the newest form of a plan. It has a pose for each of the order's, counted from the end.
type Revision struct {
	ID   uint64
	Plan route.Plan

	// Unless Why is empty, the robot must stop with so many of the plan's poses left.
	StopBefore int
	Why        string
}

// Input is what the robot knows at one instant, all in the plan's frame.
type Input struct {
	Now time.Time

	Pose     geom.Pose
	PoseTime time.Time // zero if there is no pose

	Objects []floor.Object // optional: without them no object is steered, and a slip goes unnoticed

	Scan []geom.Point // the returns of all sensors; see [Input.See]

	Pause    string // a reason to stand still, if the caller has one
	Hindered bool   // something downstream brakes the robot, so no object is to blame for a stall
	Slowed   bool   // or only slows it, so that a stall takes longer to tell
	Busy     bool   // the other controller has not let go of the wheels
	Returned bool   // it has, at the end of its stretch

	space      *freespace.Space // nil without sensors
	spaceFrame geom.Pose
}

// Output is what to do now.
type Output struct {
	Command
	Phase    Phase
	Progress Progress
	Held     bool // the wheels turn neither way

	Stretch []geom.Pose // in the phase Yield, what the other controller is to drive
	Loads   []geom.Body // what the robot may touch now, which a collision monitor must not see
}

// Executor drives one plan at a time. It is not safe for concurrent use.
type Executor struct {
	settings  Settings
	footprint *geom.Outline
	edges     [2][]geom.Point // that lead when it drives forward and backward

	order  Order
	toEnd  []float64 // metres from each of the plan's poses to its last
	parts  []part    // those still to drive; nil until a pose has been seen
	course course
	at     int     // the leg that the robot is on
	slack  float64 // metres beyond the limit that it may be off the course, as it was put there

	stop    int // the pose not to pass, if stopWhy is set
	stopWhy string

	phase    Phase
	progress Progress
	command  Command
	handedAt float64   // the speed at which the other controller was driving, if it had the last step
	blindAt  time.Time // when a sensor was last at fault
	lastStep time.Time
	wheels   wheels
	headway  headway
	recovery recovery
	look     look
	contact  contact
	footed   string // the last object that was seen to need a foot
}

// New returns an executor without a plan.
func New(settings Settings) (*Executor, error) {
	e := &Executor{}
	if err := e.Configure(settings); err != nil {
		return nil, err
	}
	return e, nil
}

// Configure changes the settings, also while driving. On an error it keeps the old ones.
func (e *Executor) Configure(settings Settings) error {
	if err := settings.Check(); err != nil {
		return err
	}
	e.settings = settings
	e.footprint, _ = floor.CheckRobot(settings.Robot)
	e.edges = [2][]geom.Point{forward: Edge(e.footprint, false), backward: Edge(e.footprint, true)}
	e.course.pace(&e.settings)
	return nil
}

// Follow takes a plan in place of the last, and carries on from wherever on it the robot is.
// An empty plan stops the robot, and so does one that cannot be driven, which is an error.
func (e *Executor) Follow(order Order) error {
	if len(order.Plan.Poses) == 0 {
		e.Stop()
		return nil
	}
	if err := e.take(order); err != nil {
		return err
	}
	e.parts, e.at, e.stopWhy, e.headway, e.phase = nil, 0, "", headway{}, Wait
	e.recovery, e.look, e.contact.objects = recovery{}, look{}, nil
	e.progress = Progress{Plan: order.ID, State: Driving, PosesLeft: len(order.Plan.Poses) - 1, Distance: e.toEnd[0]}
	return nil
}

func (e *Executor) take(order Order) error {
	if len(order.Plan.Segments) == 0 {
		order.Plan.Segments = []route.Segment{{Last: len(order.Plan.Poses) - 1}}
	}
	if err := Check(&order.Plan, e.settings.Robot); err != nil {
		err = fmt.Errorf("the plan cannot be driven: %w", err)
		e.progress, e.command = Progress{Plan: order.ID}, Command{}
		e.giveUp(Strayed, err.Error())
		return err
	}
	e.order, e.toEnd, e.course = order, distancesToEnd(order.Plan.Poses), newCourse(&order.Plan)
	e.course.pace(&e.settings)
	return nil
}

// secondLook is the time that the planner needs to tell, from new scans, that an object has been swapped for another.
const secondLook = 600 * time.Millisecond

// Revise takes the newest form of the plan that is being driven, and ignores that of any other.
func (e *Executor) Revise(r Revision) error {
	if e.course == nil || r.ID != e.order.ID {
		return nil
	}
	on, added := e.course[e.at], len(r.Plan.Poses)-len(e.order.Plan.Poses)
	if on.step+added < 0 {
		return nil
	}
	driven := e.course
	if err := e.take(Order{r.ID, r.Plan, e.order.Shared}); err != nil {
		return err
	}
	for i := range e.parts {
		e.parts[i].first, e.parts[i].last = max(0, e.parts[i].first+added), e.parts[i].last+added
	}
	e.stop, e.stopWhy = len(r.Plan.Poses)-1-r.StopBefore, r.Why
	if e.recovery.active() || on.looking { // the new course is taken up after that
		for i := range driven {
			driven[i].step = max(0, driven[i].step+added)
		}
		e.course = driven
		return nil
	}
	e.at = e.course.first(on.step + added)
	e.headway.begun = false
	if on.joining {
		e.parts[0].joined = false
	}
	return nil
}

// resume leaves a manoeuvre for the plan, at the step that the robot is on or, if it has fallen short, before that.
func (e *Executor) resume(pose geom.Pose) {
	on := e.course[e.at]
	e.course = newCourse(&e.order.Plan)
	e.course.pace(&e.settings)
	e.at = e.course.behind(e.course.first(on.step), pose)
	e.headway = headway{}
	if on.joining {
		e.parts[0].joined = false
	}
}

// Stop drops the plan. The next command is zero.
func (e *Executor) Stop() {
	e.course, e.command, e.progress, e.phase = nil, Command{}, Progress{}, Ready
}

// Step returns the command to send now. Call it at 10 Hz or more.
func (e *Executor) Step(in Input) Output {
	seconds := in.Now.Sub(e.lastStep).Seconds()
	e.lastStep = in.Now
	if seconds < 0 || seconds > longestTick {
		seconds, e.command, e.headway.begun = ordinaryTick, Command{}, false
		if e.course != nil && e.parts != nil && e.order.Shared {
			e.parts[0].joined = false // a recovery may have moved the robot
		}
	}
	var out Output
	if e.course != nil {
		e.command = e.control(&in, seconds, &out)
	}
	e.handedAt = 0
	if e.phase == Yield {
		e.handedAt = e.wheels.speed
	}
	e.wheels.send(in.Now, e.command, e.phase.Drives())
	out.Command, out.Phase, out.Progress = e.command, e.phase, e.progress
	return out
}

func (e *Executor) control(in *Input, seconds float64, out *Output) Command {
	if reason := e.lacking(in); reason != "" {
		// The other controller has senses of its own.
		if in.Pause == "" && e.phase == Yield && !in.Returned {
			return e.yield(out)
		}
		if in.space != nil && in.space.Fault(in.Now, e.settings.ScanTimeout) != "" {
			e.blindAt = in.Now
		}
		return e.wait(Waiting, reason)
	}
	if _, pushes := e.nextPush(e.horizon()); pushes && in.Now.Sub(e.blindAt).Abs() < secondLook {
		return e.wait(Waiting, "the laser is back, and must show that the object is still the same")
	}
	e.wheels.observe(in.PoseTime, in.Pose, e.phase != Push && !e.course[e.at].contact)
	pose := e.wheels.predict(in.PoseTime, in.Pose, in.Now)
	if e.parts == nil {
		e.begin(in, pose)
	}
	yields := e.yields(in, pose)
	switch {
	case yields && in.Returned:
		return e.giveUp(Arrived, "")
	case yields:
		e.note(pose)
		return e.yield(out)
	case in.Busy:
		return e.wait(Driving, "")
	}
	if e.recovery.active() {
		return e.recover(in, pose, seconds, out)
	}
	if !e.parts[0].joined {
		e.joinPart(pose)
	}
	wasLooking, wasBlocked := e.course[e.at].looking, e.progress.State == Blocked
	done := e.advance(pose, seconds)
	if wasLooking && !e.course[e.at].looking {
		e.resume(pose)
		done = e.advance(pose, seconds)
	}
	loads := e.showLoads(in, pose, out)
	if e.strays(pose) {
		return e.giveUp(Strayed, fmt.Sprintf("the robot is %.2f m off the path", e.course[e.at].off(pose)))
	}
	e.note(pose)
	e.phase = e.course[e.at].phase
	if done {
		return e.giveUp(Arrived, "")
	}
	return e.proceed(in, pose, loads, seconds, wasBlocked)
}

func (e *Executor) strays(pose geom.Pose) bool {
	off := e.course[e.at].off(pose)
	e.slack = min(e.slack, off)
	return off > e.settings.MaxStray+e.slack
}

// proceed drives on along the course, unless something forbids it.
func (e *Executor) proceed(in *Input, pose geom.Pose, loads []geom.Body, seconds float64, wasBlocked bool) Command {
	room, why := e.roomAhead(in, pose)
	if room <= nearEnough || wasBlocked && room <= knotSpacing+nearEnough {
		return e.wait(Blocked, why)
	}
	returns := e.returnsAhead(in, pose, loads)
	if obstacle, found := e.obstacle(returns, in.Pose, pose, wasBlocked); found {
		return e.stopFor(obstacle)
	}
	if mover, found := e.nearsMover(in, pose, loads); found {
		return e.stopFor(mover)
	}
	if e.disturbs(in, pose, loads) {
		return Command{}
	}
	seen := e.seenAhead(in, pose, loads, freespace.Lately)
	if e.turnsRound(in, pose, loads) || e.looksAround(in, pose, seen) {
		return Command{}
	}
	if seen <= leastSeen {
		return e.wait(Blocked, "no sensor shows the floor that the robot would drive onto")
	}
	heading, balancing := e.balance(in, pose, returns)
	if !balancing {
		heading = e.cutBack(pose)
	}
	e.noteFoot(in)
	if e.stalls(in, pose, loads, heading, seconds) || e.slips(in, pose, seconds) {
		return Command{}
	}
	limit := min(approach(min(room, seen), e.settings.Acceleration), e.speedFor(e.clearance(returns, 0, roomy)), e.contactLimit(in, pose))
	limit = min(limit, e.overhangLimit(in, pose, loads), e.stuckLimit(in))
	command := e.steer(pose, heading, limit, seconds)
	if obstacle, found := e.grazed(returns, pose, command, wasBlocked); found {
		return e.stopFor(obstacle)
	}
	return command
}

func (e *Executor) stopFor(obstacle geom.Point) Command {
	e.progress.Obstacle = obstacle
	return e.wait(Blocked, fmt.Sprintf("the scan shows something in the way at (%.2f, %.2f)", obstacle.X, obstacle.Y))
}

// lacking returns what keeps the robot from driving at all.
func (e *Executor) lacking(in *Input) string {
	switch {
	case in.Pause != "":
		return in.Pause
	case in.PoseTime.IsZero() || !geom.Finite(in.Pose.X, in.Pose.Y, in.Pose.Yaw):
		return "there is no pose of the robot"
	case in.Now.Sub(in.PoseTime) > e.settings.PoseTimeout:
		return "the robot's pose is stale"
	case in.space != nil:
		return in.space.Fault(in.Now, e.settings.ScanTimeout)
	}
	return ""
}

// advance moves on to the leg that a pose is beside, and reports whether the course is finished.
func (e *Executor) advance(pose geom.Pose, seconds float64) bool {
	still := math.Abs(e.command.Speed) <= e.settings.Acceleration*seconds && math.Abs(e.command.TurnRate) <= e.settings.TurnAcceleration*seconds
	for ; ; e.at++ {
		l := &e.course[e.at]
		if e.at+1 < len(e.course) && e.course[e.at+1].motion == l.motion {
			if l.share(pose) < 1 && !l.finished(pose, squareEnough) && !e.headway.nearlyThere {
				return false
			}
			continue
		}
		// Where the robot drives off freely, steering does the last of a turn.
		square := squareEnough
		if e.at+1 < len(e.course) && e.course[e.at+1].phase == Transit && e.course[e.at+1].motion == forward {
			square = squareToLeave
		}
		if (!l.finished(pose, square) || e.at+1 == len(e.course) && !still) && !e.headway.nearlyThere {
			return false
		}
		e.headway = headway{}
		if e.at+1 == len(e.course) {
			return true
		}
	}
}

// note brings the report up to date.
func (e *Executor) note(pose geom.Pose) {
	l, last := &e.course[e.at], len(e.toEnd)-1
	next := min(l.step+1, last)
	e.progress = Progress{
		Plan: e.progress.Plan, State: Driving, PosesLeft: last - l.step,
		Distance: e.toEnd[next] + geom.Distance(pose.Point(), e.order.Plan.Poses[next].Point()),
	}
	if l.phase == Push {
		e.progress.State = Pushing
		e.progress.Object = e.latestLoad(l.step)
	}
}

func (e *Executor) yield(out *Output) Command {
	last := e.parts[0].last
	e.phase, out.Stretch = Yield, e.order.Plan.Poses[min(e.course[e.at].step, last):last+1]
	return Command{}
}

// wait stops the robot for as long as a cause lasts.
func (e *Executor) wait(state State, reason string) Command {
	e.progress.State, e.progress.Reason = state, reason
	e.phase, e.headway.begun = Wait, false
	return Command{}
}

// giveUp stops the robot and drops the course.
func (e *Executor) giveUp(state State, reason string) Command {
	e.course, e.phase, e.progress.State, e.progress.Reason = nil, Done, state, reason
	return Command{}
}
