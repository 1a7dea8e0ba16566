package sim

import (
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
	"pamo/internal/drive/perceive"
)

// As in Nav2's stock parameters and tree.
const (
	replanPeriod  = time.Second
	recoveryTime  = 2 * time.Second // here, a recovery only waits
	recoveries    = 15
	progressTime  = 10 * time.Second // in which the robot must move by progressMoved
	progressMoved = 0.5
	goalTolerance = 0.25
)

// As in the plugins.
const (
	answerLife       = 300 * time.Millisecond // of a cycle's answer
	followerPatience = 2 * time.Second
)

var (
	requestTopic    = topic{"choose_path", Planner, reliable}
	answerTopic     = topic{"choose_path result", outside, reliable}
	cycleTopic      = topic{"compute_command", Follower, reliable}
	commandTopic    = topic{"compute_command answer", outside, reliable}
	followPathTopic = topic{"follow_path", outside, reliable}
	followedTopic   = topic{"follow_path answer", Follower, reliable}
	monitorTopic    = topic{"collision_monitor_state", Follower, reliable}
)

// nav2 plays a behaviour tree, with pamo's two plugins round a plain planner and a plain controller.
type nav2 struct {
	loop  *Loop
	plain plainNav2

	goal       *geom.Pose // nil between trips
	recoveries int
	planAt     time.Duration
	request    uint64      // the id of the last one
	asking     uint64      // the run of the planner that is being asked; 0 if none is
	rival      []geom.Pose // the plain planner's answer to that
	checkedAt  time.Duration
	checkedIn  geom.Point

	plugin controllerPlugin
	job    uint64 // the follower's own goal for controller_server; 0 if it has none
}

// controllerPlugin is the state of pamo::Controller.
type controllerPlugin struct {
	pathID   uint64
	path     []geom.Pose // nil while the tree drives none
	known    bool        // the follower has answered for this path
	released bool

	open     bool // a cycle awaits its answer
	openPath uint64
	sent     time.Duration
	command  controller.Command
	expiry   time.Duration
}

func newNav2(l *Loop) *nav2 { return &nav2{loop: l, plain: newPlainNav2(l.setup.Scene.Robot)} }

func (n *nav2) navigate(goal geom.Pose) {
	n.goal, n.recoveries, n.planAt, n.asking = &goal, 0, n.loop.Elapsed(), 0
	n.checkedAt = n.loop.Elapsed()
	n.endJob("a newer goal has replaced it")
}

// serve is controller_server, when the follower itself gives it a path.
func (n *nav2) serve(e controller.Delegate) {
	n.dropPath()
	n.job = e.Job
	n.takePath(e.Stretch, "")
	n.loop.toController(followedTopic, controller.ServerAnswered{})
}

func (n *nav2) cancelJob() {
	n.endJob("it was cancelled")
	n.loop.toController(followedTopic, controller.ServerAnswered{})
}

func (n *nav2) endJob(why string) {
	if n.job != 0 {
		n.loop.toController(followedTopic, controller.ServerEnded{Job: n.job, Failure: &controller.Failure{Text: why}})
		n.job = 0
		n.dropPath()
	}
}

func (n *nav2) stop() {
	n.goal = nil
	n.dropPath()
}

func (n *nav2) dropPath() {
	n.plugin = controllerPlugin{pathID: n.plugin.pathID + 1}
	n.loop.drive(follow.Command{})
}

func (n *nav2) takeScan(reading laser.Reading, fix perceive.Fix) { n.plain.see(reading, fix) }

func (n *nav2) tick() {
	l := n.loop
	plannerDied := l.planner.core == nil || l.planner.starts != n.asking
	switch {
	case n.goal == nil:
	case n.asking != 0 && plannerDied:
		n.takePath(n.rival, "the plain planner has no path")
	case n.asking == 0 && l.Elapsed() >= n.planAt:
		n.plan()
	}
	if n.plugin.path != nil {
		n.follow()
	}
}

// plan is pamo::Planner.
func (n *nav2) plan() {
	l := n.loop
	n.rival = n.plain.plan(l.setup.Scene.Map, l.plant.Fix().Localised, *n.goal)
	if l.planner.core == nil || n.rival != nil && !l.planner.mayPush {
		n.takePath(n.rival, "the plain planner has no path")
		return
	}
	n.request++
	n.asking = l.planner.starts
	request := navigator.Request{
		ID: n.request, Client: navigator.Plugin, Goal: *n.goal, Rival: mission.Rival{Exists: true, Path: n.rival, Sensed: slices.Concat(n.plain.marks, n.plain.low)},
	}
	l.network.send(requestTopic, func() { l.Tell(request) })
}

