//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"go.uber.org/zap"

	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/perceive"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/fault"
	"pamo/node/planner/internal/settings"
)

// planAction is an action that answers with a plan.
type planAction[G, R any] struct {
	answer func(context.Context, settings.Settings, *G) (R, error)
	failed func(code uint16, why string) R
}

// serveAction gives an action what all three have in common: the lifecycle, the limit on the rate,
// replacement by a newer goal, and the report of a failure.
func serveAction[G, R any](s *server, name string, kind msg.Action[G, R, msg.Empty], action planAction[G, R]) error {
	accept := func(*rcl.Goal[G, msg.Empty]) bool {
		if !s.life.Active() {
			return false
		}
		s.trip.giveWay()
		return true
	}
	execute := func(ctx context.Context, goal *rcl.Goal[G, msg.Empty]) (R, error) {
		p := s.parameters.Get()
		if !s.limiter.Allow(time.Now(), p.MaxRequestRate) {
			err := fmt.Errorf("goals are coming faster than max_request_rate, %v a second", p.MaxRequestRate)
			return action.failed(msg.PlanUnknown, err.Error()), err
		}
		ctx, stop := s.life.WhileActive(ctx)
		defer stop()
		ctx, done := s.turns.Take(ctx, goal.Order)
		defer done()

		result, err := action.answer(ctx, p, &goal.Request)
		switch cause := context.Cause(ctx); {
		case errors.Is(cause, rcl.ErrCanceled):
			return action.failed(0, cause.Error()), cause
		case err == nil:
			return result, nil
		case cause != nil:
			return action.failed(msg.PlanUnknown, cause.Error()), cause
		}
		s.Logger().Warn("No plan", zap.String("action", name), zap.Uint16("code", fault.Code(err)), zap.Error(err))
		s.display.pointOut(err)
		s.display.preview(s.display.failure(fault.Code(err), err), route.Plan{})
		return action.failed(fault.Code(err), err.Error()), err
	}
	return rcl.ServeAction(s.Node, name, kind, rcl.ActionHandler[G, R, msg.Empty]{Accept: accept, Execute: execute})
}

// problem takes the snapshot for an action's goal. Without useStart, it starts where the robot is.
func (w *world) problem(ctx context.Context, p settings.Settings, goal, start msg.PoseStamped, useStart bool) (perceive.Snapshot, error) {
	to, err := w.place(ctx, "the goal", goal)
	if err != nil {
		return perceive.Snapshot{}, err
	}
	snapshot := w.present
	if useStart {
		from, err := w.place(ctx, "the start", start)
		if err != nil {
			return perceive.Snapshot{}, err
		}
		snapshot = func(p settings.Settings) (perceive.Snapshot, error) {
			scene, err := w.scene(p)
			scene.Start = from
			return scene, err
		}
	}
	scene, err := await(ctx, p, snapshot)
	scene.Goal = to
	return scene, err
}

// useAlgorithm takes the algorithm that a goal names. An empty name leaves the parameter's.
func useAlgorithm(p *settings.Settings, name string) error {
	if name != "" && !slices.Contains(settings.Algorithms, name) {
		return fault.New(msg.PlanInvalidPlanner, "the algorithm %.80q is none of %v", name, settings.Algorithms)
	}
	p.Algorithm = cmp.Or(name, p.Algorithm)
	return nil
}

func (s *server) serveComputePlan() error {
	return serveAction(s, "~/compute_plan", msg.ComputePlan, planAction[msg.ComputePlanGoal, msg.ComputePlanResult]{
		answer: s.computePlan,
		failed: func(code uint16, why string) msg.ComputePlanResult {
			return msg.ComputePlanResult{ErrorCode: code, ErrorMsg: why}
		},
	})
}

func (s *server) computePlan(ctx context.Context, p settings.Settings, goal *msg.ComputePlanGoal) (result msg.ComputePlanResult, err error) {
	if err := useAlgorithm(&p, goal.Algorithm); err != nil {
		return result, err
	}
	if math.IsNaN(goal.MaxPushDistance) {
		return result, errors.New("max_push_distance is NaN")
	}
	if goal.MaxPushDistance >= 0 {
		p.MaxPushDistance = goal.MaxPushDistance
	}
	scene, err := s.world.problem(ctx, p, goal.Goal, goal.Start, goal.UseStart)
	if err != nil {
		return result, err
	}
	// The search asks more than one question, and the front is that of the last.
	var plans []route.Plan
	found, err := (&mission.Search{World: scene, Budget: p.PushBudget(), Explain: p.Explain}).Run(ctx,
		func(ctx context.Context, problem mission.Problem) (_ route.Plan, err error) {
			p.Explain = problem.Explain
			if plans, err = s.searcher.solve(ctx, p, problem.Scene, problem.Budget); err != nil {
				return route.Plan{}, err
			}
			return plans[0], nil
		})
	if err != nil {
		return result, err
	}
	for _, plan := range plans {
		found.Plan = plan
		s.cache.Remember(found)
		result.Plans = append(result.Plans, s.display.message(0, plan))
	}
	s.display.preview(result.Plans[0], plans[0])
	return result, nil
}
