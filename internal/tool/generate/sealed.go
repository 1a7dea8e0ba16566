package generate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"pamo/planner"
)

// Layout is a kind of building, drawn on a coarse grid.
type Layout struct {
	Name    string
	percent float64 // of the cells that hold a box
	isWall  func(x, y int, random *rand.Rand) bool
}

// Layouts are those that Sealed can draw.
var Layouts = []Layout{
	{"rooms", 10, func(x, y int, random *rand.Rand) bool {
		return x%4 == 0 && y%4 == 0 || (x%4 == 0 || y%4 == 0) && ((x+y)%4 != 2 || random.IntN(4) == 0)
	}},
	{"aisles", 5, func(x, y int, _ *rand.Rand) bool { return y%3 != 0 && x%8 != 0 }},
	{"yard", 25, func(_, _ int, random *rand.Rand) bool { return random.IntN(8) == 0 }},
}

// A sealed scene is a grid puzzle at the scale of a real robot.
const (
	sealedSide       = 25 // grid cells
	sealedScale      = 16 // map cells to a grid cell, which makes that 0.8 m
	sealedBox        = 0.6
	mostSealedPushes = 8
)

// Sealed returns a scene of 20 x 20 m that cannot be passed without a push. It is a grid that RC-PAMO* has solved, so square
// pushes with 0.1 m to spare are enough. The robot is round for an odd seed, and rectangular for an even one.
func Sealed(ctx context.Context, layout Layout, seed uint64) (*planner.Floor, error) {
	for random := newRandom(seed); ctx.Err() == nil; {
		rows := make([]string, sealedSide)
		for i := range sealedSide * sealedSide {
			rows[i/sealedSide] += map[bool]string{true: "#", false: "."}[layout.isWall(i%sealedSide, i/sealedSide, random)]
		}
		grid, err := Grid(rows, layout.percent, random.Uint64())
		if err != nil {
			return nil, err
		}
		// A memory limit, unlike a deadline, gives up on a hard puzzle at the same point on every machine.
		status := func(pushes float64) planner.Status {
			result, _ := planner.Solve(ctx, planner.Request{Grid: grid, MaxPush: &pushes, MemoryLimit: 8 << 20})
			return result.Status
		}
		if status(0) == planner.NoPath && status(mostSealedPushes) == planner.Optimal {
			return enlarge(grid, seed%2 == 1, random)
		}
	}
	return nil, ctx.Err()
}

func enlarge(grid *planner.Grid, round bool, random *rand.Rand) (_ *planner.Floor, err error) {
	const side, resolution = sealedSide * sealedScale, 0.05
	raster := planner.Raster{Width: side, Height: side, Resolution: resolution, Cells: make([]planner.Cell, side*side)}
	for i := range raster.Cells {
		if grid.Rows[i/side/sealedScale][i%side/sealedScale] == '#' {
			raster.Cells[i] = planner.Occupied
		}
	}
	scene := &planner.Floor{Robot: planner.DefaultRobot(planner.Shape{Length: 0.42, Width: 0.34})}
	if round {
		scene.Robot.Shape = planner.Shape{Radius: 0.22}
	}
	for i, cell := range strings.Join(grid.Rows, "") {
		middle := func(k int) float64 { return math.Round((float64(k)+0.5)*sealedScale*resolution*100) / 100 }
		pose := planner.Pose{X: middle(i % sealedSide), Y: middle(i / sealedSide)}
		switch cell {
		case 'B':
			box := planner.Shape{Length: sealedBox, Width: sealedBox}
			scene.Objects = append(scene.Objects, planner.Object{ID: fmt.Sprint("box", len(scene.Objects)), Shape: box, Pose: pose})
		case 'S':
			pose.Yaw = float64(random.IntN(63)-31) / 10
			scene.Start = pose
		case 'G':
			pose.Yaw = float64(random.IntN(63)-31) / 10
			scene.Goal = pose
		}
	}
	scene.Map, err = planner.NewMap(raster)
	return scene, err
}
