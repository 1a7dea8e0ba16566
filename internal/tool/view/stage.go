package view

import (
	"cmp"
	"fmt"
	"math"

	"go.yaml.in/yaml/v3"

	"pamo/internal/core/floor"
	"pamo/internal/files/scene"
	"pamo/planner"
)

// stage is the part of a scene that the viewer cannot change. It shows a grid as a map with cells of 1 m.
type stage struct {
	loaded scene.Editable
	raster planner.Raster
}

func newStage(s scene.Editable) (*stage, opening, error) {
	st := &stage{loaded: s}
	var first opening
	if s.Grid != nil {
		st.raster, first = openGrid(*s.Grid, s.Fixed)
	} else {
		st.raster, first = s.ShownMap(), openFloor(*s.Floor)
	}
	if count := len(first.Draft.Objects); count > floor.MaxObjects {
		return nil, first, fmt.Errorf("the viewer shows up to %d objects, and this scene has more", floor.MaxObjects)
	}
	first.Map = newMapFrame(st.raster)
	first.Draft.Algorithm = cmp.Or(s.Algorithm, first.Draft.Algorithm)
	if s.MaxPush != nil && !math.IsInf(*s.MaxPush, 1) {
		first.Draft.MaxPush = s.MaxPush
	}
	var err error
	first.Keys, err = keysOf(s.Scene)
	return st, first, err
}

// keysOf returns a scene as its file would have it, wherever that is put. A page spells a grid's rows itself.
func keysOf(s scene.Scene) (keys map[string]any, err error) {
	for _, path := range []*string{&s.MapPath, &s.KeepOutPath, &s.SeenPath} {
		if *path == "" {
			continue
		}
		if *path, err = scene.Absolute(*path); err != nil {
			return nil, err
		}
	}
	if s.Grid != nil {
		grid := *s.Grid
		grid.Rows, s.Grid = nil, &grid
	}
	err = yaml.Unmarshal(scene.Encode(s), &keys)
	return keys, err
}

// scene returns the loaded scene with a draft's changes.
func (st *stage) scene(d draft) (scene.Editable, error) {
	s := st.loaded
	s.Algorithm, s.MaxPush = d.Algorithm, d.MaxPush
	if s.Grid != nil {
		grid := *s.Grid
		var err error
		grid.Rows, err = gridRows(st.raster, d)
		s.Grid, s.Fixed = &grid, fixedCells(st.raster, d)
		return s, err
	}
	edited := *s.Floor
	edited.Robot.Shape, edited.AllowUnknown = d.Robot.plain(), d.AllowUnknown
	edited.Start, edited.Goal, edited.EndAnywhere = d.Start.plain(), d.Goal.plain(), d.EndAnywhere
	edited.Objects = make([]planner.Object, len(d.Objects))
	for i, o := range d.Objects {
		edited.Objects[i] = o.plain(s.Floor.Objects)
	}
	s.Floor = &edited
	return s, nil
}

func openFloor(f planner.Floor) opening {
	robot := f.Robot
	d := draft{
		Robot: newShape(robot.Shape), Start: newPose(f.Start), Goal: newPose(f.Goal),
		Objects: make([]object, len(f.Objects)), Algorithm: planner.Hybrid, AllowUnknown: f.AllowUnknown, EndAnywhere: f.EndAnywhere,
	}
	for i, o := range f.Objects {
		d.Objects[i] = newObject(o, i+1)
	}
	return opening{Draft: d, Speeds: speeds{robot.Speed, robot.PushSpeed, robot.ReverseSpeed, robot.TurnRate}}
}
