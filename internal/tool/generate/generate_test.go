package generate

import (
	"context"
	"reflect"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/files/mapfile"
	"pamo/planner"
)

func TestGridsHaveTheirShareOfObjectsAndJoinedEnds(t *testing.T) {
	rows, distinct := []string{".#......", "##......", "....#...", "....#...", "........"}, map[string]bool{}
	for seed := range uint64(50) {
		grid, err := Grid(rows, 30, seed)
		if err != nil {
			t.Fatal(err)
		}
		cells := strings.Join(grid.Rows, "")
		bare := strings.NewReplacer("B", ".", "S", ".", "G", ".").Replace(cells)
		if bare != strings.Join(rows, "") || strings.Count(cells, "B") != 12 || !strings.Contains(cells[1:], "S") || !strings.Contains(cells[1:], "G") {
			t.Errorf("seed %d gives %q", seed, grid.Rows)
		}
		if again, _ := Grid(rows, 30, seed); !reflect.DeepEqual(again, grid) {
			t.Errorf("seed %d gives two grids", seed)
		}
		distinct[cells] = true
	}
	if len(distinct) < 50 {
		t.Errorf("50 seeds give %d grids", len(distinct))
	}
	if _, err := Grid(rows, 95, 1); err == nil {
		t.Error("it placed more objects than there are free cells")
	}
}

func turnedRooms(t *testing.T) *planner.Map {
	t.Helper()
	raster, err := mapfile.LoadRaster("../../../examples/maps/two-rooms.yaml")
	if err != nil {
		t.Fatal(err)
	}
	raster.Origin = planner.Pose{X: -3, Y: 8, Yaw: 0.7}
	m, err := planner.NewMap(raster)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestNothingOnAFloorOverlaps(t *testing.T) {
	m, options := turnedRooms(t), FloorOptions{Radius: 0.2, Doors: 1, Clutter: 25}
	for seed := range uint64(10) {
		scene, err := Floor(context.Background(), m, options, seed)
		if err != nil {
			t.Fatal(err)
		}
		if again, _ := Floor(context.Background(), m, options, seed); !reflect.DeepEqual(again, scene) {
			t.Errorf("seed %d gives two floors", seed)
		}
		world, err := floor.NewWorld(*scene)
		if err != nil || len(world.Things) != 26 {
			t.Fatalf("seed %d gives %d objects, %v", seed, len(scene.Objects), err)
		}
		bodies := []geom.Body{world.RobotAt(world.Start), world.RobotAt(world.Goal)}
		for _, thing := range world.Things {
			for _, other := range bodies {
				if geom.Gap(thing.Body, other) <= 0 || !world.Walls.Clear(thing.Body, 0.01) {
					t.Fatalf("seed %d: %s touches something", seed, thing.ID)
				}
			}
			bodies = append(bodies, thing.Body)
		}
	}
}

func TestADoorBoxHasToBePushedAndCanBe(t *testing.T) {
	m := turnedRooms(t)
	for seed := range uint64(4) {
		scene, err := Floor(context.Background(), m, FloorOptions{Radius: 0.22, Doors: 1}, seed)
		if err != nil {
			t.Fatal(err)
		}
		for budget, want := range map[float64]planner.Status{0: planner.NoPath, 10: planner.Feasible} {
			if result, err := planner.Solve(context.Background(), planner.Request{Floor: scene, MaxPush: &budget}); result.Status != want {
				t.Errorf("seed %d with a budget of %v: %v, %v", seed, budget, result.Status, err)
			}
		}
	}
}

func TestWhatCannotFitIsRefused(t *testing.T) {
	for want, options := range map[string]FloorOptions{
		"no room for a robot": {Radius: 3}, "room for only": {Radius: 0.2, Clutter: 1000}, "enough doorways": {Radius: 0.2, Doors: 5},
	} {
		if _, err := Floor(context.Background(), turnedRooms(t), options, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}
