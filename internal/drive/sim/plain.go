package sim

import (
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/perceive"
)

// markRange is the metres within which returns are marked in the costmap, as in Nav2's obstacle layer.
const markRange = 2.5

// plainNav2 is a costmap, a planner, a controller and a collision monitor of the simplest kind. Like Nav2's, they go by
// the localiser's pose, and keep away from whatever the laser shows.
type plainNav2 struct {
	robot     floor.Robot
	footprint *geom.Outline

	returns []geom.Point // of the last scan, in the robot's own axes
	marks   []geom.Point // in the map
	low     []geom.Point // the marks of clouds, which no laser clears
	path    []geom.Pose
	braking bool
}

func newPlainNav2(robot floor.Robot) plainNav2 {
	footprint, _ := floor.CheckRobot(robot) // the loop has accepted it
	return plainNav2{robot: robot, footprint: footprint}
}

// see marks a scan's returns, and clears the marks that its beams reach.
func (p *plainNav2) see(reading laser.Reading, fix perceive.Fix) {
	const spacing = 0.04 // metres
	scan, err := laser.New(reading, p.footprint)
	if err != nil || scan.Kind == laser.Bumper {
		return
	}
	placed := scan.Placed(fix.Localised)
	if scan.Kind == laser.Cloud {
		unseen := slices.DeleteFunc(p.low, func(mark geom.Point) bool { return placed.Beyond(mark) > -scan.Jump() })
		p.low = append(unseen, placed.Points(spacing, markRange)...)
		return
	}
	p.returns = scan.Points(spacing, markRange)
	hidden := slices.DeleteFunc(slices.Clone(p.marks), func(mark geom.Point) bool { return placed.Beyond(mark) > -3*scan.Jump() })
	p.marks = append(hidden, placed.Points(spacing, markRange)...)
}

// plan is NavFn: a wave over a grid in which the inscribed radius is closed, and the floor near it costs more.
// It returns nil if there is no path.
func (p *plainNav2) plan(m *floor.Map, start, goal geom.Pose) []geom.Pose {
	r := m.Raster()
	grid := costGrid{r: &r, costs: make([]uint8, len(r.Cells))}
	for i, cell := range r.Cells {
		if cell == floor.Occupied || cell == floor.KeptOut {
			grid.inflate(i, p.footprint.Core)
		}
	}
	for _, mark := range slices.Concat(p.marks, p.low) {
		grid.inflate(grid.index(mark), p.footprint.Core)
	}
	cells := grid.descend(grid.index(start.Point()), grid.index(goal.Point()))
	if cells == nil {
		return nil
	}
	path := []geom.Pose{start}
	for _, cell := range cells {
		path = append(path, geom.At(grid.centre(cell), 0))
	}
	return append(path, goal)
}

const closedCell = 255

// costGrid is a costmap. The cells at its edge are never entered.
type costGrid struct {
	r     *floor.Raster
	costs []uint8
}

func (g *costGrid) index(p geom.Point) int {
	local := geom.Relative(g.r.Origin, geom.At(p, 0))
	x, y := int(local.X/g.r.Resolution), int(local.Y/g.r.Resolution)
	return max(0, min(y, g.r.Height-1))*g.r.Width + max(0, min(x, g.r.Width-1))
}

func (g *costGrid) centre(i int) geom.Point {
	return geom.Apply(g.r.Origin, geom.Point{X: float64(i%g.r.Width) + 0.5, Y: float64(i/g.r.Width) + 0.5}.Scale(g.r.Resolution))
}

func (g *costGrid) inflate(i int, inscribed float64) {
	const soft, steepest = 0.25, 12 // metres beyond the inscribed radius that cost more, and how much at most
	x, y, reach := i%g.r.Width, i/g.r.Width, int((inscribed+soft)/g.r.Resolution)
	for dy := max(-reach, -y); dy <= min(reach, g.r.Height-1-y); dy++ {
		for dx := max(-reach, -x); dx <= min(reach, g.r.Width-1-x); dx++ {
			beyond := math.Sqrt(float64(dx*dx+dy*dy))*g.r.Resolution - inscribed
			cost := uint8(closedCell)
			if beyond > 0 {
				cost = uint8(steepest * max(0, 1-beyond/soft))
			}
			cell := &g.costs[i+dy*g.r.Width+dx]
			*cell = max(*cell, cost)
		}
	}
}

