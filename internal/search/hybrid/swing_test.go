package hybrid

import (
	"math"
	"math/rand"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/core/route"
)

// leafIn returns a door beyond the wall of twoRooms, hinged on the left or the right.
func leafIn(width, side, ajar float64) floor.Object {
	pivot, leaf := geom.Pose{X: 3.63, Y: 2 + side*(width/2-0.01), Yaw: side * (ajar - math.Pi/2)}, box("door", width-0.04, 0.04, 0, 0)
	leaf.Pose, leaf.Hinge = geom.Compose(pivot, geom.Pose{X: leaf.Shape.Length / 2}), &floor.Hinge{Opens: side * (1.7 - ajar), Closer: 5}
	return leaf
}

func TestADoorSwingsAsItDoesInBox2D(t *testing.T) {
	for seed := range int64(40) {
		random := rand.New(rand.NewSource(seed))
		width := 0.8 + 0.1*float64(random.Intn(3))
		scene := twoRooms(t, width, leafIn(width, math.Copysign(1, random.NormFloat64()), 0.3*random.Float64()))
		scene.Robot.Shape, scene.Start.Y = []geom.Shape{disc, oblong}[seed%2], 0.6+2.8*random.Float64()
		plan, door := planOf(t, scene, defaults()), worldOf(t, scene).Things[0]
		push := firstPush(t, plan)
		robot := geom.Place(worldOf(t, scene).Footprint, plan.Poses[push.First])
		slow := physics.NewEngine().Push(physics.Push{
			Robot: robot, Path: plan.Poses[push.First+1 : push.Last+1], Bodies: []physics.Body{{Body: door.Body, Hinge: door.Hinge}},
		})
		if slow.Jammed {
			t.Fatalf("seed %d: Box2D jams", seed)
		}
		for i, poses := range slow.Steps {
			if planned := push.Objects[0].Poses[i+1]; geom.Distance(planned.Point(), poses[0].Point()) > 0.02 {
				t.Fatalf("seed %d, pose %d: the leaf is planned at %v, and Box2D has it at %v", seed, i, planned, poses[0])
			}
		}

		leaf := floor.Leaf{Body: door.Body}
		pivot, swings := route.PivotOf(push.Objects[0])
		if !swings || geom.Distance(pivot, leaf.Pivot()) > 1e-6 {
			t.Errorf("seed %d: the track turns about %v", seed, pivot)
		}
		if end := geom.Place(robot.Outline, plan.Poses[push.Last]); end.Distance(pivot) < leaf.Length() {
			t.Errorf("seed %d: the robot lets go at %v, where the door would shut on it", seed, end.Pose)
		}
		if lever := robot.Distance(pivot); lever < 0.2 {
			t.Errorf("seed %d: the robot meets the leaf %.2f m from its hinge", seed, lever)
		}
	}
}

func TestADoorIsNotSwungPastItsStopOrIntoSomething(t *testing.T) {
	stopped, behind := leafIn(0.8, 1, 0.1), box("behind", 0.2, 0.2, 4.05, 1.95)
	stopped.Hinge.Opens = 0.4
	for name, objects := range map[string][]floor.Object{
		"its stop": {stopped}, "a fixed thing": {leafIn(0.8, 1, 0.1), bolted(behind)}, "a movable thing": {leafIn(0.8, 1, 0.1), behind},
	} {
		if outcome := solve(t, twoRooms(t, 0.8, objects...), defaults()); outcome.Status != route.NoPath {
			t.Errorf("%s: got %s", name, outcome.Status)
		}
	}
}

func TestTheRobotTurnsAsideThroughADoorIntoACorridor(t *testing.T) {
	scene := twoRooms(t, 0.9, leafIn(0.9, 1, 0))
	scene.Map = drawMap(t, 7, 4, 0.05, func(x, y float64) floor.Cell { return wallIf(math.Abs(x-3.5) < 0.1 && math.Abs(y-2) > 0.45 || x > 4.6) })
	scene.Goal = geom.Pose{X: 4.1, Y: 0.5}
	wantPushed(t, planOf(t, scene, defaults()), "door")
}
