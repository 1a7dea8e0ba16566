package convert

import (
	"context"
	"math"
	"strconv"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
	"pamo/planner"
)

// opticalFrame is a camera 1 m up that looks along x: its z is ahead, its x to the right.
var opticalFrame = tf.Transform{Translation: msg.Vector3{Z: 1}, Rotation: msg.Quaternion{X: -0.5, Y: 0.5, Z: -0.5, W: 0.5}}

func inMapFrame() DetectionContext {
	return DetectionContext{
		ToGlobal: tf.Identity, Classes: Classes{Pushable: []string{"box"}, MinScore: 0.5}, Unsized: geom.Shape{Length: 0.5, Width: 0.5},
	}
}

func guess(class string, score float64) msg.ObjectHypothesisWithPose {
	return msg.ObjectHypothesisWithPose{Hypothesis: msg.ObjectHypothesis{ClassID: class, Score: score}}
}

// cube is 0.5 m a side, and stands at (2, 1) with its underside at a height.
func cube(underside float64, results ...msg.ObjectHypothesisWithPose) msg.Detection3D {
	centre := msg.Pose{Position: msg.Point{X: 2, Y: 1, Z: underside + 0.25}}
	return msg.Detection3D{Results: results, BBox: msg.BoundingBox3D{Center: centre, Size: msg.Vector3{X: 0.5, Y: 0.5, Z: 0.5}}}
}

// depthai is a detection as depthai-ros fills it in.
func depthai(class string, width, height float64, seen msg.Point) msg.Detection3D {
	result := guess(class, 0.9)
	result.Pose.Pose.Position = seen
	return msg.Detection3D{Results: []msg.ObjectHypothesisWithPose{result}, BBox: msg.BoundingBox3D{
		Center: msg.Pose{Position: msg.Point{X: 150, Y: 170.5}}, Size: msg.Vector3{X: width, Y: height, Z: 0.01},
	}}
}

func TestWhatBecomesOfADetection(t *testing.T) {
	box, edited := guess("box", 0.9), func(d msg.Detection3D, edit func(*msg.Detection3D)) msg.Detection3D { edit(&d); return d }
	for _, c := range []struct {
		name      string
		detection msg.Detection3D
		set       func(*DetectionContext)
		want      string
		says      string // in the only warning, or the error
	}{
		{"a box", cube(0, box), nil, "pushable", ""},
		{"another letter case", cube(0, guess(" Box", 0.9)), nil, "pushable", ""},
		{"hardly a person", cube(0, box, guess("person", 0.1)), nil, "pushable", ""},
		{"perhaps a person", cube(0, box, guess("person", 0.6)), nil, "person", ""},
		{"a subclass of people", cube(0, guess("Human.pedestrian.adult", 0.6)), nil, "person", ""},
		{"a person listed as pushable", cube(0, guess("person", 0.9)), func(c *DetectionContext) { c.Classes.Pushable = []string{"person"} }, "person", ""},
		{"a score of NaN", cube(0, guess("box", math.NaN())), nil, "fixed", ""},
		{"a low score", cube(0, guess("box", 0.4)), nil, "ignored", ""},
		{"no results", cube(0), nil, "fixed", "class is unknown"},
		{"no score", cube(0, guess("box", 0)), nil, "fixed", "min_detection_score"},
		{"a person with no score", cube(0, guess("person", 0)), nil, "person", "min_detection_score"},
		{"no score, trusted", cube(0, guess("box", 0)), func(c *DetectionContext) { c.Classes.MinScore = 0 }, "pushable", ""},
		{"a class id", cube(0, guess("3", 1), guess("17", 1)), nil, "fixed", `classes "3", "17" are not pushed`},
		{"a named id", cube(0, guess("3", 1)), func(c *DetectionContext) { c.Classes.Names = "0=person, 3 = Box" }, "pushable", ""},
		{"a person's id", cube(0, guess("0", 1)), func(c *DetectionContext) { c.Classes.Names = "0=person,3=box" }, "person", ""},
		{"a listed id", cube(0, guess("3", 1)), func(c *DetectionContext) { c.Classes.Pushable = []string{"3"} }, "pushable", ""},
		{"on a stand", cube(0.7, box), nil, "fixed", "does not stand on the floor"},
		{"a little high", cube(0.1, box), nil, "pushable", ""},
		{"on an upper storey", cube(3, box), func(c *DetectionContext) { c.FloorHeight = 3 }, "pushable", ""},
		{"no height", edited(cube(0.1, box), func(d *msg.Detection3D) { d.BBox.Size.Z = 0 }), nil, "pushable", ""},
		{"in pixels", depthai("box", 80, 60, msg.Point{Z: 2}), nil, "fixed", "in pixels"},
		{"a few pixels", depthai("box", 8, 6, msg.Point{Z: 2}), nil, "fixed", "in pixels"},
		{"a person in pixels", depthai("person", 80, 200, msg.Point{Z: 2}), nil, "person", "in pixels"},
		{"pixels without depth", depthai("box", 8, 6, msg.Point{}), nil, "refused", "in pixels"},
		{"in millimetres", edited(cube(0, box), func(d *msg.Detection3D) { d.BBox.Size = msg.Vector3{X: 50, Y: 50, Z: 50} }), nil, "refused", "in metres"},
		{"only a pose", edited(cube(0, box), func(d *msg.Detection3D) {
			d.Results[0].Pose.Pose, d.BBox = d.BBox.Center, msg.BoundingBox3D{}
		}), nil, "fixed", "no size"},
		{"a size, and the pose in the result", edited(cube(0, box), func(d *msg.Detection3D) {
			d.Results[0].Pose.Pose, d.BBox.Center = d.BBox.Center, msg.Pose{}
		}), nil, "pushable", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			given, reader := inMapFrame(), new(DetectionReader)
			if c.set != nil {
				c.set(&given)
			}
			found, err := reader.Read([]msg.Detection3D{c.detection}, given)
			got, said := "pushable", found.Warnings
			switch {
			case err != nil:
				got, said = "refused", []string{err.Error()}
			case len(found.Objects) == 0:
				got = "ignored"
			case found.Labels[0].Person && found.Objects[0].Fixed:
				got = "person"
			case found.Objects[0].Fixed:
				got = "fixed"
			}
			if got != c.want || len(said) != min(1, len(c.says)) || !strings.Contains(strings.Join(said, ""), c.says) {
				t.Errorf("it is %s with %q, want %s with %q", got, said, c.want, c.says)
			}
			if len(found.Objects) > 0 && c.says != "in pixels" && found.Objects[0].Pose != (geom.Pose{X: 2, Y: 1}) {
				t.Errorf("it is at %v", found.Objects[0].Pose)
			}
			if again, _ := reader.Read([]msg.Detection3D{c.detection}, given); len(again.Warnings) > 0 {
				t.Errorf("it warns again: %q", again.Warnings)
			}
		})
	}
}

