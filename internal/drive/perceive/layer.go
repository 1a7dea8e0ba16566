package perceive

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
)

const (
	markSpacing  = 0.05 // metres
	mostMarks    = 20_000
	mostEvidence = 6

	settleTime = 500 * time.Millisecond // for which a mark must last to be planned round; a passer-by leaves none that do
	markLife   = 5 * time.Minute        // out of sight

	// LookRange is the metres within which the robot has had a good look at what it has faced for a while.
	LookRange  = 2.0
	lookAngle  = 0.6 // radians
	lookTime   = 600 * time.Millisecond
	closeRange = 0.9 // metres within which it need not face it
)

// Mark is a point on something that the laser has seen, and neither the map nor a known object explains.
type Mark struct {
	geom.Point
	// Inspected is when the robot last had a good look at it, in which any detector would have named it.
	Inspected time.Time
}

type mark struct {
	Mark
	cell        [2]int64
	evidence    int
	hits        float64
	born, seen  time.Time
	facingSince time.Time
}

// layer is the obstacles that the map lacks. Returns mark them and beams that pass clear them, as in Nav2's obstacle
// layer, but each mark keeps the mean of its returns, so that cells do not narrow a gap.
type layer struct {
	marks  []*mark // oldest first
	byCell map[[2]int64]*mark
}

// update takes a scan and its unexplained returns. covered tells where there can be no obstacle of its own.
func (l *layer) update(scan *laser.Scan, returns []geom.Point, robot geom.Pose, covered func(geom.Point) bool) {
	now := scan.Stamp
	for _, p := range returns {
		l.hit(now, p)
	}
	heading := geom.Heading(robot.Yaw)
	excess := len(l.marks) - mostMarks
	l.marks = slices.DeleteFunc(l.marks, func(m *mark) bool {
		offset := m.Sub(robot.Point())
		if distance := offset.Norm(); distance < track.Range {
			m.look(now, distance, offset.Dot(heading) > distance*math.Cos(lookAngle))
			if covered(m.Point) {
				m.evidence = 0
			} else if !m.seen.Equal(now) {
				m.miss(scan)
			}
		}
		excess--
		gone := m.evidence <= 0 || excess >= 0 || now.Sub(m.seen).Abs() > markLife
		if gone {
			delete(l.byCell, m.cell)
		}
		return gone
	})
}

func (l *layer) hit(now time.Time, p geom.Point) {
	const memory = 20 // returns
	cell := [2]int64{int64(math.Floor(p.X / markSpacing)), int64(math.Floor(p.Y / markSpacing))}
	m := l.byCell[cell]
	if m == nil {
		if l.byCell == nil {
			l.byCell = map[[2]int64]*mark{}
		}
		m = &mark{cell: cell, born: now}
		l.marks, l.byCell[cell] = append(l.marks, m), m
	}
	if !m.seen.Equal(now) {
		m.evidence = min(m.evidence+1, mostEvidence)
	}
	m.hits, m.seen = min(m.hits+1, memory), now
	m.Point = m.Add(p.Sub(m.Point).Scale(1 / m.hits))
}

// miss weighs a scan that has no return at the mark. Beams that end just behind it wear away what noise has put there.
func (m *mark) miss(scan *laser.Scan) {
	switch beyond := scan.Beyond(m.Point); {
	case beyond > scan.Jump():
		m.evidence -= mostEvidence / 2
	case beyond > scan.Noise:
		m.evidence--
	}
}

func (m *mark) look(now time.Time, distance float64, facing bool) {
	if !facing || distance > LookRange || m.facingSince.IsZero() {
		m.facingSince = now
	}
	if distance < closeRange || now.Sub(m.facingSince) >= lookTime {
		m.Inspected = now
	}
}

// settled returns the marks that have been seen more than once, and have lasted.
func (l *layer) settled(now time.Time) (marks []Mark) {
	for _, m := range l.marks {
		if m.hits > 1 && now.Sub(m.born).Abs() >= settleTime {
			marks = append(marks, m.Mark)
		}
	}
	return marks
}
