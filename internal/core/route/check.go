package route

import (
	"fmt"
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// What Check forgives, in metres.
const (
	poseSlack    = 0.001
	marginSlack  = 0.005 // a search tests a motion only every so often
	contactSlack = 0.02  // Box2D's skin and slop
)

// Check replays a plan that is given in a world's axes, and returns its first fault. It shares no code with any
// search: the plan must be drivable from the exact start to the exact goal, keep the margin from walls, run into
// nothing, and move only movable objects, by touching them, into free space. It must leave each object in its place.
func Check(world *floor.World, plan Plan) error {
	if err := checkShape(world, plan); err != nil {
		return err
	}
	r := replay{world: world, things: map[string]int{}, bodies: make([]geom.Body, len(world.Things))}
	for i, thing := range world.Things {
		r.things[thing.ID], r.bodies[i] = i, thing.Body
	}
	for _, segment := range plan.Segments {
		for i := segment.First + 1; i <= segment.Last; i++ {
			if err := r.step(plan.Poses[i-1], plan.Poses[i], segment.Objects, i-segment.First); err != nil {
				return fmt.Errorf("at pose %d: %w", i, err)
			}
		}
	}
	for i, thing := range world.Things {
		if !thing.IsInPlace(r.bodies[i].Pose) {
			return fmt.Errorf("object %q ends away from its place", thing.ID)
		}
	}
	return nil
}

func samePose(a, b geom.Pose) bool {
	return geom.Distance(a.Point(), b.Point()) <= poseSlack && math.Abs(geom.Turn(a.Yaw, b.Yaw)) <= poseSlack
}

func checkShape(world *floor.World, plan Plan) error {
	isFromStart := len(plan.Poses) > 0 && samePose(plan.Poses[0], world.Start)
	if !isFromStart || !world.EndAnywhere && !samePose(plan.Poses[len(plan.Poses)-1], world.Goal) {
		return fmt.Errorf("the plan does not lead from the start to the goal")
	}
	reached := 0
	for _, segment := range plan.Segments {
		if segment.First != reached || segment.Last < reached {
			return fmt.Errorf("no segment begins at pose %d", reached)
		}
		reached = segment.Last
		for _, track := range segment.Objects {
			if len(track.Poses) != segment.Last-segment.First+1 {
				return fmt.Errorf("object %q lacks a pose for each of the robot's", track.ID)
			}
		}
	}
	if reached != len(plan.Poses)-1 {
		return fmt.Errorf("the segments end at pose %d of %d", reached, len(plan.Poses))
	}
	return nil
}

type replay struct {
	world  *floor.World
	things map[string]int
	bodies []geom.Body // where each thing is now
}

// step replays the robot's motion, and that of each track to its kth pose.
func (r *replay) step(from, to geom.Pose, tracks []Track, k int) error {
	if err := r.checkDrivable(from, to); err != nil {
		return err
	}
	var moved []int
	for _, track := range tracks {
		i, known := r.things[track.ID]
		if !known || r.world.Things[i].Fixed {
			return fmt.Errorf("object %q cannot be pushed", track.ID)
		}
		if !samePose(track.Poses[k-1], r.bodies[i].Pose) {
			return fmt.Errorf("object %q jumps", track.ID)
		}
		if !samePose(track.Poses[k], r.bodies[i].Pose) {
			moved = append(moved, i)
		}
		r.bodies[i] = geom.Place(r.bodies[i].Outline, track.Poses[k])
	}
	robot := r.world.RobotAt(to)
	for _, i := range moved {
		if err := r.checkMoved(i, robot, moved); err != nil {
			return err
		}
	}
	if !r.world.Walls.Clear(robot, r.world.WallMargin(to.Point())-marginSlack) {
		return fmt.Errorf("the robot is too close to a wall")
	}
	for i, body := range r.bodies {
		if !geom.Apart(robot, body, min(0, r.world.ThingMargin(int32(i), to.Point()))-contactSlack) {
			return fmt.Errorf("the robot enters object %q", r.world.Things[i].ID)
		}
	}
	return nil
}

func (r *replay) checkDrivable(from, to geom.Pose) error {
	step, swing := to.Point().Sub(from.Point()), geom.Turn(from.Yaw, to.Yaw)
	switch {
	case step.Norm() > MaxStep+poseSlack || math.Abs(swing) > MaxSwing+poseSlack:
		return fmt.Errorf("it is far from the pose before")
	case math.Abs(step.Cross(geom.Heading(from.Yaw+swing/2))) > poseSlack+0.05*step.Norm():
		return fmt.Errorf("the robot slides sideways")
	case r.world.Robot.ReverseSpeed == 0 && geom.Advance(from, to) < -poseSlack:
		return fmt.Errorf("the robot reverses, and may not")
	}
	return nil
}

func (r *replay) checkMoved(i int, robot geom.Body, moved []int) error {
	thing, body := r.world.Things[i], r.bodies[i]
	// An object that slips off the bumper is left behind by as much as one step.
	touched := !geom.Apart(robot, body, contactSlack+MaxStep/2)
	for _, other := range moved {
		touched = touched || other != i && !geom.Apart(r.bodies[other], body, contactSlack+MaxStep/2)
	}
	if !touched {
		return fmt.Errorf("object %q moves untouched", thing.ID)
	}
	walls := r.world.ObjectWalls
	if thing.Hinge != nil {
		if err := checkSwung(thing, body, walls); err != nil {
			return err
		}
	} else if walls.Gap(body, 0) < walls.Gap(thing.Body, 0)-contactSlack {
		return fmt.Errorf("object %q enters a wall", thing.ID)
	}
	for j, other := range r.bodies {
		if j != i && !geom.Apart(body, other, -contactSlack) &&
			geom.Gap(body, other) < min(0, geom.Gap(thing.Body, r.world.Things[j].Body))-contactSlack {
			return fmt.Errorf("object %q enters object %q", thing.ID, r.world.Things[j].ID)
		}
	}
	return nil
}

// checkSwung holds a door's leaf to its hinge and its stop. Its ends may touch its own frame.
func checkSwung(door floor.Thing, body geom.Body, walls *floor.Walls) error {
	const inner = 0.9 // of its length
	was, is := floor.Leaf{Body: door.Body}, floor.Leaf{Body: body}
	turn, opens := geom.Turn(was.Pose.Yaw, is.Pose.Yaw), door.Hinge.Opens
	switch {
	case geom.Distance(was.Pivot(), is.Pivot()) > poseSlack:
		return fmt.Errorf("door %q leaves its hinge", door.ID)
	case turn < min(0, opens)-poseSlack || turn > max(0, opens)+poseSlack:
		return fmt.Errorf("door %q turns farther than it opens", door.ID)
	case walls.Closed(walls.CellAt(is.Along(inner))) && !walls.Closed(walls.CellAt(was.Along(inner))):
		return fmt.Errorf("door %q enters a wall", door.ID)
	}
	return nil
}
