//go:build ros

// The simulator plays a robot in the world of a scene file: it takes cmd_vel, and
// publishes what the robot's drivers, localisation and detector would.
package main

import (
	"context"
	"errors"

	"go.uber.org/zap"

	"pamo/internal/drive/sim"
	"pamo/internal/files/disk"
	"pamo/internal/files/scene"
	"pamo/node/internal/rcl"
)

func main() { rcl.Main("pamo_simulator", run) }

func run(ctx context.Context, node *rcl.Node) error {
	keepsTime := node.Clock().Simulated()
	parameters, err := rcl.Declare(node, defaults(), (*settings).parameters,
		func(s settings) error { return s.check(keepsTime) })
	if err != nil {
		return err
	}
	given := parameters.Get()
	loaded, err := scene.Load(given.Scene)
	if err != nil {
		return err
	}
	if loaded.Floor == nil {
		return disk.In(given.Scene, errors.New("a grid cannot be driven; give a floor"))
	}
	world, err := sim.NewWorld(*loaded.Floor, given.World)
	if err != nil {
		return loaded.Locate(err)
	}

	s := &simulation{log: node.Logger(), settings: parameters.Get, world: world}
	if s.out, err = newOutputs(node, given, loaded.Floor, world, keepsTime); err != nil {
		return err
	}
	if err := s.subscribe(node); err != nil {
		return err
	}
	if keepsTime {
		node.Go(s.runOnOwnClock)
	} else {
		node.Go(s.runOnWallClock)
	}
	s.log.Info("Simulating", zap.String("scene", given.Scene), zap.Int("objects", len(loaded.Floor.Objects)))
	node.Spin(ctx)
	return nil
}
