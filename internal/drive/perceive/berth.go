package perceive

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
)

// A thing that the map lacks may be a person, and a load is steered less exactly than the robot. So near a load, marks
// are added round such a thing. All lengths are in metres.
const (
	leastBerth = 0.08 // on every side
	widestBody = 0.34 // for which it may go on over floor that has not been seen since it came
)

// mayBePerson reports whether some marks may be of one. A camera has had its chance to name what stood there
// and was seen from afar.
func mayBePerson(thing []*mark, watched bool) bool {
	const widestStance, tooNear = 0.5, 0.6
	if slices.ContainsFunc(thing, func(k *mark) bool { return k.newcomer }) {
		return true
	}
	span := geom.BoxAround(thing[0].Point, 0)
	for _, k := range thing {
		span = span.With(k.Point)
	}
	vetted := watched && slices.ContainsFunc(thing, func(k *mark) bool { return k.firstRange > tooNear })
	return !vetted && geom.Distance(span.Min, span.Max) < widestStance
}

// possiblePeople returns the marks of each such thing near some loads.
func (m *Model) possiblePeople(now time.Time, loads []geom.Body) [][]*mark {
	presumed := m.Tracker.Presumed() // which stand for all that may be hidden of things that were there all along
	strangers := m.marksBeside(loads, func(k *mark) bool {
		return k.confirmed(now) && k.standsFree && (k.newcomer || nearestGap(presumed, k.Point) > markBlur)
	})
	return slices.DeleteFunc(clusters(strangers), func(thing []*mark) bool { return !mayBePerson(thing, m.Tracker.Watched(now)) })
}

// berths returns those marks, but for the ones that the robot or a load is at already.
func (m *Model) berths(now time.Time, robot geom.Body, loads []geom.Body) (marks []Mark) {
	const (
		directions   = 12
		standingRoom = 0.03
		loadError    = 0.06 // by which a load's outline is drawn towards what touches it
	)
	taken := map[[2]int]bool{}
	add := func(p geom.Point, from *mark) {
		cell := [2]int{int(math.Floor(p.X / leastBerth)), int(math.Floor(p.Y / leastBerth))}
		if !taken[cell] && robot.Distance(p) > standingRoom && nearestGap(loads, p) > -loadError {
			taken[cell] = true
			marks = append(marks, Mark{Point: p, Inspected: from.Inspected, Berth: true})
		}
	}
	for _, thing := range m.possiblePeople(now, loads) {
		came := slices.MinFunc(thing, func(a, b *mark) int { return a.born.Compare(b.born) }).born
		for _, k := range thing {
			for i := range directions {
				along := geom.Heading(2 * math.Pi * float64(i) / directions)
				add(k.Add(along.Scale(leastBerth)), k)
				for metres := leastBerth; metres < widestBody && !m.seen.since(k.Add(along.Scale(metres)), came); metres += leastBerth {
					add(k.Add(along.Scale(metres)), k)
				}
			}
		}
	}
	return marks
}
