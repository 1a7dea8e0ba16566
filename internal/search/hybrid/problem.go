package hybrid

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
)

// problem is a request, with the robot's measures, from which all lengths of the search follow.
type problem struct {
	world   *floor.World
	robot   *floor.Robot
	options Options
	limits  *limits
	walls   *wallMap
	engine  physics.Engine
	objectCache

	round      bool
	hub        geom.Point // the middle of a large disc within the robot, in its own axes
	core       float64    // that disc's radius
	reach      float64    // the radius that the robot sweeps when it turns on the spot
	nose       float64    // how far its front is ahead of its axle
	size       float64    // half the width of the narrowest gap that it might pass
	tight      float64    // with less room than this beyond the margin, a place is tight
	preferred  float64    // the room beyond the margin that it likes to have
	horizon    float64    // nothing farther from its origin matters
	turnRadius float64    // of its tightest turn at full speed
	pushSpeed  float64

	footprint []hull // in the robot's own axes
	posed     shape  // the robot where it was last tested

	// Buffers.
	slid    shape
	indices []int32
	near    []*object
	boxes   []geom.Box
}

func newProblem(world *floor.World, options Options, limits *limits) *problem {
	robot, outline, count := &world.Robot, world.Footprint, len(world.Things)
	p := &problem{
		world: world, robot: robot, options: options, limits: limits, engine: physics.NewEngine(),
		objectCache: objectCache{make([]*object, count), make([][]hull, count), make([][]pushLine, count)},
		round:       outline.Round(), reach: outline.Reach, nose: outline.Reach, footprint: hullsOf(outline),
		pushSpeed: min(robot.PushSpeed, robot.Speed),
	}
	if !p.round {
		p.nose = p.world.RobotAt(geom.Pose{}).Bounds().Max.X
	}
	p.hub, p.core = largestDisc(outline)
	p.size = max(p.core+robot.Margin, p.reach/4, leastSize)
	p.tight = min(tightRoom, p.size/2)
	clearance := min(defaultClearance, robot.Margin+p.size)
	if options.Clearance != nil {
		clearance = *options.Clearance
	}
	p.preferred = max(p.tight, clearance-robot.Margin)
	p.turnRadius = max(p.size/2, min(robot.Speed/robot.TurnRate, 3*p.size))

	spacing := p.spacingAt(1)
	p.horizon = max(p.core+p.preferred, p.reach+p.tight) + robot.Margin + spacing
	p.walls = wallMapOf(world.Walls, spacing, p.horizon)
	return p
}

// spacingAt returns the side of a cell of the grid.
func (p *problem) spacingAt(fineness float64) float64 {
	walls := p.world.Walls
	return max(p.size/cellsPerSize/fineness, walls.Resolution*math.Sqrt(float64((walls.Width+1)*(walls.Height+1))/mostCells))
}

// largestDisc returns a large disc within an outline: the one about its origin, unless another is clearly larger.
func largestDisc(outline *geom.Outline) (centre geom.Point, radius float64) {
	const steps, clearly = 12, 1.05
	radius = outline.Core
	try := func(p geom.Point) {
		if depth := -outline.Distance(p); depth > radius*clearly && depth > radius {
			centre, radius = p, depth
		}
	}
	for i := 0; i < len(outline.Pieces) && !outline.Round(); i++ {
		bounds := outline.Pieces[i].Bounds()
		span := bounds.Max.Sub(bounds.Min).Scale(1.0 / steps)
		try(bounds.Min.Add(span.Scale(steps / 2)))
		for k := range steps * steps {
			try(bounds.Min.Add(geom.Point{X: span.X * float64(k%steps), Y: span.Y * float64(k/steps)}))
		}
	}
	return centre, max(radius, 0)
}

// robotAt returns the robot's shape at a pose. It is good until the next call.
func (p *problem) robotAt(pose geom.Pose) *shape {
	if p.posed.Outline == nil || p.posed.Pose != pose {
		p.posed = shape{p.world.RobotAt(pose), placeHulls(p.posed.hulls[:0], p.footprint, pose)}
	}
	return &p.posed
}

// clearanceCost is the share of its time that is added to a drive with so much room beyond the margin.
func (p *problem) clearanceCost(room float64) float64 {
	if room >= p.preferred {
		return 0
	}
	cost := wallCost * (1 - room/p.preferred)
	if room < p.tight {
		lack := 1 - room/p.tight
		cost += tightCost * lack * lack
	}
	return cost
}

func (p *problem) fitsGoal() bool { return (&freeSpace{problem: p}).fits(p.world.Goal) }

// pushStride is how far apart the poses of a push are.
func (p *problem) pushStride() float64 { return min(0.075, p.size/3) }

// pushRate is the cost of a metre of pushing, in seconds.
func (p *problem) pushRate() float64 {
	if p.round {
		return (1 + 2*pushingCost) / p.pushSpeed
	}
	return (1 + pushingCost) / p.pushSpeed
}

