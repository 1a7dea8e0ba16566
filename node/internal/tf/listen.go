//go:build ros

package tf

import (
	"time"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// Listen returns a buffer that is fed from /tf and /tf_static, and cleared when the node's clock jumps back.
func Listen(node *rcl.Node) (*Buffer, error) { return ListenOn(node, "/tf", "/tf_static") }

// ListenOn is Listen with other topics.
func ListenOn(node *rcl.Node, moving, fixed string) (*Buffer, error) {
	const (
		depth        = 1000 // for a second of a robot with many joints
		warnInterval = 5 * time.Second
	)
	buffer := new(Buffer)
	feed := func(static bool) func(*msg.TFMessage) {
		var warned time.Time
		return func(m *msg.TFMessage) {
			for _, transform := range m.Transforms {
				if err := buffer.Insert(transform, static); err != nil && time.Since(warned) > warnInterval {
					warned = time.Now()
					node.Logger().Warn("ignoring a transform", zap.Error(err))
				}
			}
		}
	}
	stream, err := rcl.Subscribe(node, moving, rcl.Reliable(depth).Quiet(), feed(false))
	if err != nil {
		return nil, err
	}
	buffer.fetch = stream.Drain
	if _, err := rcl.Subscribe(node, fixed, rcl.Latched(depth), feed(true)); err != nil {
		return nil, err
	}
	node.Clock().OnJump(buffer.Clear)
	return buffer, nil
}
