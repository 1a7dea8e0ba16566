package journal

import (
	"errors"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/runs"
)

// mapsKept is how many maps a writer knows again. A reader must keep no fewer.
const mapsKept = 3

var errRuns = errors.New("a map's cells do not fill it")

// storedMap is a map in a record, which knows it and its fields by name.
type storedMap struct {
	Number uint64
	Raster floor.Raster // without cells
	Runs   []byte
}

func storeMap(number uint64, m *floor.Map) storedMap {
	stored := storedMap{Number: number, Raster: m.Raster()}
	stored.Runs, stored.Raster.Cells = runs.Append(nil, stored.Raster.Cells), nil
	return stored
}

func (s storedMap) restore() (*floor.Map, error) {
	raster := s.Raster
	err := floor.CheckMapSize(raster.Width, raster.Height)
	if err != nil {
		return nil, err
	}
	raster.Cells = make([]floor.Cell, raster.Width*raster.Height)
	if !runs.Unpack(raster.Cells, s.Runs, runs.Itself) {
		return nil, errRuns
	}
	return floor.NewMap(raster)
}

// knownMap is a stored map, and the map that it stands for.
type knownMap struct {
	storedMap
	live     *floor.Map // for a reader
	identity any        // for a writer
	written  bool       // in the current segment
}

// recentMaps has the most recently used first. Through it, a map that was one pointer on the robot is one in a replay.
type recentMaps []*knownMap

// find returns nil if no map matches.
func (r *recentMaps) find(matches func(*knownMap) bool) *knownMap {
	i := slices.IndexFunc(*r, matches)
	if i < 0 {
		return nil
	}
	found := (*r)[i]
	*r = slices.Insert(slices.Delete(*r, i, i+1), 0, found)
	return found
}

func (r *recentMaps) add(m *knownMap, most int) {
	*r = slices.Insert((*r)[:min(len(*r), most-1)], 0, m)
}

func sameMap(a, b any) bool {
	x, y := a.(*floor.Map).Raster(), b.(*floor.Map).Raster()
	return x.Width == y.Width && x.Resolution == y.Resolution && x.Origin == y.Origin && slices.Equal(x.Cells, y.Cells)
}
