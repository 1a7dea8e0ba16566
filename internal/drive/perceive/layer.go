package perceive

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
)

const (
	markSpacing  = 0.05 // metres
	tileSide     = 2.0  // metres
	wallFlaw     = 0.15 // metres by which a map may misplace a wall
	mostMarks    = 20_000
	mostEvidence = 6

	settleTime = 500 * time.Millisecond // for which a mark must last to be planned round; a passer-by leaves none that do
	markLife   = 5 * time.Minute        // out of sight
	pruneEvery = 10 * time.Second

	// LookRange is the metres within which the robot has had a good look at what it has faced for a while.
	LookRange  = 2.0
	lookAngle  = 0.6 // radians
	lookTime   = 600 * time.Millisecond
	closeRange = 0.9 // metres within which it need not face it
)

// Mark is a point on something that a sensor has seen, and neither the map nor a known object explains.
type Mark struct {
	geom.Point
	// Inspected is when the robot last had a good look at it, in which any detector would have named it.
	Inspected time.Time
	Unfaced   bool // the robot has only ever had it beside or behind it, where a camera may not look
	Guessed   bool // it is on the outline of a base that a lone post may have
	Berth     bool // it is not on the thing, but on floor beside it that a push is to keep clear of
}

type mark struct {
	Mark
	cell        [2]int64
	evidence    int
	hits        float64
	born, seen  time.Time
	facingSince time.Time
	firstRange  float64 // metres from the scanner, when it was born
	standsFree  bool    // of the walls, whose flaws in the map leave marks too
	newcomer    bool    // it is on floor that was free
	fleeting    bool    // its returns ceased before it had lasted, though nothing hid it
}

// tile holds the marks of one square of floor, so that a scan costs only those that are near.
type tile struct {
	centre geom.Point
	marks  []mark // oldest first
	seen   time.Time
}

// layer is the obstacles that the map lacks, as one source shows them. Returns mark them and beams that pass clear
// them, as in Nav2's obstacle layer, but each mark keeps the mean of its returns, so that cells do not narrow a gap.
type layer struct {
	source  string
	heard   time.Time
	blind   bool // it is a laser, and its last scan showed that it has failed
	pruned  time.Time
	tiles   []tile // oldest first
	count   int
	earlier []*laser.Scan // oldest first, and the older the farther apart
}

// update takes a scan, and the objects that there can be no other obstacle in.
func (l *layer) update(s *sweep, objects []track.Outline) {
	now := s.Stamp
	l.heard, l.blind = now, s.Kind == laser.Laser && s.blind()
	near := l.tilesNear(s.Origin, track.Range+2*tileSide)
	for _, p := range append(s.Points(markSpacing, track.Range), s.TooNear...) {
		if !covered(objects, p, s.Jump()) && !s.onWall(p) {
			m := l.markAt(p, now, &near)
			if m.hits == 0 {
				m.standsFree, m.newcomer = s.Distance(p, wallFlaw) >= wallFlaw-floor.Slack, s.seen.hasAround(p)
				m.firstRange = geom.Distance(p, s.Origin)
			}
			m.hit(p, now)
		}
	}
	for _, i := range near {
		t := &l.tiles[i]
		kept := t.marks[:0]
		for k := range t.marks {
			if m := &t.marks[k]; m.review(s, objects) {
				kept = append(kept, *m)
			}
		}
		l.count -= len(t.marks) - len(kept)
		t.marks = kept
	}
	if l.count > mostMarks || now.Sub(l.pruned).Abs() > pruneEvery {
		l.prune(now)
	}
}

func (l *layer) tilesNear(p geom.Point, distance float64) (indices []int) {
	for i := range l.tiles {
		if offset := l.tiles[i].centre.Sub(p); offset.Dot(offset) < distance*distance {
			indices = append(indices, i)
		}
	}
	return indices
}

// markAt returns the mark of a point's cell, which it adds if need be. The point's tile is one of some, or joins them.
func (l *layer) markAt(p geom.Point, now time.Time, tiles *[]int) *mark {
	centre := geom.Point{X: math.Floor(p.X/tileSide) + 0.5, Y: math.Floor(p.Y/tileSide) + 0.5}.Scale(tileSide)
	i := slices.IndexFunc(*tiles, func(i int) bool { return l.tiles[i].centre == centre })
	if i < 0 {
		i, *tiles = len(*tiles), append(*tiles, len(l.tiles))
		l.tiles = append(l.tiles, tile{centre: centre})
	}
	t := &l.tiles[(*tiles)[i]]
	t.seen = now
	cell := [2]int64{int64(math.Floor(p.X / markSpacing)), int64(math.Floor(p.Y / markSpacing))}
	for k := range t.marks {
		if t.marks[k].cell == cell {
			return &t.marks[k]
		}
	}
	l.count++
	t.marks = append(t.marks, mark{Mark: Mark{Unfaced: true}, cell: cell, born: now})
	return &t.marks[len(t.marks)-1]
}

// prune drops the tiles that are empty or long out of sight, and the oldest while there are too many marks.
func (l *layer) prune(now time.Time) {
	l.pruned = now
	l.tiles = slices.DeleteFunc(l.tiles, func(t tile) bool {
		gone := len(t.marks) == 0 || l.count > mostMarks || now.Sub(t.seen).Abs() > markLife
		if gone {
			l.count -= len(t.marks)
		}
		return gone
	})
}

