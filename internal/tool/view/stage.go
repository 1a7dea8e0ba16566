package view

import (
	"bytes"
	"cmp"
	"fmt"
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/files/scene"
	"pamo/planner"
)

// stage is the part of a scene that the viewer cannot change. It shows a grid as a map with cells of 1 m.
type stage struct {
	loaded scene.Scene
	raster planner.Raster
}

func newStage(s scene.Scene) (*stage, opening, error) {
	st := &stage{loaded: s}
	var first opening
	if s.Grid != nil {
		st.raster, first = openGrid(*s.Grid)
	} else {
		st.raster, first = s.Floor.Map.Raster(), openFloor(*s.Floor)
	}
	if count := len(first.Draft.Objects); count > floor.MaxObjects {
		return nil, first, fmt.Errorf("the viewer shows up to %d objects, and this scene has more", floor.MaxObjects)
	}
	first.Map.Width, first.Map.Height = st.raster.Width, st.raster.Height
	first.Map.Resolution, first.Map.Origin = st.raster.Resolution, newPose(st.raster.Origin)
	first.Draft.Algorithm = cmp.Or(s.Algorithm, first.Draft.Algorithm)
	if s.MaxPush != nil && !math.IsInf(*s.MaxPush, 1) {
		first.Draft.MaxPush = s.MaxPush
	}
	return st, first, nil
}

// scene returns the loaded scene with a draft's changes.
func (st *stage) scene(d draft) (scene.Scene, error) {
	s := st.loaded
	s.Algorithm, s.MaxPush = d.Algorithm, d.MaxPush
	if s.Grid != nil {
		grid := *s.Grid
		var err error
		grid.Rows, err = gridRows(st.raster, d)
		s.Grid = &grid
		return s, err
	}
	edited := *s.Floor
	edited.Robot.Shape, edited.AllowUnknown = d.Robot.plain(), d.AllowUnknown
	edited.Start, edited.Goal = d.Start.plain(), d.Goal.plain()
	edited.Objects = make([]planner.Object, len(d.Objects))
	for i, o := range d.Objects {
		edited.Objects[i] = o.plain()
	}
	s.Floor = &edited
	return s, nil
}

func openFloor(f planner.Floor) opening {
	robot := f.Robot
	d := draft{
		Robot: newShape(robot.Shape), Start: newPose(f.Start), Goal: newPose(f.Goal),
		Objects: make([]object, len(f.Objects)), Algorithm: planner.Hybrid, AllowUnknown: f.AllowUnknown,
	}
	for i, o := range f.Objects {
		d.Objects[i] = newObject(o)
	}
	return opening{Draft: d, Speeds: speeds{robot.Speed, robot.PushSpeed, robot.ReverseSpeed, robot.TurnRate}}
}

// How a grid's robot and objects are drawn: a little smaller than their cells.
var (
	gridRobot  = shape{Radius: 0.38}
	gridObject = shape{Length: 0.8, Width: 0.8}
)

func openGrid(grid planner.Grid) (planner.Raster, opening) {
	raster := planner.Raster{Width: len(grid.Rows[0]), Height: len(grid.Rows), Resolution: 1}
	raster.Cells = make([]planner.Cell, raster.Width*raster.Height)
	d := draft{Robot: gridRobot, Objects: []object{}, Algorithm: planner.RC}
	for row, letters := range grid.Rows {
		y := raster.Height - 1 - row
		for x, letter := range []byte(letters) {
			centre := pose{float64(x) + 0.5, float64(y) + 0.5}
			switch letter {
			case '#':
				raster.Cells[y*raster.Width+x] = planner.Occupied
			case 'S':
				d.Start = centre
			case 'G':
				d.Goal = centre
			case 'B':
				if len(d.Objects) <= floor.MaxObjects {
					d.Objects = append(d.Objects, object{ID: fmt.Sprintf("%d,%d", x, row), Pose: centre, Shape: gridObject})
				}
			}
		}
	}
	move := cmp.Or(grid.MoveTime, 1)
	return raster, opening{Grid: true, Draft: d, Speeds: speeds{Move: 1 / float64(move), Push: 1 / float64(cmp.Or(grid.PushTime, move))}}
}

// gridRows spells a draft as a grid, on which a fixed object is a wall.
func gridRows(raster planner.Raster, d draft) ([]string, error) {
	letters := bytes.Repeat([]byte{'.'}, len(raster.Cells))
	for i, cell := range raster.Cells {
		if cell == planner.Occupied {
			letters[i] = '#'
		}
	}
	put := func(p pose, letter byte) bool {
		if p[0] < 0 || p[1] < 0 || p[0] >= float64(raster.Width) || p[1] >= float64(raster.Height) {
			return false
		}
		cell := &letters[int(p[1])*raster.Width+int(p[0])]
		wasFree := *cell == '.'
		*cell = letter
		return wasFree
	}
	for _, o := range d.Objects {
		letter := byte('B')
		if o.Fixed {
			letter = '#'
		}
		if !put(o.Pose, letter) {
			return nil, fmt.Errorf("the object %q is not on a free cell", o.ID)
		}
	}
	if !put(d.Start, 'S') {
		return nil, planner.ErrStartOccupied
	}
	if !put(d.Goal, 'G') {
		return nil, planner.ErrGoalOccupied
	}
	rows := make([]string, raster.Height)
	for y := range rows {
		rows[raster.Height-1-y] = string(letters[y*raster.Width:][:raster.Width])
	}
	return rows, nil
}
