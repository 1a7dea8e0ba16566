package hybrid

import (
	"math"
	"unsafe"

	"pamo/internal/core/geom"
)

// guide is the heuristic: the time that the disc within the robot needs to the goal, where it may cross a movable object
// for a toll. One field covers the whole floor as it is at the start. Each layout mends a window of it around its push.
type guide struct {
	*space
	limits  *limits
	mayPush bool
	toll    float32
	spacing float64    // of the grid, whose squares are centred on corners of the map's cells
	ease    float64    // the room about the disc from which the whole robot has room
	goal    geom.Point // of the hub
	whole   *field

	crossings      [2][grades + 2]float32 // of open and covered squares: those too tight, then each grade of room
	cellsPerSquare int                    // along a side; 0 if squares are smaller than cells
	clearances     []uint16               // the walls' distance field

	easedEnds []geom.Point // the start and the goal, if a margin gives way there
	boxes     []geom.Box
	seen      []obstacle
	rivals    []rival
}

// newGuide returns nil if its grid does not fit in the memory limit.
func newGuide(s *space, start *layout, options Options, limits *limits) *guide {
	g := &guide{space: s, limits: limits, mayPush: options.MaxPush > 0, toll: float32(options.TouchCost + pushOverhead)}
	g.goal = s.hubAt(s.world.Goal, geom.Heading(s.world.Goal.Yaw))
	g.ease = s.comfort + (s.reach-s.core)/2
	for _, end := range [...]geom.Pose{s.world.Start, s.world.Goal} {
		robot := s.world.RobotAt(end)
		eased := s.world.WallMargin(end.Point()) < s.robot.Margin
		for _, o := range s.around(start, robot.Bounds().Grown(s.robot.Margin)) {
			eased = eased || s.world.ThingMargin(o.thing, end.Point()) < s.robot.Margin
		}
		if eased {
			g.easedEnds = append(g.easedEnds, end.Point())
		}
	}

	walls := s.world.Walls
	cells := s.size / squaresPerSize / walls.Resolution
	if cells = max(cells, math.Sqrt(float64(walls.Width*walls.Height)/mostSquares)); cells > 0.6 {
		cells = math.Round(cells)
	} else {
		cells = 1 / math.Round(1/cells)
	}
	g.spacing = cells * walls.Resolution
	width, height := int(float64(walls.Width)/cells)+4, int(float64(walls.Height)/cells)+4
	if !limits.take(width * height * int(unsafe.Sizeof(square{}))) {
		return nil
	}
	g.whole = g.newField(start, -1, -1, width, height)
	g.priceCrossings()
	g.cellsPerSquare, g.clearances = int(cells), walls.Field()
	for i := 0; i < len(s.world.Things) && !limits.reached(); i++ {
		g.whole.mark(s.world.Things[i].Body)
	}
	g.whole.seedGoal()
	return g
}

// priceCrossings fills in the seconds that crossing a square is taken to cost.
func (g *guide) priceCrossings() {
	for k, speed := range [...]float64{g.robot.Speed, min(g.robot.Speed, g.robot.PushSpeed)} {
		seconds := g.spacing / speed
		g.crossings[k][0] = float32(seconds * (1 + crowdingCost + squeezeCost))
		for grade := range grades + 1 {
			g.crossings[k][1+grade] = float32(seconds * (1 + g.crowding(g.comfort*float64(grade)/grades)))
		}
	}
}

// mend gives a layout its own field around the stroke that made it. The ways that leave the window keep their old times.
func (g *guide) mend(l *layout, robot geom.Pose) {
	area := geom.BoxAround(robot.Point(), g.reach)
	for _, thing := range l.stroke.things {
		bounds := g.bodyIn(l, thing).Bounds()
		area = area.With(bounds.Min).With(bounds.Max)
	}
	area = area.Grown(windowSizes * max(g.size, g.spacing))
	whole := g.whole
	left, bottom := max(int(area.Min.X/g.spacing), whole.left), max(int(area.Min.Y/g.spacing), whole.bottom)
	width := min(int(area.Max.X/g.spacing)+2, whole.left+whole.width) - left
	height := min(int(area.Max.Y/g.spacing)+2, whole.bottom+whole.height) - bottom
	if !g.limits.take(width * height * int(unsafe.Sizeof(square{}))) {
		return
	}
	f := g.newField(l, left, bottom, width, height)
	if l.spent {
		f.entryToll = max(f.entryToll, closedToll)
	}
	for _, p := range l.placed {
		f.mark(p.Body)
		f.mark(g.world.Things[p.thing].Body)
	}

	if i := whole.indexOf(g.hubAt(robot, geom.Heading(robot.Yaw))); i >= 0 && whole.settle(i) {
		whole.settleUpTo(float64(whole.squares[i].time+g.toll) + geom.Distance(area.Min, area.Max)/g.robot.Speed)
	}
	seed := func(x, y int, outward int8) {
		i := y*width + x
		if old := &whole.squares[f.inWhole(i)]; old.settled && old.next == outward && f.surveyed(i).ground != closed {
			f.offer(i, old.time, old.blocker, -1, old.downhill)
		}
	}
	for y := 1; y < height-1; y++ {
		seed(1, y, 0)
		seed(width-2, y, 1)
	}
	for x := 1; x < width-1; x++ {
		seed(x, 1, 2)
		seed(x, height-2, 3)
	}
	f.seedGoal()
	l.field = f
}

// outlook is what the guide says of a pose.
type outlook struct {
	time     float64
	blocker  int32      // the first object in the way
	downhill geom.Point // the way's direction
	tight    bool       // the disc has little room here
	opened   bool       // a push has taken an object out of the way from here
}

// locate returns the settled square that guides a point in a layout, or a nil field if the goal is out of reach.
// The square is stale if the layout's own field has no way out of its window.
func (g *guide) locate(l *layout, p geom.Point) (f *field, i int, stale bool) {
	if l.field != nil {
		if i = l.field.indexOf(p); i >= 0 && l.field.settle(i) {
			return l.field, i, false
		}
		stale = i >= 0
	}
	if i = g.whole.indexOf(p); i >= 0 && g.whole.settle(i) {
		return g.whole, i, stale
	}
	return nil, 0, false
}

// look estimates the time from a pose to the goal, and reports whether there may be a way at all.
func (g *guide) look(l *layout, pose geom.Pose) (outlook, bool) {
	heading := geom.Heading(pose.Yaw)
	p := g.hubAt(pose, heading)
	f, i, stale := g.locate(l, p)
	if f == nil {
		return outlook{}, false
	}
	sq := &f.squares[i]
	o := outlook{time: float64(sq.time), blocker: sq.blocker, downhill: sq.direction()}
	o.tight = float64(sq.spare)*g.ease < grades*g.comfort/2
	if f != g.whole && !l.hasMoved(o.blocker) {
		before := &g.whole.squares[f.inWhole(i)]
		o.opened = before.settled && l.hasMoved(before.blocker)
	}
	o.time = max(0, o.time-p.Sub(f.centre(i)).Dot(o.downhill)/g.robot.Speed)
	o.time += facingCost * (1 - heading.Dot(o.downhill)) / g.robot.TurnRate
	if o.blocker == noThing && l.onGoal != noThing {
		o.blocker, o.opened = l.onGoal, false
		o.time += float64(g.toll)
	}
	if stale {
		o.time += 2 * float64(g.toll)
	}
	return o, true
}
