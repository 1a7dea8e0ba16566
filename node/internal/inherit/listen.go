//go:build ros

package inherit

import (
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/remote"
)

// monitorPause is the time between two readings of the collision monitor, whose polygons can be switched while it runs.
const monitorPause = 3 * time.Second

// Listen keeps a node's parameters in step with Nav2, if that is running. Call it after declaring them.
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

// WatchMonitor does the same for the stop zone of Nav2's collision monitor, which it has to ask.
func WatchMonitor(node *rcl.Node) error {
	own := node.ParameterValues()
	monitor, err := remote.New(node, "collision_monitor")
	if err == nil {
		node.Go(func(ctx context.Context) { pollMonitor(ctx, node, monitor, own) })
	}
	return err
}

func pollMonitor(ctx context.Context, node *rcl.Node, monitor remote.Node, own Values) {
	for ctx.Err() == nil {
		if monitor.Running() {
			adoptMonitor(ctx, node, monitor, own)
		}
		select {
		case <-ctx.Done():
		case <-time.After(monitorPause):
		}
	}
}

func adoptMonitor(ctx context.Context, node *rcl.Node, monitor remote.Node, own Values) {
	ctx, cancel := context.WithTimeout(ctx, monitorPause)
	defer cancel()
	polygons, err := monitor.Parameters(ctx, describesPolygons)
	if err != nil {
		return // it is starting or stopping, and the last zone stands
	}
	if err := node.AdoptParameters(FromMonitor(polygons, own)); err != nil {
		node.Logger().Error("Refused the collision monitor's polygons", zap.Error(err))
	}
}