// unseenShare returns how much of the front of a sliding disc is on floor that no sensor has shown.
func (p *problem) unseenShare(centre, heading geom.Point, radius float64) (share float64) {
	across := [...]float64{-0.8, 0, 0.8} // radii
	for _, aside := range across {
		if !p.world.HasSeen(centre.Add(heading.Add(geom.Left(heading).Scale(aside)).Scale(radius))) {
			share += 1.0 / float64(len(across))
		}
	}
	return share
}

// steeringCost is that of beginning to turn in the middle of a push.
func (p *problem) steeringCost(before *step, next move) float64 {
	switch {
	case next.turn == 0 || next.turn == before.move.turn:
		return 0
	case p.round:
		return jamCost // it can hold an object on a straight line, and little else
	}
	return awkwardCost
}

// original returns an object where it stands at the start.
func (p *problem) original(index int32) *object {
	if p.atStart[index] == nil {
		thing := &p.world.Things[index]
		p.hulls[index] = hullsOf(thing.Outline)
		p.atStart[index] = p.place(index, thing.Pose)
	}
	return p.atStart[index]
}

func (p *problem) place(index int32, pose geom.Pose) *object {
	thing := &p.world.Things[index]
	o := &object{index: index, moved: pose != thing.Pose, hinged: thing.Hinge != nil}
	o.fixed = thing.Fixed || p.options.MaxPush == 0 || o.hinged && thing.Hinge.Opens == 0
	o.shape = shape{geom.Place(thing.Outline, pose), placeHulls(nil, p.hulls[index], pose)}
	if o.bounds, o.axis = o.Bounds(), (geom.Point{X: 1}); !o.Outline.Round() {
		o.axis = geom.Heading(pose.Yaw)
	}
	o.hash = mix(mix(mix(uint64(index), math.Float64bits(pose.X)), math.Float64bits(pose.Y)), math.Float64bits(pose.Yaw))
	if o.moved {
		o.doubt = p.tight
	}
	if b := thing.Outline.Boundary; len(b) == 4 && b[0].Add(b[2]) == (geom.Point{}) && b[1].Add(b[3]) == (geom.Point{}) && b[0].Y == b[1].Y && b[0].X == b[3].X {
		o.half = geom.Point{X: math.Abs(b[0].X), Y: math.Abs(b[0].Y)}
	}
	p.limits.take(unsafe.Sizeof(*o) + uintptr(len(o.hulls))*unsafe.Sizeof(hull{}))
	return o
}

// objectIn returns an object where a configuration has it.
func (p *problem) objectIn(c configuration, index int32) *object {
	if o := c.find(index); o != nil {
		return o
	}
	return p.original(index)
}

// objectsIn appends the objects of a configuration whose bounds meet an area.
func (p *problem) objectsIn(found []*object, c configuration, area geom.Box) []*object {
	p.indices = p.world.Near(area, p.indices[:0])
	found = slices.Grow(found, len(p.indices))
	for _, i := range p.indices {
		if c.find(i) == nil {
			found = append(found, p.original(i))
		}
	}
	for _, o := range c {
		if o.bounds.Meets(area) {
			found = append(found, o)
		}
	}
	return found
}

// linesOf returns the pushes that are tried on an object: square ones first, and for where those fail, some that are not.
func (p *problem) linesOf(index int32) []pushLine {
	if p.lines[index] == nil {
		switch thing := &p.world.Things[index]; {
		case thing.Hinge != nil:
			p.lines[index] = leafLines(floor.Leaf{Body: thing.Body}, thing.Hinge, p.core)
		case thing.Outline.Round():
			p.lines[index] = discLines(thing.Outline.Reach)
		default:
			p.lines[index] = polygonLines(thing.Outline, p.world.Footprint)
		}
		slices.SortStableFunc(p.lines[index], func(a, b pushLine) int { return cmp.Compare(a.penalty, b.penalty) })
	}
	return p.lines[index]
}

// standoffDistances returns how far before an object a line's standoffs are, farthest first.
func (p *problem) standoffDistances(line pushLine) (distances [3]float64, count int) {
	shortest := p.reach + p.robot.Margin + p.tight/4
	longest := max(shortest, p.nose+min(approachLength, 2*p.size))
	if line.square {
		return [3]float64{longest, (longest + shortest) / 2, shortest}, 3
	}
	return [3]float64{longest + p.tight, shortest + p.tight/2}, 2
}

// standoffRange is how far from an object its standoffs may be.
func (p *problem) standoffRange() float64 {
	return max(2*p.reach+p.robot.Margin, p.reach+approachLength) + 2*p.tight
}

// spaceOf returns the free space of a configuration, for motion between two poses.
func (p *problem) spaceOf(c configuration, start, end geom.Pose) *freeSpace {
	s := &freeSpace{problem: p, config: c, start: start, end: end}
	for _, end := range [...]geom.Pose{start, end} {
		for _, o := range c {
			if robot := p.world.RobotAt(end); !geom.Apart(robot, o.Body, p.robot.Margin) {
				gap := geom.Gap(robot, o.Body)
				s.contacts = append(s.contacts, contact{o, end.Point(), min(gap/2, gap-sweepError)})
			}
		}
	}
	return s
}
