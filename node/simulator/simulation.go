//go:build ros

package main

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/follow"
	"pamo/internal/drive/sim"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

const (
	step          = 20 * time.Millisecond
	stepsPerSense = 5
	// longestStep keeps the robot from leaping when the process has been held up.
	longestStep = 10 * step
	// fastestCommand is in m/s and rad/s. One beyond it is a fault, not a wish.
	fastestCommand = 20
)

// simulation steps a world under the last command.
type simulation struct {
	log      *zap.Logger
	settings func() settings
	out      *outputs

	mu         sync.Mutex
	world      *sim.World
	command    follow.Command
	commandAge time.Duration
	steps      int
}

func (s *simulation) subscribe(node *rcl.Node) error {
	// Best effort hears every publisher, and is never handed a latched command of long ago.
	const topic = "cmd_vel"
	var err error
	if s.settings().Stamped {
		_, err = rcl.Subscribe(node, topic, rcl.BestEffort(1), func(m *msg.TwistStamped) { s.obey(&m.Twist) })
	} else {
		_, err = rcl.Subscribe(node, topic, rcl.BestEffort(1), s.obey)
	}
	_, placeErr := rcl.Subscribe(node, "initialpose", rcl.Reliable(1), func(m *msg.PoseWithCovarianceStamped) {
		if err := s.place(m); err != nil {
			s.log.Warn("Ignoring an initial pose", zap.Error(err))
		}
	})
	return errors.Join(err, placeErr)
}

func (s *simulation) obey(twist *msg.Twist) {
	command := follow.Command{Speed: twist.Linear.X, TurnRate: twist.Angular.Z}
	if !(math.Abs(command.Speed) <= fastestCommand && math.Abs(command.TurnRate) <= fastestCommand) {
		s.log.Warn("Stopping, since no robot could follow this cmd_vel",
			zap.Float64("speed", command.Speed), zap.Float64("turn_rate", command.TurnRate))
		command = follow.Command{}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.command, s.commandAge = command, 0
}

// place carries the robot to where RViz's "2D Pose Estimate" says that it is.
func (s *simulation) place(m *msg.PoseWithCovarianceStamped) error {
	if frame := tf.Name(m.Header.FrameID); frame != "" && frame != s.out.globalFrame {
		return errors.New("it is not in the frame " + s.out.globalFrame)
	}
	pose, err := convert.Pose(m.Pose.Pose)
	if err != nil {
		return errors.New("it " + err.Error())
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.world.Place(pose)
	return nil
}

func (s *simulation) runOnWallClock(ctx context.Context) {
	last := time.Now()
	rcl.EveryWallPeriod(ctx, step, func() {
		now := time.Now()
		s.advance(now, min(now.Sub(last), longestStep))
		last = now
	})
}

// runOnOwnClock takes equal steps. On a busy machine time slows down, and never
// makes up for it in a rush that the other nodes could not follow.
func (s *simulation) runOnOwnClock(ctx context.Context) {
	now := time.Unix(0, 0).Add(step) // a stamp of 0 would mean "the latest" to tf
	s.advance(now, 0)
	owed := 0.0 // steps
	for last := time.Now(); ctx.Err() == nil; {
		factor := s.settings().RealTimeFactor
		untilDue := (1 - owed) / max(factor, 1e-9) // real steps
		time.Sleep(time.Duration(min(untilDue, 1) * float64(step)))
		woke := time.Now()
		owed, last = min(owed+factor*float64(woke.Sub(last))/float64(step), 2), woke
		if owed >= 1 {
			owed--
			now = now.Add(step)
			s.advance(now, step)
		} else if factor < 1 {
			s.out.tick(now) // for nodes that start during a pause
		}
	}
}

func (s *simulation) advance(now time.Time, dt time.Duration) {
	settings := s.settings()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.commandAge >= settings.CommandTimeout {
		s.command = follow.Command{}
	}
	s.commandAge += dt
	touches := s.world.WallTouches()
	s.world.Step(s.command, dt)
	if at := s.world.Robot(); s.world.WallTouches() > touches {
		s.log.Warn("The robot ran into a wall", zap.Float64("x", at.X), zap.Float64("y", at.Y))
	}

	// In this order nobody hears of a stamp that is ahead of the clock, or that has no transform yet.
	s.out.tick(now)
	s.out.move(now)
	if s.steps%stepsPerSense == 0 {
		s.out.sense(now, settings.Detector)
	}
	s.out.deliver(now)
	s.steps++
}
