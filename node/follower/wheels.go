//go:build ros

package main

import (
	"time"

	"pamo/internal/drive/follow"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// wheels sends cmd_vel. It is silent unless it has something to say, so that others can drive the robot.
type wheels struct {
	publish func(now time.Time, twist msg.Twist)
	repeats int // how often a stop is said again, for a base that may lose a message

	engaged bool // the last command came from a plan
	owed    int  // repeats of a stop that are still to be sent
}

func newWheels(node *rcl.Node, settings func() settings) (*wheels, error) {
	const topic = "cmd_vel"
	w := &wheels{}
	// Under Nav2 another node may take the wheels the moment that we let go.
	if !settings().UseNav2 {
		w.repeats = 4
	}
	if !settings().Stamped {
		publisher, err := rcl.NewPublisher[msg.Twist](node, topic, rcl.Reliable(1))
		w.publish = func(_ time.Time, twist msg.Twist) { publisher.Publish(&twist) }
		return w, err
	}
	publisher, err := rcl.NewPublisher[msg.TwistStamped](node, topic, rcl.Reliable(1))
	w.publish = func(now time.Time, twist msg.Twist) {
		header := msg.Header{Stamp: msg.Stamp(now), FrameID: settings().Robot.BaseFrame}
		publisher.Publish(&msg.TwistStamped{Header: header, Twist: twist})
	}
	return w, err
}

func (w *wheels) drive(now time.Time, command follow.Command) {
	w.engaged, w.owed = true, 0
	w.publish(now, msg.Twist{Linear: msg.Vector3{X: command.Speed}, Angular: msg.Vector3{Z: command.TurnRate}})
}

// rest stops the robot if we were the last to drive it. Call it on every tick without a command.
func (w *wheels) rest(now time.Time) {
	if w.engaged {
		w.engaged, w.owed = false, 1+w.repeats
	}
	if w.owed > 0 {
		w.owed--
		w.publish(now, msg.Twist{})
	}
}
