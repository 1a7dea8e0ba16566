package sim

import (
	"context"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/perceive"
)

// The topics between the nodes, as docs/ros.md has them.
var (
	planTopic       = topic{"plan", Follower, latched}
	offerTopic      = topic{"offered_plan", Follower, latched}
	revisionTopic   = topic{"revision", Follower, latched}
	trackedTopic    = topic{"tracked_objects", Follower, latched}
	sensorsTopic    = topic{"sensors", Follower, latched}
	correctionTopic = topic{"correction", Follower, periodic}
	heartbeatTopic  = topic{"heartbeat", Follower, periodic}
	progressTopic   = topic{"progress", Planner, reliable}
	mapTopic        = topic{"map", Planner, latched}
	listTopic       = topic{"objects", Planner, latched}
)

// plannerNode is what the planner node keeps beside its core.
type plannerNode struct {
	core     *navigator.Navigator // nil while the process is dead
	starts   uint64
	allowed  uint64
	mayPush  bool
	searches [navigator.Lanes]search
	picture  navigator.Picture
	refused  error
	checking time.Duration // by the stopwatch, since the last tick
}

// search is one that is under way. It is only run when its result is due, so one that is cancelled costs nothing.
type search struct {
	navigator.Search
	due time.Duration
}

// followerNode is the same for the follower.
type followerNode struct {
	core     *controller.Controller
	progress follow.Progress
}

// Kill ends a process, with all that it knows.
func (l *Loop) Kill(p Process) {
	l.network.kill(p)
	switch p {
	case Planner:
		l.planner = plannerNode{starts: l.planner.starts}
		l.network.forget(planTopic, offerTopic, revisionTopic, trackedTopic, trackedForDetectorTopic, sensorsTopic)
	case Follower:
		l.follower = followerNode{}
	case Detector:
		l.senses.detector = nil
		l.network.forget(pushUnknownTopic)
	}
}

// Restart starts a process afresh, whether or not it runs.
func (l *Loop) Restart(p Process) {
	const idsPerRun = 1 << 32
	l.Kill(p)
	switch p {
	case Planner:
		l.planner.core = navigator.New()
		l.planner.starts++
		l.navigate(navigator.Start{Settings: l.setup.Navigator, FirstID: l.planner.starts * idsPerRun})
		l.navigate(navigator.Restore{Memory: l.stored})
		l.navigate(navigator.Activate{})
	case Follower:
		l.follower.core = controller.New()
		l.control(controller.Configure{Settings: l.setup.Controller})
		l.control(controller.Activate{})
	case Detector:
		l.startDetector()
	}
	l.network.start(p)
}

// SetMap publishes a map.
func (l *Loop) SetMap(m *floor.Map) {
	l.setup.Scene.Map = m
	l.toNavigator(mapTopic, navigator.Map{Map: m})
}

// List publishes a whole list of objects.
func (l *Loop) List(objects []floor.Object) {
	l.toNavigator(listTopic, navigator.Listed{Objects: objects})
}

func (l *Loop) toNavigator(on topic, e navigator.Event) {
	l.network.send(on, func() { l.navigate(e) })
}

func (l *Loop) toController(on topic, e controller.Event) {
	l.network.send(on, func() { l.control(e) })
}

// Tell hands the navigator an event at once, after the robot's fix, and returns the effects.
func (l *Loop) Tell(e navigator.Event) []navigator.Effect {
	l.navigate(navigator.Located{Fix: l.plant.Fix()})
	return l.navigate(e)
}

// navigate is the planner node: it hands the navigator an event, and sends its effects on.
func (l *Loop) navigate(e navigator.Event) []navigator.Effect {
	core, at := l.planner.core, l.eventTime()
	if core == nil {
		return nil
	}
	effects := core.Handle(at, e)
	if l.setup.NavigatorJournal != nil {
		l.setup.NavigatorJournal(core, at, e, effects)
	}
	for _, effect := range effects {
		l.log.hear(l.Elapsed(), effect)
		l.actForNavigator(effect)
	}
	return effects
}

