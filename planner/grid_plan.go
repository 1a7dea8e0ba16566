package planner

import (
	"fmt"
	"math"
	"unicode"

	"pamo/internal/core/route"
	"pamo/internal/search/grid"
)

// gridPlan adds poses and segments to a plan on a grid.
func gridPlan(p grid.Problem, found grid.Plan) Plan {
	headings := [...]struct {
		offset int
		yaw    float64
	}{'l': {-1, math.Pi}, 'u': {-p.Width, math.Pi / 2}, 'r': {1, 0}, 'd': {p.Width, -math.Pi / 2}}
	centre := func(cell int, yaw float64) Pose {
		return Pose{X: float64(cell%p.Width) + 0.5, Y: float64(p.Height-cell/p.Width) - 0.5, Yaw: yaw}
	}

	cell := p.Start
	builder := route.NewBuilder(centre(cell, headings[unicode.ToLower(rune(found.Moves[0]))].yaw))
	displaced := map[int]string{} // by cell: the id of the object last pushed there
	for _, move := range found.Moves {
		heading := headings[unicode.ToLower(move)]
		cell += heading.offset
		if unicode.IsLower(move) {
			builder.Step(centre(cell, heading.yaw))
			continue
		}
		id, known := displaced[cell]
		if !known {
			id = gridObjectID(p, cell)
		}
		beyond := cell + heading.offset
		displaced[beyond] = id
		builder.Step(centre(cell, heading.yaw), route.Shift{ID: id, From: centre(cell, 0), To: centre(beyond, 0)})
	}

	// The builder's measures are those of a differential drive, so the grid's own replace them.
	plan := builder.Plan(DefaultRobot(Shape{}))
	plan.Moves, plan.Steps, plan.Pushes = found.Moves, len(found.Moves), found.Pushes
	plan.Length, plan.PushDistance, plan.Duration = float64(plan.Steps), float64(plan.Pushes), float64(found.Time)
	plan.Optimal, plan.Cost, plan.LowerBound = found.Optimal, float64(found.Time), float64(found.LowerBound)
	return plan
}

func gridObjectID(p grid.Problem, cell int) string {
	return fmt.Sprintf("%d,%d", cell%p.Width, cell/p.Width)
}
