package planner

import (
	"context"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
	"pamo/internal/search/lattice"
)

// scoutMemory bounds the work of the hybrid search that runs beside an exact one, in bytes.
const scoutMemory = 32 << 20

// searchLattice runs an exact search on a floor.
//
// A lattice cannot hold every door: it takes a long robot for a disc, and a slanted door for a staircase. So the
// hybrid search scouts beside it, and where only that gets through, its plan is returned, unproved.
// A scout that finds nothing calls stuck, while the exact search may still be running.
func searchLattice(ctx context.Context, world *floor.World, request Request, stuck func()) route.Outcome {
	scouting := request
	scouting.MemoryLimit = min(scoutMemory, request.MemoryLimit/2)
	scouted := make(chan route.Outcome)
	go func() {
		scout := searchHybrid(ctx, world, scouting)
		if len(scout.Plans) == 0 {
			stuck()
		}
		scouted <- scout
	}()
	exact := lattice.Search(ctx, world, lattice.Options{
		Front: request.Algorithm == MO, MaxPush: request.pushBudget(), MemoryLimit: request.MemoryLimit - scouting.MemoryLimit,
	})
	scout := <-scouted
	if exact.Status == NoPath && scout.Status == Timeout {
		scout = searchHybrid(ctx, world, request)
	}
	exact.Expansions += scout.Expansions

	switch {
	case len(scout.Plans) > 0 && (len(exact.Plans) == 0 || isShortcut(scout.Plans[0], exact.Plans[0], world.Robot)):
		shortcut := scout.Plans[0]
		rest := slices.DeleteFunc(exact.Plans, func(p Plan) bool { return request.Algorithm != MO || p.PushDistance >= shortcut.PushDistance })
		exact.Status, exact.Plans = Feasible, append([]Plan{shortcut}, rest...)
	case exact.Status == NoPath:
		exact.Status = scout.Status // there is no path only when both have run out of places to look
	}
	return exact
}

// isShortcut reports whether a plan beats another by so much, in the lattice's own measure, that it must take a way
// which the lattice lacks.
func isShortcut(plan, other Plan, robot Robot) bool {
	const share, seconds = 0.85, 1
	return manhattanTime(plan, robot) < share*manhattanTime(other, robot)-seconds
}

func manhattanTime(plan Plan, robot Robot) (seconds float64) {
	for _, segment := range plan.Segments {
		speed := robot.Speed
		if segment.IsPush() {
			speed = min(speed, robot.PushSpeed)
		}
		for i := segment.First; i < segment.Last; i++ {
			step := plan.Poses[i+1].Point().Sub(plan.Poses[i].Point())
			seconds += (math.Abs(step.X) + math.Abs(step.Y)) / speed
		}
	}
	return seconds
}
