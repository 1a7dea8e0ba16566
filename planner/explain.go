package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// explainMemory bounds the work of each search that an explanation runs, in bytes.
const explainMemory = 32 << 20

// explainFloor finds out why there is no plan by asking easier questions of the hybrid search.
func explainFloor(ctx context.Context, world *floor.World, request Request) Obstruction {
	if !request.Explain {
		return Obstruction{}
	}
	request.MemoryLimit, request.Hybrid.Effort = min(request.MemoryLimit, explainMemory), 0
	e := explainer{world, request}
	if len(world.Deliveries) > 0 { // the search has said what stops each one
		return Obstruction{LeastPush: e.leastPush(ctx), UnknownWay: e.opensWithUnknown(ctx)}
	}
	everything := make([]int32, len(world.Things))
	for i := range everything {
		everything[i] = int32(i)
	}
	free, status := e.solve(ctx, everything, request.pushBudget())
	if status == Timeout {
		return Obstruction{}
	}
	obstruction := Obstruction{WallsAlone: status == NoPath}
	if status == Feasible {
		obstruction.LeastPush = e.leastPush(ctx)
		for _, thing := range e.blockers(ctx, free) {
			obstruction.Objects = append(obstruction.Objects, world.Things[thing].ID)
			obstruction.doors = append(obstruction.doors, e.whyShut(world.Things[thing], free)...)
		}
	}
	obstruction.UnknownWay = e.opensWithUnknown(ctx)
	if !obstruction.UnknownWay {
		plan, opens := e.opensIfFree(ctx, Unknown)
		obstruction.UnknownPush = opens && slices.ContainsFunc(plan.Segments, Segment.IsPush)
	}
	_, obstruction.keptOut = e.opensIfFree(ctx, KeptOut)
	return obstruction
}

// explainer solves easier forms of a request that failed.
type explainer struct {
	world   *floor.World
	request Request
}

// solve plans again, without some of the objects and with another budget.
func (e explainer) solve(ctx context.Context, without []int32, budget float64) (Plan, Status) {
	scene := *e.request.Floor
	scene.Objects, scene.Imprints = nil, slices.Clone(scene.Imprints)
	for i, object := range e.request.Floor.Objects {
		if _, removed := slices.BinarySearch(without, int32(i)); !removed {
			scene.Objects = append(scene.Objects, object)
		} else if !object.Fixed {
			scene.Imprints = append(scene.Imprints, object)
		}
	}
	return e.solveScene(ctx, scene, budget)
}

func (e explainer) solveScene(ctx context.Context, scene Floor, budget float64) (Plan, Status) {
	world, err := floor.NewWorld(scene)
	if err != nil {
		return Plan{}, Timeout // nothing is learnt
	}
	request := e.request
	request.MaxPush = &budget
	outcome := searchHybrid(ctx, world, request)
	if len(outcome.Plans) == 0 {
		return Plan{}, outcome.Status
	}
	return outcome.Plans[0], Feasible
}

// opensWithUnknown reports whether allowing unknown cells gives a plan.
func (e explainer) opensWithUnknown(ctx context.Context) bool {
	scene := *e.request.Floor
	if scene.AllowUnknown || ctx.Err() != nil || !slices.Contains(scene.Map.Raster().Cells, Unknown) {
		return false
	}
	scene.AllowUnknown = true
	_, status := e.solveScene(ctx, scene, e.request.pushBudget())
	return status == Feasible
}

// opensIfFree returns the plan that there would be if all cells of one sort were free.
func (e explainer) opensIfFree(ctx context.Context, sort Cell) (_ Plan, opens bool) {
	scene := *e.request.Floor
	raster := scene.Map.Raster()
	if ctx.Err() != nil || !slices.Contains(raster.Cells, sort) {
		return Plan{}, false
	}
	raster.Cells = slices.Clone(raster.Cells)
	for i, cell := range raster.Cells {
		if cell == sort {
			raster.Cells[i] = Free
		}
	}
	var err error
	if scene.Map, err = NewMap(raster); err != nil {
		return Plan{}, false
	}
	plan, status := e.solveScene(ctx, scene, e.request.pushBudget())
	return plan, status == Feasible
}

// leastPush returns the least budget that was seen to give a plan, in whole centimetres, or 0 if none does.
// It comes down from above, since a search that fails costs far more than one that succeeds.
func (e explainer) leastPush(ctx context.Context) (enough float64) {
	const tighter = 0.9
	for budget := math.Inf(1); budget > e.request.pushBudget(); {
		plan, status := e.solve(ctx, nil, budget)
		if status != Feasible {
			break
		}
		if enough = budget; math.IsInf(budget, 1) {
			enough = math.Ceil(100*plan.PushDistance) / 100
		}
		budget = math.Floor(100*tighter*min(enough, plan.PushDistance)) / 100
	}
	if enough <= e.request.pushBudget() {
		return 0
	}
	return enough
}

// whyShut says why a thing stays in the way of a plan through the empty floor, if it is a door that the robot may push.
func (e explainer) whyShut(thing floor.Thing, free Plan) []string {
	if thing.Hinge == nil || thing.Fixed {
		return nil
	}
	meets := slices.IndexFunc(free.Poses, func(pose Pose) bool { return !geom.Apart(e.world.RobotAt(pose), thing.Body, e.world.Robot.Margin) })
	switch {
	case thing.Hinge.Opens == 0:
		return []string{fmt.Sprintf("the door %q is latched", thing.ID)}
	case !floor.Leaf{Body: thing.Body}.OpensAwayFrom(free.Poses[meets].Point(), thing.Hinge):
		return []string{fmt.Sprintf("the door %q opens towards the robot, which cannot pull it", thing.ID)}
	}
	return nil
}

// blockers takes away the objects along a plan through the empty floor, and puts back each one with which there
// is still a plan. It returns the others, ascending.
func (e explainer) blockers(ctx context.Context, free Plan) []int32 {
	var removed, near []int32
	margin := e.world.Robot.Margin
	for _, pose := range free.Poses {
		robot := e.world.RobotAt(pose)
		near = e.world.Near(robot.Bounds().Grown(margin), near[:0])
		for _, thing := range near {
			if !geom.Apart(robot, e.world.Things[thing].Body, margin) {
				removed = append(removed, thing)
			}
		}
	}
	slices.Sort(removed)
	removed = slices.Compact(removed)
	// With the last one put back, it would be the request that failed.
	for i := len(removed) - 1; i >= 0 && len(removed) > 1 && ctx.Err() == nil; i-- {
		fewer := slices.Delete(slices.Clone(removed), i, i+1)
		if _, status := e.solve(ctx, fewer, e.request.pushBudget()); status == Feasible {
			removed = fewer
		}
	}
	return removed
}
