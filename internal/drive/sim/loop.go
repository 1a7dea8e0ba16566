package sim

import (
	"context"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/track"
)

// The loop's rates, which are those of the ROS nodes.
const (
	tick          = 50 * time.Millisecond
	ticksPerSense = 2 // the detector, the scan and the mission run at half the follower's rate
)

// Plant is what a loop drives: a [World], or something that stands in for one.
type Plant interface {
	Step(command follow.Command, dt time.Duration)
	Robot() geom.Pose
	Objects() []floor.Object
	Detect() []floor.Object // nil if the detector is silent, which differs from seeing nothing
	Scan() Scan
	WallTouches() int
}

// Detector is how the objects that a plant detects reach the tracker.
type Detector uint8

// The kinds of detector.
const (
	WholeList Detector = iota // as on the topic objects
	WithIDs                   // as on detections
	Anonymous                 // as on object_poses, but with each object's shape
)

// Setup is all that a loop needs besides its plant. Start from [NewSetup].
type Setup struct {
	Scene    floor.Scene // its objects are left to the detector
	Budget   float64     // metres of pushing for the whole trip
	Solve    mission.Solver
	Detector Detector

	// Latency is the simulated time that every search takes, so that a run does not depend on the machine.
	Latency time.Duration

	// Stopwatch, if set, times the searches and checks. It has no effect on the run.
	Stopwatch func() time.Time

	Follow  follow.Settings
	Mission mission.Settings
	Track   track.Settings
}

// NewSetup has the defaults of the ROS nodes.
func NewSetup(scene floor.Scene, solve mission.Solver) Setup {
	return Setup{
		Scene: scene, Budget: math.Inf(1), Solve: solve, Latency: 100 * time.Millisecond,
		Follow: follow.DefaultSettings(scene.Robot), Mission: mission.DefaultSettings(), Track: track.DefaultSettings(),
	}
}

// Loop wires a plant to a tracker, a mission and a follower as the ROS nodes do, on a clock of its own.
type Loop struct {
	setup    Setup
	plant    Plant
	tracker  *track.Tracker
	mission  *mission.Mission
	follower *follow.Follower

	ticks    int
	input    follow.Input
	progress follow.Progress

	search   *mission.Search
	answerAt time.Time
	recorder recorder
}

// NewLoop returns a loop that is about to set out for the scene's goal.
func NewLoop(setup Setup, plant Plant) (*Loop, error) {
	follower, err := follow.New(setup.Follow)
	if err != nil {
		return nil, err
	}
	if setup.Stopwatch == nil {
		setup.Stopwatch = func() time.Time { return time.Time{} }
	}
	tracker := track.New(setup.Track)
	l := &Loop{setup: setup, plant: plant, tracker: tracker, mission: mission.New(setup.Mission, tracker), follower: follower, recorder: newRecorder(plant)}
	l.SetGoal(setup.Scene.Goal)
	return l, nil
}

// SetGoal replaces the goal.
func (l *Loop) SetGoal(goal geom.Pose) {
	l.setup.Scene.Goal = goal
	l.mission.Begin(l.now(), goal, l.setup.Budget)
}

// Run drives until the goal ends, and gives it up when the context ends or the simulated time reaches a limit.
func (l *Loop) Run(ctx context.Context, limit time.Duration) (Trip, error) {
	for l.mission.Active() {
		if ctx.Err() != nil || l.elapsed() >= limit {
			l.mission.Cancel()
		}
		if err := l.Tick(ctx); err != nil {
			return Trip{}, err
		}
	}
	return l.recorder.finish(l.plant, &l.setup.Scene, l.elapsed(), l.tracker.Learnt()), nil
}

func (l *Loop) elapsed() time.Duration { return time.Duration(l.ticks) * tick }

func (l *Loop) now() time.Time { return time.Unix(0, 0).Add(l.elapsed()) }

// Tick runs one period of the follower.
func (l *Loop) Tick(ctx context.Context) error {
	now := l.now()
	l.input.Now, l.input.Pose, l.input.PoseTime = now, l.plant.Robot(), now
	if l.ticks%ticksPerSense == 0 {
		if err := l.sense(now); err != nil {
			return err
		}
		if err := l.decide(ctx, now); err != nil {
			return err
		}
	}
	var command follow.Command
	command, l.progress = l.follower.Step(l.input)
	l.mission.Report(now, l.progress)
	l.plant.Step(command, tick)
	l.recorder.move(l.plant)
	l.ticks++
	return nil
}

func (l *Loop) sense(now time.Time) error {
	if scan := l.plant.Scan(); len(scan.Ranges) > 0 {
		l.input.Scan, l.input.ScanTime = scan.Points(l.input.Pose), now
	}
	seen := l.plant.Detect()
	switch {
	case seen == nil: // the detector is silent
		return nil
	case l.setup.Detector == WholeList:
		return l.tracker.SetList(now, seen)
	case l.setup.Detector == Anonymous:
		for i := range seen {
			seen[i].ID = ""
		}
	}
	return l.tracker.Observe(now, "detector", seen)
}

func (l *Loop) decide(ctx context.Context, now time.Time) error {
	if l.search != nil && !now.Before(l.answerAt) {
		began := l.setup.Stopwatch()
		plan, err := l.setup.Solve(ctx, l.search.Scene, l.search.Budget)
		l.recorder.trip.Searches = append(l.recorder.trip.Searches, l.setup.Stopwatch().Sub(began))
		l.mission.Deliver(l.search, plan, err)
		l.search = nil
	}
	scene := l.setup.Scene
	objects, imprints := l.tracker.Snapshot()
	scene.Start, scene.Objects, scene.Imprints = l.input.Pose, objects, append(imprints, scene.Imprints...)
	l.input.Objects = objects

	began := l.setup.Stopwatch()
	update := l.mission.Step(now, scene)
	if update == (mission.Update{}) && (l.progress.State == follow.Driving || l.progress.State == follow.Pushing) {
		l.recorder.trip.Checks = append(l.recorder.trip.Checks, l.setup.Stopwatch().Sub(began))
	}
	l.recorder.hear(l.elapsed(), update)
	if update.Search != nil {
		l.search, l.answerAt = update.Search, now.Add(l.setup.Latency)
	}
	switch {
	case update.Plan != nil:
		return l.follower.Follow(update.Plan.ID, update.Plan.Plan)
	case update.Stop != nil:
		return l.follower.Follow(0, route.Plan{})
	}
	return nil
}