func (m *mark) hit(p geom.Point, now time.Time) {
	const memory = 20 // returns
	if !m.seen.Equal(now) {
		m.evidence = min(m.evidence+1, mostEvidence)
	}
	m.hits, m.seen, m.fleeting = min(m.hits+1, memory), now, false
	m.Point = m.Add(p.Sub(m.Point).Scale(1 / m.hits))
}

// review weighs a scan for or against a mark, and reports whether the mark stays.
func (m *mark) review(s *sweep, objects []track.Outline) bool {
	now, robot := s.Stamp, s.robot.Pose
	offset := m.Sub(robot.Point())
	distance := offset.Norm()
	if distance < track.Range {
		m.look(now, distance, offset.Dot(geom.Heading(robot.Yaw)) > distance*math.Cos(lookAngle))
		underRobot := distance < s.robot.Outline.Reach && s.robot.Distance(m.Point) < 0
		if underRobot || covered(objects, m.Point, m.blur(s.Scan)) {
			return false
		}
		if !m.seen.Equal(now) {
			m.miss(s.Scan)
		}
	}
	return m.evidence > 0 && now.Sub(m.seen).Abs() <= markLife
}

// blur returns within how many metres of an object the mark counts as part of it. A load must not wipe out the marks of
// someone who has come to stand beside its way.
func (m *mark) blur(scan *laser.Scan) float64 {
	if m.newcomer && m.hits > 1 {
		return 2 * scan.Noise
	}
	return scan.Jump()
}

// miss weighs a scan that has no return at the mark. Beams that end just behind it wear away what noise has put there.
// Beams without a return clear nothing, but neither do they show that a new mark lasts.
func (m *mark) miss(scan *laser.Scan) {
	beyond := fit.Beyond(scan, m.Point)
	if scan.Kind == laser.Cloud {
		beyond = floorBeyond(scan, m.Point)
	}
	switch {
	case beyond > scan.Jump():
		m.evidence -= mostEvidence / 2
	case beyond > scan.Noise:
		m.evidence--
	case m.seen.Sub(m.born) < settleTime && scan.Beyond(m.Point) > scan.Jump():
		m.fleeting = true
	}
}

// floorBeyond returns how far beyond a point a camera shows the floor. It is negative if the point is out of its view.
func floorBeyond(scan *laser.Scan, p geom.Point) float64 {
	first, last := scan.Toward(p, 0)
	if geom.Distance(scan.Origin, p) < max(scan.At(first).From, scan.At(last).From)+scan.Jump() {
		return -geom.MaxSize
	}
	return scan.Beyond(p)
}

func (m *mark) look(now time.Time, distance float64, facing bool) {
	if !facing || distance > LookRange || m.facingSince.IsZero() {
		m.facingSince = now
	}
	faced := now.Sub(m.facingSince) >= lookTime
	if m.Unfaced = m.Unfaced && !faced; faced || distance < closeRange {
		m.Inspected = now
	}
}

// confirmed reports whether more than one scan has shown the mark, and it may still be there.
func (m *mark) confirmed(now time.Time) bool {
	return m.seen.After(m.born) && m.evidence > 1 && !m.fleeting && now.Sub(m.seen).Abs() <= markLife
}

// settled reports whether the mark has had more than one return, and has lasted.
func (m *mark) settled(now time.Time) bool {
	return m.hits > 1 && !m.fleeting && now.Sub(m.born).Abs() >= settleTime && now.Sub(m.seen).Abs() <= markLife
}

func (l *layer) appendSettled(marks []Mark, now time.Time) []Mark {
	for _, t := range l.tiles {
		for i := range t.marks {
			if t.marks[i].settled(now) {
				marks = append(marks, t.marks[i].Mark)
			}
		}
	}
	return marks
}

// remember keeps a scan now and then, to tell later what has arrived since. When there are too many, the one goes
// whose neighbours are closest together for their age.
func (l *layer) remember(scan *laser.Scan) {
	const every, most = 500 * time.Millisecond, 10
	age := func(s *laser.Scan) time.Duration { return scan.Stamp.Sub(s.Stamp).Abs() }
	if len(l.earlier) > 0 && age(l.earlier[len(l.earlier)-1]) < every {
		return
	}
	l.earlier = slices.DeleteFunc(append(l.earlier, scan), func(s *laser.Scan) bool { return age(s) > markLife })
	if len(l.earlier) <= most {
		return
	}
	spare, least := 1, math.Inf(1)
	for i := 1; i < most; i++ {
		if gap := float64(age(l.earlier[i-1])-age(l.earlier[i+1])) / float64(age(l.earlier[i])); gap < least {
			spare, least = i, gap
		}
	}
	l.earlier = slices.Delete(l.earlier, spare, spare+1)
}

// shift moves the layer with the walls of the map.
func (l *layer) shift(by geom.Pose) {
	before := l.tiles
	l.tiles, l.count = nil, 0
	var tiles []int
	for _, t := range before {
		for _, m := range t.marks {
			m.Point = geom.Apply(by, m.Point)
			moved := l.markAt(m.Point, l.heard, &tiles)
			m.cell = moved.cell
			*moved = m
		}
	}
	for i, scan := range l.earlier {
		l.earlier[i] = scan.Placed(by)
	}
}
