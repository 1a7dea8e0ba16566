//go:build ros

package main

import (
	"fmt"
	"time"

	"pamo/internal/drive/follow"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

const wheelsTopic = "cmd_vel"

// wheels sends cmd_vel. It is silent unless it has something to say, so that others can drive the robot.
type wheels struct {
	publish func(now time.Time, twist msg.Twist)
	repeats int // how often a stop is said again, for a base that may lose a message

	node  *rcl.Node
	heard func() int // by how many subscribers
	kind  string     // of the messages

	engaged bool // the last command came from a plan
	owed    int  // repeats of a stop that are still to be sent
}

func newWheels(node *rcl.Node, settings func() settings) (*wheels, error) {
	w := &wheels{node: node, kind: msg.TwistStamped{}.TypeName()}
	if settings().UsePlugins { // controller_server sends our commands
		w.publish = func(time.Time, msg.Twist) {}
		return w, nil
	}
	// Under Nav2 another node may take the wheels the moment that we let go.
	if !settings().UseNav2 {
		w.repeats = 4
	}
	if !settings().Stamped {
		w.kind = msg.Twist{}.TypeName()
		publisher, err := rcl.NewPublisher[msg.Twist](node, wheelsTopic, rcl.Reliable(1))
		w.heard = publisher.Subscribers
		w.publish = func(_ time.Time, twist msg.Twist) { publisher.Publish(&twist) }
		return w, err
	}
	publisher, err := rcl.NewPublisher[msg.TwistStamped](node, wheelsTopic, rcl.Reliable(1))
	w.heard = publisher.Subscribers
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

// explain gives the true cause of a stall if the base cannot be hearing us. No object is to blame then.
func (w *wheels) explain(stall *follow.Progress) {
	for kind, nodes := range w.node.TopicTypes(wheelsTopic) {
		// A recorder may take ours, so a node of the other type is the likelier cause wherever no object is touched.
		if kind != w.kind && (w.heard() == 0 || stall.Object == "") {
			stall.Object, stall.Reason = "", fmt.Sprintf("%s takes %s on %s, and the follower sends %s: set enable_stamped_cmd_vel to %v",
				nodes[0], kind, wheelsTopic, w.kind, w.kind == msg.Twist{}.TypeName())
			return
		}
	}
	if w.heard() == 0 {
		stall.Object, stall.Reason = "", "nothing listens on "+wheelsTopic+": remap it to the topic that the base takes"
	}
}
