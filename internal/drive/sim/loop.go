package sim

import (
	"context"
	"math/rand"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/event"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/perceive"
)

// The loop's rates, which are those of the ROS nodes.
const (
	tick           = 50 * time.Millisecond
	ticksPerSense  = 2                      // the sensors and the navigator run at half the controller's rate
	commandTimeout = 500 * time.Millisecond // after which the base stops by itself
	warmUp         = 20                     // ticks for which the sensors look around before the trip
)

// epoch is the time at which a trip begins.
var epoch = time.Unix(1000, 0)

// Plant is what a loop drives: a [World], or something that stands in for one.
type Plant interface {
	Step(command follow.Command, dt time.Duration)
	Fix() perceive.Fix
	Readings() []laser.Reading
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
	Scene    floor.Scene // its objects are left to the sensors
	Source   Source
	Detector bool // the laser detector runs, even if the source is another
	Network  Network

	Navigator  navigator.Settings
	Controller controller.Settings // on the route of the plugins, the loop plays Nav2 too
	StopZone   []geom.Point        // convex and anticlockwise, within which Nav2's collision monitor stops the robot

	Solve mission.Solver
	// Latency is the simulated time that every search takes, so that a run does not depend on the machine.
	Latency time.Duration
	// Stopwatch, if set, times the searches and checks. It has no effect on the run.
	Stopwatch func() time.Time

	// The journals, if set, are told of each event after its core has handled it.
	NavigatorJournal  event.Journal[*navigator.Navigator, navigator.Event, navigator.Effect]
	ControllerJournal event.Journal[*controller.Controller, controller.Event, controller.Effect]
}

// NewSetup has the defaults of the ROS nodes.
func NewSetup(scene floor.Scene) Setup {
	setup := Setup{
		Scene: scene, Solve: Solve, Latency: 100 * time.Millisecond,
		Navigator: navigator.DefaultSettings(scene.Robot), Controller: controller.DefaultSettings(scene.Robot),
	}
	setup.Navigator.AllowUnknown, setup.Navigator.Tolerance = scene.AllowUnknown, scene.Tolerance
	return setup
}

// Loop runs the navigator and the controller as the ROS nodes do, among simulated sensors and on a clock of its own.
type Loop struct {
	setup Setup
	plant Plant
	ticks int

	network  network
	planner  plannerNode
	follower followerNode
	senses   senses
	stored   perceive.Memory // the planner's file
	nav2     *nav2           // nil on the standalone route

	command   follow.Command
	commanded time.Duration
	goal      *mission.Goal // to be sent with the next tick
	log       tripLog
}

// NewLoop returns a loop that is about to set out for the scene's goal. Its sensors have had a moment to look around.
func NewLoop(setup Setup, plant Plant) (*Loop, error) {
	err := setup.Controller.Drive.Check()
	if err != nil {
		return nil, err
	}
	if setup.Stopwatch == nil {
		setup.Stopwatch = func() time.Time { return time.Time{} }
	}
	l := &Loop{setup: setup, plant: plant, ticks: -warmUp, log: newTripLog(plant)}
	l.network = network{Network: setup.Network, random: rand.New(rand.NewSource(setup.Network.Seed)), now: l.Elapsed()}
	if setup.Controller.Route == controller.Plugins {
		l.nav2 = newNav2(l)
	}
	for process := range processes {
		l.Restart(process)
	}
	l.SetMap(setup.Scene.Map)
	if setup.Source == Typed {
		l.List(plant.Typed())
	}
	for l.ticks < 0 && err == nil {
		err = l.Idle(context.Background())
	}
	l.SetGoal(setup.Scene.Goal)
	l.goal.EndAnywhere = setup.Scene.EndAnywhere
	for _, object := range setup.Scene.Objects {
		if object.To != nil {
			l.goal.Deliveries = append(l.goal.Deliveries, mission.Delivery{ID: object.ID, Place: *object.To})
		}
	}
	return l, err
}

// SetGoal replaces the goal.
func (l *Loop) SetGoal(goal geom.Pose) {
	l.setup.Scene.Goal, l.goal = goal, &mission.Goal{Pose: goal}
	l.log.trip.End = mission.End{}
}

// Over reports whether the goal has ended.
func (l *Loop) Over() bool { return l.log.trip.Outcome != mission.Unfinished }

// Run drives until the goal ends, and gives it up when the context ends or the simulated time reaches a limit.
// With an error, the trip is as far as it got.
func (l *Loop) Run(ctx context.Context, limit time.Duration) (trip Trip, err error) {
	for !l.Over() && err == nil {
		err = l.Tick(ctx)
		if !l.Over() && (ctx.Err() != nil || l.Elapsed() >= limit) {
			l.cancel()
		}
	}
	return l.Trip(), err
}

func (l *Loop) cancel() {
	l.Tell(navigator.CancelGoal{})
	l.log.end(mission.Canceled, "the goal was cancelled") // also if the planner has lost it, or it is Nav2's
	if l.nav2 != nil {
		l.nav2.stop()
	}
}

// Trip returns what has happened so far.
func (l *Loop) Trip() Trip {
	trip := l.log.finish(l.plant, &l.setup.Scene, l.Elapsed())
	if l.planner.core != nil {
		trip.Learnt = l.planner.core.Model().Tracker.Learnt()
	}
	return trip
}

// Elapsed returns the simulated time since the first goal.
func (l *Loop) Elapsed() time.Duration { return time.Duration(l.ticks) * tick }

func (l *Loop) now() time.Time { return epoch.Add(l.Elapsed()) }

func (l *Loop) eventTime() event.Time {
	return event.Time{Now: l.now(), Wall: l.Elapsed() + warmUp*tick}
}

// Tick runs one period of the controller.
func (l *Loop) Tick(ctx context.Context) error {
	switch {
	case l.goal == nil:
	case l.nav2 != nil && len(l.goal.Deliveries) == 0:
		l.nav2.navigate(l.goal.Pose)
	default:
		l.Tell(navigator.Goal{Goal: *l.goal})
	}
	l.goal = nil
	return l.Idle(ctx)
}

// Idle is Tick, but holds back a goal that has not been sent yet. Its error is an input that a core has refused.
func (l *Loop) Idle(ctx context.Context) error {
	slow := l.ticks%ticksPerSense == 0
	l.sense(slow)
	l.network.deliver(l.Elapsed())
	l.tickPlanner(ctx, slow)
	l.network.deliver(l.Elapsed())
	l.tickFollower()
	if l.nav2 != nil {
		l.nav2.tick()
	}
	l.network.deliver(l.Elapsed())

	if l.Elapsed()-l.commanded > commandTimeout {
		l.command = follow.Command{}
	}
	l.plant.Step(l.command, tick)
	l.log.move(l.plant)
	l.ticks++
	refused := l.planner.refused
	l.planner.refused = nil
	return refused
}

func (l *Loop) drive(command follow.Command) { l.command, l.commanded = command, l.Elapsed() }
