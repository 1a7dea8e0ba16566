// Package generate makes random scenes on given maps. The same map, options and seed give the same scene.
// The start and the goal are joined among the walls, but objects may still leave no path.
package generate

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"pamo/planner"
)

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x70616d6f)) }

// Grid scatters objects over rows of '#' and '.'. As in the paper, their number is a percentage of all
// the cells, walls included.
func Grid(rows []string, percent float64, seed uint64) (*planner.Grid, error) {
	random, cells := newRandom(seed), []byte(strings.Join(rows, ""))
	area := region{width: len(rows[0]), open: make([]bool, len(cells))}
	for i, cell := range cells {
		area.open[i] = cell == '.'
	}
	joined := area.largestPart()
	if len(joined) < 2 {
		return nil, errors.New("the map has no two free cells side by side")
	}
	start := random.IntN(len(joined))
	goal := (start + 1 + random.IntN(len(joined)-1)) % len(joined)
	cells[joined[start]], cells[joined[goal]] = 'S', 'G'

	objects, free := int(percent*float64(len(cells))/100), strings.Count(string(cells), ".")
	if objects > free {
		return nil, fmt.Errorf("%v%% is %d objects, and the map has room for %d", percent, objects, free)
	}
	for i, cell := range cells {
		if cell != '.' {
			continue
		}
		if random.IntN(free) < objects { // selection sampling: every set of cells is as likely
			cells[i] = 'B'
			objects--
		}
		free--
	}
	grid := &planner.Grid{}
	for ; len(cells) > 0; cells = cells[area.width:] {
		grid.Rows = append(grid.Rows, string(cells[:area.width]))
	}
	return grid, nil
}

// GridName names a grid after its map, its percentage of objects and its seed.
func GridName(mapName string, percent float64, seed uint64) string {
	return fmt.Sprintf("%s-p%v-%03d.grid", mapName, percent, seed)
}
