//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/choice"
	"pamo/node/planner/internal/settings"
)

const (
	statusPeriod = 100 * time.Millisecond
	// briefSearch is the longest that a robot with a good path waits for a better one.
	briefSearch = 300 * time.Millisecond
)

// pluginServer answers pamo::Planner. Goals take turns, so it needs no lock.
type pluginServer struct {
	*navigation
	trip    choice.Trip
	offered bool // the last answer for the robot was a plan of ours
}

func (n *navigation) servePlugin() error {
	s := &pluginServer{navigation: n}
	status, err := rcl.NewPublisher[msg.Bool](n.Node, "pamo/nav2/may_push", rcl.Reliable(1))
	n.Go(func(ctx context.Context) {
		rcl.EveryWallPeriod(ctx, statusPeriod, func() {
			if n.life.Active() && status.Subscribers() > 0 {
				status.Publish(&msg.Bool{Data: s.mayPush()})
			}
		})
	})
	return errors.Join(err, serveAction(n.server, "pamo/nav2/choose_path", msg.ChoosePath, planAction[msg.ChoosePathGoal, msg.ChoosePathResult]{
		answer: s.choose,
		failed: func(code uint16, why string) msg.ChoosePathResult {
			return msg.ChoosePathResult{ErrorCode: code, ErrorMsg: why}
		},
	}))
}

// mayPush reports whether the plugin has any reason to ask while the wrapped planner has a path.
func (s *pluginServer) mayPush() bool {
	objects, _ := s.world.tracker.Objects()
	return s.parameters.Get().MaxPushDistance != 0 && slices.ContainsFunc(objects, func(o track.Object) bool { return o.Status.Pushable() })
}

func (s *pluginServer) choose(ctx context.Context, p settings.Settings, goal *msg.ChoosePathGoal) (msg.ChoosePathResult, error) {
	fromRobot, trip := s.isRobot(p, goal.Start), &s.trip
	if !fromRobot {
		trip = new(choice.Trip)
	}
	plan, ours, err := s.weigh(ctx, p, goal, trip, fromRobot)
	if cause := context.Cause(ctx); cause != nil {
		return msg.ChoosePathResult{}, cause
	}
	if fromRobot {
		s.display.pointOut(err)
	}
	if ours {
		if fromRobot {
			offer := s.display.message(plan.ID, plan.Plan)
			offer.Preview, s.offered = true, true
			s.offers.Publish(&offer)
			s.display.preview(offer, plan.Plan)
		}
		return msg.ChoosePathResult{Path: convert.PathMsg(s.world.header(), route.Resample(plan.Poses))}, nil
	}
	if fromRobot && s.offered {
		s.offered = false
		s.offers.Publish(&msg.Plan{Preview: true})
		s.display.preview(s.display.message(0, route.Plan{}), route.Plan{})
	}
	// After a push the wrapped planner finds its start occupied, which Nav2's tree would not try to recover from.
	if err != nil && (!goal.HasPrimary || trip.Engaged && len(goal.PrimaryPath.Poses) == 0) {
		return msg.ChoosePathResult{}, err
	}
	if err != nil && len(goal.PrimaryPath.Poses) == 0 {
		s.Logger().Warn("pamo has no plan either: " + err.Error())
	}
	return msg.ChoosePathResult{UsePrimary: true}, nil
}

// weigh searches if that is worth while, and reports whether the plan is to be driven.
func (s *pluginServer) weigh(ctx context.Context, p settings.Settings, goal *msg.ChoosePathGoal, trip *choice.Trip, fromRobot bool) (plan mission.Plan, ours bool, err error) {
	via, errVia := s.placeAll(ctx, goal.Viapoints)
	primary, errPath := convert.Path(goal.PrimaryPath)
	world, err := s.world.problem(ctx, p, goal.Goal, goal.Start, !fromRobot)
	if err := cmp.Or(errVia, errPath, err); err != nil {
		return plan, false, err
	}
	question, err := trip.Ask(choice.Request{
		Now: s.Clock().Now(), World: &world, FromRobot: fromRobot, HasPrimary: goal.HasPrimary, Path: primary,
		MayPush: p.MaxPushDistance != 0, LeastGain: p.Mission.MinGain,
	})
	if err != nil || question.Search == choice.NoSearch {
		return plan, false, err
	}
	limit := p.MaxPlanningTime
	if question.Search != choice.Full {
		limit = min(limit, briefSearch)
	}
	if question.Search == choice.Hint {
		_, err = s.planOnce(ctx, p, world, via, limit)
		return plan, false, err
	}
	// A pushed object leaves marks behind it in the costmap.
	if !trip.Touched {
		if err := s.addSensed(&world, goal.Sensed); err != nil {
			return plan, false, err
		}
	}
	search := s.planOnce
	if fromRobot {
		search = s.planOnTrip
	}
	plan, err = search(ctx, p, world, via, limit)
	return plan, trip.Choose(question, plan), err
}

// isRobot tells the robot's own pose from another start, such as that of a later leg of a trip through poses.
func (s *pluginServer) isRobot(p settings.Settings, start msg.PoseStamped) bool {
	const same = 0.1 // metres
	robot, err := s.world.frames.Await(context.Background(), cmp.Or(start.Header.FrameID, p.GlobalFrame),
		msg.Header{Stamp: start.Header.Stamp, FrameID: p.BaseFrame}, 0)
	at, given := robot.Translation, start.Pose.Position
	return err == nil && math.Hypot(at.X-given.X, at.Y-given.Y) < same
}

// addSensed adds what Nav2's other sensors have seen.
func (s *pluginServer) addSensed(world *perceive.Snapshot, sensed []msg.Point32) error {
	points := make([]geom.Point, len(sensed))
	for i, p := range sensed {
		points[i] = geom.Point{X: float64(p.X), Y: float64(p.Y)}
	}
	points, err := choice.Unexplained(world.WithMarks(world.Marks), points)
	world.Marks = slices.Clip(world.Marks)
	for _, point := range points {
		world.Marks = append(world.Marks, perceive.Mark{Point: point, Inspected: s.Clock().Now()})
	}
	return err
}
