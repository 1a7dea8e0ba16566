package geom

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// straight is how far a corner may lie off the line between its neighbours and still be no corner, in metres.
const straight = 1e-6

var errCrossing = errors.New("its polygon crosses or touches itself")

// simpleBoundary returns the corners counterclockwise, without repeated ones and those on a straight side.
func simpleBoundary(corners []Point) ([]Point, error) {
	if len(corners) > MaxCorners {
		return nil, fmt.Errorf("its polygon has %d corners, and the limit is %d", len(corners), MaxCorners)
	}
	for i, p := range corners {
		if !Finite(p.X, p.Y) || p.Norm() > MaxSize {
			return nil, fmt.Errorf("corner %d of its polygon is (%v, %v), and must be within %v m of the origin", i+1, p.X, p.Y, MaxSize)
		}
	}
	ring := withoutStraightCorners(slices.Clone(corners))
	if len(ring) < 3 {
		return nil, errors.New("its polygon needs three corners that are not in a line")
	}
	if crossesItself(ring) {
		return nil, errCrossing
	}
	area := signedArea(ring)
	if math.Abs(area) < MinSize*MinSize {
		return nil, errors.New("its polygon has no area")
	}
	if area < 0 {
		slices.Reverse(ring)
	}
	return ring, nil
}

func cornerAt(ring []Point, i int) (before, corner, after Point) {
	return ring[(i+len(ring)-1)%len(ring)], ring[i], ring[(i+1)%len(ring)]
}

func withoutStraightCorners(ring []Point) []Point {
	for i := 0; i < len(ring) && len(ring) > 2; i++ {
		if before, corner, after := cornerAt(ring, i); Distance(corner, NearestOnSegment(corner, before, after)) < straight {
			ring, i = slices.Delete(ring, i, i+1), -1
		}
	}
	return ring
}

func signedArea(ring []Point) float64 {
	twice := 0.0
	for i := range ring {
		before, corner, _ := cornerAt(ring, i)
		twice += before.Cross(corner)
	}
	return twice / 2
}

func crossesItself(ring []Point) bool {
	for i := range ring {
		_, a, b := cornerAt(ring, i)
		bounds := Box{a, a}.With(b).Grown(straight)
		for j, c := range ring {
			d := ring[(j+1)%len(ring)]
			if !bounds.Meets(Box{c, c}.With(d)) {
				continue
			}
			if c == a && j != i || c != a && c != b && Distance(c, NearestOnSegment(c, a, b)) < straight {
				return true
			}
			if straddles(a, b, c, d) && straddles(c, d, a, b) {
				return true
			}
		}
	}
	return false
}

// straddles reports whether c and d lie on opposite sides of the line ab, and neither is an end of it.
func straddles(a, b, c, d Point) bool {
	if c == a || c == b || d == a || d == b {
		return false
	}
	return b.Sub(a).Cross(c.Sub(a))*b.Sub(a).Cross(d.Sub(a)) < 0
}

// convexPieces clips ears off a simple polygon, and grows each ear while it stays convex.
// It takes the largest of the next few: comparing them all would be cubic in the corners.
func convexPieces(boundary []Point) ([]Convex, error) {
	const compared = 6
	var pieces []Convex
	for ring := slices.Clone(boundary); len(ring) >= 3; {
		var best []Point
		bestAt := 0
		for first := range ring {
			if ear := largestEar(ring, first); len(ear) > len(best) {
				best, bestAt = ear, first
			}
			if len(best) == min(len(ring), MaxPieceCorners) || best != nil && first >= compared {
				break
			}
		}
		if best == nil {
			return nil, errCrossing
		}
		piece := Convex{Count: len(best)}
		copy(piece.Corners[:], best)
		pieces = append(pieces, piece)
		ring = slices.Concat(ring[bestAt:], ring[:bestAt])
		ring = withoutStraightCorners(slices.Delete(ring, 1, len(best)-1))
	}
	return pieces, nil
}

// largestEar returns the longest run of corners from first that is convex and holds no other corner.
func largestEar(ring []Point, first int) []Point {
	var ear []Point
	piece := Convex{}
	for piece.Count < min(len(ring), MaxPieceCorners) {
		piece.Corners[piece.Count] = ring[(first+piece.Count)%len(ring)]
		piece.Count++
		if piece.Count < 3 {
			continue
		}
		if !isConvex(piece.Corners[:piece.Count]) {
			break
		}
		bounds := piece.Bounds().Grown(straight)
		for k := piece.Count; k < len(ring); k++ {
			if other := ring[(first+k)%len(ring)]; bounds.Meets(Box{other, other}) && piece.Distance(other) < straight/2 {
				return ear
			}
		}
		ear = slices.Clone(piece.Corners[:piece.Count])
	}
	return ear
}

func isConvex(ring []Point) bool {
	for i := range ring {
		if before, corner, after := cornerAt(ring, i); corner.Sub(before).Cross(after.Sub(corner)) <= 0 {
			return false
		}
	}
	return true
}
