//go:build ros

package main

import (
	"fmt"
	"math"
	"time"

	"go.uber.org/zap"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
)

// trip is one of the planner's plans, as the proxy has handed it on.
type trip struct {
	id      uint64
	request msg.FollowPathGoal // its ids choose controller_server's plugins
	given   []geom.Pose        // the stretch that controller_server was last sent
	driven  bool               // the driver has had the wheels

	// When and where the robot last got anywhere. A new plan inherits them, since it is no headway in itself.
	moved   time.Time
	movedTo geom.Pose
}

// adopt makes a plan the trip. The rest of the plan that is being driven changes nothing.
func (p *proxy) adopt(offer *msg.Plan, request msg.FollowPathGoal) error {
	request.Path = msg.Path{}
	old := p.trip
	if old != nil && old.id == offer.ID && offer.ID != 0 {
		if !samePlugins(old.request, request) || repaired(old.given, p.driver.status().Stretch) {
			old.given = nil
		}
		old.request = request
		return nil
	}
	o, err := readOrder(offer, p.senses)
	if err != nil {
		return failure{msg.FollowInvalidPath, "the path cannot be driven: " + err.Error()}
	}
	if _, err := p.senses.read(p.clock.Now()); err != nil {
		return failure{msg.FollowTFError, "there is no pose of the robot: " + err.Error()}
	}
	o.Shared, o.vouched, o.hindered = true, p.senses.plannerAlive, p.monitor.hinders
	if err := p.driver.take(o); err != nil {
		return failure{msg.FollowInvalidPath, err.Error()}
	}
	if p.trip = (&trip{id: o.ID, request: request, moved: p.clock.Now()}); old != nil {
		p.trip.driven, p.trip.moved, p.trip.movedTo = old.driven, old.moved, old.movedTo
	}
	return nil
}

func samePlugins(a, b msg.FollowPathGoal) bool {
	return a.ControllerID == b.ControllerID && a.GoalCheckerID == b.GoalCheckerID &&
		a.ProgressCheckerID == b.ProgressCheckerID && a.PathHandlerID == b.PathHandlerID
}

// repaired reports whether the rest of a stretch has moved by more than a controller would notice.
func repaired(given, rest []geom.Pose) bool {
	const noticed = 0.05 // metres
	for k := 1; k <= min(len(given), len(rest)); k++ {
		if geom.Distance(given[len(given)-k].Point(), rest[len(rest)-k].Point()) > noticed {
			return true
		}
	}
	return false
}

// advance looks in on the trip, and gives the wheels to whichever controller the executor wants.
func (p *proxy) advance() (feedback msg.FollowPathFeedback, done bool, err error) {
	out := p.driver.status()
	feedback = msg.FollowPathFeedback{DistanceToGoal: float32(out.Progress.Distance), Speed: float32(math.Abs(out.Speed))}
	switch {
	case out.Progress.State == follow.Arrived:
		return msg.FollowPathFeedback{}, true, nil
	case out.Phase == follow.Yield:
		feedback.Speed = p.controller.feedback.Load().Speed
		return feedback, false, p.delegate(out.Stretch)
	}
	if err := p.takeWheels(); err != nil {
		return feedback, false, err
	}
	// After a stall or a slip the planner has another plan by the tree's next request, so they too are waited out.
	in, _ := p.senses.read(p.clock.Now())
	return feedback, false, p.bear(out.Progress, &in)
}

// delegate has controller_server drive a stretch.
func (p *proxy) delegate(stretch []geom.Pose) error {
	t := p.trip
	t.moved = p.clock.Now() // the controller has a progress checker of its own
	if p.controller.goal != nil && t.given != nil {
		ended, err := p.controller.ended()
		if ended {
			p.driver.reclaim(err == nil)
		}
		return err
	}
	if !p.driver.lend() {
		return nil
	}
	p.log.Info("controller_server drives", zap.Int("poses", len(stretch)))
	goal := t.request
	// With a stamp, Nav2's goal check would ignore the localiser's later corrections.
	goal.Path, t.given = convert.PathMsg(msg.Header{FrameID: p.settings().Robot.GlobalFrame}, route.Resample(stretch)), stretch
	return p.controller.send(goal)
}

func (p *proxy) takeWheels() error {
	t := p.trip
	if t.driven && p.controller.goal == nil {
		p.driver.reclaim(false)
		return nil
	}
	if p.controller.goal == nil {
		p.controller.cancelAll()
	} else if err := p.controller.stop(); err != nil {
		return err
	}
	if p.monitor.misconfigured() {
		p.log.Warn("The collision monitor does not read pamo_follower/scan, so it will not let the robot push")
	}
	p.log.Info("The follower drives")
	t.driven = true
	p.driver.reclaim(false)
	return nil
}

// bear fails once the robot has stood still for longer than our patience.
func (p *proxy) bear(progress follow.Progress, in *follow.Input) error {
	const shift, turn = 0.05, 0.2 // the metres or radians that count as getting somewhere
	t, settings := p.trip, p.settings()
	fresh := !in.PoseTime.IsZero() && in.Now.Sub(in.PoseTime) <= settings.executor(nil).PoseTimeout
	step := geom.Relative(t.movedTo, in.Pose)
	if in.Now.Before(t.moved) || fresh && (step.Point().Norm() > shift || math.Abs(step.Yaw) > turn) {
		t.moved, t.movedTo = in.Now, in.Pose
	}
	if in.Now.Sub(t.moved) <= settings.Patience {
		return nil
	}
	code := msg.FollowNoProgress
	switch {
	case !fresh:
		code = msg.FollowTFError
	case progress.State == follow.Waiting || progress.State == follow.Blocked || p.monitor.hinders():
		code = msg.FollowPatienceExceeded
	case progress.State == follow.Strayed:
		code = msg.FollowNoValidControl
	}
	if progress.Reason == "" {
		progress.Reason = "it does not move as it is told"
	}
	return failure{code, fmt.Sprintf("the robot has stood still for %v: %s", settings.Patience, progress.Reason)}
}
