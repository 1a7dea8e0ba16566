package convert

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

func TestAQuaternionMayHaveAnyLength(t *testing.T) {
	for q, want := range map[msg.Quaternion]float64{
		{}: 0, {W: -1}: 0, {Z: 3, W: 3}: math.Pi / 2, {Z: 1e-300, W: 1e-300}: math.Pi / 2, {Z: -1e300, W: 1e300}: -math.Pi / 2,
	} {
		if got, err := Pose(msg.Pose{Orientation: q}); err != nil || math.Abs(got.Yaw-want) > 1e-12 {
			t.Errorf("%v has the yaw %v (%v), want %v", q, got.Yaw, err, want)
		}
	}
}

func pushPlan() route.Plan {
	b := route.NewBuilder(geom.Pose{})
	b.Straight(geom.Point{X: 0.2})
	b.Straight(geom.Point{X: 0.5}, route.Shift{ID: "crate", From: geom.Pose{X: 0.7}, To: geom.Pose{X: 1}})
	return b.Plan(floor.DefaultRobot(geom.Shape{Radius: 0.2}))
}

func roundTrip[T any](t *testing.T, want, got T, err error) {
	t.Helper()
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%+v came back as %+v (%v)", want, got, err)
	}
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	delicate := pushPlan()
	delicate.Delicate = true
	planMsg := PlanMsg(msg.Header{}, delicate)
	plan, err := Plan(&planMsg)
	roundTrip(t, delicate, plan, err)

	triangle := geom.Shape{Polygon: []geom.Point{{X: 0.3}, {Y: 0.1}, {X: -0.2, Y: -0.1}}}
	robot, err := Robot(RobotMsg(floor.DefaultRobot(triangle)))
	roundTrip(t, floor.DefaultRobot(triangle), robot, err)

	sent := []floor.Object{{ID: "a", Shape: triangle, Pose: geom.Pose{X: 1, Y: 2}, Fixed: true}, {ID: "b", Shape: geom.Shape{Radius: 1}, Mass: 3}}
	objects, _, err := Objects(ObjectsMsg(msg.Header{}, sent).Objects, tf.Identity)
	roundTrip(t, sent, objects, err)

	drawn := floor.Raster{Width: 3, Height: 1, Resolution: 0.05, Origin: geom.Pose{X: -1}, Cells: []floor.Cell{floor.Free, floor.Occupied, floor.Unknown}}
	grid := GridMsg(msg.Header{}, drawn)
	raster, err := gridOf(t, &grid).Raster(tf.Identity, GridOccupied)
	roundTrip(t, drawn, raster, err)

	report := follow.Progress{Plan: 1, State: follow.Stalled, PosesLeft: 2, Distance: 3, Object: "a", Budged: true, Obstacle: geom.Point{X: 4}, Reason: "b"}
	reportMsg := ProgressMsg(msg.Header{}, report)
	progress, err := Progress(&reportMsg)
	roundTrip(t, report, progress, err)
}

func TestAMalformedPlanIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*msg.Plan){
		"must start at":   func(m *msg.Plan) { m.Segments[1].First++ },
		"end within":      func(m *msg.Plan) { m.Segments[1].Last = math.MaxUint32 },
		"segments end at": func(m *msg.Plan) { m.Segments = m.Segments[:1] },
		"PUSH with some":  func(m *msg.Plan) { m.Segments[1].Objects = nil },
		"has 0 poses":     func(m *msg.Plan) { m.Segments[1].Objects[0].Poses = nil },
		"NaN":             func(m *msg.Plan) { m.Path.Poses[1].Pose.Position.Y = math.NaN() },
	} {
		m := PlanMsg(msg.Header{}, pushPlan())
		spoil(&m)
		if _, err := Plan(&m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNewIDsAvoidThoseThatAreGiven(t *testing.T) {
	var list []msg.MovableObject
	for _, id := range []string{"a", "a", "a#2", "", "a", ""} {
		list = append(list, msg.MovableObject{ID: id, Radius: 1})
	}
	objects, renamed, err := Objects(list, tf.Identity)
	if err != nil || objects[0].ID != "a" || objects[2].ID != "a#2" || !slices.Equal(renamed, []string{"a#3", "#1", "a#4", "#2"}) {
		t.Errorf("got %v, renamed %v (%v)", objects, renamed, err)
	}
}

func TestInflationIsNoWallUnlessTheThresholdSaysSo(t *testing.T) {
	grid := gridOf(t, &msg.OccupancyGrid{Info: msg.MapMetaData{Width: 5, Height: 1, Resolution: 1}, Data: []int8{-1, 0, 65, 99, 100}})
	const f, o, u = floor.Free, floor.Occupied, floor.Unknown
	for lethal, want := range map[int][]floor.Cell{100: {u, f, f, f, o}, 65: {u, f, o, o, o}} {
		if got, err := grid.Raster(tf.Identity, lethal); err != nil || !slices.Equal(got.Cells, want) {
			t.Errorf("at %d: got %v (%v), want %v", lethal, got.Cells, err, want)
		}
	}
}

func gridOf(t *testing.T, m *msg.OccupancyGrid) *Grid {
	t.Helper()
	grid, err := NewGrid(m)
	if err != nil {
		t.Fatal(err)
	}
	return grid
}

func TestAnUpdateChangesItsOwnCells(t *testing.T) {
	grid := gridOf(t, &msg.OccupancyGrid{Info: msg.MapMetaData{Width: 3, Height: 3, Resolution: 1}, Data: []int8{-1, -1, -1, 100, 100, 100, 0, 0, 0}})
	if err := grid.Patch(&msg.OccupancyGridUpdate{X: 1, Y: 1, Width: 2, Height: 2, Data: []int8{0, -1, 100, 0}}); err != nil {
		t.Fatal(err)
	}
	const f, o, u = floor.Free, floor.Occupied, floor.Unknown
	if got, err := grid.Raster(tf.Identity, GridOccupied); err != nil || !slices.Equal(got.Cells, []floor.Cell{u, u, u, o, f, u, f, o, f}) {
		t.Errorf("got %v (%v)", got.Cells, err)
	}
}

func TestTooManyAreRefusedWhole(t *testing.T) {
	const count = floor.MaxObjects + 1
	objects, _, objectsErr := Objects(make([]msg.MovableObject, count), tf.Identity)
	poses, posesErr := ObjectPoses(make([]msg.Pose, count), tf.Identity, geom.Shape{Radius: 1})
	detections, detectionsErr := new(DetectionReader).Read(make([]msg.Detection3D, count), DetectionContext{})
	for _, err := range []error{objectsErr, posesErr, detectionsErr} {
		if err == nil || !strings.Contains(err.Error(), "the limit is") || len(objects)+len(poses)+len(detections.Objects) > 0 {
			t.Errorf("got %v", err)
		}
	}
}
