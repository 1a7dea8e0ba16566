package hybrid

import (
	"math"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

func TestBoxInADoorIsPushedSquarelyFromApproachToRetreat(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		scene := twoRooms(t, 0.8, crate())
		scene.Robot = robot
		plan := planOf(t, scene, defaults())
		push := firstPush(t, plan)
		first, last := push.First, push.Last+1
		for geom.Distance(plan.Poses[first].Point(), plan.Poses[push.First].Point()) < 0.25 {
			first--
		}
		if geom.Advance(plan.Poses[push.Last], plan.Poses[last]) >= 0 {
			t.Error("it does not back off")
		}
		for _, pose := range plan.Poses[first : last+1] {
			if math.Abs(pose.Yaw) > 1e-6 || math.Abs(pose.Y-2) > 1e-6 {
				t.Errorf("it meets the box by way of %v", pose)
			}
		}
		if plan.Length > 6.6 {
			t.Errorf("it drives %v m", plan.Length)
		}
	})
}

func TestPushedBoxIsLeftWithRoomToSpare(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		scene := twoRooms(t, 0.8, crate())
		scene.Robot = robot
		plan, world := planOf(t, scene, defaults()), worldOf(t, scene)
		push := firstPush(t, plan)
		left := geom.Place(world.Things[0].Outline, push.Objects[0].Poses[push.Last-push.First])
		if gap := world.Walls.Gap(left, 1); gap < 0.4+2*robot.Margin+0.1 {
			t.Errorf("the box is left %v m from the door", gap)
		}
	})
}

func TestBoxWiderThanTheDoorIsPushedFromTheSide(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		scene := twoRooms(t, 0.8, box("chest", 0.5, 1, 3.08, 2))
		scene.Robot = robot
		plan := planOf(t, scene, defaults())
		if yaw := plan.Poses[firstPush(t, plan).First].Yaw; math.Abs(math.Sin(yaw)) < 0.8 {
			t.Errorf("it pushes at a yaw of %v", yaw)
		}
	})
}

// A beam in a slot lies across the door. The robot can draw it out by its foot, in an alcove,
// and must then drive round a long screen, back over floor that it has searched already.
func TestPushThatOpensADoorFromElsewhere(t *testing.T) {
	scene := twoRooms(t, 0, box("beam", 0.1, 4, 6.5, 3.6))
	scene.Goal.X += 3
	scene.Map = drawMap(t, 10, 8, 0.05, func(x, y float64) floor.Cell {
		door, slot, alcove := math.Abs(y-2) < 0.3, math.Abs(x-6.5) < 0.1 && y > 1.5, x < 6.9 && y > 5
		screen := x > 1 && x < 6 && math.Abs(y-4) < 0.1
		return wallIf(screen || math.Abs(x-6.5) < 0.6 && !door && !slot && !alcove)
	})
	scene.Objects[0].Shape = geom.Shape{Polygon: []geom.Point{
		{X: -0.05, Y: -1.8}, {X: 0.05, Y: -1.8}, {X: 0.05, Y: 2.5}, {X: -0.45, Y: 2.5}, {X: -0.45, Y: 2.4}, {X: -0.05, Y: 2.4},
	}}
	wantPushed(t, planOf(t, scene, defaults()), "beam")
}

func TestTwoBoxesInARow(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		scene := twoRooms(t, 0.8, box("first", 0.5, 0.5, 3.3, 2), box("second", 0.5, 0.5, 3.85, 2))
		scene.Robot = robot
		wantPushed(t, planOf(t, scene, defaults()), "first", "second")
	})
}

func TestBoxOnTheGoal(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		for _, robot.ReverseSpeed = range []float64{0.1, 0} {
			scene := twoRooms(t, 1, box("parcel", 0.4, 0.4, 5.3, 2.1))
			scene.Robot, scene.Goal = robot, geom.Pose{X: 5.25, Y: 2, Yaw: 0.5}
			wantPushed(t, planOf(t, scene, defaults()), "parcel")
		}
	})
}

func TestRoundBinAndConcaveChair(t *testing.T) {
	chair := []geom.Point{{X: -0.25, Y: -0.25}, {X: 0.25, Y: -0.25}, {X: 0.25}, {}, {Y: 0.25}, {X: -0.25, Y: 0.25}}
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		for id, shape := range map[string]geom.Shape{"bin": {Radius: 0.25}, "chair": {Polygon: chair}} {
			scene := twoRooms(t, 0.8, floor.Object{ID: id, Shape: shape, Pose: geom.Pose{X: 3.5, Y: 2.02}})
			scene.Robot = robot
			wantPushed(t, planOf(t, scene, defaults()), id)
		}
	})
}

// route.Check refuses any step backward by such a robot.
func TestRobotThatMayNotReverseGetsAwayFromItsPush(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		scene := twoRooms(t, 0.8, crate())
		scene.Robot, scene.Start.Yaw = robot, 3
		scene.Robot.ReverseSpeed = 0
		wantPushed(t, planOf(t, scene, defaults()), "crate")
	})
}

func TestStartInMidPushCarriesOn(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		for _, gap := range []float64{-0.01, 0, 0.02} {
			scene := twoRooms(t, 0.9, crate())
			scene.Robot, scene.Start = robot, geom.Pose{X: 2.9, Y: 2.02, Yaw: -0.06}
			world := worldOf(t, scene)
			scene.Start.X += geom.Gap(world.RobotAt(world.Start), world.Things[0].Body) - gap
			plan := planOf(t, scene, defaults())
			if first := firstPush(t, plan).First; first > 2 {
				t.Errorf("from a gap of %v it pushes only at pose %d", gap, first)
			}
		}
	})
}

