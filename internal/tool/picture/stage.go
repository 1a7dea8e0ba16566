package picture

import (
	"errors"
	"fmt"
	"strings"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/planner"
)

// tile is what one cell is painted as. Where several cells share a pixel, the greatest shows.
type tile uint8

const (
	freeTile tile = iota
	unknownTile
	keptOutTile
	objectTile // on a grid, which may have millions
	wallTile
	tileKinds
)

// stage is a floor or a grid in one form, in the map's own axes.
type stage struct {
	width, height int
	resolution    float64
	tileAt        func(x, y int) tile
	origin        geom.Pose // of the map, in the axes that plans are given in
	robot         planner.Robot
	footprint     *geom.Outline
	start, goal   geom.Pose
	endAnywhere   bool
	objects       []floor.Thing
	supports      map[string][]geom.Point // the legs, the column or the hinge of an object, in its own axes
	grid          bool
	driven        []geom.Pose // where a robot really went
}

func (s *stage) setDriven(poses []geom.Pose) {
	for _, pose := range poses {
		s.driven = append(s.driven, geom.Relative(s.origin, pose))
	}
}

func newStage(request planner.Request) (*stage, error) {
	switch {
	case request.Floor != nil:
		return floorStage(*request.Floor)
	case request.Grid != nil && len(request.Grid.Rows) > 0:
		return gridStage(*request.Grid), nil
	}
	return nil, errors.New("there is no map or grid to draw")
}

func floorStage(scene planner.Floor) (*stage, error) {
	world, err := floor.Survey(scene)
	if err != nil {
		return nil, err
	}
	raster := scene.Map.Raster()
	tiles := [...]tile{planner.Occupied: wallTile, planner.Unknown: unknownTile, planner.KeptOut: keptOutTile}
	supports := map[string][]geom.Point{}
	for _, object := range scene.Objects {
		if object.Kind != "" {
			supports[object.ID] = furniture.Supports(object.Kind, object.Shape)
		}
	}
	return &stage{
		width: raster.Width, height: raster.Height, resolution: raster.Resolution, origin: world.Origin,
		robot: world.Robot, footprint: world.Footprint, start: world.Start, goal: world.Goal, objects: world.Things,
		endAnywhere: world.EndAnywhere, supports: supports,
		tileAt: func(x, y int) tile {
			if cell := raster.Cells[y*raster.Width+x]; cell != planner.Free && world.ObjectWalls.Closed(x, y) {
				return tiles[cell]
			}
			return freeTile // also under the imprint of an object, which the search erased
		},
	}, nil
}

func gridStage(grid planner.Grid) *stage {
	rows := grid.Rows
	s := &stage{width: len(rows[0]), height: len(rows), resolution: 1, footprint: geom.Disc(0.38), grid: true}
	s.robot = planner.Robot{Speed: 1, PushSpeed: 1}
	if grid.PushTime > 0 {
		s.robot.PushSpeed = float64(max(grid.MoveTime, 1)) / float64(grid.PushTime)
	}
	s.tileAt = func(x, y int) tile {
		switch row := rows[s.height-1-y]; {
		case x >= len(row) || row[x] == '#':
			return wallTile
		case row[x] == 'B':
			return objectTile
		}
		return freeTile
	}
	for y, row := range rows {
		if x := strings.IndexByte(row, 'S'); x >= 0 {
			s.start = s.cellPose(x, y)
		}
		if x := strings.IndexByte(row, 'G'); x >= 0 {
			s.goal = s.cellPose(x, y)
		}
	}
	return s
}

func (s *stage) cellPose(column, row int) geom.Pose {
	return geom.Pose{X: float64(column) + 0.5, Y: float64(s.height-row) - 0.5}
}

// gridObjectSide leaves a gap between neighbouring objects.
const gridObjectSide = 0.8

var gridObject, _ = geom.NewOutline(geom.Shape{Length: gridObjectSide, Width: gridObjectSide})

// body returns an object where it starts.
func (s *stage) body(id string) (geom.Body, bool) {
	if s.grid {
		var column, row int
		_, err := fmt.Sscanf(id, "%d,%d", &column, &row)
		return geom.Place(gridObject, s.cellPose(column, row)), err == nil
	}
	for _, object := range s.objects {
		if object.ID == id {
			return object.Body, true
		}
	}
	return geom.Body{}, false
}

func (s *stage) bounds() geom.Box {
	return geom.Box{Max: geom.Point{X: float64(s.width), Y: float64(s.height)}.Scale(s.resolution)}
}

// known returns the part of the map that is not unknown, with the start and the goal.
func (s *stage) known() geom.Box {
	box := s.ends()
	for y := range s.height {
		left, right := 0, s.width
		for left < right && s.tileAt(left, y) == unknownTile {
			left++
		}
		for left < right && s.tileAt(right-1, y) == unknownTile {
			right--
		}
		if left < right {
			box = box.With(geom.Point{X: float64(left), Y: float64(y)}.Scale(s.resolution))
			box = box.With(geom.Point{X: float64(right), Y: float64(y + 1)}.Scale(s.resolution))
		}
	}
	return intersect(box.Grown(s.footprint.Reach), s.bounds())
}

func (s *stage) ends() geom.Box {
	return geom.Box{Min: s.start.Point(), Max: s.start.Point()}.With(s.goal.Point())
}

// view returns the part of the map to show: all that is known, unless the action takes up little of it.
func (s *stage) view(action geom.Box) geom.Box {
	const smallMap, context, leastShare = 80, 10, 0.6 // the first two are in robot radii
	whole := s.known()
	for _, corner := range []geom.Point{action.Min, action.Max} {
		whole = intersect(whole.With(corner), s.bounds())
	}
	size := sizeOf(action)
	long := max(size.X, size.Y)
	rim := max(context*s.footprint.Reach, long/10)
	// A thin strip would hide what the path goes around.
	grow := geom.Point{X: max(rim, (long*0.7-size.X)/2), Y: max(rim, (long*0.5-size.Y)/2)}
	crop := intersect(geom.Box{Min: action.Min.Sub(grow), Max: action.Max.Add(grow)}, whole)
	all, part := sizeOf(whole), sizeOf(crop)
	if max(all.X, all.Y) <= smallMap*s.footprint.Reach || part.X*part.Y > leastShare*all.X*all.Y || min(part.X, part.Y) <= 0 {
		return whole
	}
	return crop
}

func sizeOf(b geom.Box) geom.Point { return b.Max.Sub(b.Min) }

func intersect(a, b geom.Box) geom.Box {
	return geom.Box{
		Min: geom.Point{X: max(a.Min.X, b.Min.X), Y: max(a.Min.Y, b.Min.Y)},
		Max: geom.Point{X: min(a.Max.X, b.Max.X), Y: min(a.Max.Y, b.Max.Y)},
	}
}
