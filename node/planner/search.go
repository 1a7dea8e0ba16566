//go:build ros

package main

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
	"pamo/internal/files/scene"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/fault"
	"pamo/node/planner/internal/health"
	"pamo/node/planner/internal/record"
	"pamo/node/planner/internal/settings"
	"pamo/planner"
)

// savesQueued is how many requests may wait for the disk. Each holds a map in memory.
const savesQueued = 8

// searcher is the node's one way to planner.Solve. It times each search, and saves those that it is asked to.
type searcher struct {
	log        *zap.Logger
	parameters *rcl.Parameters[settings.Settings]
	health     health.Searches

	last   atomic.Pointer[scene.Scene]
	toSave chan scene.Scene
	saving sync.Mutex
}

func (s *server) startSearcher() error {
	s.searcher = &searcher{log: s.Logger(), parameters: s.parameters, toSave: make(chan scene.Scene, savesQueued)}
	s.Go(s.searcher.saveQueued)
	return rcl.Serve(s.Node, "~/save_request", msg.Trigger, s.searcher.saveLast)
}

// solve returns at least one plan, or an error. If ctx ends, the error is its cause.
func (s *searcher) solve(ctx context.Context, p settings.Settings, world floor.Scene, budget float64) ([]route.Plan, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	asked := scene.Scene{Request: p.Request(world, budget), Timeout: p.MaxPlanningTime}
	s.last.Store(&asked)

	limited, cancel := context.WithTimeout(ctx, asked.Timeout)
	defer cancel()
	began := time.Now()
	result, err := s.survive(limited, asked.Request)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	took := time.Since(began)
	if err == nil {
		err = fault.OfResult(result)
	}
	s.health.Note(took, err)
	if len(result.Plans) > 0 && result.Plans[0].Delicate {
		s.log.Warn("The plan is delicate: with another mass or friction, a pushed object may jam or scrape a wall")
	}
	if p.SaveRequests == settings.SaveAll || p.SaveRequests == settings.SaveFailed && err != nil {
		select {
		case s.toSave <- asked:
		default:
			s.log.Warn("Did not save a request, since they come faster than they are written")
		}
	}
	return result.Plans, err
}

// solver is solve for those who drive. Of a Pareto front it takes the fastest plan.
func (s *searcher) solver(p settings.Settings) mission.Solver {
	return func(ctx context.Context, problem mission.Problem) (route.Plan, error) {
		p := p
		p.Explain, p.MaxPlanningTime = p.Explain && problem.Explain, problem.TimeLimit(p.MaxPlanningTime)
		plans, err := s.solve(ctx, p, problem.Scene, problem.Budget)
		if err != nil {
			return route.Plan{}, err
		}
		return plans[0], nil
	}
}

// survive turns a bug in a search into a failed request, which can be saved and replayed.
func (s *searcher) survive(ctx context.Context, request planner.Request) (result planner.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the search met a bug: %v", cause)
			s.log.Error("A search met a bug", zap.Error(err), zap.Stack("stack"))
		}
	}()
	return planner.Solve(ctx, request)
}

// saveQueued writes requests away from the searches, so that a slow disk delays no answer.
func (s *searcher) saveQueued(ctx context.Context) {
	for {
		select {
		case request := <-s.toSave:
			_, _ = s.save(request) // it logs
		case <-ctx.Done():
			if len(s.toSave) == 0 {
				return
			}
		}
	}
}

func (s *searcher) saveLast(*msg.Empty) msg.TriggerResponse {
	request := s.last.Load()
	if request == nil {
		return msg.TriggerResponse{Message: "there has been no search yet"}
	}
	path, err := s.save(*request)
	if err != nil {
		return msg.TriggerResponse{Message: err.Error()}
	}
	return msg.TriggerResponse{Success: true, Message: path}
}

func (s *searcher) save(request scene.Scene) (path string, err error) {
	s.saving.Lock()
	defer s.saving.Unlock()
	p := s.parameters.Get()
	folder, err := record.Folder(p.SaveDirectory)
	if err == nil {
		path, err = record.Save(folder, p.MaxSavedRequests, request, time.Now())
	}
	if err != nil {
		s.log.Error("Could not save a request", zap.Error(err))
		return "", err
	}
	s.log.Info("Saved a request", zap.String("path", path))
	return path, nil
}
