package perceive

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/track"
)

const (
	clickPatience = 20 * time.Second // for which a click waits for the detector to find something there, or for SLAM to draw it
	mostClicks    = 100
)

// click is one that has hit nothing yet.
type click struct {
	at   geom.Point
	time time.Time
}

// Verdict is what came of a click.
type Verdict struct {
	ID      string
	Allowed bool
	Err     error // why it changed nothing
}

func (v Verdict) String() string {
	switch {
	case v.Err != nil:
		return v.Err.Error()
	case v.Allowed:
		return fmt.Sprintf("%q may be pushed", v.ID)
	}
	return fmt.Sprintf("%q may not be pushed", v.ID)
}

// Click allows or forbids the push of what is at a point: a tracked object or, failing that, one that the scene's map
// shows. A click on nothing waits for a while, since the user may see a thing before the detector can make it out.
func (m *Model) Click(now time.Time, scene floor.Scene, p geom.Point) Verdict {
	var v Verdict
	v.ID, v.Allowed, v.Err = m.Tracker.Toggle(p)
	if !errors.Is(v.Err, track.ErrNothingThere) {
		return v
	}
	if drawn, found := drawnAt(scene, p); found {
		return Verdict{ID: m.Tracker.AddMapped(now, drawn), Allowed: true}
	}
	m.clicks = append(m.clicks[max(0, len(m.clicks)-mostClicks+1):], click{p, now})
	v.Err = fmt.Errorf("%w: nothing at (%.2f, %.2f) stands free of the walls; what is made out there within %v may be pushed",
		v.Err, p.X, p.Y, clickPatience)
	return v
}

// settleClicks gives each waiting click to what has been made out at its place, unless a scan shows the place empty.
func (m *Model) settleClicks(scan *sweep) {
	m.clicks = slices.DeleteFunc(m.clicks, func(c click) bool {
		if !c.waits(scan.Stamp) {
			return true
		}
		// A click on the returns may lie before them, since RViz draws them where the localiser puts them.
		if scan.Beyond(c.at) > fit.Reach && m.Tracker.At(c.at) == "" && !m.Tracker.MayBeAmongPosts(c.at) {
			m.notify(Notice{Text: fmt.Sprintf("the click at (%.2f, %.2f) is void, since the laser shows nothing there", c.at.X, c.at.Y)})
			return true
		}
		id, err := m.Tracker.AllowLate(c.at)
		if id == "" && m.Tracker.At(c.at) == "" {
			if drawn, found := drawnSince(scan, m.current, c.at); found {
				id = m.Tracker.AddMapped(scan.Stamp, drawn)
			}
		}
		if id != "" {
			m.notify(Notice{Text: Verdict{id, true, err}.String(), Allowed: err == nil})
		}
		return id != ""
	})
}

func (c click) waits(now time.Time) bool { return now.Sub(c.time).Abs() <= clickPatience }

// Notice is news of a click, some time after it was made.
type Notice struct {
	Text    string
	Allowed bool // it has taken effect, and otherwise it has ended
}

func (m *Model) notify(n Notice) {
	if len(m.notices) < mostClicks {
		m.notices = append(m.notices, n)
	}
}

// TakeNotices returns those since the last call.
func (m *Model) TakeNotices() []Notice {
	notices := m.notices
	m.notices = nil
	for _, text := range m.Tracker.TakeNotices() {
		notices = append(notices, Notice{Text: text})
	}
	return notices
}
