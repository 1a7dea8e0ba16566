package laser

import "pamo/internal/core/geom"

// Segment is a run of neighbouring beams that end on one surface, by their positions.
type Segment struct {
	First, Last int
}

// Len returns how many beams the segment has.
func (s Segment) Len() int { return s.Last - s.First + 1 }

// Segments cuts the chosen returns into runs, wherever one is left out or the next lies too far off to be on the same
// surface. A run may go on past the scan's last beam into its first.
func (s *Scan) Segments(chosen []bool) (segments []Segment) {
	const oblique = 2 // a surface seen at 60 degrees has its returns twice as far apart
	joined := func(position int) bool {
		i, j := s.Index(position-1), s.Index(position)
		if i < 0 || j < 0 || !chosen[i] || !chosen[j] {
			return false
		}
		a, b := s.Beams[i], s.Beams[j]
		return geom.Distance(s.End(a), s.End(b)) < s.Jump()+s.Noise+oblique*s.Spacing(a.Range)
	}
	for i := range min(len(s.Beams), s.perTurn) {
		if i > 0 && joined(i) {
			segments[len(segments)-1].Last = i
		} else if chosen[i] {
			segments = append(segments, Segment{i, i})
		}
	}
	if last := len(segments) - 1; last > 0 && joined(0) {
		segments[0].First = segments[last].First - s.perTurn
		segments = segments[:last]
	}
	return segments
}
