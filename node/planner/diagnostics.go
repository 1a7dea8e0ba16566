//go:build ros

package main

import (
	"context"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/navigator"
	"pamo/node/internal/loop"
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
	statuses := []msg.DiagnosticStatus{s.ownStatus(), s.poseStatus(), s.searcher.Health.Status()}
	for _, input := range []*health.Input{&s.grid, &s.gridUpdates, &s.mask, &s.objects, &s.objectPoses, &s.detections, &s.scans, &s.found} {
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

func (s *server) poseStatus() msg.DiagnosticStatus {
	now := s.Clock().Now()
	var placed, matched bool
	s.core.Read(func(n *navigator.Navigator) { placed, matched = n.Locatable(), n.Model().Matched(now) })
	fix, err := s.parameters.Get().Frames().Latest(s.frames)
	source, age := "tf", now.Sub(fix.Motion.Stamp.Time())
	switch {
	case err != nil && placed:
		return health.Pose("initialpose", 0, nil)
	case matched:
		source = "tf, and scans matched to the map"
	}
	if fix.Motion.Static {
		age = 0
	}
	return health.Pose(source, age, err)
}

// take hands the navigator the event that a message has become, unless there is an error, and notes how that went.
func (s *server) take(input *health.Input, e navigator.Event, err error) {
	if err == nil {
		err = refusal(s.core.Handle(e))
	}
	s.note(input, err)
}

func refusal(effects []navigator.Effect) error {
	if refused, found := loop.Find[navigator.Refused](effects); found {
		return refused.Failure
	}
	return nil
}

// note records what became of a message.
func (s *server) note(input *health.Input, refusal error) {
	log := s.Logger().Error
	if input == &s.scans { // as each is until the localiser has started
		log = s.Logger().Warn
	}
	if input.Note(time.Now(), refusal) {
		log("Refused a message on "+input.Name, zap.Error(refusal))
	}
}
