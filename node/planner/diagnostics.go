//go:build ros

package main

import (
	"context"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/health"
)

// startDiagnostics reports once a second of wall time, since a clock that never starts is one of the things to tell.
func (s *server) startDiagnostics() error {
	publisher, err := rcl.NewPublisher[msg.DiagnosticArray](s.Node, "/diagnostics", rcl.Reliable(10))
	if err != nil {
		return err
	}
	s.Go(func(ctx context.Context) {
		rcl.EveryWallPeriod(ctx, time.Second, func() {
			publisher.Publish(&msg.DiagnosticArray{Header: msg.Header{Stamp: msg.Stamp(s.Clock().Now())}, Status: s.diagnose()})
		})
	})
	return nil
}

func (s *server) diagnose() []msg.DiagnosticStatus {
	w := s.world
	robot, missing := w.locateRobot(s.parameters.Get())
	statuses := []msg.DiagnosticStatus{s.ownStatus(), health.Pose(robot.source, robot.age, missing), s.searcher.health.Status()}
	for _, input := range []*health.Input{&w.grid, &w.gridUpdates, &w.mask, &w.objects, &w.objectPoses, &w.detections, &w.scans, &w.found} {
		statuses = append(statuses, input.Status(time.Now()))
	}
	for i := range statuses {
		statuses[i].Name, statuses[i].HardwareID = s.Name()+": "+statuses[i].Name, s.FullName()
	}
	return statuses
}

func (s *server) ownStatus() msg.DiagnosticStatus {
	status := msg.DiagnosticStatus{Name: "node", Message: "active"}
	switch {
	case !s.life.Active():
		status.Level, status.Message = msg.DiagnosticWarn, "not active, so goals are rejected"
	case s.Clock().Simulated() && s.Clock().Now().UnixNano() == 0:
		status.Level, status.Message = msg.DiagnosticWarn, "use_sim_time is on, but /clock is missing"
	}
	return status
}
