package track

import (
	"math"

	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

const (
	hingeGap  = 0.07 // metres from a wall within which a leaf's pivot is
	frameGap  = 0.02 // metres by which a leaf is narrower than its doorway
	leafSlack = 0.12 // metres by which it may seem otherwise, on a map of coarse cells
	leastSeen = 0.8  // the share of a leaf that must be in sight for it to be made out
)

// leafOf returns the door whose leaf a view shows: a straight face that begins at a wall, and would just close the gap
// from there to the next.
func leafOf(s Sweep, view *fit.View, kind furniture.Kind) *door {
	from, to, straight := view.Face()
	if !straight || geom.Distance(from, to) < leastSeen*kind.Length.Least {
		return nil
	}
	thickness := (kind.Width.Least + kind.Width.Most) / 2
	across := geom.Left(geom.Heading(geom.Bearing(from, to)))
	behind := across.Scale(math.Copysign(thickness/2, across.Dot(from.Sub(s.Origin))))
	for _, ends := range [...][2]geom.Point{{from, to}, {to, from}} {
		pivot, hinged := pivotBeyond(s, geom.At(ends[0].Add(behind), geom.Bearing(ends[0], ends[1])))
		if !hinged {
			continue
		}
		shut, width := doorway(s.Walls, pivot, kind.Length.Most+leafSlack)
		leaf := fit.NewLeaf(pivot, width-frameGap, thickness)
		if width >= kind.Length.Least-leafSlack/2 && geom.Distance(from, to) >= leastSeen*leaf.Length && fillsDoorway(s, &leaf) {
			return &door{Leaf: leaf, shut: shut, width: width, first: pivot.Yaw}
		}
	}
	return nil
}

// pivotBeyond follows a face back from its end, to where it meets a wall. The frame may hide the last of it.
func pivotBeyond(s Sweep, end geom.Pose) (pivot geom.Pose, found bool) {
	const step, hidden = 0.02, 0.26 // metres
	least := hingeGap
	for back := 0.0; back <= hidden && least > hingeGap/2; back += step {
		at := geom.Compose(end, geom.Pose{X: -back})
		if gap := s.Walls.Distance(at.Point(), hingeGap); gap < least {
			pivot, least, found = at, gap, true
		}
	}
	return pivot, found
}

// doorway returns the direction and the length of the shortest way across open floor from a pivot to a wall, among those
// to which its leaf could swing. The length is 0 if none is within a limit.
func doorway(walls Walls, pivot geom.Pose, limit float64) (yaw, width float64) {
	const step, ownFrame, touching = 0.04, 0.2, 0.005 // radians; metres
	for turn := -widestSwing; turn <= widestSwing; turn += step {
		heading := geom.Heading(pivot.Yaw + turn)
		roomAt := func(metres float64) float64 {
			return walls.Distance(pivot.Point().Add(heading.Scale(metres)), ownFrame)
		}
		reach := ownFrame
		for room := roomAt(reach); room > touching && reach < limit; room = roomAt(reach) {
			reach += max(room, 2*touching)
		}
		if reach < limit && reach > 2*ownFrame && roomAt(reach/2) >= min(reach/4, ownFrame) {
			yaw, width, limit = geom.Wrap(pivot.Yaw+turn), reach, reach
		}
	}
	return yaw, width
}

// fillsDoorway reports whether a scan shows a leaf of the length that its doorway calls for, and neither more nor less.
func fillsDoorway(s Sweep, leaf *fit.Leaf) bool {
	score := leaf.Score(s.Scan, s.offWalls(leaf))
	tooShort := score.Far < leaf.Length-leafSlack && leaf.EndsAt(s.Scan, score.Far)
	return score.Good() && score.Through == 0 && !tooShort
}

// offWalls returns the returns within a leaf's reach that are not plainly those of a wall.
func (s Sweep) offWalls(leaf *fit.Leaf) (returns []geom.Point) {
	pivot, reach := leaf.Pivot().Point(), leaf.Length+leafSlack
	first, last := s.Toward(pivot, reach)
	for position := first; position <= last; position++ {
		i := s.Index(position)
		if i >= 0 && s.Beams[i].Hit && s.WallGaps[i] > 2*s.Noise && geom.Distance(s.End(s.Beams[i]), pivot) < reach {
			returns = append(returns, s.End(s.Beams[i]))
		}
	}
	return returns
}
