package sim

import (
	"context"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

// The loop's rates, which are those of the ROS nodes.
const (
	tick          = 50 * time.Millisecond
	ticksPerSense = 2 // the sensors and the mission run at half the follower's rate
)

// Plant is what a loop drives: a [World], or something that stands in for one.
type Plant interface {
	Step(command follow.Command, dt time.Duration)
	Fix() perceive.Fix
	Scan() laser.Reading
	Detect() []floor.Object // nil if the detector is silent, which differs from seeing nothing
	Typed() []floor.Object
	Delays() (scan, detection time.Duration)

	// The truth, which only the record of the trip is told.
	Robot() geom.Pose
	Objects() []floor.Object
	WallTouches() int
}

// Setup is all that a loop needs besides its plant. Start from [NewSetup].
type Setup struct {
	Scene  floor.Scene // its objects are left to the sensors
	Budget float64     // metres of pushing for the whole trip
	Solve  mission.Solver
	Source Source

	Detector bool // the laser detector runs, even if the source is another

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

// Loop wires a plant to a model, a mission and an executor as the ROS nodes do, on a clock of its own.
type Loop struct {
	setup    Setup
	plant    Plant
	senses   *senses
	mission  *mission.Mission
	executor *follow.Executor

	ticks  int
	output follow.Output

	search   *mission.Search
	answerAt time.Time
	recorder recorder
}

// NewLoop returns a loop that is about to set out for the scene's goal. Its sensors have had a moment to look around.
func NewLoop(setup Setup, plant Plant) (*Loop, error) {
	const warmUp = 20 // ticks
	executor, err := follow.New(setup.Follow)
	if err != nil {
		return nil, err
	}
	if setup.Stopwatch == nil {
		setup.Stopwatch = func() time.Time { return time.Time{} }
	}
	l := &Loop{setup: setup, plant: plant, executor: executor, recorder: newRecorder(plant)}
	if l.senses, err = newSenses(&l.setup, plant); err != nil {
		return nil, err
	}
	l.mission = mission.New(setup.Mission, l.senses.model.Tracker)
	for l.ticks = -warmUp; l.ticks < 0; l.ticks++ {
		if err := l.senses.sense(l.now(), l.ticks%ticksPerSense == 0); err != nil {
			return nil, err
		}
	}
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
	return l.recorder.finish(l.plant, &l.setup.Scene, l.elapsed(), l.senses.model.Tracker.Learnt()), nil
}

// epoch is the time at which a trip begins.
var epoch = time.Unix(1000, 0)

func (l *Loop) elapsed() time.Duration { return time.Duration(l.ticks) * tick }

func (l *Loop) now() time.Time { return epoch.Add(l.elapsed()) }

// Tick runs one period of the follower.
func (l *Loop) Tick(ctx context.Context) error {
	now, due := l.now(), l.ticks%ticksPerSense == 0
	if err := l.senses.sense(now, due); err != nil {
		return err
	}
	if due {
		if err := l.decide(ctx, now); err != nil {
			return err
		}
	}
	l.output = l.executor.Step(l.senses.input(now))
	l.mission.Report(now, l.output.Progress)
	l.plant.Step(l.output.Command, tick)
	l.recorder.move(l.plant)
	l.ticks++
	return nil
}

func (l *Loop) decide(ctx context.Context, now time.Time) error {
	if l.search != nil && !now.Before(l.answerAt) {
		began := l.setup.Stopwatch()
		found, err := l.search.Run(ctx, l.setup.Solve)
		l.recorder.trip.Searches = append(l.recorder.trip.Searches, l.setup.Stopwatch().Sub(began))
		l.mission.Deliver(l.search, found, err)
		l.search = nil
	}
	world := l.senses.snapshot(now)
	began := l.setup.Stopwatch()
	update := l.mission.Step(now, world)
	if state := l.output.Progress.State; update == (mission.Update{}) && (state == follow.Driving || state == follow.Pushing) {
		l.recorder.trip.Checks = append(l.recorder.trip.Checks, l.setup.Stopwatch().Sub(began))
	}
	l.recorder.hear(l.elapsed(), update)
	if update.Search != nil {
		l.search, l.answerAt = update.Search, now.Add(l.setup.Latency)
	}
	switch {
	case update.Plan != nil:
		return l.executor.Follow(follow.Order{ID: update.Plan.ID, Plan: update.Plan.Plan})
	case update.Revision != nil:
		return l.executor.Revise(*update.Revision)
	case update.Stop != nil:
		l.executor.Stop()
	}
	return nil
}
