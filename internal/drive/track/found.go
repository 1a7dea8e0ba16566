package track

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/laser"
)

const (
	// LeastReturns is how many a thing must have for its shape to be made out.
	LeastReturns = 5
	// MostFound is how many things that only the laser knows are kept.
	MostFound = 1000

	foundStem     = "found"
	proposalLife  = time.Second
	fleetingTime  = 2 * time.Second // out of sight, after which a thing that was not seen to rest is forgotten
	wallClearance = 0.03            // metres by which a guessed side may reach into a wall
)

// IsFound reports whether an id is one that the tracker gives to what only the laser has found.
func IsFound(id string) bool { return strings.HasPrefix(id, foundStem+"-") }

// proposal is a shape that the laser detector has made out, and that no scan has confirmed yet.
type proposal struct {
	shape geom.Shape
	body  geom.Body
	stamp time.Time
}

// Propose takes the laser detector's shapes from one scan, of any laser. Their ids and Fixed mean nothing.
// On an error nothing changes.
func (t *Tracker) Propose(stamp time.Time, objects []floor.Object) error {
	const most = 2 * MostFound // the detector lists what is tracked too
	if len(objects) > most {
		return fmt.Errorf("%d things have been found, and the limit is %d", len(objects), most)
	}
	outlines, err := floor.CheckObjects(objects)
	if err != nil {
		return err
	}
	var fresh []proposal
	for i, object := range objects {
		if !IsFound(object.ID) {
			fresh = append(fresh, proposal{object.Shape, geom.Place(outlines[i], object.Pose), stamp})
		}
	}
	t.proposals = append(fresh, t.proposals...) // the newest are tried first
	t.proposals = t.proposals[:min(len(t.proposals), most)]
	return nil
}

// confirm begins a track for each proposal that fits one of the segments which nothing else explains.
func (t *Tracker) confirm(s Sweep, unexplained []laser.Segment, near []*track) {
	t.proposals = slices.DeleteFunc(t.proposals, func(p proposal) bool { return !recent(p.stamp, s.Stamp, proposalLife) })
	for _, segment := range unexplained {
		middle := s.End(s.At((segment.First + segment.Last) / 2))
		i := slices.IndexFunc(t.proposals, func(p proposal) bool { return p.body.Distance(middle) < fit.Reach/2 })
		if i < 0 || segment.Len() < LeastReturns {
			continue
		}
		view := fit.NewView(s.Scan, []laser.Segment{segment})
		e := fit.Proposed(t.proposals[i].shape, t.proposals[i].body.Pose, s.Origin)
		e = e.Refined(view)
		body := e.Body()
		if !e.Score(view).Good() || slices.ContainsFunc(near, func(k *track) bool { return k.isAt(body) }) {
			continue
		}
		k := t.begin(s, e, view)
		if arrived(s.Earlier, middle, fit.Reach) {
			k.prohibited |= Animate
		}
		near = append(near, k)
	}
}

// begin adds the track of a thing that a view shows.
func (t *Tracker) begin(s Sweep, e fit.Estimate, view *fit.View) *track {
	t.makeRoom(s.Stamp)
	k := t.add(s.Stamp, t.newID(foundStem), found)
	k.set(e)
	k.see(s, view)
	t.inherit(k)
	return k
}

// makeRoom drops the oldest found thing if there are too many.
func (t *Tracker) makeRoom(now time.Time) {
	var expendable []*track
	for _, k := range t.tracks {
		if k.origin == found && !k.approved {
			expendable = append(expendable, k)
		}
	}
	if len(expendable) >= MostFound {
		t.drop(now, func(k *track) bool { return k == expendable[0] })
	}
}

// arrived reports whether one of some earlier scans passed some metres through a point of a surface that is there now.
// Beams without a return count here, where to be wrong only costs a click, but then several must agree.
func arrived(earlier []*laser.Scan, surface geom.Point, depth float64) bool {
	return slices.ContainsFunc(earlier, func(scan *laser.Scan) bool {
		first, last := scan.Toward(surface, 0)
		for position := first - 1; position <= last+1; position++ {
			if scan.At(position).Range < geom.Distance(scan.Origin, surface)+depth {
				return false
			}
		}
		return true
	})
}

// fleeting reports whether a found thing is not worth keeping, having gone out of sight before it was seen to rest.
func (t *track) fleeting(now time.Time) bool {
	unsettled := t.still < fleetingTime/4 || t.prohibited.Has(Animate)
	return t.origin == found && !t.decided && t.kind.Name == "" && t.presumed == nil && unsettled && !recent(t.scanned, now, fleetingTime)
}

// keepOutOfWalls shortens the guessed side of a found thing that reaches into a wall.
func (t *track) keepOutOfWalls(s Sweep) {
	if t.origin != found || len(t.pushes) > 0 {
		return
	}
	e := t.estimate
	e.Shorten(s.Origin, func(body geom.Body) bool { return s.Walls.Gap(body) > -wallClearance })
	t.set(e)
}