func (l *Loop) actForNavigator(effect navigator.Effect) {
	p := &l.planner
	switch e := effect.(type) {
	case navigator.Search:
		p.searches[e.Lane] = search{e, l.Elapsed() + l.setup.Latency}
	case navigator.CancelSearch:
		p.searches[e.Lane] = search{}
	case navigator.Plan:
		if !e.Preview && l.nav2 == nil {
			l.toController(planTopic, controller.Plan{Order: order(e.ID, e.Plan, e.Robot), Stamp: l.now()})
		}
	case navigator.Offer:
		l.toController(offerTopic, controller.Offer{Order: order(e.ID, e.Plan, e.Robot)})
	case navigator.Revision:
		r := e.Revision
		l.toController(revisionTopic, controller.Revision{Order: order(r.ID, r.Plan, e.Robot), StopBefore: r.StopBefore, Why: r.Why})
	case navigator.Allow:
		p.allowed = e.ID
		l.toController(heartbeatTopic, controller.Heartbeat{PlanID: e.ID})
	case navigator.Correction:
		l.toController(correctionTopic, controller.Correction(e))
		l.toDetector(correctionForDetectorTopic, func(d *perceive.Detector) { d.SetCorrection(l.now(), e.Pose) })
	case navigator.Sensors:
		l.toController(sensorsTopic, controller.Sensors(e))
	case navigator.Objects:
		l.shareObjects(e.Objects)
	case navigator.Nearby:
		l.shareObjects(e.Objects)
	case navigator.Store:
		l.stored = e.Memory
	case navigator.MayPush:
		p.mayPush = e.Possible
	case navigator.Picture:
		p.picture = e
	case navigator.Answer:
		if l.nav2 != nil {
			l.network.send(answerTopic, func() { l.nav2.takeAnswer(e) })
		}
	case navigator.Refused:
		p.refused = e.Failure
	}
}

func (l *Loop) shareObjects(objects []floor.Object) {
	l.toController(trackedTopic, controller.Objects{Objects: objects})
	l.toDetector(trackedForDetectorTopic, func(d *perceive.Detector) { d.SetTracked(objects) })
}

func order(id uint64, plan route.Plan, robot floor.Robot) controller.Order {
	return controller.Order{ID: id, Plan: plan, Robot: &robot}
}

func (l *Loop) tickPlanner(ctx context.Context, slow bool) {
	p := &l.planner
	if p.core == nil {
		return
	}
	for lane, s := range p.searches {
		if s.Task == nil || s.due > l.Elapsed() {
			continue
		}
		p.searches[lane] = search{}
		began := l.setup.Stopwatch()
		result := s.Task.Run(ctx, l.setup.Solve)
		l.log.trip.Searches = append(l.log.trip.Searches, l.setup.Stopwatch().Sub(began))
		l.Tell(navigator.Solved{ID: s.ID, Result: result})
	}
	if slow {
		l.check(navigator.Tick{})
		if state := l.follower.progress.State; state == follow.Driving || state == follow.Pushing {
			l.log.trip.Checks = append(l.log.trip.Checks, p.checking)
		}
		p.checking = 0
	}
	l.toController(heartbeatTopic, controller.Heartbeat{PlanID: p.allowed})
}

// check times an event at which the navigator may look at its plan.
func (l *Loop) check(e navigator.Event) {
	began := l.setup.Stopwatch()
	l.Tell(e)
	l.planner.checking += l.setup.Stopwatch().Sub(began)
}

func (l *Loop) tickFollower() {
	l.locateController()
	l.control(controller.Tick{})
}

func (l *Loop) locateController() {
	stamp := controller.Stamp{Time: l.now()}
	l.control(controller.Located{Fix: l.plant.Fix(), Motion: stamp, Localiser: stamp})
}

// control is the follower node.
func (l *Loop) control(e controller.Event) {
	core, at := l.follower.core, l.eventTime()
	if core == nil {
		return
	}
	effects := core.Handle(at, e)
	if l.setup.ControllerJournal != nil {
		l.setup.ControllerJournal(core, at, e, effects)
	}
	for _, effect := range effects {
		switch e := effect.(type) {
		case controller.Velocity:
			l.drive(e.Command)
		case controller.Report:
			l.follower.progress = e.Progress
			l.network.send(progressTopic, func() { l.check(navigator.Report{Progress: e.Progress, Revisable: true}) })
		case controller.Command:
			l.nav2.answerCycle(e)
		case controller.Delegate:
			l.network.send(followPathTopic, func() { l.nav2.serve(e) })
		case controller.Recall:
			l.network.send(followPathTopic, l.nav2.cancelJob)
		}
	}
}
