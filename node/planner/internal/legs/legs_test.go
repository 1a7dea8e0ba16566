package legs

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
)

// shove drives along x, and pushes the only object on a leg that starts at 0 or at 3.
func shove(_ context.Context, p mission.Problem) (route.Plan, error) {
	scene, budget := p.Scene, p.Budget
	b, way := route.NewBuilder(scene.Start), scene.Goal.X-scene.Start.X
	if scene.Start.X != 0 && scene.Start.X != 3 {
		b.Straight(scene.Goal.Point())
		return b.Plan(scene.Robot), nil
	}
	if way > budget {
		return route.Plan{}, floor.ErrGoalOccupied
	}
	from := scene.Objects[0].Pose
	b.Straight(scene.Goal.Point(), route.Shift{ID: "crate", From: from, To: geom.Pose{X: from.X + way}})
	return b.Plan(scene.Robot), nil
}

var (
	via     = []geom.Pose{{X: 1}, {X: 1}, {X: 2}, {X: 3}}
	problem = floor.Scene{
		Robot: floor.DefaultRobot(geom.Shape{Radius: 0.2}), Goal: geom.Pose{X: 4},
		Objects: []floor.Object{{ID: "crate", Pose: geom.Pose{X: 0.5}}},
	}
)

func TestEachLegSeesWhatTheLastOneLeft(t *testing.T) {
	var last floor.Scene
	plan, err := Through(via, func(ctx context.Context, p mission.Problem) (route.Plan, error) {
		last = p.Scene
		return shove(ctx, p)
	})(context.Background(), mission.Problem{Scene: problem, Budget: math.Inf(1)})
	if err != nil || len(plan.Poses) != 41 || len(plan.Segments) != 3 || math.Abs(plan.PushDistance-2) > 1e-9 {
		t.Fatalf("got %+v (%v), want a push, one move and a push", plan, err)
	}
	if push := plan.Segments[2]; push.First != 30 || push.Last != 40 || push.Objects[0].Poses[0].X != 1.5 {
		t.Errorf("the second push is %+v", push)
	}
	if len(last.Imprints) != 1 || last.Imprints[0].Pose.X != 0.5 || problem.Objects[0].Pose.X != 0.5 {
		t.Errorf("the imprints are %v, and the caller's objects %v", last.Imprints, problem.Objects)
	}
}

func TestOneDelicateLegMakesThePlanDelicate(t *testing.T) {
	plan, err := Through(via, func(ctx context.Context, p mission.Problem) (route.Plan, error) {
		leg, err := shove(ctx, p)
		leg.Delicate = p.Scene.Start.X == 0
		return leg, err
	})(context.Background(), mission.Problem{Scene: problem, Budget: math.Inf(1)})
	if err != nil || !plan.Delicate {
		t.Errorf("delicate is %v, with the error %v", plan.Delicate, err)
	}
}

func TestTheLegsShareTheBudgetAndAFailureNamesItsLeg(t *testing.T) {
	_, err := Through(via, shove)(context.Background(), mission.Problem{Scene: problem, Budget: 1.5})
	if !errors.Is(err, floor.ErrGoalOccupied) || !strings.Contains(err.Error(), "leg 5 of 5") {
		t.Errorf("got %v", err)
	}
}
