package mapstore

import (
	"errors"
	"slices"
	"testing"

	"pamo/internal/core/floor"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

const (
	free = floor.Free
	wall = floor.Occupied
	out  = floor.KeptOut
)

var errUnknownFrame = errors.New("unknown frame")

func locate(frame string) (tf.Transform, error) {
	switch frame {
	case "":
		return tf.Identity, nil
	case "right":
		return tf.Transform{Translation: msg.Vector3{X: 2}, Rotation: msg.Yaw(0)}, nil
	}
	return tf.Transform{}, errUnknownFrame
}

func row(header msg.Header, values ...int8) *msg.OccupancyGrid {
	return &msg.OccupancyGrid{Header: header, Info: msg.MapMetaData{Width: uint32(len(values)), Height: 1, Resolution: 1}, Data: values}
}

func wallAt(x, second int32) *msg.OccupancyGridUpdate {
	return &msg.OccupancyGridUpdate{Header: msg.Header{Stamp: msg.Time{Sec: second}}, X: x, Width: 1, Height: 1, Data: []int8{100}}
}

// after checks that a message was taken, and returns the map, which must have these cells.
func after(t *testing.T, a *Store, taking error, cells ...floor.Cell) *floor.Map {
	t.Helper()
	m, err := a.Map(100, locate)
	if err := errors.Join(taking, err); err != nil {
		t.Fatal(err)
	}
	if got := m.Raster().Cells; !slices.Equal(got, cells) {
		t.Fatalf("the cells are %v, want %v", got, cells)
	}
	return m
}

func TestAMapIsKeptWhileItsCellsAreAndNeverChanges(t *testing.T) {
	a := new(Store)
	first := after(t, a, a.SetGrid(row(msg.Header{}, 0, 0, 100)), free, free, wall)
	if after(t, a, a.SetGrid(row(msg.Header{}, 50, 99, 100)), free, free, wall) != first {
		t.Error("a change of inflation made a new map")
	}
	after(t, a, a.Update(wallAt(0, 0)), wall, free, wall)
	if first.Raster().Cells[0] != free {
		t.Error("an update changed a map that a search may hold")
	}
}

func TestAnUpdateNeedsItsOwnGrid(t *testing.T) {
	a := new(Store)
	if _, err := a.Map(100, locate); !errors.Is(err, ErrNoMap) || a.Update(wallAt(0, 0)) == nil {
		t.Errorf("an empty store gave %v, or took an update", err)
	}
	after(t, a, a.SetGrid(row(msg.Header{Stamp: msg.Time{Sec: 10}}, 0, 0)), free, free)
	after(t, a, a.Update(wallAt(0, 9)), free, free)
	after(t, a, a.Update(wallAt(1, 11)), free, wall)
	if a.Update(wallAt(2, 11)) == nil || a.SetGrid(row(msg.Header{})) == nil || a.Update(wallAt(0, 12)) == nil {
		t.Error("took an update off the grid, an empty grid, or an update to that")
	}
	after(t, a, nil, free, wall)
}

func TestAMaskLiesInItsOwnFrameAndOutlastsGrids(t *testing.T) {
	a := new(Store)
	masking := a.SetMask(row(msg.Header{FrameID: "right"}, 100, -1))
	after(t, a, errors.Join(masking, a.SetGrid(row(msg.Header{}, 0, 0, 0))), free, free, out)
	after(t, a, a.SetGrid(row(msg.Header{}, 100, 0, 0, 0)), wall, free, out, free)

	masking = a.SetMask(row(msg.Header{FrameID: "nowhere"}, 100))
	if _, err := a.Map(100, locate); masking != nil || !errors.Is(err, errUnknownFrame) {
		t.Errorf("a mask that cannot be placed gave %v and %v", masking, err)
	}
	after(t, a, a.SetMask(row(msg.Header{}, 0)), wall, free, free, free)
}

func TestTheSameValuesElsewhereOrAfterAnUpdateAreANewMap(t *testing.T) {
	a := new(Store)
	after(t, a, errors.Join(a.SetGrid(row(msg.Header{}, 0, 100)), a.Update(wallAt(0, 0))), wall, wall)
	after(t, a, a.SetGrid(row(msg.Header{}, 0, 100)), free, wall)
	if moved := after(t, a, a.SetGrid(row(msg.Header{FrameID: "right"}, 0, 100)), free, wall); moved.Raster().Origin.X != 2 {
		t.Errorf("its origin is %v", moved.Raster().Origin)
	}
}