// descend returns the cells of the cheapest way from one cell to another, without the first.
func (g *costGrid) descend(from, to int) (cells []int) {
	w := g.r.Width
	steps := [...]struct{ offset, cost int }{{1, 2}, {-1, 2}, {w, 2}, {-w, 2}, {w + 1, 3}, {w - 1, 3}, {1 - w, 3}, {-1 - w, 3}}
	potential, next := make([]int, len(g.costs)), make([]int, len(g.costs))
	buckets := [][]int{nil, {to}}
	potential[to], g.costs[from] = 1, 0
	for level := 1; level < len(buckets) && potential[from] == 0 && g.costs[to] != closedCell; level++ {
		for _, cell := range buckets[level] {
			atEdge := cell < w || cell >= len(g.costs)-w || cell%w == 0 || cell%w == w-1
			if potential[cell] != level || atEdge {
				continue
			}
			for _, step := range steps {
				neighbour := cell + step.offset
				reached := level + step.cost + int(g.costs[neighbour])
				if g.costs[neighbour] == closedCell || potential[neighbour] != 0 && potential[neighbour] <= reached {
					continue
				}
				for len(buckets) <= reached {
					buckets = append(buckets, nil)
				}
				potential[neighbour], next[neighbour] = reached, cell
				buckets[reached] = append(buckets[reached], neighbour)
			}
		}
	}
	if potential[from] == 0 {
		return nil
	}
	cells = []int{}
	for cell := from; cell != to; cell = next[cell] {
		cells = append(cells, next[cell])
	}
	return cells
}

func (p *plainNav2) setPath(path []geom.Pose) { p.path = path }

// steer heads for a point of the path, or as near to that way as the scan is free.
func (p *plainNav2) steer(robot geom.Pose) follow.Command {
	const lookAhead, swerve, swerves, turnGain = 0.45, 0.15, 10, 3 // metres; radians; to each side; 1/s
	for len(p.path) > 1 && geom.Distance(p.path[0].Point(), robot.Point()) < lookAhead {
		p.path = p.path[1:]
	}
	target := geom.Relative(robot, p.path[0]).Point()
	for k := range 2*swerves + 1 {
		heading := math.Atan2(target.Y, target.X) + swerve*float64((k+1)/2*(1-k%2*2))
		if p.free(heading, min(lookAhead, target.Norm())) {
			turn := max(-p.robot.TurnRate, min(turnGain*heading, p.robot.TurnRate))
			return follow.Command{Speed: min(p.robot.Speed, target.Norm()) * max(0, 1-2*math.Abs(heading)), TurnRate: turn}
		}
	}
	return follow.Command{}
}

// free reports whether the robot could drive some metres along a heading of its own.
func (p *plainNav2) free(heading, metres float64) bool {
	const spare = 0.07 // metres
	end := geom.Heading(heading).Scale(metres)
	return !slices.ContainsFunc(p.returns, func(q geom.Point) bool {
		return q.Dot(end) > 0 && geom.Distance(q, geom.NearestOnSegment(q, geom.Point{}, end)) < p.footprint.Core+spare
	})
}

// collides reports whether a command would soon take the footprint onto a return that is not hidden.
func (p *plainNav2) collides(command follow.Command, hidden [][]geom.Point) bool {
	const ahead, leastReturns = 0.3, 2 // seconds, and returns
	soon, count := geom.Place(p.footprint, geom.Drive(geom.Pose{}, command.Speed, command.TurnRate, ahead)), 0
	for _, q := range p.returns {
		if q.Norm() < p.footprint.Reach+p.robot.Speed*ahead && soon.Distance(q) < 0 && !hides(hidden, q) {
			count++
		}
	}
	return count >= leastReturns
}

// senses reports whether a stop zone, if there is one, holds enough returns that are not hidden.
func (p *plainNav2) senses(zone []geom.Point, hidden [][]geom.Point) bool {
	const leastReturns = 4
	count := 0
	for _, q := range p.returns {
		if len(zone) > 0 && encloses(zone, q) && !hides(hidden, q) {
			count++
		}
	}
	return count >= leastReturns
}

func hides(polygons [][]geom.Point, q geom.Point) bool {
	return slices.ContainsFunc(polygons, func(corners []geom.Point) bool { return encloses(corners, q) })
}

// encloses reports whether a point is in a convex polygon, whose corners run anticlockwise.
func encloses(corners []geom.Point, q geom.Point) bool {
	for i, a := range corners {
		if corners[(i+1)%len(corners)].Sub(a).Cross(q.Sub(a)) < 0 {
			return false
		}
	}
	return true
}
