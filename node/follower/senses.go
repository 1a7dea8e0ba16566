//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"go.uber.org/zap"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/perceive"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

const (
	// localiserTimeout is how old the localiser's last word may be. Odometry carries the robot in between.
	localiserTimeout = 3 * time.Second
	// correctionLife is the same for the planner's refinement of it.
	correctionLife = 2 * time.Second
	// detectorRestart is how long the robot waits for a detector that has died. After that it does without, as it
	// does if none was started. Nav2's progress checker allows twice as long.
	detectorRestart = 5 * time.Second
)

// senses keeps the newest of what the executor is told.
type senses struct {
	node     *rcl.Node
	log      *zap.Logger
	settings func() settings
	frames   *tf.Buffer

	// Set before the node spins. The scan is nil if it could not be read, and otherwise in the global frame.
	onScan      func(*msg.LaserScan, *laser.Scan)
	onHeartbeat func(planID uint64)

	mutex      sync.Mutex
	footprint  *geom.Outline // of the plan's robot, if there has been one
	objects    []floor.Object
	scan       *laser.Scan // in the robot's own axes
	scanFix    perceive.Fix
	scanTime   time.Time
	correction geom.Pose // of the odometry frame, by the planner's match of scans to the map
	corrected  time.Time
	motion     freshness
	localiser  freshness

	plannerBeat, detectorBeat time.Time // on the wall clock
}

// freshness dates a transform, by its stamp or by when that was first read if that is earlier.
type freshness struct {
	stamp msg.Time
	seen  time.Time
}

func (f *freshness) date(found tf.Stamped, now time.Time) time.Time {
	if found.Static {
		return now
	}
	if found.Stamp != f.stamp || f.seen.IsZero() {
		f.stamp, f.seen = found.Stamp, now
	}
	if stamp := found.Stamp.Time(); stamp.Before(f.seen) {
		return stamp
	}
	return f.seen
}

func newSenses(node *rcl.Node, settings func() settings) (*senses, error) {
	frames, err := tf.Listen(node)
	if err != nil {
		return nil, err
	}
	s := &senses{
		node: node, log: rcl.Sparing(node.Logger()), settings: settings, frames: frames,
		onScan: func(*msg.LaserScan, *laser.Scan) {}, onHeartbeat: func(uint64) {},
	}
	node.Clock().OnJump(s.rewind)
	_, errScan := rcl.Subscribe(node, "scan", rcl.BestEffort(1), s.takeScan)
	_, errObjects := rcl.Subscribe(node, "pamo/tracked_objects", rcl.Latched(1), s.takeObjects)
	_, errCorrection := rcl.Subscribe(node, "pamo/correction", rcl.Reliable(1), s.takeCorrection)
	_, errHeartbeat := rcl.Subscribe(node, "pamo/heartbeat", rcl.Reliable(1), s.takeHeartbeat)
	_, errDetector := rcl.Subscribe(node, "pamo_detector/heartbeat", rcl.Reliable(1), s.takeDetectorHeartbeat)
	return s, errors.Join(errScan, errObjects, errCorrection, errHeartbeat, errDetector)
}

// read returns what is known now, in the global frame, and why there is no pose if there is none.
func (s *senses) read(now time.Time) (follow.Input, error) {
	settings := s.settings()
	fix, err := settings.Robot.Frames().Latest(s.frames)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	in := follow.Input{Now: now, Objects: s.objects}
	if settings.UseScan {
		if in.ScanTime = s.scanTime; s.scan != nil {
			in.Scan = follow.Returns(s.scan, s.locate(now, s.scanFix))
		}
	}
	if err != nil {
		return in, err
	}
	if age := now.Sub(s.localiser.date(fix.Localiser, now)); age > max(localiserTimeout, settings.Robot.TransformTolerance) {
		return in, fmt.Errorf("the localiser's transform from %s to %s is stale", settings.Robot.GlobalFrame, settings.Robot.OdometryFrame)
	}
	in.Pose, in.PoseTime = s.locate(now, fix.Fix), s.motion.date(fix.Motion, now)
	return in, nil
}

// locate steers in the odometry frame, as the planner has placed that in the map or, failing that, the localiser.
func (s *senses) locate(now time.Time, fix perceive.Fix) geom.Pose {
	if fix.HasOdometry && !s.corrected.IsZero() && now.Sub(s.corrected).Abs() < correctionLife {
		return geom.Compose(s.correction, fix.Odometry)
	}
	return fix.Localised
}

func (s *senses) takeCorrection(m *msg.TransformStamped) {
	frames := s.settings().Robot.Frames()
	pose, err := convert.Pose(tf.Transform(m.Transform).Pose())
	if err != nil || tf.Name(m.Header.FrameID) != tf.Name(frames.Global) || tf.Name(m.ChildFrameID) != tf.Name(frames.Odometry) {
		s.log.Warn("Ignoring the planner's correction of the pose: give both nodes the same global_frame and odom_frame")
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.correction, s.corrected = pose, s.node.Clock().Now()
}

// rewind voids the readings from before the clock jumped back.
func (s *senses) rewind() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.motion, s.localiser, s.corrected = (freshness{}), (freshness{}), (time.Time{}); !s.scanTime.IsZero() {
		s.scan, s.scanTime = nil, longAgo
	}
}

// longAgo is stale on any clock, and is not the zero time, which would mean that there is no scanner.
var longAgo = time.Unix(-86400, 0)

// setShape tells which returns are the robot's own. A plan may state another outline than the parameters do.
func (s *senses) setShape(shape geom.Shape) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.footprint, _ = geom.NewOutline(shape) // without one, the parameters' is used
}

func (s *senses) takeScan(m *msg.LaserScan) {
	robot, now := s.settings().Robot, s.node.Clock().Now()
	s.mutex.Lock()
	footprint := cmp.Or(s.footprint, robot.Outline())
	s.mutex.Unlock()
	scan, fix, err := robot.Frames().Scan(s.frames, m, footprint, now)

	var placed *laser.Scan
	s.mutex.Lock()
	if err == nil {
		s.scan, s.scanFix, s.scanTime = scan, fix.Fix, scan.Stamp
		placed = scan.Placed(s.locate(now, fix.Fix))
	} else if s.log.Warn("Cannot use a scan", zap.Error(err)); s.scanTime.IsZero() {
		s.scanTime = longAgo // a robot that has a scanner must not drive blind
	}
	s.mutex.Unlock()
	s.onScan(m, placed)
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
	s.plannerBeat = time.Now()
	s.mutex.Unlock()
	s.onHeartbeat(m.PlanID)
}

// plannerAlive reports whether a heartbeat has come lately.
func (s *senses) plannerAlive() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return time.Since(s.plannerBeat) <= s.settings().HeartbeatTimeout
}

func (s *senses) takeDetectorHeartbeat(*msg.Heartbeat) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.detectorBeat = time.Now()
}

// detectorRestarting reports whether the detector has fallen silent, and may yet come back.
func (s *senses) detectorRestarting() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	silence := time.Since(s.detectorBeat)
	return silence > s.settings().HeartbeatTimeout && silence < detectorRestart
}