func TestADetectionInPixelsStandsBehindTheSurfaceThatWasSeen(t *testing.T) {
	given := inMapFrame()
	given.ToGlobal = opticalFrame
	found, err := new(DetectionReader).Read([]msg.Detection3D{depthai("box", 80, 60, msg.Point{X: 1.5, Y: 0.7, Z: 2})}, given)
	if err != nil {
		t.Fatal(err)
	}
	if got := found.Objects[0]; geom.Distance(got.Pose.Point(), geom.Point{X: 2.2, Y: -1.65}) > 1e-9 || got.Shape.Radius != 0.25 {
		t.Errorf("got %+v", got)
	}
}

func TestTheStandUnderADetectedBoxStaysInTheMap(t *testing.T) {
	raster := planner.Raster{Width: 80, Height: 20, Resolution: 0.05, Origin: geom.Pose{Y: 0.5}, Cells: make([]planner.Cell, 1600)}
	for i := range raster.Cells {
		if x, y := i%80, i/80; x >= 35 && x < 45 && y >= 5 && y < 15 {
			raster.Cells[i] = planner.Occupied
		}
	}
	corridor, err := planner.NewMap(raster)
	if err != nil {
		t.Fatal(err)
	}
	for underside, want := range map[float64]planner.Status{0: planner.Feasible, 0.7: planner.NoPath} {
		found, _ := new(DetectionReader).Read([]msg.Detection3D{cube(underside, guess("box", 0.9))}, inMapFrame())
		scene := floor.Scene{
			Map: corridor, Robot: floor.DefaultRobot(geom.Shape{Radius: 0.22}), Objects: found.Objects,
			Start: geom.Pose{X: 0.5, Y: 1}, Goal: geom.Pose{X: 2.5, Y: 1},
		}
		if result, err := planner.Solve(context.Background(), planner.Request{Floor: &scene}); err != nil || result.Status != want {
			t.Errorf("with the box %v m up: got %s (%v), want %s", underside, result.Status, err, want)
		}
	}
}

func TestEndlessNewClassesDoNotFillTheLog(t *testing.T) {
	warnings, reader := 0, new(DetectionReader)
	for id := range 1000 {
		found, _ := reader.Read([]msg.Detection3D{cube(0, guess(strconv.Itoa(id), 1))}, inMapFrame())
		warnings += len(found.Warnings)
	}
	if warnings != 100 {
		t.Errorf("there were %d warnings", warnings)
	}
}

func TestBadClassNamesAreRefused(t *testing.T) {
	for _, names := range []string{"box", "3=", "=box", "3=box 4=bin", "3=box, 3=bin"} {
		if err := (Classes{Names: names}).Check(); err == nil || !strings.Contains(err.Error(), "class_names") {
			t.Errorf("%q: got %v", names, err)
		}
	}
}

func TestABoxInACamerasOpticalFrameLiesOnTheFloor(t *testing.T) {
	for name, turn := range map[string]struct {
		msg.Quaternion
		size msg.Vector3
	}{
		"upright":     {msg.Yaw(0), msg.Vector3{X: 0.6, Y: 1.8, Z: 0.4}},
		"x is height": {msg.Yaw(math.Pi / 2), msg.Vector3{X: 1.8, Y: 0.6, Z: 0.4}},
	} {
		box := msg.BoundingBox3D{Center: msg.Pose{Position: msg.Point{X: 1, Z: 3}, Orientation: turn.Quaternion}, Size: turn.size}
		got, _, _, err := readBox(box, opticalFrame)
		off := math.Abs(got.Pose.X-3) + math.Abs(got.Pose.Y+1) + math.Abs(math.Cos(got.Pose.Yaw)) + math.Abs(got.Shape.Length-0.6) + math.Abs(got.Shape.Width-0.4)
		if err != nil || off > 1e-9 {
			t.Errorf("%s: got %+v (%v), want 0.6 m across and 0.4 m deep at (3, -1)", name, got, err)
		}
	}
}
