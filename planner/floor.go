package planner

import (
	"context"
	"fmt"
	"sync"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/search/published"
)

func solveFloor(ctx context.Context, request Request) (Result, error) {
	world, err := floor.NewWorld(*request.Floor)
	if err != nil {
		return Result{}, err
	}
	if err := request.checkSearch(world); err != nil {
		return Result{}, err
	}
	var (
		obstruction Obstruction
		once        sync.Once
	)
	explain := func(ctx context.Context) { once.Do(func() { obstruction = explainFloor(ctx, world, request) }) }
	var outcome route.Outcome
	switch {
	case request.Algorithm == RC || request.Algorithm == MO:
		// An exact search may take all the time there is, so the explanation does not wait for it.
		outcome = searchLattice(ctx, world, request, explain)
	case request.Hybrid.PaperPreset:
		outcome = published.Hybrid(ctx, world, request.pushBudget(), request.MemoryLimit)
	default:
		outcome = searchHybrid(ctx, world, request)
	}
	result := Result{Status: outcome.Status, Plans: outcome.Plans, Expansions: outcome.Expansions, Unreachable: outcome.Unreachable}
	result.OutOfMemory = result.Status == Timeout && ctx.Err() == nil
	for i := range result.Plans {
		toSceneAxes(&result.Plans[i], world, request.Floor)
	}
	if len(result.Plans) == 0 {
		explain(ctx)
		result.Obstruction = obstruction
		result.Obstruction.Undelivered = outcome.Undelivered
	}
	return result, nil
}

// checkSearch refuses a search that would ignore an object's place, or slide a door.
func (r Request) checkSearch(world *floor.World) error {
	search := string(r.Algorithm)
	switch {
	case r.Algorithm == RC || r.Algorithm == MO:
	case r.Hybrid.PaperPreset:
		search = "the paper's preset"
	default:
		return nil
	}
	for _, thing := range world.Things {
		trait := ""
		switch {
		case thing.To != nil:
			trait = "has a place to go"
		case thing.Hinge != nil && !thing.Fixed:
			trait = "is a door"
		default:
			continue
		}
		return fmt.Errorf("%w: object %q %s, which %s cannot plan for; use the default search, hybrid", ErrInvalid, thing.ID, trait, search)
	}
	return nil
}

// toSceneAxes also undoes the rounding that the trip into the map's axes and back gives the start and the goal.
func toSceneAxes(plan *Plan, world *floor.World, scene *Floor) {
	route.Transform(plan, world.Origin)
	restore := func(pose *Pose, exact Pose) {
		if geom.Distance(pose.Point(), exact.Point()) < floor.Slack {
			*pose = geom.At(exact.Point(), geom.Wrap(exact.Yaw))
		}
	}
	if !scene.EndAnywhere {
		restore(&plan.Poses[len(plan.Poses)-1], scene.Goal)
	}
	restore(&plan.Poses[0], scene.Start)
}
