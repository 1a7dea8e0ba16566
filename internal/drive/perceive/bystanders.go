package perceive

import (
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/track"
)

// MostBystanderPoints is how many are remembered.
const MostBystanderPoints = mostBeside

// Bystanders are the marks of whatever may be a person near something pushable. That may hide them by the time of a restart.
type Bystanders struct {
	Points []geom.Point
	Time   time.Time
}

func (m *Model) bystanders(now time.Time) (b Bystanders) {
	if m.robot == nil || len(m.recalled.Points) > 0 {
		return m.recalled
	}
	for _, person := range m.possiblePeople(now, m.Tracker.Loads(*m.robot)) {
		for _, k := range person {
			b.Points = append(b.Points, k.Point)
		}
	}
	if len(b.Points) < track.LeastReturns {
		return Bystanders{}
	}
	return Bystanders{b.Points, now}
}

// like reports whether others differ too little to be stored in place of these.
func (b Bystanders) like(other Bystanders) bool {
	const shift = 0.1 // metres
	if len(b.Points) == 0 || len(other.Points) == 0 {
		return len(b.Points) == len(other.Points)
	}
	p, q := boundsOf(b.Points), boundsOf(other.Points)
	return max(geom.Distance(p.Min, q.Min), geom.Distance(p.Max, q.Max)) < shift && b.Time.Sub(other.Time).Abs() < markLife/5
}

func boundsOf(points []geom.Point) geom.Box {
	bounds := geom.BoxAround(points[0], 0)
	for _, p := range points {
		bounds = bounds.With(p)
	}
	return bounds
}

// shifted returns them moved with the walls of the map, or none if their marks would have gone by now.
func (b Bystanders) shifted(now time.Time, by geom.Pose) (moved Bystanders) {
	if now.Sub(b.Time).Abs() > markLife {
		return moved
	}
	for _, p := range b.Points {
		moved.Points = append(moved.Points, geom.Apply(by, p))
	}
	moved.Time = b.Time
	return moved
}

// remark puts their marks back, for beams to clear like any others.
func (l *layer) remark(now time.Time, b Bystanders) {
	if len(b.Points) == 0 {
		return
	}
	var tiles []int
	for i := range l.tiles {
		tiles = append(tiles, i)
	}
	for _, p := range b.Points {
		k := l.markAt(p, now.Add(-settleTime), &tiles)
		k.Mark = Mark{Point: p, Inspected: now}
		k.hits, k.evidence, k.seen, k.standsFree, k.newcomer = mostEvidence, mostEvidence, now, true, true
	}
}
