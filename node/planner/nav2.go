//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/fault"
	"pamo/node/planner/internal/legs"
	"pamo/node/planner/internal/settings"
)

const (
	stockPlannerID = "GridBased" // what Nav2's own trees ask for
	maxGoals       = 1000        // of one request through poses
	offersKept     = 4
)

// navigation answers Nav2's behaviour tree.
type navigation struct {
	*server
	offers *rcl.Publisher[msg.Plan]

	terms settings.Search // those of the last answer; goals take turns, so it needs no lock
}

func (s *server) serveNav2() (err error) {
	n := &navigation{server: s}
	if n.offers, err = rcl.NewPublisher[msg.Plan](s.Node, "~/offered_plan", rcl.Latched(offersKept)); err != nil {
		return err
	}
	if err := n.servePlugin(); err != nil {
		return err
	}
	return s.optional("Nav2's interface", errors.Join(
		rcl.Serve(s.Node, "~/is_path_valid", msg.IsPathValid, s.isPathValid),
		serveAction(s, "~/compute_path_through_poses", msg.ComputePathThroughPoses,
			planAction[msg.ComputePathThroughPosesGoal, msg.ComputePathResult]{n.throughPoses, noPath(msg.ThroughPosesOffset)}),
		serveAction(s, "~/compute_path_to_pose", msg.ComputePathToPose,
			planAction[msg.ComputePathToPoseGoal, msg.ComputePathResult]{n.toPose, noPath(0)})))
}

func noPath(offset uint16) func(uint16, string) msg.ComputePathResult {
	return func(code uint16, why string) msg.ComputePathResult {
		if code != 0 {
			code += offset
		}
		return msg.ComputePathResult{ErrorCode: code, ErrorMsg: why}
	}
}

func (n *navigation) throughPoses(ctx context.Context, p settings.Settings, goal *msg.ComputePathThroughPosesGoal) (msg.ComputePathResult, error) {
	if len(goal.Goals) == 0 {
		return msg.ComputePathResult{}, fault.New(msg.PlanNoViapoints, "the list of goals is empty")
	}
	for i := range goal.Goals {
		if header := &goal.Goals[i].Header; header.FrameID == "" {
			*header = goal.GoalsHeader
		}
	}
	last := len(goal.Goals) - 1
	return n.toPose(ctx, p, &msg.ComputePathToPoseGoal{
		Goal: goal.Goals[last], Viapoints: goal.Goals[:last], Start: goal.Start, UseStart: goal.UseStart, PlannerID: goal.PlannerID,
	})
}

func (n *navigation) toPose(ctx context.Context, p settings.Settings, goal *msg.ComputePathToPoseGoal) (result msg.ComputePathResult, err error) {
	began := n.Clock().Now()
	if goal.PlannerID != stockPlannerID {
		if err := useAlgorithm(&p, goal.PlannerID); err != nil {
			return result, err
		}
	}
	via, err := n.placeAll(ctx, goal.Viapoints)
	if err != nil {
		return result, err
	}
	scene, err := n.world.problem(ctx, p, goal.Goal, goal.Start, goal.UseStart)
	if err != nil {
		return result, err
	}
	search := n.planOnTrip
	if goal.UseStart {
		search = n.planOnce
	}
	plan, err := search(ctx, p, scene, via, p.MaxPlanningTime)
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return result, err
	}
	// The follower gets only the bare path from Nav2, and must already know where it pushes.
	offer := n.display.message(plan.ID, plan.Plan)
	offer.Preview = true
	n.offers.Publish(&offer)
	n.display.preview(offer, plan.Plan)
	return msg.ComputePathResult{Path: offer.Path, PlanningTime: msg.Span(max(0, n.Clock().Now().Sub(began)))}, nil
}

func (n *navigation) placeAll(ctx context.Context, poses []msg.PoseStamped) (via []geom.Pose, err error) {
	if len(poses) >= maxGoals {
		return nil, fmt.Errorf("there are %d goals, and the limit is %d", len(poses)+1, maxGoals)
	}
	via = make([]geom.Pose, len(poses))
	for i, pose := range poses {
		if via[i], err = n.world.place(ctx, fmt.Sprintf("goal %d", i+1), pose); err != nil {
			return nil, err
		}
	}
	return via, nil
}

// planOnce answers a question that stands by itself. It takes all that the laser has seen to be in the way.
func (n *navigation) planOnce(ctx context.Context, p settings.Settings, scene perceive.Snapshot, via []geom.Pose, limit time.Duration) (mission.Plan, error) {
	found, err := (&mission.Search{World: scene, Budget: p.PushBudget(), Explain: true}).Run(ctx, n.solver(p, via, limit))
	n.cache.Remember(found)
	return mission.Plan{Plan: found.Plan}, err
}

// planOnTrip answers for the robot, with the rest of the last plan while that holds.
func (n *navigation) planOnTrip(ctx context.Context, p settings.Settings, scene perceive.Snapshot, via []geom.Pose, limit time.Duration) (mission.Plan, error) {
	if ctx.Err() != nil {
		return mission.Plan{}, context.Cause(ctx)
	}
	if p.Search != n.terms {
		n.terms = p.Search
		n.cache.Restart()
	}
	return n.cache.Answer(ctx, n.Clock().Now(), scene, via, p.PushBudget(), n.solver(p, via, limit))
}

func (n *navigation) solver(p settings.Settings, via []geom.Pose, limit time.Duration) mission.Solver {
	p.ForNav2, p.MaxPlanningTime = true, limit
	return legs.Through(via, n.searcher.solver(p))
}
