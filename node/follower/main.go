//go:build ros

// Command follower drives the robot along the planner's plans.
//
// On its own it drives each plan for a goal_pose. With use_nav2 it serves FollowPath instead, and shares each path
// with Nav2's controller_server. With use_nav2_plugins it tells pamo::Controller what to do. In each case one [driver]
// steps the executor.
package main

import (
	"context"
	"errors"

	"pamo/node/internal/inherit"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/rcl"
)

func main() { rcl.Main("pamo_follower", run) }

func run(ctx context.Context, node *rcl.Node) error {
	parameters, err := rcl.Declare(node, defaultSettings(), (*settings).parameters, settings.check)
	if err != nil {
		return err
	}
	senses, err := newSenses(node, parameters.Get)
	if err != nil {
		return err
	}
	driver, err := newDriver(node, parameters.Get, senses)
	if err != nil {
		return err
	}
	life, err := lifecycle.New(node, lifecycle.Hooks{Activate: driver.enable, Deactivate: driver.disable})
	if err != nil {
		return err
	}
	switch p := parameters.Get(); {
	case p.UsePlugins:
		err = servePlugin(node, parameters.Get, senses, driver)
	case p.UseNav2:
		err = serveNav2(node, parameters.Get, senses, driver, life)
	default:
		err = followPlans(node, parameters.Get, senses, driver)
	}
	if err := errors.Join(err, inherit.Listen(node)); err != nil {
		return err
	}
	parameters.OnChange(func(settings) { driver.reconfigure() })
	// The robot stops at the signal, not when everything else has wound down.
	defer context.AfterFunc(ctx, driver.disable)()
	defer driver.disable()
	node.Spin(ctx)
	return nil
}
