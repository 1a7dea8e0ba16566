package floor

import (
	"slices"

	"pamo/internal/core/geom"
)

// What SLAM leaves in open floor, in metres.
const (
	speckSize  = 0.2  // the widest group of occupied cells that counts as noise when the robot stands on it
	strayWidth = 0.15 // the widest gap in seen floor that counts as noise
)

// cellsUnder returns the cells of one kind that come within gap of a body, ascending.
func (r *Raster) cellsUnder(body geom.Body, gap float64, kind Cell) []int32 {
	area := body.Bounds().Grown(gap)
	left, bottom := r.cellAt(area.Min)
	right, top := r.cellAt(area.Max)
	var cells []int32
	for y := max(bottom, 0); y <= min(top, r.Height-1); y++ {
		for x := max(left, 0); x <= min(right, r.Width-1); x++ {
			if r.at(x, y) == kind && r.within(x, y, body, gap) {
				cells = append(cells, int32(y*r.Width+x))
			}
		}
	}
	return cells
}

// within reports whether a cell's square is closer than gap to a body.
func (r *Raster) within(x, y int, body geom.Body, gap float64) bool {
	square := geom.BoxAround(r.centre(x, y), r.Resolution/2)
	if body.Outline.Round() {
		rectangle := geom.Rectangle(square)
		return rectangle.Distance(body.Pose.Point())-body.Outline.Reach < gap-Slack
	}
	for i := range body.Outline.Pieces {
		if piece, rectangle := body.Piece(i), geom.Rectangle(square); piece.Gap(&rectangle) < gap-Slack {
			return true
		}
	}
	return false
}

// specksUnder returns the occupied cells that the robot disproves by standing on them: small groups that lie wholly
// under it. A wall goes on beyond the robot, even one that is drawn with every other cell missing, and so stays.
func (r *Raster) specksUnder(robot geom.Body) []int32 {
	const bridge = 2 // cells
	under := r.cellsUnder(robot, 0, Occupied)
	visited := make([]bool, len(under))
	var specks, group []int32
	for first, seed := range under {
		if visited[first] {
			continue
		}
		visited[first], group = true, append(group[:0], seed)
		start := r.centre(int(seed)%r.Width, int(seed)/r.Width)
		extent, goesOn := geom.Box{Min: start, Max: start}, false
		for i := 0; i < len(group); i++ {
			x, y := int(group[i])%r.Width, int(group[i])/r.Width
			extent = extent.With(r.centre(x, y))
			for ny := max(y-bridge, 0); ny <= min(y+bridge, r.Height-1); ny++ {
				for nx := max(x-bridge, 0); nx <= min(x+bridge, r.Width-1); nx++ {
					if r.at(nx, ny) != Occupied {
						continue
					}
					if k, isUnder := slices.BinarySearch(under, int32(ny*r.Width+nx)); !isUnder {
						goesOn = true
					} else if !visited[k] {
						visited[k], group = true, append(group, under[k])
					}
				}
			}
		}
		if size := extent.Max.Sub(extent.Min); !goesOn && max(size.X, size.Y)+r.Resolution <= speckSize+Slack {
			specks = append(specks, group...)
		}
	}
	return specks
}

// unknownUnder returns the unknown cells that the robot stands on. A laser that looks ahead leaves the robot deep
// in them, and then the cells around it are included, so that it has room to drive out onto the floor that it has seen.
// A robot with no seen floor beside it gets none.
func (r *Raster) unknownUnder(robot geom.Body, margin float64) []int32 {
	under := r.cellsUnder(robot, 0, Unknown)
	if len(under) == 0 {
		return nil
	}
	room := max(margin, r.Resolution) + r.Resolution
	if len(r.cellsUnder(robot, room, Free)) == 0 {
		return nil
	}
	depth := allowedDepth(robot.Outline)
	if slices.ContainsFunc(under, func(cell int32) bool { return r.within(int(cell)%r.Width, int(cell)/r.Width, robot, -depth) }) {
		return r.cellsUnder(robot, room, Unknown)
	}
	return under
}

// strayCells are unknown cells with seen floor close by on both sides, such as lie between a laser's rays. Ascending.
type strayCells []int32

func (m *Map) strayUnknown() strayCells {
	r := &m.raster
	widest := int(strayWidth/r.Resolution + 0.01)
	var strays []int32
	// Each run is measured from the free cell before it, so the inside of unknown space costs nothing.
	addRun := func(x, y, dx, dy int) {
		length := 0
		for length <= widest && r.at(x+(length+1)*dx, y+(length+1)*dy) == Unknown {
			length++
		}
		if length <= widest && r.at(x+(length+1)*dx, y+(length+1)*dy) == Free {
			for k := 1; k <= length; k++ {
				strays = append(strays, int32((y+k*dy)*r.Width+x+k*dx))
			}
		}
	}
	for y := range r.Height {
		closed, below := m.closed.row(y), m.closed.row(y-1)
		for i, unknown := range m.unknown.row(y) {
			before := closed[i]<<1 | closed[max(0, i-1)]>>63
			eachBit(i, unknown&^before, func(x int) { addRun(x-1, y, 1, 0) })
			eachBit(i, unknown&^below[i], func(x int) { addRun(x, y-1, 0, 1) })
		}
	}
	return union(strays, nil)
}

// union returns the cells of both lists, ascending.
func union(a, b []int32) []int32 {
	cells := slices.Concat(a, b)
	slices.Sort(cells)
	return slices.Compact(cells)
}
