package planner

import (
	"context"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
)

func solveFloor(ctx context.Context, request Request) (Result, error) {
	world, err := floor.NewWorld(*request.Floor)
	if err != nil {
		return Result{}, err
	}
	outcome := searchHybrid(ctx, world, request)
	for i := range outcome.Plans {
		route.Transform(&outcome.Plans[i], world.Origin)
	}
	return Result{Status: outcome.Status, Plans: outcome.Plans, Expansions: outcome.Expansions}, nil
}
