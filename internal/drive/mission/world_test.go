package mission

import (
	"math"
	"math/rand"
	"slices"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

var (
	robot     = floor.DefaultRobot(geom.Shape{Radius: 0.2})
	goal      = geom.Pose{X: 11, Y: 2}
	unlimited = math.Inf(1)
)

func box(id string, x, y float64) floor.Object {
	return floor.Object{ID: id, Shape: geom.Shape{Length: 0.4, Width: 0.4}, Pose: geom.Pose{X: x, Y: y}}
}

// hall is an empty floor of 12 by 4 m, with a wall cell at each of some points.
func hall(t testing.TB, walls ...geom.Point) *floor.Map {
	raster := floor.Raster{Width: 120, Height: 40, Resolution: 0.1, Cells: make([]floor.Cell, 120*40)}
	for _, p := range walls {
		raster.Cells[int(p.Y*10)*raster.Width+int(p.X*10)] = floor.Occupied
	}
	m, err := floor.NewMap(raster)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// direct drives straight to a scene's goal.
func direct(scene floor.Scene) route.Plan {
	path := route.NewBuilder(scene.Start)
	path.Spin(geom.Turn(scene.Start.Yaw, geom.Bearing(scene.Start.Point(), scene.Goal.Point())))
	path.Straight(scene.Goal.Point())
	return path.Plan(robot)
}

// pushing starts at x = 1, pushes the crate from x = 5.4 to 6.4, backs away and passes it on the left.
// Pose i is at x = 1 + i/10 until the push ends, at pose 50.
func pushing() route.Plan {
	path := route.NewBuilder(geom.Pose{X: 1, Y: 2})
	path.Straight(geom.Point{X: 5, Y: 2})
	path.Straight(geom.Point{X: 6, Y: 2}, route.Shift{ID: "crate", From: geom.Pose{X: 5.4, Y: 2}, To: geom.Pose{X: 6.4, Y: 2}})
	path.Straight(geom.Point{X: 5.9, Y: 2})
	for _, corner := range []geom.Point{{X: 5.9, Y: 2.45}, {X: 8, Y: 2.45}, goal.Point()} {
		path.Spin(geom.Turn(path.Pose().Yaw, geom.Bearing(path.Pose().Point(), corner)))
		path.Straight(corner)
	}
	return path.Plan(robot)
}

// stage is the world around a mission or a cache, moved by hand a tenth of a second at a time.
type stage struct {
	t       *testing.T
	now     time.Time
	walls   *floor.Map
	robot   geom.Pose
	objects []floor.Object
	marks   []perceive.Mark
	noise   float64
	random  *rand.Rand
	tracker *track.Tracker
}

func newStage(t *testing.T) stage {
	return stage{
		t: t, now: time.Unix(100, 0), walls: hall(t), robot: geom.Pose{X: 1, Y: 2},
		objects: []floor.Object{box("crate", 5.4, 2), box("beside", 3, 2.45), box("far", 9, 0.5)},
		random:  rand.New(rand.NewSource(1)), tracker: track.New(track.DefaultSettings()),
	}
}

func (s *stage) look() perceive.Snapshot {
	s.now = s.now.Add(100 * time.Millisecond)
	seen := slices.Clone(s.objects)
	for i := range seen {
		p := &seen[i].Pose
		p.X, p.Y, p.Yaw = p.X+s.noise*s.random.NormFloat64(), p.Y+s.noise*s.random.NormFloat64(), p.Yaw+s.noise*s.random.NormFloat64()
	}
	if err := s.tracker.SetList(s.now, seen); err != nil {
		s.t.Fatal(err)
	}
	scene := floor.Scene{Map: s.walls, Robot: robot, Start: s.robot, Goal: goal}
	tracked, imprints := s.tracker.Objects()
	scene.Objects, scene.Imprints = track.Bare(tracked), imprints
	return perceive.Snapshot{Scene: scene, Marks: s.marks, Scanned: s.marks != nil, Matched: true}
}

// place puts the robot at one of a plan's poses and the crate where the plan has it, and returns a follower's report.
func (s *stage) place(plan Plan, pose int) follow.Progress {
	s.robot = plan.Poses[pose]
	report := follow.Progress{Plan: plan.ID, State: follow.Driving, PosesLeft: len(plan.Poses) - 1 - pose, Distance: rest(&plan.Plan, pose, robot).Length}
	for _, segment := range plan.Segments {
		if segment.IsPush() && pose >= segment.First {
			s.objects[0].Pose = segment.Objects[0].Poses[min(pose, segment.Last)-segment.First]
			if pose < segment.Last {
				report.State, report.Object = follow.Pushing, "crate"
			}
		}
	}
	return report
}
