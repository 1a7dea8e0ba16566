//go:build ros

// Package wheels sends cmd_vel, as one of two types of message, and tells from the graph whether a base can hear it.
package wheels

import (
	"fmt"
	"time"

	"pamo/internal/drive/controller"
	"pamo/internal/drive/follow"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

const topic = "cmd_vel"

// Wheels is the topic.
type Wheels struct {
	node    *rcl.Node
	publish func(msg.TwistStamped)
	heard   func() int // by how many subscribers
	kind    string
}

// Twist writes a command.
func Twist(command follow.Command) msg.Twist {
	return msg.Twist{Linear: msg.Vector3{X: command.Speed}, Angular: msg.Vector3{Z: command.TurnRate}}
}

// Advertise opens the topic.
func Advertise(node *rcl.Node, stamped bool) (*Wheels, error) {
	if stamped {
		publisher, err := rcl.NewPublisher[msg.TwistStamped](node, topic, rcl.Reliable(1))
		return &Wheels{node, func(m msg.TwistStamped) { publisher.Publish(&m) }, publisher.Subscribers, msg.TwistStamped{}.TypeName()}, err
	}
	publisher, err := rcl.NewPublisher[msg.Twist](node, topic, rcl.Reliable(1))
	return &Wheels{node, func(m msg.TwistStamped) { publisher.Publish(&m.Twist) }, publisher.Subscribers, msg.Twist{}.TypeName()}, err
}

// Drive sends a command.
func (w *Wheels) Drive(now time.Time, frame string, command follow.Command) {
	w.publish(msg.TwistStamped{Header: msg.Header{Stamp: msg.Stamp(now), FrameID: frame}, Twist: Twist(command)})
}

// Wiring says what the graph shows to be wrong with the topic.
func (w *Wheels) Wiring() (wiring controller.Wiring) {
	if w.heard() == 0 {
		wiring.Unheard = "nothing listens on " + topic + ": remap it to the topic that the base takes"
	}
	for kind, nodes := range w.node.TopicTypes(topic) {
		if kind != w.kind {
			wiring.Mismatch = fmt.Sprintf("%s takes %s on %s, and the follower sends %s: set enable_stamped_cmd_vel to %v",
				nodes[0], kind, topic, w.kind, w.kind == msg.Twist{}.TypeName())
		}
	}
	return wiring
}
