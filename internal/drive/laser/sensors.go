package laser

import (
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// MaxSensors is the most sensors of one robot.
const MaxSensors = 32

// Established is the number of readings after which a sensor is missed when it falls silent.
const Established = 3

const (
	// Radians of returns that cannot all leave between two scans: where the driver says that nothing is in reach,
	// and where it gives no reason.
	suddenOutOfReach, suddenUnexplained = math.Pi / 3, 0.5

	wellInReach = 0.7  // share of the scanner's range, within which a return does not just fade
	nearLimit   = 0.08 // metres beyond range_min from which a return may be too near in the next scan
	fewReturns  = 3    // that may be noise
)

// Sensors reads each laser's scans in the light of its earlier ones. Its zero value is ready.
//
// Drivers do not keep to REP 117. Some write +Inf for a beam that failed or is too near, and others 0 or NaN for one
// that met nothing. So a beam without a return is judged by how it came to have none.
type Sensors struct {
	lasers []history
}

// history is what one laser has reported so far.
type history struct {
	source string
	scans  int // up to Established
	beams  []echo
	states bool // its driver has a value for "nothing in reach", so any other is a failure
}

// echo is what became of the return of one beam.
type echo uint8

const (
	never   echo = iota // there has been none, so the beam may be masked
	nearest             // there is one, at the near limit
	within              // well in reach
	distant
	faded   // it left as returns do
	failed  // it left together with many others
	tooNear // it left by the near limit
)

func (e echo) present() bool { return nearest <= e && e <= distant }

// Read is [New] for the next reading of any sensor.
func (s *Sensors) Read(r Reading, footprint *geom.Outline) (Scan, error) {
	scan, err := New(r, footprint)
	if err != nil || r.Kind != Laser {
		return scan, err
	}
	i := slices.IndexFunc(s.lasers, func(h history) bool { return h.source == r.Source })
	if i < 0 {
		if len(s.lasers) == MaxSensors {
			return Scan{}, fmt.Errorf("it is beyond the limit of %d sensors", MaxSensors)
		}
		i = len(s.lasers)
		s.lasers = append(s.lasers, history{source: r.Source})
	}
	s.lasers[i].scans = min(s.lasers[i].scans+1, Established)
	s.lasers[i].update(&r, &scan, footprint)
	s.lasers[i].judge(&r, &scan)
	return scan, nil
}

// Lasers names those that are established.
func (s *Sensors) Lasers() (names []string) {
	for _, h := range s.lasers {
		if h.scans == Established {
			names = append(names, h.source)
		}
	}
	return names
}

// update notes what has become of each beam's return.
func (h *history) update(r *Reading, scan *Scan, footprint *geom.Outline) {
	before := h.resampled(len(r.Ranges))
	h.beams = make([]echo, len(before))
	for i, metres := range r.Ranges {
		h.states = h.states || r.outOfReach(metres)
		switch {
		case !r.measured(metres) && before[i].present():
			h.beams[i] = faded
		case !r.measured(metres):
			h.beams[i] = before[i]
		case !scan.Beams[i].Hit && scan.Beams[i].Range == 0: // the robot's own
			h.beams[i] = never
		case metres < r.MinRange+nearLimit && scan.blindOutside(i, r.MinRange, footprint):
			h.beams[i] = nearest
		case metres < wellInReach*r.MaxRange:
			h.beams[i] = within
		default:
			h.beams[i] = distant
		}
	}
	h.findTooNear(before, r, scan, footprint)
	h.findFailed(before, r)
}

// resampled returns the echoes for a number of beams, which on some scanners varies from turn to turn.
func (h *history) resampled(count int) []echo {
	if len(h.beams) == count {
		return h.beams
	}
	echoes := make([]echo, count)
	for i := 0; i < count && len(h.beams) > 0; i++ {
		echoes[i] = h.beams[i*len(h.beams)/count]
	}
	return echoes
}

// findTooNear marks the beams without a return that lie beside one at the near limit, and those that the same thing
// has come to hide since.
func (h *history) findTooNear(before []echo, r *Reading, scan *Scan, footprint *geom.Outline) {
	const beside = 0.1 // radians
	if !slices.Contains(before, nearest) && !slices.Contains(before, tooNear) && !slices.Contains(h.beams, nearest) {
		return
	}
	for _, way := range [...]int{1, -1} {
		hidden, fromLimit := false, math.Inf(1)
		for k := range 2 * len(before) { // twice round, as a run may go on past the last beam
			i := scan.Index(way * k)
			fromLimit += math.Abs(r.Step)
			if i >= 0 && (before[i] == nearest || h.beams[i] == nearest) {
				fromLimit = 0
			}
			if i < 0 || h.beams[i].present() {
				hidden = false
				continue
			}
			hidden = hidden || fromLimit < beside || before[i] == tooNear
			suspect := fromLimit < beside || hidden && before[i].present()
			if suspect && scan.blindOutside(i, r.MinRange, footprint) {
				h.beams[i] = tooNear
			}
		}
	}
}

// findFailed marks the returns that have left all at once. As the robot turns, other beams gain what some lose.
func (h *history) findFailed(before []echo, r *Reading) {
	left := func(i int) bool { return before[i] == within && h.beams[i] == faded }
	var gone, unexplained, gained, returns int
	for i, now := range h.beams {
		switch {
		case left(i) && r.outOfReach(r.Ranges[i]):
			gone++
		case left(i):
			unexplained++
		case now.present() && !before[i].present():
			gained++
		}
		if now.present() {
			returns++
		}
	}
	radians := func(beams int) float64 { return float64(beams-gained) * math.Abs(r.Step) }
	sudden := radians(gone+unexplained) > suddenOutOfReach || radians(unexplained) > suddenUnexplained
	dead := returns == 0 && (sudden || unexplained >= fewReturns)
	for i := range h.beams {
		if dead || sudden && before[i].present() && h.beams[i] == faded {
			h.beams[i] = failed
		}
	}
}

// judge says what the beams without a return show.
func (h *history) judge(r *Reading, scan *Scan) {
	for i, echo := range h.beams {
		beam := &scan.Beams[i]
		switch echo {
		case failed, tooNear:
			beam.Range, beam.Lost = 0, true
		case faded:
			beam.Open = !h.states && !math.IsInf(r.Ranges[i], -1)
		}
	}
}
