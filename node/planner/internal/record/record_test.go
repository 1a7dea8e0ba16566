package record

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/files/scene"
	"pamo/planner"
)

func TestOnlyOwnOldScenesAreDeleted(t *testing.T) {
	m, err := planner.NewMap(planner.Raster{Width: 2, Height: 1, Resolution: 1, Cells: []planner.Cell{planner.Free, planner.KeptOut}})
	if err != nil {
		t.Fatal(err)
	}
	request := scene.Scene{Request: planner.Request{Floor: &planner.Floor{Map: m, Robot: planner.DefaultRobot(planner.Shape{Radius: 0.1})}}}
	*request.Floor = floor.WithSeen(*request.Floor, m)
	folder := t.TempDir()
	foreign := filepath.Join(folder, "request-19700101T000000.000000000Z.notes.txt")
	if err := os.WriteFile(foreign, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	var saved []string
	for _, second := range []int64{10, 20, 30, 5} { // the clock is set back at the end
		path, err := Save(folder, 2, request, time.Unix(second, 0))
		if err != nil {
			t.Fatal(err)
		}
		saved = append(saved, path)
	}
	for i, path := range saved {
		if _, err := scene.Load(path); (err == nil) != (i >= 2) {
			t.Errorf("loading scene %d gave %v", i, err)
		}
	}
	const filesEach = 7
	if left, _ := filepath.Glob(filepath.Join(folder, "*")); len(left) != 2*filesEach+1 || !slices.Contains(left, foreign) {
		t.Errorf("left %v", left)
	}
}

func TestTheFolderDefaultsToROSHome(t *testing.T) {
	t.Setenv("HOME", "/home/robot")
	for _, c := range [][3]string{{"", "", "/home/robot/.ros/pamo"}, {"/ros", "", "/ros/pamo"}, {"/ros", "~/scenes", "/home/robot/scenes"}} {
		t.Setenv("ROS_HOME", c[0])
		if got, err := Folder(c[1]); err != nil || got != c[2] {
			t.Errorf("%q gave %q (%v)", c, got, err)
		}
	}
}
