package marker

import (
	"math"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/track"
	"pamo/node/internal/msg"
)

func TestAPushedObjectIsDrawnWhereItIsAndWhereItEnds(t *testing.T) {
	crate := floor.Object{ID: "crate", Shape: geom.Shape{Length: 0.4, Width: 0.2}, Pose: geom.Pose{X: 1}}
	b := route.NewBuilder(geom.Pose{})
	b.Straight(geom.Point{X: 2}, route.Shift{ID: "crate", From: crate.Pose, To: geom.Pose{X: 3, Yaw: math.Pi / 2}})
	disc := func(id string, radius float64, status track.Status) track.Object {
		return track.Object{Object: floor.Object{ID: id, Shape: geom.Shape{Radius: radius}, Fixed: !status.Pushable()}, Status: status}
	}
	picture := Draw(msg.Header{}, Picture{
		Objects: []track.Object{
			{Object: crate}, disc("bin", 0.3, track.Fixed), disc("a", 0.4, track.Found), disc("b", 0.5, track.Approved), disc("c", 0.6, track.Stuck),
		},
		Asked: "a", Plan: b.Plan(floor.DefaultRobot(crate.Shape)), Robot: geom.Shape{Radius: 0.22}, RobotFrame: "base_link",
	})

	reach, ids := map[string]float64{}, map[int32]bool{}
	for _, m := range picture.Markers {
		if ids[m.ID] = true; strings.Contains(m.Text, " ") {
			t.Errorf("the label %q has a space, which RViz draws far too wide", m.Text)
		}
		for _, p := range m.Points {
			reach[m.NS] = max(reach[m.NS], p.X)
		}
	}
	for namespace, want := range map[string]float64{
		"movable": 1.2, "fixed": 0.3, "found": 0.4, "asked": 0.4, "approved": 0.5, "stuck": 0.6, "robot": 0.22, "pushes": 2, "tracks": 3, "destinations": 3.1,
	} {
		if math.Abs(reach[namespace]-want) > 1e-9 {
			t.Errorf("%s reach to x = %v, want %v", namespace, reach[namespace], want)
		}
	}
	if len(ids) != len(picture.Markers) {
		t.Error("two markers share an id, which RViz shows as an error")
	}
}
