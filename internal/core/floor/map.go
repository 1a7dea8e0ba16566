// Package floor is the world of one search on a real floor: the map's walls, the objects and the robot.
//
// A Scene is what a caller states, in the world's axes. A World is that scene checked and made ready for
// measuring, in the map's own axes, where cell (0, 0) has its outer corner at the origin.
package floor

import (
	"fmt"
	"slices"
	"sync"

	"pamo/internal/core/geom"
)

// Limits on a map.
const (
	MaxSide       = 32767 // cells, as in Nav2
	MaxCells      = 1 << 26
	MinResolution = 0.001 // metres
	MaxResolution = 10    // metres
	MaxCoordinate = 1e8   // metres, which leaves room for UTM
)

// Cell is what a map says of one square of floor.
type Cell uint8

// The kinds of cell.
const (
	Free     Cell = iota
	Occupied      // a wall, or the imprint of an object
	Unknown       // closed to objects, and to a robot that is not allowed in
	KeptOut       // closed to both by rule; nothing solid need be there
)

// Raster is an occupancy grid.
type Raster struct {
	Width, Height int
	Resolution    float64   // the side of a cell
	Origin        geom.Pose // the outer corner of cell (0, 0), and the direction of the rows
	Cells         []Cell    // cell (x, y) is Cells[y*Width+x]; row 0 is at the bottom
}

// Map is a checked raster that never changes, so that searches can share the work done on it.
// It is safe for concurrent use.
type Map struct {
	raster          Raster
	closed, unknown bitmap
	identity        *byte
	latest          *sync.Map // the Incremental value of each type that was last made for any version of the map

	mutex  sync.Mutex
	recent []*Walls // the most recently used first
}

// NewMap checks a raster and takes over its cells, which the caller must not change afterwards.
func NewMap(r Raster) (*Map, error) { return newMap(r, nil) }

func newMap(r Raster, earlier *Map) (*Map, error) {
	if err := CheckMapSize(r.Width, r.Height); err != nil {
		return nil, err
	}
	if len(r.Cells) != r.Width*r.Height {
		return nil, fmt.Errorf("the map is %d x %d cells but has data for %d", r.Width, r.Height, len(r.Cells))
	}
	if !(r.Resolution >= MinResolution && r.Resolution <= MaxResolution) {
		return nil, fmt.Errorf("the map's resolution is %v, and must be between %v and %v m", r.Resolution, MinResolution, MaxResolution)
	}
	if err := checkPose(r.Origin); err != nil {
		return nil, fmt.Errorf("the map's origin %w", err)
	}
	closed, unknown, ok := pack(&r, earlier)
	if !ok {
		i := slices.IndexFunc(r.Cells, func(cell Cell) bool { return cell > KeptOut })
		return nil, fmt.Errorf("the map's cell (%d, %d) has the unknown value %d", i%r.Width, i/r.Width, r.Cells[i])
	}
	return &Map{raster: r, closed: closed, unknown: unknown, identity: new(byte), latest: new(sync.Map)}, nil
}

// CheckMapSize lets a reader refuse a map from its header, before it allocates anything.
func CheckMapSize(width, height int) error {
	if width < 1 || height < 1 || width > MaxSide || height > MaxSide || width*height > MaxCells {
		return fmt.Errorf("the map is %d x %d cells, and must have 1 to %d a side and at most %d in all", width, height, MaxSide, MaxCells)
	}
	return nil
}

// Raster returns the grid that the map was made from. Its cells must not be changed.
func (m *Map) Raster() Raster { return m.raster }

// Identity returns a value that equals no other map's, and that does not keep the map in memory.
func Identity(m *Map) any { return m.identity }

// CellAt returns the cell under a point in the scene's axes. All around the map is unknown.
func CellAt(m *Map, p geom.Point) Cell {
	local := geom.Relative(m.raster.Origin, geom.At(p, 0)).Point()
	if !m.raster.holds(local) {
		return Unknown
	}
	return m.raster.at(m.raster.cellAt(local))
}

// at returns a cell. All around the map is wall.
func (r *Raster) at(x, y int) Cell {
	if x < 0 || y < 0 || x >= r.Width || y >= r.Height {
		return Occupied
	}
	return r.Cells[y*r.Width+x]
}

func (r *Raster) holds(p geom.Point) bool {
	return p.X >= 0 && p.Y >= 0 && p.X < float64(r.Width)*r.Resolution && p.Y < float64(r.Height)*r.Resolution
}
