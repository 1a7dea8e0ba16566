//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"go.uber.org/zap"

	"pamo/internal/core/route"
	"pamo/internal/drive/controller"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

// listen subscribes to a topic whose every message becomes an event.
func listen[T msg.Message](f *follower, topic string, qos rcl.QoS, read func(*T) controller.Event) error {
	subscription, err := rcl.Subscribe(f.Node, topic, qos, func(m *T) {
		if e := read(m); e != nil {
			f.core.Handle(e)
		}
	})
	if qos == qos.Quiet() {
		f.quiet = append(f.quiet, subscription)
	}
	return err
}

// decide hands the core an event that may give a command, after all the news that has waited for one.
func (f *follower) decide(e controller.Event) {
	for _, subscription := range f.quiet {
		subscription.Drain()
	}
	f.core.HandleLocated(e)
}

// listenToPlanner takes what the other nodes send on every route.
func (f *follower) listenToPlanner() error {
	return errors.Join(
		listen(f, "pamo/tracked_objects", rcl.Latched(1).Quiet(), f.readObjects),
		listen(f, "pamo/nearby_objects", rcl.Reliable(1).Quiet(), f.readObjects), // second, since it is newer
		listen(f, "pamo/correction", rcl.Reliable(1).Quiet(), f.readCorrection),
		listen(f, "pamo/revision", rcl.Latched(1), func(m *msg.Revision) controller.Event {
			return controller.Revision{Order: f.readOrder(&m.Plan), StopBefore: int(m.StopBefore), Why: m.Reason}
		}),
		listen(f, "pamo/heartbeat", rcl.Reliable(1).Quiet(), func(m *msg.Heartbeat) controller.Event { return controller.Heartbeat(*m) }),
		listen(f, "pamo_detector/heartbeat", rcl.Reliable(1).Quiet(), func(*msg.Heartbeat) controller.Event { return controller.DetectorHeartbeat{} }))
}

// followPlans is the standalone route.
func (f *follower) followPlans() (err error) {
	// Previews share the topic, and must not crowd a plan out of the queue.
	f.plans, err = rcl.Subscribe(f.Node, "pamo/plan", rcl.AnyPublisher(10), func(m *msg.Plan) {
		var plan controller.Plan
		if m.ErrorCode == 0 {
			plan.Order = f.readOrder(m)
		}
		if !m.Header.Stamp.IsZero() {
			plan.Stamp = m.Header.Stamp.Time()
		}
		if !m.Preview {
			f.core.Handle(plan)
		}
	})
	return errors.Join(err, f.advertiseWheels())
}

// readOrder checks a plan and brings it into the global frame.
func (f *follower) readOrder(m *msg.Plan) controller.Order {
	order := controller.Order{ID: m.ID}
	plan, err := convert.Plan(m)
	if err == nil && len(plan.Poses) > 0 {
		err = f.bringIn(&plan, cmp.Or(m.Path.Header.FrameID, m.Header.FrameID))
	}
	if err != nil {
		order.Refusal = err.Error()
		return order
	}
	order.Plan = plan
	if robot, err := convert.Robot(m.Robot); err == nil {
		order.Robot = &robot
	}
	return order
}

func (f *follower) bringIn(plan *route.Plan, frame string) error {
	toGlobal, err := f.toGlobal(frame)
	if err != nil {
		return fmt.Errorf("its frame: %w", err)
	}
	origin, err := convert.Pose(toGlobal.Pose())
	if err != nil {
		return fmt.Errorf("its frame %w", err)
	}
	route.Transform(plan, origin)
	return nil
}

// toGlobal returns the newest transform from a frame. An empty frame is the global one.
func (f *follower) toGlobal(frame string) (tf.Transform, error) {
	return f.frames.Await(context.Background(), f.settings().Robot.GlobalFrame, msg.Header{FrameID: frame}, 0)
}

func (f *follower) readObjects(m *msg.MovableObjectArray) controller.Event {
	var tracked controller.Objects
	toGlobal, err := f.toGlobal(m.Header.FrameID)
	if err == nil {
		tracked.Objects, _, err = convert.Objects(m.Objects, toGlobal)
	}
	if err != nil {
		f.warnings.Warn("Ignoring the tracked objects", zap.Error(err))
		return nil
	}
	return tracked
}

func (f *follower) readCorrection(m *msg.TransformStamped) controller.Event {
	frames := f.settings().Robot.Frames()
	pose, err := convert.Pose(tf.Transform(m.Transform).Pose())
	if err != nil || tf.Name(m.Header.FrameID) != tf.Name(frames.Global) || tf.Name(m.ChildFrameID) != tf.Name(frames.Odometry) {
		f.warnings.Warn("Ignoring the planner's correction of the pose: give both nodes the same global_frame and odom_frame")
		return nil
	}
	return controller.Correction{Pose: pose}
}
