//go:build ros

package inherit

import (
	"errors"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// Listen keeps a node's parameters in step with the Nav2 plugins, if there are any. Call it after declaring them.
func Listen(node *rcl.Node) error {
	own := node.ParameterValues()
	follow := func(topic string, derive func(*msg.Nav2Settings, Values) Values) error {
		_, err := rcl.Subscribe(node, topic, rcl.Latched(1), func(settings *msg.Nav2Settings) {
			if err := node.AdoptParameters(derive(settings, own)); err != nil {
				node.Logger().Error("Refused a message on "+topic, zap.Error(err))
			}
		})
		return err
	}
	return errors.Join(follow("pamo/nav2/planner_settings", FromPlanner), follow("pamo/nav2/controller_settings", FromController))
}
