package track

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
)

const (
	postGate    = 0.12 // metres from its expected place within which a sighting is a post's
	pushedGate  = 0.16 // while it is pushed
	rollingGate = 0.2  // and on castors, where it swings aside
	unseenLife  = 10 * time.Second
)

// stands reports whether the laser sees only the posts that the object stands on.
func (s *sight) stands() bool { return s.kind.Posts > 0 }

// followFurniture corrects the tracks that stand on posts by the segments that nothing else explains, and begins new ones.
func (t *Tracker) followFurniture(s Sweep, near []*track, segments []laser.Segment) {
	thickest := 0.0
	for _, kind := range t.settings.Kinds {
		thickest = max(thickest, kind.Thickness.Most)
	}
	sightings, thick := sightPosts(s.Scan, segments, thickest)
	for _, k := range near {
		if k.stands() {
			sightings = t.correctByPosts(k, s, sightings)
			t.screen(k, thick)
		}
	}
	t.posts = gather(t.posts, s.Scan, sightings)
	var believed []geom.Point
	for _, p := range t.posts {
		if p.believed() && p.width <= thickest+s.Noise {
			believed = append(believed, p.Point)
		}
	}
	t.findNamed(near, believed, thick)
	if !t.findFrame(s, believed, thick) {
		t.findColumn(s, believed, thick)
	}
}

// correctByPosts returns the sightings that are left for other things. A lone post's stay among them until it has been
// pushed, since it may yet turn out to be one leg of four.
func (t *Tracker) correctByPosts(k *track, s Sweep, sightings []fit.Sighting) (left []fit.Sighting) {
	handled, gate := t.robot.Outline != nil && !geom.Apart(t.robot, k.body, postGate), postGate
	if handled && k.kind.Moves == furniture.Rolls {
		gate = rollingGate
	} else if handled {
		gate = pushedGate
	}
	var own []fit.Sighting
	posts := k.estimate.Posts(&k.kind)
	for _, sighting := range sightings {
		_, distance := geom.Nearest(posts, sighting.Point)
		if distance < gate {
			own = append(own, sighting)
		}
		if distance >= gate || len(posts) == 1 && len(k.pushes) == 0 {
			left = append(left, sighting)
		}
	}
	if len(own) == 0 {
		t.missPosts(k, s, posts)
	} else {
		t.seePosts(k, s, own, handled)
	}
	return left
}

// screen holds back the push of furniture among whose posts something else stands.
func (t *Tracker) screen(k *track, thick []geom.Point) {
	if k.hides(thick, follow.LoadMargin) {
		k.misfits = min(k.misfits+1, 2*believedAfter)
	} else {
		k.misfits = max(k.misfits-1, 0)
	}
	k.screened = k.misfits >= believedAfter && t.robot.Outline != nil && !geom.Apart(t.robot, k.body, contactRange)
}

func (t *Tracker) seePosts(k *track, s Sweep, own []fit.Sighting, handled bool) {
	e := k.estimate
	e.Widen(fit.Deviation{Shift: 2 * restingDeviation.Shift, Turn: 2 * restingDeviation.Turn, Size: restingDeviation.Size})
	if handled {
		e.Widen(fit.Deviation{Shift: nudgedDeviation.Shift / 8, Turn: nudgedDeviation.Turn / 8})
	}
	e = e.RefinedByPosts(&k.kind, own)
	if radius := e.Shape().Radius; radius > 0 && handled { // only the robot's body can measure a base under the beam
		e.Resize(max(k.kind.Radius.Least, min(radius, t.robot.Distance(e.Pose().Point()))))
	}
	k.set(e)
	if handled || !k.anchored {
		k.anchor, k.anchored = k.centre(), true
	}
	if geom.Distance(k.anchor, k.centre()) > carriedBy {
		t.restart(k, "it has moved without a push")
	}
	k.rests(s.Stamp)
	k.scanned, k.confirmed, k.absences = s.Stamp, true, 0
	t.moved(k, s.Stamp)
}

// missPosts takes a scan that shows none of an object's posts. From afar that is no evidence, since they fall between beams.
func (t *Tracker) missPosts(k *track, s Sweep, posts []geom.Point) {
	open := slices.ContainsFunc(posts, func(p geom.Point) bool { return fit.Beyond(s.Scan, p) > s.Jump() })
	switch {
	case slices.ContainsFunc(posts, func(p geom.Point) bool { return ruledOut(s.Scan, p, k.kind.Thickness.Least) }):
		k.absences++
	case open && k.origin == found && !k.approved && !recent(k.scanned, s.Stamp, unseenLife):
		k.absences = goneAfter
	}
	if k.missing() {
		t.withdraw(k, "the laser has seen through its place")
	}
}

// hides reports whether something too thick for a post, such as a person's leg, stands within or at the object's outline.
func (t *track) hides(thick []geom.Point, within float64) bool {
	return slices.ContainsFunc(thick, func(p geom.Point) bool { return t.body.Distance(p) < within })
}

