// Package follow is the control law that drives a differential drive along a plan.
//
// It reads no clock and talks to nothing: each call of [Follower.Step] is given the time and what the sensors say,
// and returns a velocity. Braking to a planned stop keeps to the acceleration limits. A fault stops the robot at once.
package follow

import (
	"fmt"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

const (
	maxJoin      = 0.6  // metres from which the robot drives onto a stretch
	onPath       = 0.03 // metres within which steering alone gets it there
	longestTick  = 0.3  // seconds between steps after which the robot is taken to have stopped
	ordinaryTick = 0.05 // seconds
)

// Input is what the robot knows at one instant, all in the plan's frame.
type Input struct {
	Now time.Time

	Pose     geom.Pose
	PoseTime time.Time // zero if there is no pose

	Objects []floor.Object // optional: without them a slip goes unnoticed

	Scan     []geom.Point
	ScanTime time.Time // zero if there is no scanner
}

// Follower drives one plan at a time. It is not safe for concurrent use.
type Follower struct {
	settings  Settings
	footprint *geom.Outline

	plan     route.Plan
	toEnd    []float64 // metres from each of the plan's poses to its last
	course   course
	at       int  // the leg that the robot is on; -1 until a pose has been seen
	mayJoin  bool // the robot may start away from the course
	backing  bool // the course is a retreat from a stall
	progress Progress

	command  Command
	lastStep time.Time
	headway  headway
	sway     sway
	loads    map[string]*load
}

// New returns a follower without a plan.
func New(settings Settings) (*Follower, error) {
	f := &Follower{}
	if err := f.Configure(settings); err != nil {
		return nil, err
	}
	return f, nil
}

// Configure changes the settings, also while driving. On an error it keeps the old ones.
func (f *Follower) Configure(settings Settings) error {
	if err := settings.Check(); err != nil {
		return err
	}
	f.settings = settings
	f.footprint, _ = floor.CheckRobot(settings.Robot)
	f.course.pace(&f.settings)
	return nil
}

// Follow takes a plan in place of the last, and carries on from wherever on it the robot is.
// An empty plan stops the robot, and so does one that cannot be driven, which is an error.
func (f *Follower) Follow(id uint64, plan route.Plan) error {
	if len(plan.Poses) == 0 {
		f.Stop()
		return nil
	}
	return f.take(id, plan, Stretch{0, len(plan.Poses) - 1}, false)
}

// FollowStretch is Follow for a part of a plan. It first drives onto that part from where another controller
// has left the robot.
func (f *Follower) FollowStretch(id uint64, plan route.Plan, stretch Stretch) error {
	return f.take(id, plan, stretch, true)
}

func (f *Follower) take(id uint64, plan route.Plan, stretch Stretch, mayJoin bool) error {
	if len(plan.Segments) == 0 {
		plan.Segments = []route.Segment{{Last: len(plan.Poses) - 1}}
	}
	if err := checkPlan(&plan, stretch, f.settings.Robot); err != nil {
		f.Stop()
		f.progress = Progress{Plan: id, State: Strayed, Reason: "the plan cannot be driven: " + err.Error()}
		return fmt.Errorf("the plan cannot be driven: %w", err)
	}
	f.plan, f.toEnd, f.course = plan, distancesToEnd(plan.Poses), newCourse(&plan, stretch)
	f.at, f.mayJoin, f.backing = -1, mayJoin, false
	f.progress = Progress{Plan: id, State: Driving, PosesLeft: len(plan.Poses) - 1 - stretch.First, Distance: f.toEnd[stretch.First]}
	f.headway, f.sway, f.loads = headway{}, sway{}, map[string]*load{}
	return nil
}

// Stop drops the plan. The next command is zero.
func (f *Follower) Stop() {
	f.course, f.command, f.progress = nil, Command{}, Progress{}
}

// Step returns the command to send now. Call it at 20 Hz or more.
func (f *Follower) Step(in Input) (Command, Progress) {
	seconds := in.Now.Sub(f.lastStep).Seconds()
	if f.lastStep = in.Now; seconds < 0 || seconds > longestTick {
		seconds, f.command = ordinaryTick, Command{}
	}
	if f.course != nil {
		f.command = f.control(&in, seconds)
	}
	return f.command, f.progress
}

func (f *Follower) control(in *Input, seconds float64) Command {
	if reason := f.staleInput(in); reason != "" {
		return f.stand(Waiting, reason)
	}
	// The robot has driven on since its pose was measured.
	pose := Roll(in.Pose, f.command, max(0, in.Now.Sub(in.PoseTime).Seconds()))
	if f.at < 0 {
		f.board(pose)
	}
	done, wasBlocked := f.advance(pose, seconds), f.progress.State == Blocked
	l := &f.course[f.at]
	off := geom.Distance(l.nearest(pose).Point(), pose.Point())
	switch {
	case f.backing && (done || off > f.settings.MaxStray):
		return f.giveUp(Stalled, f.progress.Reason)
	case off > f.settings.MaxStray:
		return f.giveUp(Strayed, fmt.Sprintf("the robot is %.2f m off the path", off))
	case !f.backing:
		f.note(l, pose)
	}
	if done {
		return f.giveUp(Arrived, "")
	}
	if obstacle, found := f.obstacle(in, pose, wasBlocked); found {
		if f.backing {
			return f.giveUp(Stalled, f.progress.Reason)
		}
		f.progress.Obstacle = obstacle
		return f.stand(Blocked, fmt.Sprintf("the scan shows something in the way at (%.2f, %.2f)", obstacle.X, obstacle.Y))
	}
	if command, failed := f.watch(in, pose, seconds); failed {
		return command
	}
	return f.steer(pose, seconds)
}

func (f *Follower) staleInput(in *Input) string {
	switch {
	case in.PoseTime.IsZero() || !geom.Finite(in.Pose.X, in.Pose.Y, in.Pose.Yaw):
		return "there is no pose of the robot"
	case in.Now.Sub(in.PoseTime) > f.settings.PoseTimeout:
		return "the robot's pose is stale"
	case !in.ScanTime.IsZero() && in.Now.Sub(in.ScanTime) > f.settings.ScanTimeout:
		return "the scan is stale"
	}
	return ""
}

// board finds the robot on a new course, and adds the way onto it if that is allowed and needed.
func (f *Follower) board(pose geom.Pose) {
	f.at = f.course.locate(pose)
	if off := geom.Distance(f.course[f.at].nearest(pose).Point(), pose.Point()); f.mayJoin && off > onPath {
		// Coming in from the side must not touch the object, so it happens before the slow stretch.
		for f.at > 0 && (f.course[f.at].contact || f.course[f.at].pushing) {
			f.at--
		}
		if l := f.course[f.at]; geom.Distance(l.from.Point(), pose.Point()) <= maxJoin {
			f.course, f.at = append(join(pose, l.from, l.step, f.settings.Robot.ReverseSpeed > 0), f.course[f.at:]...), 0
		}
	}
	f.course.pace(&f.settings)
}

// advance moves on to the leg that a pose is beside, and reports whether the course is finished.
func (f *Follower) advance(pose geom.Pose, seconds float64) bool {
	still := math.Abs(f.command.Speed) <= f.settings.Acceleration*seconds && math.Abs(f.command.TurnRate) <= f.settings.TurnAcceleration*seconds
	for ; ; f.at++ {
		l := &f.course[f.at]
		if f.at+1 < len(f.course) && f.course[f.at+1].motion == l.motion {
			if l.share(pose) < 1 && !l.finished(pose) && !f.headway.forgiven {
				return false
			}
			continue
		}
		if (!l.finished(pose) || l.motion.isSpin() && !still) && !f.headway.forgiven {
			return false
		}
		f.headway, f.sway.side = headway{}, 0
		if f.at+1 == len(f.course) {
			return true
		}
	}
}

// note brings the report up to date.
func (f *Follower) note(l *leg, pose geom.Pose) {
	last := len(f.plan.Poses) - 1
	next := min(l.step+1, last)
	f.progress = Progress{
		Plan: f.progress.Plan, State: Driving, PosesLeft: last - l.step,
		Distance: f.toEnd[next] + geom.Distance(pose.Point(), f.plan.Poses[next].Point()),
	}
	if l.pushing {
		f.progress.State = Pushing
		f.progress.Object, _ = f.latestLoad(l.step)
	}
}

// stand stops the robot for as long as a cause lasts.
func (f *Follower) stand(state State, reason string) Command {
	if !f.backing {
		f.progress.State, f.progress.Reason = state, reason
	}
	f.headway = headway{}
	return Command{}
}

// giveUp stops the robot and drops the course.
func (f *Follower) giveUp(state State, reason string) Command {
	f.course, f.progress.State, f.progress.Reason = nil, state, reason
	return Command{}
}
