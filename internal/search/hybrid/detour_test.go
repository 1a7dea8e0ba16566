package hybrid

import (
	"math"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// pluggedShortcut has two ways from the lower left room to the hall above. The short one is a bent passage with a plug that
// slides but cannot get out. The long one leads through a door with a crate, and round the far end of a wall.
func pluggedShortcut(t testing.TB) floor.Scene {
	return floor.Scene{
		Map: drawMap(t, 30, 10, 0.05, func(x, y float64) floor.Cell {
			passage := math.Abs(x-2) < 0.55 && y < 6 || math.Abs(x-2) < 0.3
			return wallIf(y > 4 && y < 7 && x < 28 && !passage || math.Abs(x-6) < 0.1 && y < 4.1 && math.Abs(y-2) > 0.4)
		}),
		Robot: floor.DefaultRobot(disc), Start: geom.Pose{X: 2, Y: 2}, Goal: geom.Pose{X: 2, Y: 9},
		Objects: []floor.Object{box("plug", 0.7, 0.7, 2, 4.5), box("crate", 0.5, 0.5, 6, 2)},
	}
}

func TestALongWayWithAPushIsFoundWhenTheShortOneIsPlugged(t *testing.T) {
	wantPushed(t, planOf(t, pluggedShortcut(t), defaults()), "crate")
}

func TestADetourThatIsCutOffProvesNothing(t *testing.T) {
	scene, options := pluggedShortcut(t), defaults()
	scene.Objects[1].Fixed, options.MemoryLimit = true, 48<<20
	if outcome := solve(t, scene, options); outcome.Status == route.Feasible || outcome.Unreachable {
		t.Errorf("got %s, and unreachable is %v", outcome.Status, outcome.Unreachable)
	}
}
