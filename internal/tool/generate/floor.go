package generate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/planner"
)

// FloorOptions say what to put on a floor.
type FloorOptions struct {
	Radius  float64 // of the robot, which has the default speeds and margin
	Doors   int     // boxes that each close a doorway on the shortest route, and have room to be pushed through it
	Clutter int     // boxes and bins anywhere
}

// Floor places a robot, a distant goal and objects on a map.
func Floor(ctx context.Context, m *planner.Map, options FloorOptions, seed uint64) (*planner.Floor, error) {
	scene := planner.Floor{Map: m, Robot: planner.DefaultRobot(planner.Shape{Radius: options.Radius})}
	world, err := floor.Survey(scene)
	if err != nil {
		return nil, err
	}
	s := newSite(world, newRandom(seed))
	if len(s.places) < 2 {
		return nil, fmt.Errorf("the map has no room for a robot of radius %v m", options.Radius)
	}
	// Few of a small map's routes may pass a doorway, but each is quick to try.
	attempts := max(60, min(600, 30_000_000/len(s.bare.open)))
	for attempt := 0; ; attempt++ {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if attempt == attempts {
			return nil, fmt.Errorf("none of %d routes on the map passes enough doorways that a box can close (%d wanted)", attempts, options.Doors)
		}
		if s.chooseEnds(); s.closeDoors(options.Doors) {
			break
		}
	}
	if err := s.scatter(options.Clutter); err != nil {
		return nil, err
	}

	publish := func(pose geom.Pose) geom.Pose {
		pose = geom.Compose(world.Origin, pose)
		return geom.Pose{X: rounded(pose.X), Y: rounded(pose.Y), Yaw: rounded(geom.Wrap(pose.Yaw))}
	}
	scene.Start, scene.Goal = publish(geom.At(s.point(s.start), s.yaw())), publish(geom.At(s.point(s.goal), s.yaw()))
	for _, object := range s.objects {
		object.Pose = publish(object.Pose)
		scene.Objects = append(scene.Objects, object)
	}
	return &scene, nil
}

// rounded keeps millimetres, so that a scene is easy to read.
func rounded(number float64) float64 { return math.Round(1000*number) / 1000 }

// slack is kept between objects that must not touch. It is well above what rounding moves them by.
const slack = 0.02

// site is a floor being furnished, in its map's own axes. The robot's places are the corners of the cells.
type site struct {
	walls  *floor.Walls
	random *rand.Rand
	reach  float64 // of the robot, with its margin
	bare   region  // among the walls alone
	places []int32 // the largest joined part of it

	start, goal int32
	objects     []planner.Object
	taken       []geom.Body // what a new object must keep clear of
}

func newSite(world *floor.World, random *rand.Rand) *site {
	s := &site{walls: world.Walls, random: random, reach: world.Footprint.Reach + world.Robot.Margin + slack}
	field := s.walls.Field()
	s.bare = region{width: s.walls.Width + 1, open: make([]bool, len(field))}
	for i, distance := range field {
		s.bare.open[i] = float64(distance)/floor.FieldUnits*s.walls.Resolution >= s.reach
	}
	s.places = s.bare.largestPart()
	return s
}

func (s *site) point(place int32) geom.Point {
	return geom.Point{X: float64(int(place) % s.bare.width), Y: float64(int(place) / s.bare.width)}.Scale(s.walls.Resolution)
}

func (s *site) between(least, most float64) float64 {
	return rounded(least + float64((most-least)*s.random.Float64()))
}

func (s *site) yaw() float64 { return s.between(-math.Pi, math.Pi) }

// chooseEnds starts afresh, with a goal among the half of the places that lie farthest from the start.
func (s *site) chooseEnds() {
	s.start = s.places[s.random.IntN(len(s.places))]
	byDistance := s.bare.flood(s.start, make([]int32, len(s.bare.open)))
	s.goal = byDistance[len(byDistance)-1-s.random.IntN(len(byDistance)/2)]
	robot := geom.Disc(s.reach)
	s.objects = nil
	s.taken = []geom.Body{geom.Place(robot, geom.At(s.point(s.start), 0)), geom.Place(robot, geom.At(s.point(s.goal), 0))}
}

func (s *site) hasRoom(body geom.Body) bool {
	return s.walls.Clear(body, slack) && !slices.ContainsFunc(s.taken, func(other geom.Body) bool { return !geom.Apart(body, other, slack) })
}

func (s *site) scatter(count int) error {
	const patience = 2000
	for placed, failures := 0, 0; placed < count; {
		shape := planner.Shape{Length: s.between(0.3, 0.7), Width: s.between(0.3, 0.7)}
		name := "box"
		if s.random.IntN(5) == 0 {
			shape, name = planner.Shape{Radius: s.between(0.15, 0.3)}, "bin"
		}
		outline, err := geom.NewOutline(shape)
		if err != nil {
			return err
		}
		body := geom.Place(outline, geom.At(s.point(s.places[s.random.IntN(len(s.places))]), s.yaw()))
		if s.hasRoom(body) {
			placed, failures = placed+1, 0
			s.objects = append(s.objects, planner.Object{ID: fmt.Sprint(name, "-", placed), Shape: shape, Pose: body.Pose})
			s.taken = append(s.taken, body)
		} else if failures++; failures == patience {
			return fmt.Errorf("the map has room for only %d of the %d objects", placed, count)
		}
	}
	return nil
}
