package physics

import (
	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// Outrun is how much farther than the robot any part of a pushed object is taken to move.
const Outrun = 1.5

// block is a rectangle of closed cells of one kind.
type block struct {
	geom.Box
	solid bool
}

// wallBlocks appends the walls that the movable bodies can meet while the robot travels a distance.
func wallBlocks(walls *floor.Walls, bodies []Body, travel float64, blocks []block) []block {
	const skin = 0.01
	reach := Outrun*travel + skin
	var area geom.Box
	found := false
	for _, body := range bodies {
		if body.Fixed {
			continue
		}
		bounds := body.Bounds().Grown(reach)
		if !found {
			area, found = bounds, true
		}
		area = area.With(bounds.Min).With(bounds.Max)
	}
	if !found {
		return blocks
	}
	walls.Runs(area, func(run geom.Box) bool {
		x, y := walls.CellAt(run.Min.Add(geom.Point{X: 0.5, Y: 0.5}.Scale(walls.Resolution)))
		end, _ := walls.CellAt(geom.Point{X: run.Max.X + walls.Resolution/2})
		for x < end {
			part := block{run, walls.Solid(x, y)}
			part.Min.X = float64(x) * walls.Resolution
			for x < end && walls.Solid(x, y) == part.solid {
				x++
			}
			part.Max.X = float64(x) * walls.Resolution
			blocks = stack(blocks, part)
		}
		return true
	})
	return blocks
}

// stack joins a run to an equal one just below it, so that a straight wall has no seams for a corner to catch on.
func stack(blocks []block, run block) []block {
	for i := len(blocks) - 1; i >= 0; i-- {
		if b := &blocks[i]; b.Max.Y == run.Min.Y && b.Min.X == run.Min.X && b.Max.X == run.Max.X && b.solid == run.solid {
			b.Max.Y = run.Max.Y
			return blocks
		}
	}
	return append(blocks, run)
}
