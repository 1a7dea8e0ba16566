//go:build ros

package main

import (
	"fmt"
	"math"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/node/internal/convert"
	"pamo/node/internal/handover"
	"pamo/node/internal/msg"
)

// trip is one of the planner's plans, as far as the robot has got with it.
type trip struct {
	order
	footprint *geom.Outline
	request   msg.FollowPathGoal // its ids choose controller_server's plugins

	parts []handover.Part // those still to drive
	begun bool            // the first of them has been given to its controller
	at    int             // the last pose reached

	// When and where the robot last got anywhere. A new plan inherits them, since it is no headway in itself.
	moved   time.Time
	movedTo geom.Pose
}

// adopt makes a plan the trip. The rest of the plan that is being driven changes nothing.
func (r *relay) adopt(offer *msg.Plan, request msg.FollowPathGoal) error {
	request.Path = msg.Path{}
	old := r.trip
	if old != nil && old.id == offer.ID && offer.ID != 0 {
		if len(old.parts) > 0 && !old.parts[0].Ours && !samePlugins(old.request, request) {
			old.begun = false
		}
		old.request = request
		return nil
	}
	o, err := readOrder(offer, r.senses)
	if err != nil {
		return failure{msg.FollowInvalidPath, "the path cannot be driven: " + err.Error()}
	}
	o.vouched, o.hindered = r.senses.plannerAlive, r.monitor.hinders
	t := &trip{order: o, request: request, moved: r.clock.Now()}
	if old != nil {
		t.moved, t.movedTo = old.moved, old.movedTo
	}
	if t.footprint, err = geom.NewOutline(r.settings().law(o.robot).Robot.Shape); err != nil {
		return err
	}
	in, err := r.senses.read(r.clock.Now())
	if err != nil {
		return failure{msg.FollowTFError, "there is no pose of the robot: " + err.Error()}
	}
	robot := geom.Place(t.footprint, in.Pose)
	r.loads.Observe(in.Objects, robot)
	r.loads.Release(robot)
	t.parts = handover.Split(t.plan, t.footprint, r.loads.Bodies(), r.settings().RunUp)
	// A tree that retries sends a path that the robot has begun.
	for t.at = handover.Locate(t.plan.Poses, 0, in.Pose.Point()); t.parts[0].Last < t.at && !t.parts[0].Ours; {
		t.parts = t.parts[1:]
	}
	t.at = min(t.at, t.parts[0].Last)
	r.trip = t
	return nil
}

func samePlugins(a, b msg.FollowPathGoal) bool {
	return a.ControllerID == b.ControllerID && a.GoalCheckerID == b.GoalCheckerID &&
		a.ProgressCheckerID == b.ProgressCheckerID && a.PathHandlerID == b.PathHandlerID
}

// advance looks in on the trip, and begins its next part when one has ended.
func (r *relay) advance() (feedback msg.FollowPathFeedback, done bool, err error) {
	t := r.trip
	in, _ := r.senses.read(r.clock.Now())
	for len(t.parts) > 0 {
		part, drive := t.parts[0], r.delegate
		if part.Ours {
			drive = r.drive
		}
		speed, ended, err := drive(part.Stretch, &in)
		if err != nil || !ended {
			left := handover.Length(t.plan.Poses[t.at:])
			return msg.FollowPathFeedback{DistanceToGoal: float32(left), Speed: speed}, false, err
		}
		t.parts, t.begun, t.at, t.moved = t.parts[1:], false, part.Last, in.Now
		if !part.Ours && len(t.parts) > 0 {
			t.parts[0].First = handover.Entry(t.plan.Poses, t.parts[0].Stretch, in.Pose, r.settings().RunUp)
		}
	}
	return feedback, true, nil
}

// delegate has controller_server drive a stretch.
func (r *relay) delegate(stretch follow.Stretch, in *follow.Input) (speed float32, ended bool, err error) {
	t := r.trip
	if !in.PoseTime.IsZero() {
		t.at = handover.Locate(t.plan.Poses[:stretch.Last+1], t.at, in.Pose.Point())
	}
	progress := follow.Progress{
		Plan: t.id, State: follow.Driving, PosesLeft: len(t.plan.Poses) - 1 - t.at, Distance: handover.Length(t.plan.Poses[t.at:]),
	}
	if !t.vouched() {
		progress.State, progress.Reason = follow.Waiting, "the planner is silent"
	}
	r.driver.standBy(progress)
	r.monitor.hide(nil)
	if progress.State == follow.Waiting {
		if t.begun = false; r.controller.goal != nil {
			return 0, false, r.controller.stop()
		}
		return 0, false, r.bear(progress, in)
	}
	t.moved = in.Now // the controller has a progress checker of its own
	if !t.begun {
		r.log.Info("controller_server drives", metres(t.plan.Poses[t.at:stretch.Last+1]))
		goal := t.request
		goal.Path = convert.PathMsg(msg.Header{Stamp: msg.Stamp(in.Now), FrameID: r.settings().Robot.GlobalFrame}, t.plan.Poses[t.at:stretch.Last+1])
		t.begun = true
		return 0, false, r.controller.send(goal)
	}
	ended, err = r.controller.ended()
	return r.controller.feedback.Load().Speed, ended, err
}

// drive has our own driver drive a stretch.
func (r *relay) drive(stretch follow.Stretch, in *follow.Input) (speed float32, ended bool, err error) {
	t := r.trip
	if !t.begun {
		if err := r.takeWheels(stretch); err != nil {
			return 0, false, err
		}
		t.begun = true
	}
	command, progress, finished := r.driver.status()
	t.at = max(stretch.First, min(len(t.plan.Poses)-1-progress.PosesLeft, stretch.Last))
	if !in.PoseTime.IsZero() {
		robot := geom.Place(t.footprint, in.Pose)
		r.loads.Release(robot)
		r.loads.Expect(&t.plan, stretch, t.at, r.settings().RunUp)
		r.loads.Observe(in.Objects, robot)
		r.monitor.hide(r.loads.Bodies())
	}
	if finished {
		return 0, true, nil
	}
	// After a stall or a slip the planner has another plan by the tree's next request, so they too are waited out.
	return float32(math.Abs(command.Speed)), false, r.bear(progress, in)
}

func (r *relay) takeWheels(stretch follow.Stretch) error {
	t := r.trip
	if err := r.controller.stop(); err != nil {
		return err
	}
	if _, progress, _ := r.driver.status(); progress.State == follow.Idle {
		r.controller.cancelAll()
	}
	if r.monitor.misconfigured() {
		r.log.Warn("The collision monitor does not read pamo_follower/scan, so it will not let the robot push")
	}
	r.log.Info("The follower drives", metres(t.plan.Poses[stretch.First:stretch.Last+1]))
	o := t.order
	o.stretch = &stretch
	if err := r.driver.take(o); err != nil {
		return failure{msg.FollowInvalidPath, err.Error()}
	}
	return nil
}

// bear fails once the robot has stood still for longer than our patience.
func (r *relay) bear(progress follow.Progress, in *follow.Input) error {
	const shift, turn = 0.05, 0.2 // the metres or radians that count as getting somewhere
	t, settings := r.trip, r.settings()
	fresh := !in.PoseTime.IsZero() && in.Now.Sub(in.PoseTime) <= settings.law(nil).PoseTimeout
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
