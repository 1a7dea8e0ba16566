package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"unicode/utf8"

	"pamo/internal/search/grid"
)

// Grid is the paper's problem. The robot and each object fill one cell of 1 m, and the robot steps to one of
// four neighbours. Stepping into an object pushes it one cell on, if that cell is free.
//
// In a plan's poses, cell (column, row) has its centre at (column + 0.5, len(Rows) - row - 0.5). There is one
// pose for each cell on the path, facing the way that the robot came. An object's id is "column,row" of the cell
// where it starts, counted from 0 at the top left.
type Grid struct {
	// Rows are of equal length, top first: '#' wall, '.' free, 'B' object, 'S' start, 'G' goal. Outside is wall.
	// There may be up to 4096 x 4096 cells, in any proportion.
	Rows []string

	// MoveTime and PushTime are the seconds that a plain step and a push take, up to a million. A push may not be
	// the faster. A MoveTime of 0 means 1, and a PushTime of 0 means as long as a plain step.
	MoveTime, PushTime int
}

const (
	maxGridCells    = 4096 * 4096
	maxGridStepTime = 1_000_000
)

func solveGrid(ctx context.Context, request Request) (Result, error) {
	problem, err := request.Grid.problem()
	if err != nil {
		return Result{}, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	options := grid.Options{Front: request.Algorithm == MO, MaxPushes: grid.Unlimited, MemoryLimit: request.MemoryLimit}
	if budget := request.pushBudget(); budget < math.MaxInt32 {
		options.MaxPushes = int(budget)
	}
	found := grid.Solve(ctx, problem, options)

	result := Result{Status: gridStatus(found), Expansions: found.Stats.Expansions}
	result.Unreachable = result.Status == NoPath
	for _, plan := range found.Plans {
		result.Plans = append(result.Plans, gridPlan(problem, plan))
	}
	if result.Status == NoPath && request.Explain {
		result.Obstruction = gridObstruction(problem, grid.Explain(ctx, problem, options))
	}
	return result, nil
}

func gridObstruction(p grid.Problem, found grid.Obstruction) Obstruction {
	obstruction := Obstruction{WallsAlone: found.WallsAlone, LeastPush: float64(found.LeastPushes)}
	for _, cell := range found.Objects {
		obstruction.Objects = append(obstruction.Objects, gridObjectID(p, cell))
	}
	return obstruction
}

func gridStatus(found grid.Result) Status {
	switch {
	case found.Complete && len(found.Plans) > 0:
		return Optimal
	case found.Complete:
		return NoPath
	case len(found.Plans) > 0:
		return Feasible
	}
	return Timeout
}

// problem checks the grid and puts it in the search's terms.
func (g *Grid) problem() (grid.Problem, error) {
	p := grid.Problem{Height: len(g.Rows), Start: -1, Goal: -1}
	p.MoveTime = int64(cmp.Or(g.MoveTime, 1))
	p.PushTime = cmp.Or(int64(g.PushTime), p.MoveTime)
	if p.Height > 0 {
		p.Width = len(g.Rows[0])
	}
	switch {
	case p.Width == 0:
		return p, fmt.Errorf("the grid has no cells in its first row")
	case p.Width > maxGridCells/p.Height:
		return p, fmt.Errorf("the grid has %d x %d cells, and the limit is %d", p.Width, p.Height, maxGridCells)
	case p.MoveTime < 1 || p.PushTime < p.MoveTime || p.PushTime > maxGridStepTime:
		return p, fmt.Errorf("the grid's move time is %d and its push time %d, and they must satisfy 1 <= move <= push <= %d",
			p.MoveTime, p.PushTime, maxGridStepTime)
	}
	p.Cells = make([]grid.Cell, p.Width*p.Height)
	for row, text := range g.Rows {
		if err := readGridRow(&p, row, text); err != nil {
			return p, fmt.Errorf("row %d of the grid, counting from 0, %w", row, err)
		}
	}
	switch {
	case p.Start < 0:
		return p, fmt.Errorf("the grid has no start, S")
	case p.Goal < 0:
		return p, fmt.Errorf("the grid has no goal, G")
	}
	return p, nil
}

// gridCells maps the letters that make up nearly all of a grid. A table reads random clutter several times
// faster than a switch, and reading cannot be cancelled.
var gridCells = [256]struct {
	cell  grid.Cell
	plain bool
}{'.': {grid.Free, true}, '#': {grid.Wall, true}, 'B': {grid.Object, true}}

func readGridRow(p *grid.Problem, row int, text string) error {
	first := row * p.Width
	for column := range min(len(text), p.Width) {
		letter := text[column]
		switch {
		case gridCells[letter].plain:
			p.Cells[first+column] = gridCells[letter].cell
		case letter == 'S' && p.Start < 0:
			p.Start = first + column
		case letter == 'G' && p.Goal < 0:
			p.Goal = first + column
		case letter == 'S' || letter == 'G':
			return fmt.Errorf("has a second %c in column %d", letter, column)
		default:
			whole, _ := utf8.DecodeRuneInString(text[column:])
			return fmt.Errorf("has %q in column %d, which is none of # . B S G", whole, column)
		}
	}
	if len(text) != p.Width {
		return fmt.Errorf("has %d cells, but the first has %d", len(text), p.Width)
	}
	return nil
}