// twoDoors has the crate in the direct door, and a second door at the top.
func twoDoors(t *testing.T) floor.Scene {
	scene := twoRooms(t, 0, crate())
	scene.Map = drawMap(t, 7, 8, 0.05, func(x, y float64) floor.Cell {
		return wallIf(math.Abs(x-3.5) < 0.1 && math.Abs(y-2) > 0.4 && y < 7)
	})
	return scene
}

func TestTouchCostAndBudgetChooseBetweenPushAndDetour(t *testing.T) {
	options := defaults()
	wantPushed(t, planOf(t, twoDoors(t), options), "crate")
	options.TouchCost = 30
	wantPushed(t, planOf(t, twoDoors(t), options))
	for _, budget := range []float64{0, 0.2} {
		options = defaults()
		options.MaxPush = budget
		wantPushed(t, planOf(t, twoDoors(t), options))
	}
}

func TestOfTwoLikePushesTheOneOntoSeenFloorIsChosen(t *testing.T) {
	scene := twoRooms(t, 0, box("lower", 0.5, 0.5, 3.5, 1), box("upper", 0.5, 0.5, 3.5, 3))
	scene.Map = drawMap(t, 7, 4, 0.05, func(x, y float64) floor.Cell {
		return wallIf(math.Abs(x-3.5) < 0.1 && math.Abs(math.Abs(y-2)-1) > 0.4)
	})
	scene.Start, scene.Goal = geom.Pose{X: 1, Y: 2}, geom.Pose{X: 6, Y: 2}
	for id, door := range map[string]float64{"lower": 1, "upper": 3} {
		seen := drawMap(t, 7, 4, 0.05, func(x, y float64) floor.Cell { return wallIf(x > 3.5 && math.Abs(y-door) > 1) })
		wantPushed(t, planOf(t, floor.WithSeen(scene, seen), defaults()), id)
	}
}

func TestFixedObjectBehindABoxSendsTheRobotRound(t *testing.T) {
	scene := twoDoors(t)
	scene.Objects = append(scene.Objects, box("person", 0.4, 1.2, 4.05, 2))
	scene.Objects[1].Fixed = true
	wantPushed(t, planOf(t, scene, defaults()))
}

// The crate has to go right through the door, and passes a person on the way: directly, or with a second box before it.
func TestAPushedObjectKeepsTheMarginFromAFixedOne(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		for _, row := range [][]floor.Object{{crate()}, {box("first", 0.5, 0.5, 3.3, 2), box("second", 0.5, 0.5, 3.85, 2)}} {
			for _, gap := range []float64{-0.1, 0.02, 0.07} {
				person := floor.Object{ID: "person", Shape: geom.Shape{Radius: 0.2}, Pose: geom.Pose{X: 4.5, Y: 2.45 + gap}, Fixed: true}
				scene := twoRooms(t, 0.8, append(row, person)...)
				scene.Robot, scene.Goal.Y = robot, 1
				if outcome := solve(t, scene, defaults()); gap > robot.Margin && outcome.Status != route.Feasible {
					t.Errorf("with %d boxes and room to pass, got %s", len(row), outcome.Status)
				}
			}
		}
	})
}

func TestBoxIsNotPushedToSaveCentimetres(t *testing.T) {
	scene := twoRooms(t, 4, box("parcel", 0.4, 0.4, 3.5, 2.05))
	wantPushed(t, planOf(t, scene, defaults()))
}

func TestBoxIsKeptOutOfUnknownAndKeptOutFloor(t *testing.T) {
	for _, cell := range []floor.Cell{floor.Unknown, floor.KeptOut} {
		scene := twoRooms(t, 0, crate())
		scene.AllowUnknown = true
		scene.Map = drawMap(t, 7, 4, 0.05, func(x, y float64) floor.Cell {
			if x > 3.9 && x < 4.5 {
				return cell
			}
			return wallIf(x > 3 && x < 3.9 && math.Abs(y-2) > 0.35)
		})
		if outcome := solve(t, scene, defaults()); outcome.Status != route.NoPath {
			t.Errorf("with cell %d beyond the box, got %s", cell, outcome.Status)
		}
	}
}

// A round robot cannot keep a wide box from catching on the far corner of a crossing. A flat bumper can.
func TestAPlanIsDelicateWhenNoPushPassesItsRollouts(t *testing.T) {
	withEachRobot(t, func(t *testing.T, robot floor.Robot) {
		scene := twoRooms(t, 0.8, crate())
		if scene.Robot = robot; planOf(t, scene, defaults()).Delicate {
			t.Error("a square push through a door is delicate")
		}
		scene.Map = drawMap(t, 7, 4, 0.05, func(x, y float64) floor.Cell { return wallIf(math.Abs(y-2) > 0.35 && math.Abs(x-4) > 0.4) })
		scene.Start, scene.Goal = geom.Pose{X: 1, Y: 2}, geom.Pose{X: 4, Y: 3.5, Yaw: math.Pi / 2}
		scene.Objects = []floor.Object{box("crate", 0.6, 0.64, 2, 2)}
		if got := planOf(t, scene, defaults()).Delicate; got != (robot.Shape.Radius > 0) {
			t.Errorf("across a crossing, delicate is %v", got)
		}
	})
}
