package convert

import (
	"fmt"

	"pamo/internal/core/floor"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// Values of an occupancy grid.
const (
	GridUnknown  = -1
	GridOccupied = 100
)

// CheckGrid says what is wrong with an occupancy grid.
func CheckGrid(grid *msg.OccupancyGrid) error {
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

// Raster reads an occupancy grid, in which a value of lethal or more is a wall and a negative one is unknown.
// With a lethal of 100 a costmap's inflation, which ends at 99, is free floor.
func Raster(grid *msg.OccupancyGrid, toGlobal tf.Transform, lethal int) (floor.Raster, error) {
	if err := CheckGrid(grid); err != nil {
		return floor.Raster{}, err
	}
	origin, err := Pose(toGlobal.Apply(grid.Info.Origin))
	if err != nil {
		return floor.Raster{}, fmt.Errorf("the map's origin %w", err)
	}
	r := floor.Raster{Width: int(grid.Info.Width), Height: int(grid.Info.Height), Resolution: widen(grid.Info.Resolution), Origin: origin}
	var meaning [256]floor.Cell
	for value := range meaning {
		if int8(value) < 0 {
			meaning[value] = floor.Unknown
		} else if value >= lethal {
			meaning[value] = floor.Occupied
		}
	}
	r.Cells = make([]floor.Cell, len(grid.Data))
	translate(r.Cells, grid.Data, &meaning)
	return r, nil
}

// translate looks each value up, but for the blocks that repeat the one before, as most of a map's do.
func translate(cells []floor.Cell, values []int8, meaning *[256]floor.Cell) {
	const block = 16
	for at := 0; at < len(values); at += block {
		if at > 0 && at+block <= len(values) && [block]int8(values[at:]) == [block]int8(values[at-block:]) {
			*(*[block]floor.Cell)(cells[at:]) = [block]floor.Cell(cells[at-block:])
			continue
		}
		for i := at; i < min(at+block, len(values)); i++ {
			cells[i] = meaning[uint8(values[i])]
		}
	}
}

// Patch writes an update into the grid that it belongs to. One that does not fit changes nothing.
func Patch(grid *msg.OccupancyGrid, update *msg.OccupancyGridUpdate) error {
	x, y, width, height := int(update.X), int(update.Y), int(update.Width), int(update.Height)
	stride := int(grid.Info.Width)
	if x < 0 || y < 0 || x+width > stride || y+height > int(grid.Info.Height) {
		return fmt.Errorf("an update of %d x %d cells at (%d, %d) does not fit the map of %d x %d", width, height, x, y, stride, grid.Info.Height)
	}
	if len(update.Data) != width*height {
		return fmt.Errorf("an update's data has the wrong length: %d values for %d x %d cells", len(update.Data), width, height)
	}
	for row := range height {
		copy(grid.Data[(y+row)*stride+x:], update.Data[row*width:(row+1)*width])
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
