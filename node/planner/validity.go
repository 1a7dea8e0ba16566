//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"

	"go.uber.org/zap"

	"pamo/internal/core/geom"
	"pamo/node/internal/convert"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/msg"
)

// isPathValid never waits, since Nav2's tree gives the whole call 20 ms. What it cannot check is not valid.
func (s *server) isPathValid(request *msg.IsPathValidRequest) msg.IsPathValidResponse {
	invalid, err := s.invalidPoses(request.Path)
	if err != nil {
		s.Logger().Warn("Could not check a path", zap.Error(err))
		return msg.IsPathValidResponse{}
	}
	response := msg.IsPathValidResponse{Success: true, IsValid: len(invalid) == 0}
	for _, index := range invalid {
		response.InvalidPoseIndices = append(response.InvalidPoseIndices, int32(index))
	}
	return response
}

func (s *server) invalidPoses(path msg.Path) ([]int, error) {
	if !s.life.Active() {
		return nil, lifecycle.ErrInactive
	}
	poses, err := s.world.placePath(path)
	if err != nil {
		return nil, err
	}
	p := s.parameters.Get()
	known, err := s.world.promptScene(p)
	if err != nil {
		return nil, err
	}
	known.Start = poses[0]
	if robot, err := s.world.locateRobot(p); err == nil {
		known.Start = robot.pose
	}
	return s.cache.InvalidPoses(known, poses)
}

func (w *world) placePath(path msg.Path) ([]geom.Pose, error) {
	if len(path.Poses) == 0 {
		return nil, errors.New("the path is empty")
	}
	toGlobal, err := w.toGlobal(context.Background(), msg.Header{FrameID: cmp.Or(path.Header.FrameID, path.Poses[0].Header.FrameID)}, 0)
	if err != nil {
		return nil, err
	}
	for i := range path.Poses {
		path.Poses[i].Pose = toGlobal.Apply(path.Poses[i].Pose)
	}
	return convert.Path(path)
}
