package bench

import (
	"math"

	"pamo/internal/core/geom"
	"pamo/planner"
)

// dijkstra is the yardstick for planning time on a floor: the distance from the goal to every free cell, by
// eight neighbours and a binary heap. It ignores the robot's size and all objects.
// It returns the start's distance, which may be infinite, and the cells expanded.
func dijkstra(scene *planner.Floor) (length float64, expansions int64) {
	r := scene.Map.Raster()
	cellAt := func(pose geom.Pose) int {
		p := geom.Relative(r.Origin, pose).Point().Scale(1 / r.Resolution)
		return int(min(max(p.Y, 0), float64(r.Height-1)))*r.Width + int(min(max(p.X, 0), float64(r.Width-1)))
	}
	distances := make([]float64, len(r.Cells))
	for i := range distances {
		distances[i] = math.Inf(1)
	}
	distances[cellAt(scene.Goal)] = 0
	for open := (&queue{{cell: cellAt(scene.Goal)}}); len(*open) > 0; {
		at := open.pop()
		if at.distance > distances[at.cell] {
			continue
		}
		expansions++
		x0, y0 := at.cell%r.Width, at.cell/r.Width
		for _, step := range steps {
			x, y := x0+step.dx, y0+step.dy
			if x < 0 || y < 0 || x >= r.Width || y >= r.Height {
				continue
			}
			if next, distance := y*r.Width+x, at.distance+step.length; r.Cells[next] == planner.Free && distance < distances[next] {
				distances[next] = distance
				open.push(queued{distance, next})
			}
		}
	}
	return distances[cellAt(scene.Start)] * r.Resolution, expansions
}

var steps = [...]struct {
	dx, dy int
	length float64
}{
	{1, 0, 1}, {-1, 0, 1}, {0, 1, 1}, {0, -1, 1},
	{1, 1, math.Sqrt2}, {1, -1, math.Sqrt2}, {-1, 1, math.Sqrt2}, {-1, -1, math.Sqrt2},
}

type queued struct {
	distance float64
	cell     int
}

// queue is a binary heap. container/heap would allocate for each item, and so flatter all that is compared with it.
type queue []queued

func (q *queue) push(item queued) {
	*q = append(*q, item)
	items, i := *q, len(*q)-1
	for ; i > 0 && item.distance < items[(i-1)/2].distance; i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i] = item
}

func (q *queue) pop() queued {
	items, size := *q, len(*q)-1
	least, last, i := items[0], items[size], 0
	for child := 1; child < size; i, child = child, 2*child+1 {
		if child+1 < size && items[child+1].distance < items[child].distance {
			child++
		}
		if last.distance <= items[child].distance {
			break
		}
		items[i] = items[child]
	}
	items[i], *q = last, items[:size]
	return least
}
