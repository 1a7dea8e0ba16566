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

// trip is one of the planner's plans, as the relay has handed it on.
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
func (r *relay) adopt(offer *msg.Plan, request msg.FollowPathGoal) error {
	request.Path = msg.Path{}
	old := r.trip
	if old != nil && old.id == offer.ID && offer.ID != 0 {
		if !samePlugins(old.request, request) || repaired(old.given, r.driver.status().Stretch) {
			old.given = nil
		}
		old.request = request
		return nil
	}
	o, err := readOrder(offer, r.senses)
	if err != nil {
		return failure{msg.FollowInvalidPath, "the path cannot be driven: " + err.Error()}
	}
	if _, err := r.senses.read(r.clock.Now()); err != nil {
		return failure{msg.FollowTFError, "there is no pose of the robot: " + err.Error()}
	}
	o.Shared, o.vouched, o.hindered = true, r.senses.plannerAlive, r.monitor.hinders
	if err := r.driver.take(o); err != nil {
		return failure{msg.FollowInvalidPath, err.Error()}
	}
	if r.trip = (&trip{id: o.ID, request: request, moved: r.clock.Now()}); old != nil {
		r.trip.driven, r.trip.moved, r.trip.movedTo = old.driven, old.moved, old.movedTo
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
func (r *relay) advance() (feedback msg.FollowPathFeedback, done bool, err error) {
	out := r.driver.status()
	feedback = msg.FollowPathFeedback{DistanceToGoal: float32(out.Progress.Distance), Speed: float32(math.Abs(out.Speed))}
	switch {
	case out.Progress.State == follow.Arrived:
		return msg.FollowPathFeedback{}, true, nil
	case out.Phase == follow.Yield:
		feedback.Speed = r.controller.feedback.Load().Speed
		return feedback, false, r.delegate(out.Stretch)
	}
	if err := r.takeWheels(); err != nil {
		return feedback, false, err
	}
	// After a stall or a slip the planner has another plan by the tree's next request, so they too are waited out.
	in, _ := r.senses.read(r.clock.Now())
	return feedback, false, r.bear(out.Progress, &in)
}

// delegate has controller_server drive a stretch.
func (r *relay) delegate(stretch []geom.Pose) error {
	t := r.trip
	t.moved = r.clock.Now() // the controller has a progress checker of its own
	if r.controller.goal != nil && t.given != nil {
		ended, err := r.controller.ended()
		if ended {
			r.driver.reclaim(err == nil)
		}
		return err
	}
	if !r.driver.lend() {
		return nil
	}
	r.log.Info("controller_server drives", zap.Int("poses", len(stretch)))
	goal := t.request
	// With a stamp, Nav2's goal check would ignore the localiser's later corrections.
	goal.Path, t.given = convert.PathMsg(msg.Header{FrameID: r.settings().Robot.GlobalFrame}, route.Resample(stretch)), stretch
	return r.controller.send(goal)
}

func (r *relay) takeWheels() error {
	t := r.trip
	if t.driven && r.controller.goal == nil {
		r.driver.reclaim(false)
		return nil
	}
	if r.controller.goal == nil {
		r.controller.cancelAll()
	} else if err := r.controller.stop(); err != nil {
		return err
	}
	if r.monitor.misconfigured() {
		r.log.Warn("The collision monitor does not read pamo_follower/scan, so it will not let the robot push")
	}
	r.log.Info("The follower drives")
	t.driven = true
	r.driver.reclaim(false)
	return nil
}

// bear fails once the robot has stood still for longer than our patience.
func (r *relay) bear(progress follow.Progress, in *follow.Input) error {
	const shift, turn = 0.05, 0.2 // the metres or radians that count as getting somewhere
	t, settings := r.trip, r.settings()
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
	case progress.State == follow.Waiting || progress.State == follow.Blocked || r.monitor.hinders():
		code = msg.FollowPatienceExceeded
	case progress.State == follow.Strayed:
		code = msg.FollowNoValidControl
	}
	if progress.Reason == "" {
		progress.Reason = "it does not move as it is told"
	}
	return failure{code, fmt.Sprintf("the robot has stood still for %v: %s", settings.Patience, progress.Reason)}
}
