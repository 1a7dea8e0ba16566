package published

import "encoding/binary"

// Grid is the paper's problem. Cells are numbered row by row from the top left,
// and everything outside is wall.
type Grid struct {
	Width, Height int
	Walls         []bool // one for each cell
	Objects       []int  // the cells that hold an object
	Start, Goal   int
	// MoveTime and PushTime are the durations of a plain step and of a push.
	// Zero means 1.
	MoveTime, PushTime int64
}

// GridState is the robot's cell and the cell of every object.
type GridState struct {
	robot   int
	objects string // four bytes for each object; a string so that states compare
}

// GridRules are the Rules of a Grid.
type GridRules struct {
	grid  Grid
	steps []int32 // to the goal among walls alone; negative where cut off
}

var directions = [4]struct {
	dx, dy     int
	move, push byte
}{{-1, 0, 'l', 'L'}, {0, -1, 'u', 'U'}, {1, 0, 'r', 'R'}, {0, 1, 'd', 'D'}}

// NewGridRules runs the backward search that gives the paper's heuristic.
func NewGridRules(grid Grid) *GridRules {
	grid.MoveTime, grid.PushTime = max(grid.MoveTime, 1), max(grid.PushTime, 1)
	r := &GridRules{grid: grid, steps: make([]int32, len(grid.Walls))}
	for cell := range r.steps {
		r.steps[cell] = -1
	}
	r.steps[grid.Goal] = 0
	for open := []int{grid.Goal}; len(open) > 0; open = open[1:] {
		for d := range directions {
			if next, ok := r.neighbour(open[0], d); ok && r.steps[next] < 0 {
				r.steps[next] = r.steps[open[0]] + 1
				open = append(open, next)
			}
		}
	}
	return r
}

// Start returns the state in which nothing has moved.
func (r *GridRules) Start() GridState {
	objects := make([]byte, 4*len(r.grid.Objects))
	for i, cell := range r.grid.Objects {
		putCell(objects[4*i:], cell)
	}
	return GridState{r.grid.Start, string(objects)}
}

// Successors visits the up to four steps and pushes from s.
func (r *GridRules) Successors(s GridState, visit func(GridState, Cost)) {
	for d := range directions {
		next, ok := r.neighbour(s.robot, d)
		if !ok {
			continue
		}
		object := s.objectAt(next)
		if object < 0 {
			visit(GridState{next, s.objects}, Cost{Time: r.grid.MoveTime})
			continue
		}
		if beyond, ok := r.neighbour(next, d); ok && s.objectAt(beyond) < 0 {
			objects := []byte(s.objects)
			putCell(objects[4*object:], beyond)
			visit(GridState{next, string(objects)}, Cost{Time: r.grid.PushTime, Pushes: 1})
		}
	}
}

// Heuristic is the time to the goal among walls alone.
func (r *GridRules) Heuristic(s GridState) (int64, bool) {
	steps := int64(r.steps[s.robot])
	return steps * min(r.grid.MoveTime, r.grid.PushTime), steps >= 0
}

// IsGoal reports whether the robot has arrived. Objects may end anywhere.
func (r *GridRules) IsGoal(s GridState) bool { return s.robot == r.grid.Goal }

// StateBytes is the size of a state whose objects no other state shares.
func (r *GridRules) StateBytes() int64 { return 24 + 4*int64(len(r.grid.Objects)) }

// Moves spells a path with l, u, r and d for steps and L, U, R and D for pushes.
func (r *GridRules) Moves(path Path[GridState]) string {
	var moves []byte
	for i := 1; i < len(path.States); i++ {
		from, to := path.States[i-1], path.States[i]
		for d, direction := range directions {
			if next, ok := r.neighbour(from.robot, d); !ok || next != to.robot {
				continue
			}
			if from.objects == to.objects {
				moves = append(moves, direction.move)
			} else {
				moves = append(moves, direction.push)
			}
		}
	}
	return string(moves)
}

// neighbour returns the next cell in direction d, unless that is a wall.
func (r *GridRules) neighbour(cell, d int) (int, bool) {
	x, y := cell%r.grid.Width+directions[d].dx, cell/r.grid.Width+directions[d].dy
	if x < 0 || y < 0 || x >= r.grid.Width || y >= r.grid.Height {
		return 0, false
	}
	next := y*r.grid.Width + x
	return next, !r.grid.Walls[next]
}

// objectAt returns the index of the object in the cell, or -1.
func (s GridState) objectAt(cell int) int {
	var code [4]byte
	putCell(code[:], cell)
	for i := 0; i < len(s.objects); i += 4 {
		if s.objects[i:i+4] == string(code[:]) {
			return i / 4
		}
	}
	return -1
}

func putCell(into []byte, cell int) { binary.LittleEndian.PutUint32(into, uint32(cell)) }
