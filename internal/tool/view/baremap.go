package view

import (
	"math"

	"pamo/internal/core/geom"
	"pamo/internal/files/mapfile"
	"pamo/internal/files/scene"
	"pamo/planner"
)

// What a scene begins with when all that is given is a map, in metres.
const (
	firstRadius = 0.22
	firstTrip   = 10
	blockSide   = 0.2 // three of them hold the robot with its margin
)

// SceneOnMap returns a scene on a map_server map, with a start and a goal in its largest open space.
func SceneOnMap(path string) (scene.Scene, error) {
	loaded, err := mapfile.Load(path)
	if err != nil {
		return scene.Scene{}, err
	}
	f := &planner.Floor{Map: loaded, Robot: planner.DefaultRobot(planner.Shape{Radius: firstRadius})}
	f.Start, f.Goal = newBlocks(loaded.Raster()).ends()
	return scene.Scene{Request: planner.Request{Floor: f}, MapPath: path}, nil
}

// blocks is a coarse copy of a map.
type blocks struct {
	width, height int
	side          float64
	origin        geom.Pose
	roomy         []bool // the block and all eight around it are free
}

func newBlocks(raster planner.Raster) blocks {
	cells := int(math.Ceil(blockSide/raster.Resolution - 1e-6))
	b := blocks{width: max(raster.Width/cells, 1), height: max(raster.Height/cells, 1), side: float64(cells) * raster.Resolution, origin: raster.Origin}
	closed := make([]bool, b.width*b.height)
	for i, cell := range raster.Cells {
		if cell != planner.Free {
			closed[min(i/raster.Width/cells, b.height-1)*b.width+min(i%raster.Width/cells, b.width-1)] = true
		}
	}
	b.roomy = make([]bool, len(closed))
	for y := 1; y < b.height-1; y++ {
		for x := 1; x < b.width-1; x++ {
			roomy := true
			for n := range 9 {
				roomy = roomy && !closed[(y+n/3-1)*b.width+x+n%3-1]
			}
			b.roomy[y*b.width+x] = roomy
		}
	}
	return b
}

// ends returns the middle of the largest open space, and a place that can be reached from there.
// On a map with no room, both are its middle, and the viewer says what is wrong with that.
func (b blocks) ends() (start, goal geom.Pose) {
	largest := []int{b.height/2*b.width + b.width/2}
	seen := make([]bool, len(b.roomy))
	for block, roomy := range b.roomy {
		if roomy && !seen[block] {
			if space := b.flood(block, seen, math.MaxInt); len(space) >= len(largest) {
				largest = space
			}
		}
	}
	var middle geom.Point
	for _, block := range largest {
		middle = middle.Add(b.centre(block).Scale(1 / float64(len(largest))))
	}
	first := largest[0]
	for _, block := range largest {
		if geom.Distance(b.centre(block), middle) < geom.Distance(b.centre(first), middle) {
			first = block
		}
	}
	reached := b.flood(first, make([]bool, len(b.roomy)), int(firstTrip/b.side))
	return b.pose(first), b.pose(reached[len(reached)-1])
}

// flood returns the roomy blocks within some steps of one, nearest first.
func (b blocks) flood(from int, seen []bool, steps int) []int {
	reached := []int{from}
	seen[from] = true
	// No block on the rim is roomy, so a roomy block's neighbours all exist.
	for done := 0; done < len(reached) && steps > 0 && b.roomy[from]; steps-- {
		for _, block := range reached[done:] {
			done++
			for _, next := range [...]int{block - 1, block + 1, block - b.width, block + b.width} {
				if b.roomy[next] && !seen[next] {
					seen[next], reached = true, append(reached, next)
				}
			}
		}
	}
	return reached
}

func (b blocks) centre(block int) geom.Point {
	return geom.Point{X: float64(block%b.width) + 0.5, Y: float64(block/b.width) + 0.5}.Scale(b.side)
}

// pose is a block's centre on the floor, to the millimetre, which reads well in a saved scene.
func (b blocks) pose(block int) geom.Pose {
	p := geom.Apply(b.origin, b.centre(block))
	return geom.Pose{X: math.Round(p.X*1000) / 1000, Y: math.Round(p.Y*1000) / 1000}
}
