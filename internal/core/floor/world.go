package floor

import (
	"fmt"

	"pamo/internal/core/geom"
)

// Thing is an object of a world.
type Thing struct {
	geom.Body
	ID    string
	Fixed bool
	Mass  float64
	To    *Place
	Hinge *Hinge
}

// World is a checked scene in the map's own axes. It never changes, and is safe for concurrent use.
type World struct {
	Origin      geom.Pose // geom.Compose with it takes a pose back to the scene's axes
	Walls       *Walls    // closed to the robot
	ObjectWalls *Walls    // closed to objects
	Robot       Robot
	Footprint   *geom.Outline
	Things      []Thing // in the scene's order
	Deliveries  []int32 // the things that have a place to go, ascending
	Start, Goal geom.Pose
	EndAnywhere bool // and Goal is then the start

	seen           *Map
	index          buckets
	ends, wallEnds [2]easing // where the margin gives way to things, and to walls
}

// NewWorld checks a scene and prepares it for a search. It moves an occupied goal within the scene's tolerance.
func NewWorld(scene Scene) (*World, error) {
	w, err := Survey(scene)
	if err != nil {
		return nil, err
	}
	if err := w.admitStart(scene); err != nil {
		return nil, err
	}
	if err := w.admitGoal(scene); err != nil {
		return nil, err
	}
	if err := w.admitPlaces(scene); err != nil {
		return nil, err
	}
	w.ends = [2]easing{w.easingAt(w.Start), w.easingAt(w.Goal)}
	w.wallEnds = w.ends
	return w, nil
}

// Stage returns the world for one part of a longer plan: the same walls, with other ends and things, and nothing to deliver.
// The margin from the walls gives way only where it does for the whole plan.
func (w *World) Stage(start, goal geom.Pose, things []Thing) *World {
	stage := *w
	stage.Start, stage.Goal, stage.Things, stage.Deliveries, stage.EndAnywhere = start, goal, things, nil, false
	stage.index = newBuckets(w.Walls.raster, things)
	stage.ends = [2]easing{stage.easingAt(start), stage.easingAt(goal)}
	return &stage
}

// Survey is NewWorld for those who only measure: it refuses no start, goal or place,
// and its margins never give way.
func Survey(scene Scene) (*World, error) {
	w, err := survey(scene)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	return w, nil
}

func survey(scene Scene) (*World, error) {
	if scene.Map == nil || scene.Map.raster.Cells == nil {
		return nil, fmt.Errorf("there is no map")
	}
	if err := checkPose(scene.Start); err != nil {
		return nil, fmt.Errorf("the start %w", err)
	}
	if scene.EndAnywhere {
		scene.Goal = scene.Start
	}
	if err := checkPose(scene.Goal); err != nil {
		return nil, fmt.Errorf("the goal %w", err)
	}
	if !(scene.Tolerance >= 0 && scene.Tolerance <= MaxTolerance) {
		return nil, fmt.Errorf("the tolerance is %v, and must be between 0 and %v m", scene.Tolerance, MaxTolerance)
	}
	footprint, err := CheckRobot(scene.Robot)
	if err != nil {
		return nil, err
	}
	outlines, err := CheckObjects(scene.Objects)
	if err != nil {
		return nil, err
	}
	imprints, err := outlinesOf(scene.Imprints)
	if err != nil {
		return nil, fmt.Errorf("among the imprints: %w", err)
	}

	raster := &scene.Map.raster
	w := &World{
		Origin: raster.Origin, Robot: scene.Robot, Footprint: footprint,
		Start: geom.Relative(raster.Origin, scene.Start), Goal: geom.Relative(raster.Origin, scene.Goal),
		Things: make([]Thing, len(scene.Objects)), EndAnywhere: scene.EndAnywhere, seen: scene.seen,
	}
	var drawn []geom.Body
	for i, object := range scene.Objects {
		w.Things[i] = Thing{
			Body: geom.Place(outlines[i], geom.Relative(w.Origin, object.Pose)),
			ID:   object.ID, Fixed: object.Fixed, Mass: object.Mass, To: placeIn(w.Origin, object), Hinge: object.Hinge,
		}
		if object.To != nil {
			w.Deliveries = append(w.Deliveries, int32(i))
		}
		if !object.Fixed {
			drawn = append(drawn, w.Things[i].Body)
		}
	}
	for i, object := range scene.Imprints {
		drawn = append(drawn, geom.Place(imprints[i], geom.Relative(w.Origin, object.Pose)))
	}
	w.setWalls(scene, drawn)
	w.index = newBuckets(raster, w.Things)
	return w, nil
}

// setWalls clears the map of the bodies that were drawn into it, and of SLAM's noise.
func (w *World) setWalls(scene Scene, drawn []geom.Body) {
	m, robot := scene.Map, w.RobotAt(w.Start)
	mapped := m.walls(false, nil)
	erased := union(staleMarks(mapped, drawn), m.raster.specksUnder(robot))
	if scene.AllowUnknown {
		strays := Derived(mapped, struct{}{}, m.strayUnknown)
		w.ObjectWalls, w.Walls = m.walls(false, union(erased, strays)), m.walls(true, erased)
	} else {
		w.ObjectWalls, w.Walls = m.walls(false, erased), m.walls(false, union(erased, m.raster.unknownUnder(robot, w.Robot.Margin)))
	}
}

// RobotAt returns the robot's body at a pose.
func (w *World) RobotAt(pose geom.Pose) geom.Body { return geom.Place(w.Footprint, pose) }

// Near appends to found the things whose bounds, where they stand at the start, meet an area: each once, in a
// fixed order. Things wholly outside the map are left out.
func (w *World) Near(area geom.Box, found []int32) []int32 { return w.index.near(area, found) }