func (n *nav2) takeAnswer(answer navigator.Answer) {
	switch {
	case answer.ID != n.request || n.asking == 0 || n.goal == nil:
	case len(answer.Plans) > 0:
		n.takePath(route.Resample(answer.Plans[0].Poses), "")
	case answer.Failure != nil && n.rival == nil:
		n.takePath(nil, answer.Failure.Text)
	default:
		n.takePath(n.rival, "the plain planner has no path")
	}
}

// takePath hands a path to the controller or, if there is none, recovers.
func (n *nav2) takePath(path []geom.Pose, failure string) {
	n.asking, n.planAt = 0, n.loop.Elapsed()+replanPeriod
	if path == nil {
		n.recover(failure)
		return
	}
	p := &n.plugin
	if p.path == nil {
		n.checkedAt = n.loop.Elapsed()
	}
	p.pathID++
	p.path, p.known, p.released = path, false, false
	if p.command.Mode == controller.Release {
		n.plain.setPath(path)
	}
}

func (n *nav2) recover(why string) {
	l := n.loop
	if n.job != 0 {
		n.endJob(why)
		return
	}
	l.log.note(l.Elapsed(), "Nav2 recovers: "+why)
	n.dropPath()
	n.recoveries++
	n.asking, n.planAt = 0, l.Elapsed()+recoveryTime
	if n.recoveries > recoveries {
		l.log.end(mission.Failed, why)
		n.stop()
	}
}

// follow is one cycle of controller_server.
func (n *nav2) follow() {
	l, p := n.loop, &n.plugin
	robot := l.plant.Fix().Localised
	if geom.Distance(robot.Point(), n.checkedIn) > progressMoved {
		n.checkedAt, n.checkedIn = l.Elapsed(), robot.Point()
	}
	switch {
	case geom.Distance(robot.Point(), p.path[len(p.path)-1].Point()) <= goalTolerance:
		l.log.end(mission.Arrived, "Nav2 is at the goal")
		n.stop()
		return
	case l.Elapsed()-n.checkedAt > progressTime:
		n.recover("the robot makes no progress")
		return
	}
	n.askFollower()
	late := l.Elapsed() - p.expiry
	switch {
	case p.path == nil: // the follower has failed the goal
	case p.command.Mode == controller.Release, p.command.Mode == controller.Delegated && late <= 0:
		n.monitor(n.plain.steer(robot), nil)
	case late > followerPatience:
		n.recover("pamo's follower node does not answer")
	case late > 0:
		l.drive(follow.Command{})
	default:
		n.monitor(p.command.Velocity, p.command.Hidden)
	}
}

func (n *nav2) askFollower() {
	l, p := n.loop, &n.plugin
	p.open = p.open && l.Elapsed() <= p.sent+answerLife
	if p.released || p.open {
		return
	}
	cycle := controller.Cycle{PathID: p.pathID}
	if !p.known {
		cycle.Path = &controller.Path{Poses: p.path}
	}
	p.open, p.openPath, p.sent = true, p.pathID, l.Elapsed()
	l.network.send(cycleTopic, func() {
		l.locateController()
		l.control(cycle)
	})
	l.network.deliver(l.Elapsed())
}

func (n *nav2) answerCycle(command controller.Command) {
	sent := n.plugin.sent
	n.loop.network.send(commandTopic, func() {
		if n.plugin.open && n.plugin.sent == sent {
			n.obey(command)
		}
	})
}

// obey is pamo::Controller's side of an answer.
func (n *nav2) obey(next controller.Command) {
	p := &n.plugin
	forThisPath := p.openPath == p.pathID
	p.open, p.known = false, forThisPath
	switch {
	case next.Mode == controller.Fail:
		n.recover(next.Failure.Text)
		return
	case next.Mode == controller.Drive:
	case !forThisPath:
		return
	case next.Mode == controller.Delegated:
		n.plain.setPath(p.path[min(next.First, next.Last) : next.Last+1])
	case p.command.Mode != controller.Release:
		n.plain.setPath(p.path[next.First:])
	}
	p.command, p.expiry, p.released = next, p.sent+answerLife, next.Mode == controller.Release
}

// monitor is the collision monitor, through which every command passes.
func (n *nav2) monitor(command follow.Command, hidden [][]geom.Point) {
	braking := n.plain.collides(command, hidden) || n.plain.senses(n.loop.setup.StopZone, hidden)
	if braking != n.plain.braking {
		n.plain.braking = braking
		n.loop.toController(monitorTopic, controller.Monitor{Braking: braking})
	}
	if braking {
		command = follow.Command{}
	}
	n.loop.drive(command)
}
