// Package atlas makes the planner's map from what ROS sends: a grid, its updates and a keep-out mask.
package atlas

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"pamo/internal/core/floor"
	"pamo/internal/core/keepout"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// ErrNoMap means that no good map has arrived.
var ErrNoMap = errors.New("there is no map yet")

// Atlas keeps the last good grid and mask. Its zero value is ready, and safe for concurrent use.
type Atlas struct {
	mutex      sync.Mutex
	grid, mask *msg.OccupancyGrid
	outdated   bool // a newer grid was refused, so updates are not meant for this one

	built   *floor.Map
	builtBy recipe
	version int // rises with each change to the grid or the mask
}

// recipe is all that a map depends on.
type recipe struct {
	version, lethal      int
	gridPlace, maskPlace tf.Transform
}

// SetGrid takes over a map or a costmap. A bad one changes nothing.
func (a *Atlas) SetGrid(grid *msg.OccupancyGrid) error {
	err := convert.CheckGrid(grid)
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.outdated = err != nil; a.outdated {
		return err
	}
	a.grid = grid
	a.version++
	return nil
}

// Update changes a part of the grid.
func (a *Atlas) Update(update *msg.OccupancyGridUpdate) error {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.grid == nil || a.outdated {
		return errors.New("an update came without its map")
	}
	if stamp := update.Header.Stamp; !stamp.IsZero() && stamp.Time().Before(a.grid.Header.Stamp.Time()) {
		return nil // it was overtaken by a whole grid
	}
	a.version++
	return convert.Patch(a.grid, update)
}

// SetMask takes over a keep-out mask, whose frame, origin and resolution are its own. A bad one changes nothing.
func (a *Atlas) SetMask(mask *msg.OccupancyGrid) error {
	if err := convert.CheckGrid(mask); err != nil {
		return err
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.mask = mask
	a.version++
	return nil
}

// Locator returns the transform from a frame to the global one.
type Locator func(frame string) (tf.Transform, error)

// Map returns the map, in which values of lethal or more are walls or kept out of. It is the same map for as long
// as its cells stay the same, so that a costmap that is sent every second does not undo the work done on it.
func (a *Atlas) Map(lethal int, locate Locator) (*floor.Map, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.grid == nil {
		return nil, ErrNoMap
	}
	r := recipe{version: a.version, lethal: lethal}
	var err error
	if r.gridPlace, err = locate(a.grid.Header.FrameID); err != nil {
		return nil, fmt.Errorf("the map: %w", err)
	}
	if a.mask != nil {
		if r.maskPlace, err = locate(a.mask.Header.FrameID); err != nil {
			return nil, fmt.Errorf("the keep-out mask: %w", err)
		}
	}
	if r != a.builtBy {
		built, err := a.build(r)
		if err != nil {
			return nil, err
		}
		a.built, a.builtBy = built, r
	}
	return a.built, nil
}

func (a *Atlas) build(r recipe) (*floor.Map, error) {
	raster, err := convert.Raster(a.grid, r.gridPlace, r.lethal)
	if err != nil {
		return nil, err
	}
	if a.mask != nil {
		mask, err := convert.Raster(a.mask, r.maskPlace, r.lethal)
		if err != nil {
			return nil, fmt.Errorf("the keep-out mask: %w", err)
		}
		keepout.Apply(raster, mask)
	}
	if a.built != nil && equal(a.built.Raster(), raster) {
		return a.built, nil
	}
	return floor.NewMap(raster)
}

func equal(a, b floor.Raster) bool {
	return a.Width == b.Width && a.Resolution == b.Resolution && a.Origin == b.Origin && slices.Equal(a.Cells, b.Cells)
}
