package track

import (
	"math"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/fit"
)

const (
	jumpDistance   = 0.15 // metres; a report this far off is no noise: the object has been moved
	movingDistance = 0.02 // reports that are this far off on average mean that it is moving

	noisyAfter = 3                      // reports in a row that all differ; a source that repeats itself is exact
	inSightFor = 300 * time.Millisecond // after a sensor has last shown an object
	classHold  = 2 * time.Second        // for which one report as unpushable outweighs any others
	latestNews = 2 * time.Second        // by which a report may be late
)

// How far off each kind of report is taken to be.
var (
	typedDeviation    = fit.Deviation{Shift: 0.08, Turn: 0.1, Size: 0.02}
	detectedDeviation = fit.Deviation{Shift: 0.04, Turn: 0.08, Size: 0.04}
)

// origin is what has told the tracker of an object. The best informed comes first.
type origin uint8

const (
	listed   origin = iota // the whole list; it lasts as long as it is on it
	detected               // a detector that knows classes
	mapped                 // a click on something in the map
	found                  // a proposed shape that a scan has confirmed
)

// byLaser reports whether the laser is all that tells an object's shape.
func (o origin) byLaser() bool { return o >= mapped }

// track is one object.
type track struct {
	id       string
	origin   origin
	estimate fit.Estimate
	body     geom.Body // the estimate's
	mass     float64
	height   float64 // 0 if it is not known

	source, alias string       // the detector that last reported it, and that detector's id for it
	class         string       // as that detector last gave one
	report        floor.Object // as last reported
	reported      time.Time
	changes       int        // reports in a row that differed from the one before
	lag           geom.Point // how far reports have lately been from the estimate
	missed        time.Duration
	inLastReport  bool

	permission
	sight
	watch
	drawing
	pushes []displacement // by the robot, lately
}

type displacement struct {
	at time.Time
	by geom.Point
}

func (t *track) set(e fit.Estimate) { t.estimate, t.body = e, e.Body() }

func (t *track) centre() geom.Point { return t.body.Pose.Point() }

func (t *track) object() floor.Object {
	e := t.shown()
	return floor.Object{ID: t.id, Shape: e.Shape(), Pose: e.Pose(), Mass: t.mass, Kind: t.kind.Name, Hinge: t.door.hinge()}
}

// pushedWithin reports whether the robot has pushed the object in the last so long.
func (t *track) pushedWithin(now time.Time, d time.Duration) bool {
	return len(t.pushes) > 0 && recent(t.pushes[len(t.pushes)-1].at, now, d)
}

func recent(then, now time.Time, within time.Duration) bool {
	return !then.IsZero() && now.Sub(then).Abs() <= within
}

// measure takes in a report, which holds for the time of its stamp.
func (t *track) measure(stamp time.Time, report floor.Object, smoothing time.Duration) {
	seconds, before := stamp.Sub(t.reported).Seconds(), t.report
	first := t.reported.IsZero()
	repeated := report.Pose == before.Pose && sameShape(report.Shape, before.Shape)
	t.changes++
	if first || repeated {
		t.changes = 0
	}
	t.report, t.reported, t.missed, t.mass = report, stamp, 0, report.Mass
	if repeated && t.confirmed { // the laser knows better than a list that is only sent again
		t.lag = geom.Point{}
		return
	}
	if t.door != nil && recent(t.scanned, stamp, latestNews) { // a leaf swings faster than a detector reports
		return
	}
	if door := toldDoor(report); door != nil {
		t.door = door
		t.set(door.Estimate())
		return
	}
	for _, push := range t.pushes {
		if push.at.After(stamp) {
			report.Pose = geom.At(report.Pose.Point().Add(push.by), report.Pose.Yaw)
		}
	}
	off := report.Pose.Point().Sub(t.centre())
	t.lag = t.lag.Add(off).Scale(0.5)

	deviation := detectedDeviation
	if t.origin == listed {
		deviation = typedDeviation
	}
	scanned := recent(t.scanned, stamp, latestNews)
	exact := t.origin == listed && t.changes < noisyAfter && !(scanned && off.Norm() < jumpDistance)
	jumped := t.lag.Norm() > jumpDistance || !scanned && off.Norm() > jumpDistance
	unsmoothed := !scanned && smoothing <= 0
	if first || exact || jumped || unsmoothed || t.door != nil || !sameKind(report.Shape, before.Shape) {
		t.set(fit.New(report.Shape, report.Pose, deviation))
		t.lag, t.sight, t.anchored = geom.Point{}, sight{scanned: t.scanned}, false
		return
	}
	e := t.estimate
	if !scanned {
		// A resting object is averaged for long, and a moving one hardly, so as not to lag.
		share := math.Abs(seconds) / smoothing.Seconds()
		e.Widen(fit.Deviation{Shift: share*deviation.Shift + 2*max(0, t.lag.Norm()-movingDistance), Turn: share * deviation.Turn, Size: share * deviation.Size})
	}
	e.Report(report.Shape, report.Pose, deviation)
	t.set(e)
}

func sameShape(a, b geom.Shape) bool {
	return a.Radius == b.Radius && a.Length == b.Length && a.Width == b.Width && slices.Equal(a.Polygon, b.Polygon)
}

// sameKind reports whether two shapes can be averaged.
func sameKind(a, b geom.Shape) bool {
	return (a.Radius > 0) == (b.Radius > 0) && slices.Equal(a.Polygon, b.Polygon)
}

// apart returns how far the object is displaced between two poses.
func (t *track) apart(a, b geom.Pose) float64 {
	distance := geom.Distance(a.Point(), b.Point())
	if t.body.Outline.Round() {
		return distance
	}
	return max(distance, t.body.Outline.Reach*math.Abs(geom.Turn(a.Yaw, b.Yaw)))
}

// Overlap reports whether two bodies could not both be there, and so are one thing.
func Overlap(a, b geom.Body) bool {
	return !geom.Apart(a, b, -min(a.Outline.Reach, b.Outline.Reach)/3)
}

// within reports whether a body may come nearer to a point than a distance. It is quick enough to ask of all there are.
func within(body *geom.Body, p geom.Point, distance float64) bool {
	offset, reach := body.Pose.Point().Sub(p), distance+body.Outline.Reach
	return offset.Dot(offset) < reach*reach
}
