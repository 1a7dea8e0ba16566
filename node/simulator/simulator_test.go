//go:build ros

package main

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

func TestThePlannerReadsADetectionAsTheObjectsBoundingBox(t *testing.T) {
	wedge := floor.Object{
		ID: "wedge", Pose: geom.Pose{X: 5, Y: 1, Yaw: math.Pi / 2},
		Shape: geom.Shape{Polygon: []geom.Point{{X: 0, Y: 0}, {X: 2, Y: 0}, {X: 0, Y: 1}}},
	}
	bin := floor.Object{ID: "bin", Shape: geom.Shape{Radius: 0.2}, Fixed: true}
	found, err := new(convert.DetectionReader).Read(detectionsMsg(msg.Header{}, []floor.Object{wedge, bin}).Detections,
		convert.DetectionContext{ToGlobal: tf.Identity, Classes: convert.Classes{Pushable: []string{movableClass}}})
	read := found.Objects
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, o := range read {
		got = append(got, fmt.Sprintf("%s at %.2f %.2f, %.2f by %.2f, fixed %v", o.ID, o.Pose.X, o.Pose.Y, o.Shape.Length, o.Shape.Width, o.Fixed))
	}
	want := []string{"wedge at 4.50 2.00, 2.00 by 1.00, fixed false", "bin at 0.00 0.00, 0.40 by 0.40, fixed true"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestKeptOutFloorIsAMaskAndNotAWall(t *testing.T) {
	both := floor.Raster{Cells: []floor.Cell{floor.Free, floor.KeptOut, floor.Occupied}}
	walls, mask := splitKeepOut(both)
	if !slices.Equal(walls.Cells, []floor.Cell{floor.Free, floor.Free, floor.Occupied}) ||
		!slices.Equal(mask.Cells, []floor.Cell{floor.Free, floor.Occupied, floor.Free}) || both.Cells[1] != floor.KeptOut {
		t.Errorf("got %v and %v from %v", walls.Cells, mask.Cells, both.Cells)
	}
	if _, mask = splitKeepOut(walls); mask != nil {
		t.Error("a mask without anything kept out")
	}
}
