// Package mapstore makes the planner's map from what ROS sends: a grid, its updates and a keep-out mask.
package mapstore

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"pamo/internal/core/floor"
	"pamo/internal/core/keepout"
	"pamo/internal/core/runs"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// bulky is the number of cells from which a map is a good part of a node's memory.
const bulky = 1 << 22

// ErrNoMap means that no good map has arrived.
var ErrNoMap = errors.New("there is no map yet")

// Store keeps the last good grid and mask. Its zero value is ready, and safe for concurrent use.
type Store struct {
	mutex      sync.Mutex
	grid, mask *convert.Grid
	outdated   bool // a newer grid was refused, so updates are not meant for this one

	built   *floor.Map
	builtBy inputs
	version int // rises with each change to the grid or the mask
}

// inputs are all that a map depends on.
type inputs struct {
	version, lethal      int
	gridPlace, maskPlace tf.Transform
}

// SetGrid takes over a map or a costmap. A bad one changes nothing.
func (s *Store) SetGrid(m *msg.OccupancyGrid) error {
	grid, err := convert.NewGrid(m)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.outdated = err != nil; s.outdated {
		return err
	}
	s.replace(&s.grid, grid)
	return nil
}

func (s *Store) replace(kept **convert.Grid, grid *convert.Grid) {
	if *kept != nil && grid.Repeats(*kept) {
		(*kept).Header = grid.Header
		return
	}
	*kept = grid
	s.version++
}

// Update changes a part of the grid.
func (s *Store) Update(update *msg.OccupancyGridUpdate) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.grid == nil || s.outdated {
		return errors.New("an update came without its map")
	}
	if stamp := update.Header.Stamp; !stamp.IsZero() && stamp.Time().Before(s.grid.Header.Stamp.Time()) {
		return nil // it was overtaken by a whole grid
	}
	s.version++
	return s.grid.Patch(update)
}

// SetMask takes over a keep-out mask, whose frame, origin and resolution are its own. A bad one changes nothing.
func (s *Store) SetMask(m *msg.OccupancyGrid) error {
	mask, err := convert.NewGrid(m)
	if err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.replace(&s.mask, mask)
	return nil
}

// Locator returns the transform from a frame to the global one.
type Locator func(frame string) (tf.Transform, error)

// Map returns the map, in which values of lethal or more are walls or kept out of. It is the same map for as long
// as its cells stay the same, so that a costmap that is sent every second does not undo the work done on it.
func (s *Store) Map(lethal int, locate Locator) (*floor.Map, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.grid == nil {
		return nil, ErrNoMap
	}
	r := inputs{version: s.version, lethal: lethal}
	var err error
	if r.gridPlace, err = locate(s.grid.Header.FrameID); err != nil {
		return nil, fmt.Errorf("the map: %w", err)
	}
	if s.mask != nil {
		if r.maskPlace, err = locate(s.mask.Header.FrameID); err != nil {
			return nil, fmt.Errorf("the keep-out mask: %w", err)
		}
	}
	if r != s.builtBy {
		built, err := s.build(r)
		if err != nil {
			return nil, err
		}
		s.built, s.builtBy = built, r
		if len(built.Raster().Cells) > bulky {
			runtime.GC() // or the garbage of a few such maps would double the process
		}
	}
	return s.built, nil
}

func (s *Store) build(r inputs) (*floor.Map, error) {
	raster, err := s.grid.Raster(r.gridPlace, r.lethal)
	if err != nil {
		return nil, err
	}
	if s.mask != nil {
		mask, err := s.mask.Raster(r.maskPlace, r.lethal)
		if err != nil {
			return nil, fmt.Errorf("the keep-out mask: %w", err)
		}
		keepout.Apply(raster, mask)
	}
	if s.built != nil && equal(s.built.Raster(), raster) {
		return s.built, nil
	}
	return floor.Updated(s.built, raster)
}

func equal(a, b floor.Raster) bool {
	return a.Width == b.Width && a.Resolution == b.Resolution && a.Origin == b.Origin && bytes.Equal(runs.View[byte](a.Cells), runs.View[byte](b.Cells))
}