// findFrame begins a track for the smallest rectangle that three posts make, if no scan has ruled out the fourth.
func (t *Tracker) findFrame(s Sweep, posts, thick []geom.Point) (found bool) {
	const longest = 1.5 // metres between two posts of one thing
	var best track
	least := math.Inf(1)
	for _, corner := range posts {
		neighbours := slices.DeleteFunc(slices.Clone(posts), func(p geom.Point) bool { return p == corner || geom.Distance(p, corner) > longest })
		for i, a := range neighbours {
			for _, b := range neighbours[:i] {
				e, kind, fits := fit.Framed(t.settings.Kinds, a, corner, b)
				fourth, diagonal := a.Add(b).Sub(corner), geom.Distance(a, b)
				if _, off := geom.Nearest(posts, fourth); off > samePost {
					diagonal += longest // any whole rectangle comes first
				}
				if !fits || diagonal >= least || ruledOut(s.Scan, fourth, kind.Thickness.Least) {
					continue
				}
				if candidate := standing(e, kind); t.hasRoom(s, &candidate, thick) {
					best, least = candidate, diagonal
				}
			}
		}
	}
	if best.stands() {
		t.furnish(s, &best)
	}
	return best.stands()
}

// findColumn begins a track, with the widest base that there may be, for a post that stands alone.
func (t *Tracker) findColumn(s Sweep, posts, thick []geom.Point) {
	for _, kind := range t.settings.Kinds {
		if kind.Posts != 1 {
			continue
		}
		for _, at := range posts {
			radius := kind.Radius.Most
			alone := !slices.ContainsFunc(t.posts, func(p post) bool { return p.Point != at && geom.Distance(p.Point, at) < 2*kind.Radius.Least+samePost })
			known := slices.ContainsFunc(t.tracks, func(k *track) bool { return k.stands() && !k.missing() && k.body.Distance(at) < samePost })
			if !alone || known {
				continue
			}
			column := func(radius float64) track {
				return standing(fit.New(geom.Shape{Radius: radius}, geom.At(at, 0), fit.Deviation{Shift: samePost / 4}), kind)
			}
			candidate := column(radius)
			if depth := s.Walls.Gap(candidate.body); depth < 0 && radius+depth >= kind.Radius.Least {
				candidate = column(radius + depth)
			}
			if t.hasRoom(s, &candidate, thick) {
				t.furnish(s, &candidate)
				return
			}
		}
	}
}

func standing(e fit.Estimate, kind furniture.Kind) (k track) {
	k.set(e)
	k.kind = kind
	return k
}

// hasRoom reports whether a piece of furniture could stand where it is thought to.
func (t *Tracker) hasRoom(s Sweep, piece *track, thick []geom.Point) bool {
	return s.Walls.Gap(piece.body) > -wallClearance && !piece.hides(thick, 0) && !slices.ContainsFunc(t.tracks, func(k *track) bool {
		return k.isAt(piece.body) && !k.mayBe(piece) && !k.mayBeLegOf(piece)
	})
}

// mayBe reports whether an object that a list or a detector has told of, and no laser has seen, is a piece of furniture.
func (t *track) mayBe(piece *track) bool {
	alike := math.Abs(t.body.Outline.Reach-piece.body.Outline.Reach) < sameSize && geom.Distance(t.centre(), piece.centre()) < samePlace
	return !t.origin.byLaser() && !t.confirmed && t.person.IsZero() && alike
}

func (t *track) mayBeLegOf(piece *track) bool {
	_, distance := geom.Nearest(piece.estimate.Posts(&piece.kind), t.centre())
	return t.origin == found && t.kind.Posts == 1 && piece.kind.Posts > 1 && len(t.pushes) == 0 && distance < samePost
}

// furnish gives a piece of furniture to the track that is of it, or else to a new one.
func (t *Tracker) furnish(s Sweep, piece *track) {
	var k *track
	if i := slices.IndexFunc(t.tracks, func(k *track) bool { return k.mayBe(piece) }); i >= 0 {
		k = t.tracks[i]
	} else {
		t.makeRoom(s.Stamp)
		k = t.add(s.Stamp, t.newID(foundStem), found)
	}
	k.set(piece.estimate)
	k.sight = sight{kind: piece.kind, scanned: s.Stamp, confirmed: true}
	t.inherit(k)
	t.drop(s.Stamp, func(leg *track) bool {
		if !leg.mayBeLegOf(piece) {
			return false
		}
		if leg.approved && !k.prohibited.Has(Forbidden) {
			k.approve()
		}
		k.prohibited, leg.prohibited = k.prohibited|leg.prohibited, 0
		return true
	})
	if posts := k.estimate.Posts(&k.kind); len(posts) > 1 {
		t.posts = slices.DeleteFunc(t.posts, func(p post) bool { _, distance := geom.Nearest(posts, p.Point); return distance < postGate })
	}
}

// MayBeAmongPosts reports whether a point could be within furniture that has not been made out yet.
func (t *Tracker) MayBeAmongPosts(at geom.Point) bool {
	const reach = 0.6 // metres from a cart's middle to its corners
	return slices.ContainsFunc(t.posts, func(p post) bool { return geom.Distance(p.Point, at) < reach })
}

// Piece is furniture that only the laser has found, and that may not be pushed.
type Piece struct {
	geom.Body
	ID      string
	Guessed bool // a lone post may have no base at all
}

// Furniture returns all such pieces.
func (t *Tracker) Furniture() (pieces []Piece) {
	for _, k := range t.tracks {
		if k.stands() && !k.missing() && t.status(k) == Found {
			pieces = append(pieces, Piece{k.body, k.id, k.kind.Posts == 1})
		}
	}
	return pieces
}
