package convert

import (
	"fmt"

	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/node/internal/msg"
)

// Progress reads a follower's report.
func Progress(m *msg.Progress) (follow.Progress, error) {
	switch {
	case follow.State(m.State) > follow.Stalled:
		return follow.Progress{}, fmt.Errorf("the state %d is unknown", m.State)
	case !geom.Finite(m.DistanceLeft, m.Obstacle.X, m.Obstacle.Y):
		return follow.Progress{}, fmt.Errorf("the distance %v or the obstacle %v is not finite", m.DistanceLeft, m.Obstacle)
	}
	return follow.Progress{
		Plan: m.PlanID, State: follow.State(m.State), PosesLeft: int(m.PosesLeft), Distance: m.DistanceLeft,
		Object: m.ObjectID, Budged: m.Budged, Obstacle: geom.Point{X: m.Obstacle.X, Y: m.Obstacle.Y}, Reason: m.Reason,
	}, nil
}

// ProgressMsg writes a follower's report.
func ProgressMsg(header msg.Header, p follow.Progress) msg.Progress {
	return msg.Progress{
		Header: header, PlanID: p.Plan, State: uint8(p.State), PosesLeft: uint32(p.PosesLeft), DistanceLeft: p.Distance,
		ObjectID: p.Object, Budged: p.Budged, Obstacle: msg.Point{X: p.Obstacle.X, Y: p.Obstacle.Y}, Reason: p.Reason,
	}
}
