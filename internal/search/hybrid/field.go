package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// field is the time to the goal from each square in a window of the guide's grid, found backward by fast marching.
// It marches only as far as it is asked.
type field struct {
	*guide
	layout        *layout
	entryToll     float32
	left, bottom  int // the window's first square, which like all on its rim is closed
	width, height int
	squares       []square
	front         heap
}

// square is kept to 16 bytes, since marching over a large floor waits mostly for memory.
type square struct {
	time     float32 // 0 until the front arrives
	blocker  int32   // the first object on the way from here: for a covered square, the one that covers it
	spare    int16   // as in terrain
	ground   ground
	next     int8    // the side that the way leaves by: an index into sides, or -1 where it ends
	downhill [2]int8 // the way's direction, in 127ths
	settled  bool
	special  bool // near an object or, in a layout's field, near a change; it needs a survey of its own
}

func (g *guide) newField(l *layout, left, bottom, width, height int) *field {
	f := &field{guide: g, layout: l, entryToll: g.toll, left: left, bottom: bottom, width: width, height: height, squares: make([]square, width*height)}
	for x := range width {
		f.squares[x].ground, f.squares[(height-1)*width+x].ground = closed, closed
	}
	for y := range height {
		f.squares[y*width].ground, f.squares[y*width+width-1].ground = closed, closed
	}
	return f
}

// sides are the steps from a square's index to its neighbours': two along x, then two along y.
func (f *field) sides() [4]int { return [4]int{-1, 1, -f.width, f.width} }

// indexOf returns the square that holds a point, or -1 if that is not inside the window's rim.
func (f *field) indexOf(p geom.Point) int {
	x, y := int(p.X/f.spacing+1.5)-1-f.left, int(p.Y/f.spacing+1.5)-1-f.bottom
	if x < 1 || y < 1 || x >= f.width-1 || y >= f.height-1 {
		return -1
	}
	return y*f.width + x
}

// place returns a square's column and row in the guide's grid.
func (f *field) place(i int) (x, y int) {
	return int(uint32(i)%uint32(f.width)) + f.left, int(uint32(i)/uint32(f.width)) + f.bottom
}

func (f *field) centre(i int) geom.Point {
	x, y := f.place(i)
	return geom.Point{X: float64(x), Y: float64(y)}.Scale(f.spacing)
}

// inWhole returns the index of the same square in the field of the whole floor.
func (f *field) inWhole(i int) int {
	x, y := f.place(i)
	return (y-f.whole.bottom)*f.whole.width + x - f.whole.left
}

// surveyed returns a square with its terrain known.
func (f *field) surveyed(i int) *square {
	sq := &f.squares[i]
	if sq.ground == unsurveyed {
		f.fill(i)
	}
	return sq
}

func (f *field) fill(i int) {
	t, sq := f.terrainAt(i), &f.squares[i]
	sq.ground, sq.blocker, sq.spare = t.ground, t.owner, t.spare
}

func (f *field) terrainAt(i int) terrain {
	if !f.squares[i].special {
		if f != f.whole {
			same := f.whole.surveyed(f.inWhole(i))
			return terrain{same.ground, same.blocker, same.spare}
		}
		if t, plain := f.glance(f.place(i)); plain {
			return t
		}
	}
	return f.survey(f.layout, f.centre(i))
}

// mark makes the squares special that a body bears on.
func (f *field) mark(body geom.Body) {
	area := body.Bounds().Grown(f.size + f.comfort + max(f.ease, f.spacing))
	clamp := func(at float64, first, count int) int {
		return int(max(0, min(math.Ceil(at/f.spacing)-float64(first), float64(count))))
	}
	left, right := clamp(area.Min.X, f.left, f.width), clamp(area.Max.X, f.left, f.width)
	for y, top := clamp(area.Min.Y, f.bottom, f.height), clamp(area.Max.Y, f.bottom, f.height); y < top; y++ {
		for i := y*f.width + left; i < y*f.width+right; i++ {
			f.squares[i].special = true
		}
	}
}

// offer lowers a square's time, if it can.
func (f *field) offer(i int, time float32, blocker int32, next int8, downhill [2]int8) {
	if sq := &f.squares[i]; sq.time == 0 || time < sq.time {
		if sq.ground == covered {
			blocker = sq.blocker
		}
		sq.time, sq.blocker, sq.next, sq.downhill = time, blocker, next, downhill
		f.front.push(newEntry(float64(time), int32(i)))
	}
}

// seedGoal starts the front at the goal, if that is in the window.
func (f *field) seedGoal() {
	if i := f.indexOf(f.goal); i >= 0 && f.surveyed(i).ground != closed {
		f.offer(i, math.SmallestNonzeroFloat32, noThing, -1, [2]int8{})
	}
}

// settle marches until a square's time is final, and reports whether the goal can be reached from it.
func (f *field) settle(i int) bool {
	if f.surveyed(i).ground == closed {
		return false
	}
	for !f.squares[i].settled && len(f.front) > 0 && !f.limits.reached() {
		f.advance()
	}
	return f.squares[i].settled
}

// settleUpTo marches until every square within a time of the goal is final.
func (f *field) settleUpTo(time float64) {
	for len(f.front) > 0 && f.front[0].priority() <= time && !f.limits.reached() {
		f.advance()
	}
}

func (f *field) advance() {
	i := int(f.front.pop().index())
	if f.squares[i].settled {
		return
	}
	f.squares[i].settled = true
	for _, side := range f.sides() {
		if sq := f.surveyed(i + side); !sq.settled && sq.ground != closed {
			f.update(i + side)
		}
	}
}

// update solves the eikonal equation at a square from its settled neighbours. Entering an object costs a toll.
func (f *field) update(i int) {
	sq, sides := &f.squares[i], f.sides()
	times, from := [2]float32{math.MaxFloat32, math.MaxFloat32}, [2]int8{}
	for k, side := range sides {
		if neighbour := &f.squares[i+side]; neighbour.settled {
			time := neighbour.time
			if neighbour.ground == covered && (sq.ground != covered || neighbour.blocker != sq.blocker) {
				time += f.entryToll
			}
			if time < times[k/2] {
				times[k/2], from[k/2] = time, int8(k)
			}
		}
	}
	first, crossing := 0, f.crossings[sq.ground-open][max(-1, sq.spare)+1]
	if times[1] < times[0] {
		first = 1
	}
	// The rises along the two axes are the legs of a right triangle whose hypotenuse is the time to cross the square.
	var rise [2]float32
	rise[first] = crossing
	if lag := times[1-first] - times[first]; lag < crossing {
		rise[first] = (lag + float32(math.Sqrt(float64(2*crossing*crossing-lag*lag)))) / 2
		rise[1-first] = rise[first] - lag
	}
	scale := 127 / crossing
	downhill := [2]int8{int8(rise[0]*scale) * (from[0]&1*2 - 1), int8(rise[1]*scale) * (from[1]&1*2 - 1)}
	f.offer(i, times[first]+rise[first], f.squares[i+sides[from[first]]].blocker, from[first], downhill)
}

func (sq *square) direction() geom.Point {
	return geom.Point{X: float64(sq.downhill[0]) / 127, Y: float64(sq.downhill[1]) / 127}
}
