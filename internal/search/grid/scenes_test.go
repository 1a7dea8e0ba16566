package grid

import (
	"fmt"
	"math/rand"
	"strings"

	"pamo/internal/search/published"
)

// draw reads a scene in the notation of a .grid file.
func draw(rows ...string) Problem {
	p := Problem{Width: len(rows[0]), Height: len(rows), MoveTime: 1, PushTime: 1}
	for cell, c := range strings.Join(rows, "") {
		p.Cells = append(p.Cells, map[rune]Cell{'#': Wall, 'B': Object}[c])
		switch c {
		case 'S':
			p.Start = cell
		case 'G':
			p.Goal = cell
		}
	}
	return p
}

func show(p Problem) string {
	var text strings.Builder
	fmt.Fprintf(&text, "move %d, push %d, goal on %c", p.MoveTime, p.PushTime, ".#B"[p.Cells[p.Goal]])
	for cell, kind := range p.Cells {
		if cell%p.Width == 0 {
			text.WriteByte('\n')
		}
		switch cell {
		case p.Start:
			text.WriteByte('S')
		case p.Goal:
			text.WriteByte('G')
		default:
			text.WriteByte(".#B"[kind])
		}
	}
	return text.String()
}

// family makes random scenes of one kind.
type family struct {
	name          string
	width, height int
	wall          func(rng *rand.Rand, x, y int) bool
	objects       float64 // the greatest share of the free cells
}

func scattered(share float64) func(*rand.Rand, int, int) bool {
	return func(rng *rand.Rand, _, _ int) bool { return rng.Float64() < share }
}

// shelves leaves one-cell aisles, some of them walled off.
func shelves(rng *rand.Rand, x, y int) bool { return x%4 != 0 && y%2 != 0 || rng.Float64() < 0.05 }

func rooms(rng *rand.Rand, x, y int) bool { return (x%4 == 3 || y%4 == 3) && rng.Float64() < 0.7 }

var families = []family{
	{"dense", 5, 5, scattered(0.05), 0.55},
	{"cluttered", 7, 6, scattered(0.25), 0.35},
	{"strip", 14, 3, scattered(0.2), 0.35},
	{"aisles", 9, 7, shelves, 0.25},
	{"rooms", 11, 7, rooms, 0.25},
}

// scene puts the start and the goal far apart, and may leave an object on the goal.
func (f family) scene(rng *rand.Rand) Problem {
	p := Problem{Width: f.width, Height: f.height, Cells: make([]Cell, f.width*f.height), MoveTime: 1, PushTime: 1}
	share := f.objects * (0.5 + rng.Float64()/2)
	for cell := range p.Cells {
		if f.wall(rng, cell%f.width, cell/f.width) {
			p.Cells[cell] = Wall
		} else if rng.Float64() < share {
			p.Cells[cell] = Object
		}
	}
	p.Start = rng.Intn(f.height)*f.width + rng.Intn(f.width/2)
	p.Goal = rng.Intn(f.height)*f.width + f.width - 1 - rng.Intn(f.width/3)
	p.Cells[p.Start] = Free
	if p.Cells[p.Goal] == Wall {
		p.Cells[p.Goal] = Free
	}
	return p
}

func reference(p Problem) *published.GridRules {
	g := published.Grid{Width: p.Width, Height: p.Height, Start: p.Start, Goal: p.Goal, MoveTime: p.MoveTime, PushTime: p.PushTime}
	for cell, kind := range p.Cells {
		g.Walls = append(g.Walls, kind == Wall)
		if kind == Object {
			g.Objects = append(g.Objects, cell)
		}
	}
	return published.NewGridRules(g)
}

// checkPlan follows a plan under the paper's rules. It shares no code with replay.
func checkPlan(p Problem, plan Plan) error {
	cells := append([]Cell(nil), p.Cells...)
	at := func(x, y int) Cell {
		if x < 0 || y < 0 || x >= p.Width || y >= p.Height {
			return Wall
		}
		return cells[y*p.Width+x]
	}
	x, y := p.Start%p.Width, p.Start/p.Width
	time, pushes := int64(0), 0
	for i, move := range plan.Moves {
		d := map[rune][2]int{'l': {-1, 0}, 'r': {1, 0}, 'u': {0, -1}, 'd': {0, 1}}[move|0x20]
		x, y = x+d[0], y+d[1]
		switch push := move < 'a'; {
		case !push && at(x, y) == Free:
			time += p.MoveTime
		case push && at(x, y) == Object && at(x+d[0], y+d[1]) == Free:
			cells[y*p.Width+x], cells[(y+d[1])*p.Width+x+d[0]] = Free, Object
			time, pushes = time+p.PushTime, pushes+1
		default:
			return fmt.Errorf("move %d of %s is illegal", i, plan.Moves)
		}
	}
	if y*p.Width+x != p.Goal {
		return fmt.Errorf("%s ends away from the goal", plan.Moves)
	}
	if time != plan.Time || pushes != plan.Pushes {
		return fmt.Errorf("%s costs (%d, %d), not (%d, %d)", plan.Moves, time, pushes, plan.Time, plan.Pushes)
	}
	return nil
}
