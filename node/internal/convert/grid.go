package convert

import (
	"bytes"
	"fmt"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/runs"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// Values of an occupancy grid.
const (
	GridUnknown  = -1
	GridOccupied = 100
)

func checkGrid(grid *msg.OccupancyGrid) error {
	width, height, resolution := int(grid.Info.Width), int(grid.Info.Height), widen(grid.Info.Resolution)
	if err := floor.CheckMapSize(width, height); err != nil {
		return err
	}
	if len(grid.Data) != width*height {
		return fmt.Errorf("the map's data has the wrong length: %d values for %d x %d cells", len(grid.Data), width, height)
	}
	if !(resolution >= floor.MinResolution && resolution <= floor.MaxResolution) {
		return fmt.Errorf("the map's resolution is %v, and must be between %v and %v m", resolution, floor.MinResolution, floor.MaxResolution)
	}
	if _, err := Pose(grid.Info.Origin); err != nil {
		return fmt.Errorf("the map's origin %w", err)
	}
	return nil
}

// Grid is a checked occupancy grid. It keeps its values as runs, so that it is no second copy of the map that is made from it.
type Grid struct {
	Header msg.Header
	info   msg.MapMetaData
	rows   [][]byte
	spare  []floor.Cell // the message's memory, for the first raster
}

// NewGrid takes over a message, whose data it will overwrite.
func NewGrid(m *msg.OccupancyGrid) (*Grid, error) {
	if err := checkGrid(m); err != nil {
		return nil, err
	}
	g := &Grid{Header: m.Header, info: m.Info, rows: make([][]byte, m.Info.Height), spare: runs.View[floor.Cell](m.Data)}
	var packed []byte
	for y, width := 0, int(m.Info.Width); y < len(g.rows); y++ {
		packed = runs.Append(packed[:0], m.Data[y*width:][:width])
		g.rows[y] = bytes.Clone(packed)
	}
	return g, nil
}

// Repeats reports whether two grids have the same values in the same place.
func (g *Grid) Repeats(other *Grid) bool {
	samePlace := g.Header.FrameID == other.Header.FrameID && g.info.Origin == other.info.Origin && g.info.Resolution == other.info.Resolution
	return samePlace && slices.EqualFunc(g.rows, other.rows, bytes.Equal)
}

// Raster returns new cells, in which a value of lethal or more is a wall and a negative one is unknown.
// With a lethal of 100 a costmap's inflation, which ends at 99, is free floor.
func (g *Grid) Raster(toGlobal tf.Transform, lethal int) (floor.Raster, error) {
	origin, err := Pose(toGlobal.Apply(g.info.Origin))
	if err != nil {
		return floor.Raster{}, fmt.Errorf("the map's origin %w", err)
	}
	r := floor.Raster{Width: int(g.info.Width), Height: len(g.rows), Resolution: widen(g.info.Resolution), Origin: origin, Cells: g.spare}
	if g.spare = nil; r.Cells == nil {
		r.Cells = make([]floor.Cell, r.Width*r.Height)
	}
	meaning := func(value byte) floor.Cell {
		switch {
		case int8(value) < 0:
			return floor.Unknown
		case int(value) >= lethal:
			return floor.Occupied
		}
		return floor.Free
	}
	for y, row := range g.rows {
		runs.Unpack(r.Cells[y*r.Width:][:r.Width], row, meaning)
	}
	return r, nil
}

// Patch writes an update into the grid that it belongs to. One that does not fit changes nothing.
func (g *Grid) Patch(update *msg.OccupancyGridUpdate) error {
	x, y, width, height := int(update.X), int(update.Y), int(update.Width), int(update.Height)
	values := make([]int8, g.info.Width)
	if x < 0 || y < 0 || x+width > len(values) || y+height > len(g.rows) {
		return fmt.Errorf("an update of %d x %d cells at (%d, %d) does not fit the map of %d x %d", width, height, x, y, len(values), len(g.rows))
	}
	if len(update.Data) != width*height {
		return fmt.Errorf("an update's data has the wrong length: %d values for %d x %d cells", len(update.Data), width, height)
	}
	for k := range height {
		runs.Unpack(values, g.rows[y+k], runs.Itself)
		copy(values[x:], update.Data[k*width:][:width])
		g.rows[y+k] = runs.Append(g.rows[y+k][:0], values)
	}
	return nil
}

// GridMsg writes a raster as map_server would. Floor that is kept out of is occupied.
func GridMsg(header msg.Header, r floor.Raster) msg.OccupancyGrid {
	values := [...]int8{floor.Free: 0, floor.Occupied: GridOccupied, floor.Unknown: GridUnknown, floor.KeptOut: GridOccupied}
	grid := msg.OccupancyGrid{
		Header: header,
		Info: msg.MapMetaData{
			MapLoadTime: header.Stamp, Resolution: float32(r.Resolution),
			Width: uint32(r.Width), Height: uint32(r.Height), Origin: PoseMsg(r.Origin),
		},
		Data: make([]int8, len(r.Cells)),
	}
	for i, cell := range r.Cells {
		grid.Data[i] = values[cell]
	}
	return grid
}
