package perceive

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/locate"
	"pamo/internal/drive/track"
)

// MostSites is how many maps are remembered.
const MostSites = 16

// The share of one map's landmarks that lie on the walls of another. In between the two, permissions end and
// prohibitions stay.
const surelySame, surelyOther = 0.75, 0.5

// Memory is what must outlive the process.
type Memory struct {
	ClicksOnly bool   // an earlier memory has been lost, so nothing is pushed without a click
	Sites      []Site // the longest unseen first
}

// Site is what is remembered of one map. A map has no name, so it is known by its walls.
type Site struct {
	Landmarks  []geom.Point
	Bystanders Bystanders
	track.Memory
}

// SetMap takes the newest map. If that is the last one grown or shifted, as from SLAM, all that is known moves with
// the walls near the robot. If it is another, all that is put aside.
func (m *Model) SetMap(now time.Time, newest *floor.Map) {
	last := m.current
	if newest == nil || newest == last {
		return
	}
	var landmarks []geom.Point
	if last != nil && m.robot != nil {
		landmarks = locate.Landmarks(last, *m.robot, matchRange)
	}
	if last != nil && len(landmarks) < locate.FewestLandmarks {
		landmarks = landmarksOf(last)
	}
	recognised := len(landmarks) >= locate.FewestLandmarks && m.follow(now, newest, landmarks)
	m.current = newest
	m.Tracker.SeeMap()
	if !recognised {
		m.recall(now)
	}
}

// follow compares a new map with the landmarks of the last, and reports whether it is surely the same one.
func (m *Model) follow(now time.Time, newest *floor.Map, landmarks []geom.Point) bool {
	by, share := locate.Align(newest, landmarks)
	switch {
	case share >= surelySame:
		m.shift(by)
		return true
	case share >= surelyOther || len(landmarksOf(newest)) < locate.FewestLandmarks:
		m.WithdrawAll("the map has changed")
	default:
		m.elsewhere = m.Memory(now).Sites
		m.Tracker.LeaveMap(now)
		m.locator, m.seen = locator{}, seenFloor{}
		m.layers, m.clicks, m.robot, m.recalled = nil, nil, nil, Bystanders{}
	}
	return false
}

func (m *Model) shift(by geom.Pose) {
	if by == (geom.Pose{}) {
		return
	}
	m.Tracker.Shift(by)
	m.locator.matcher.Shift(by)
	m.seen = seenFloor{}
	for _, l := range m.layers {
		l.shift(by)
	}
	for i := range m.clicks {
		m.clicks[i].at = geom.Apply(by, m.clicks[i].at)
	}
}

// recall hands the tracker what is remembered of the present map, from the site that fits it best.
func (m *Model) recall(now time.Time) {
	if m.current == nil || len(m.elsewhere) == 0 {
		return
	}
	bare := len(landmarksOf(m.current)) < locate.FewestLandmarks
	best, bestBy, most := -1, geom.Pose{}, surelyOther
	for i, site := range m.elsewhere {
		by, share := locate.Align(m.current, site.Landmarks)
		if bare && len(site.Landmarks) < locate.FewestLandmarks {
			by, share = geom.Pose{}, 1
		}
		if share >= most {
			best, bestBy, most = i, by, share
		}
	}
	if best < 0 {
		return
	}
	site := m.elsewhere[best]
	if most < surelySame { // it is only safe to go on prohibiting, and the site may yet be that of another map
		site.Imprints, site.Load = nil, nil
	} else {
		m.elsewhere = slices.Delete(slices.Clone(m.elsewhere), best, best+1)
	}
	m.Tracker.Restore(now, site.Shifted(bestBy))
	m.recalled = site.Bystanders.shifted(now, bestBy)
}

func landmarksOf(m *floor.Map) []geom.Point { return locate.Landmarks(m, geom.Point{}, math.Inf(1)) }

// WithdrawAll ends every permission, since the robot may be somewhere else than where it was given.
func (m *Model) WithdrawAll(why string) {
	m.Tracker.WithdrawAll(why)
	m.clicks = nil
}

// Restore takes the memory of an earlier process.
func (m *Model) Restore(now time.Time, memory Memory) {
	m.elsewhere = memory.Sites
	m.Tracker.SetClicksOnly(memory.ClicksOnly)
	m.recall(now)
	m.stored = m.Memory(now)
}

// Clear forgets every prohibition, stale mark and permission, on every map.
func (m *Model) Clear() {
	m.elsewhere, m.clicks = nil, nil
	m.Tracker.SetClicksOnly(false)
	m.Tracker.Clear()
}

// Memory returns what a later process must be told. Nothing changes it afterwards.
func (m *Model) Memory(now time.Time) Memory {
	memory, here := m.unlabelled(now)
	if here != nil {
		here.Landmarks = landmarksOf(m.current)
	}
	return memory
}

// unlabelled is Memory without the landmarks of the present map's site, which it also returns if there is one.
func (m *Model) unlabelled(now time.Time) (memory Memory, here *Site) {
	memory = Memory{ClicksOnly: m.Tracker.ClicksOnly(), Sites: m.elsewhere}
	known := Site{Memory: m.Tracker.Memory(now), Bystanders: m.bystanders(now)}
	if m.current == nil || known.Empty() && len(known.Bystanders.Points) == 0 {
		return memory, nil
	}
	others := m.elsewhere[max(0, len(m.elsewhere)-MostSites+1):]
	memory.Sites = append(slices.Clip(others), known)
	return memory, &memory.Sites[len(others)]
}

// Unstored returns the memory if it has changed enough to be stored anew, and takes it to be stored.
func (m *Model) Unstored(now time.Time) (_ Memory, changed bool) {
	memory, _ := m.unlabelled(now)
	alike := func(a, b Site) bool { return a.Like(&b.Memory) && a.Bystanders.like(b.Bystanders) }
	if memory.ClicksOnly == m.stored.ClicksOnly && slices.EqualFunc(memory.Sites, m.stored.Sites, alike) {
		return Memory{}, false
	}
	m.stored = m.Memory(now)
	return m.stored, true
}
