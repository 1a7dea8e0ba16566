//go:build ros

package main

import (
	"context"
	"errors"
	"sync"
	"time"

	"go.uber.org/zap"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

// senses keeps the newest of what the control law is told, in the global frame.
type senses struct {
	node     *rcl.Node
	log      *zap.Logger
	settings func() settings
	frames   *tf.Buffer

	// Set before the node spins.
	onScan      func(*msg.LaserScan, []beam)
	onHeartbeat func(planID uint64)

	mutex     sync.Mutex
	objects   []floor.Object
	returns   []geom.Point
	scanTime  time.Time
	poseStamp msg.Time
	poseSeen  time.Time // when poseStamp was first read
	heartbeat time.Time // on the wall clock
}

func newSenses(node *rcl.Node, settings func() settings) (*senses, error) {
	frames, err := tf.Listen(node)
	if err != nil {
		return nil, err
	}
	s := &senses{
		node: node, log: sparing(node.Logger()), settings: settings, frames: frames,
		onScan: func(*msg.LaserScan, []beam) {}, onHeartbeat: func(uint64) {},
	}
	node.Clock().OnJump(s.rewind)
	_, errScan := rcl.Subscribe(node, "scan", rcl.BestEffort(1), s.takeScan)
	_, errObjects := rcl.Subscribe(node, "pamo/tracked_objects", rcl.Latched(1), s.takeObjects)
	_, errHeartbeat := rcl.Subscribe(node, "pamo/heartbeat", rcl.Reliable(1), s.takeHeartbeat)
	return s, errors.Join(errScan, errObjects, errHeartbeat)
}

// read returns what is known now, and why there is no pose if there is none.
func (s *senses) read(now time.Time) (follow.Input, error) {
	settings := s.settings()
	found, err := s.frames.Latest(settings.Robot.GlobalFrame, settings.Robot.BaseFrame)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	in := follow.Input{Now: now, Objects: s.objects}
	if settings.UseScan {
		in.Scan, in.ScanTime = s.returns, s.scanTime
	}
	if err == nil {
		in.Pose, err = convert.Pose(found.Pose())
	}
	if err != nil {
		return in, err
	}
	if found.Static || found.Stamp != s.poseStamp || s.poseSeen.IsZero() {
		s.poseStamp, s.poseSeen = found.Stamp, now
	}
	if in.PoseTime = now; !found.Static {
		in.PoseTime = earlier(found.Stamp.Time(), s.poseSeen)
	}
	return in, nil
}

// earlier dates a message. A stamp from a clock that runs ahead of ours would otherwise never grow stale.
func earlier(stamp, arrival time.Time) time.Time {
	if stamp.Before(arrival) {
		return stamp
	}
	return arrival
}

// rewind voids the readings from before the clock jumped back.
func (s *senses) rewind() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.poseSeen = (time.Time{}); !s.scanTime.IsZero() {
		s.returns, s.scanTime = nil, longAgo
	}
}

// longAgo is stale on any clock, and is not the zero time, which would mean that there is no scanner.
var longAgo = time.Unix(-86400, 0)

func (s *senses) takeScan(scan *msg.LaserScan) {
	const patience = 50 * time.Millisecond
	taken := s.node.Clock().Now()
	if !scan.Header.Stamp.IsZero() {
		taken = earlier(scan.Header.Stamp.Time(), taken)
	}
	var beams []beam
	toGlobal, err := s.frames.Await(context.Background(), s.settings().Robot.GlobalFrame, scan.Header, patience)
	if err == nil {
		beams, err = readScan(scan, toGlobal)
	}
	s.onScan(scan, beams)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err != nil {
		s.log.Warn("Cannot use a scan", zap.Error(err))
		if s.scanTime.IsZero() {
			s.scanTime = longAgo // a robot that has a scanner must not drive blind
		}
		return
	}
	s.returns, s.scanTime = make([]geom.Point, len(beams)), taken
	for i, beam := range beams {
		s.returns[i] = beam.end
	}
}

func (s *senses) takeObjects(m *msg.MovableObjectArray) {
	toGlobal, err := s.toGlobal(m.Header.FrameID)
	var objects []floor.Object
	if err == nil {
		objects, _, err = convert.Objects(m.Objects, toGlobal)
	}
	if err != nil {
		s.log.Warn("Ignoring the tracked objects", zap.Error(err))
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.objects = objects
}

// toGlobal returns the newest transform from a frame. An empty frame is the global one.
func (s *senses) toGlobal(frame string) (tf.Transform, error) {
	return s.frames.Await(context.Background(), s.settings().Robot.GlobalFrame, msg.Header{FrameID: frame}, 0)
}

func (s *senses) takeHeartbeat(m *msg.Heartbeat) {
	s.mutex.Lock()
	s.heartbeat = time.Now()
	s.mutex.Unlock()
	s.onHeartbeat(m.PlanID)
}

// plannerAlive reports whether a heartbeat has come lately.
func (s *senses) plannerAlive() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return time.Since(s.heartbeat) <= s.settings().HeartbeatTimeout
}
