package freespace

import (
	"math"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

const period = 100 * time.Millisecond

// rig is a robot in a round room about the origin.
type rig struct {
	Space
	t     *testing.T
	now   time.Time
	truth geom.Pose
	drift geom.Point // of odometry
}

func newRig(t *testing.T) *rig {
	return &rig{Space: Space{Odometry: true}, t: t, now: time.Unix(100, 0)}
}

// scan has a beam for each degree of a view, whose middle is straight ahead.
func (r *rig) scan(source string, degrees int) laser.Reading {
	const radius = 3
	reading := laser.Reading{
		Source: source, Stamp: r.now, First: -float64(degrees) * math.Pi / 360, Step: math.Pi / 180, MaxRange: 10,
		Ranges: make([]float64, degrees), Forward: geom.Point{X: 1}, Left: geom.Point{Y: 1},
	}
	for i := range reading.Ranges {
		eye, along := r.truth.Point(), geom.Heading(r.truth.Yaw+reading.First+float64(i)*reading.Step)
		reading.Ranges[i] = math.Sqrt(radius*radius-math.Pow(eye.Cross(along), 2)) - eye.Dot(along)
	}
	return reading
}

// add hands over some readings, and lets a period pass.
func (r *rig) add(readings ...laser.Reading) {
	r.t.Helper()
	for _, reading := range readings {
		if _, err := r.Add(r.now, reading, geom.Place(geom.Disc(0.2), geom.At(r.truth.Point().Add(r.drift), r.truth.Yaw))); err != nil {
			r.t.Fatal(err)
		}
	}
	r.now = r.now.Add(period)
}

func TestSeenFloorIsThatWithinTheViewAndTheWalls(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 200 {
		r, degrees := newRig(t), []int{60, 180, 270, 360}[random.Intn(4)]
		r.truth = geom.Pose{X: random.Float64(), Y: random.Float64(), Yaw: 6 * random.Float64()}
		reading := r.scan("scan", degrees)
		if random.Intn(2) == 0 { // upside down
			slices.Reverse(reading.Ranges)
			reading.Left.Y = -1
		}
		for i := range 5 {
			reading.Ranges[20+i] = 0.1 // a post of the robot's own
		}
		r.add(reading)
		for range 50 {
			p := geom.Point{X: 8*random.Float64() - 4, Y: 8*random.Float64() - 4}
			outside := math.Abs(geom.Turn(r.truth.Yaw, geom.Bearing(r.truth.Point(), p)))*180/math.Pi - float64(degrees)/2
			if math.Abs(outside) < 2 || math.Abs(p.Norm()-3) < 0.2 {
				continue
			}
			if want := outside < 0 && p.Norm() < 3; r.Seen(p, time.Time{}) != want {
				t.Fatalf("with %d degrees at %v, %v should be seen: %v", degrees, r.truth, p, want)
			}
		}
	}
}

func TestFloorThatHasLeftTheViewIsRememberedForAWhile(t *testing.T) {
	r, behind := newRig(t), geom.Point{X: 1}
	r.add(r.scan("scan", 180))
	r.truth.Yaw = math.Pi
	for elapsed := period; elapsed < 2*Lately; elapsed += period {
		if r.Seen(behind, r.now.Add(-Lately)) != (elapsed <= Lately) {
			t.Fatalf("after %v", elapsed)
		}
		r.add(r.scan("scan", 180))
	}
}

func TestEachSensorHasItsOwnFreshness(t *testing.T) {
	for want, spoil := range map[string]func(*laser.Reading){
		"":                                func(*laser.Reading) {},
		"none arrives on the topic front": func(r *laser.Reading) { r.Source = "rear" },
		"front shows nothing":             func(r *laser.Reading) { clear(r.Ranges) },
		"2.0 s old":                       func(r *laser.Reading) { r.Stamp = r.Stamp.Add(-2 * time.Second) },
	} {
		r := newRig(t)
		r.add(r.scan("rear", 180), r.scan("stray", 180))
		for i := range 20 {
			front := r.scan("front", 180)
			if i > 5 {
				spoil(&front)
			}
			r.add(front, r.scan("rear", 180))
		}
		if got := r.Fault(r.now, time.Second); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnExpectedSensorIsMissedUntilItIsHeard(t *testing.T) {
	r := newRig(t)
	r.Expect([]string{"scan", Name("scan", "rear")})
	for _, frame := range []string{"front", "rear"} {
		if r.Fault(r.now, time.Second) == "" {
			t.Errorf("nothing is missed before the %s laser has been heard", frame)
		}
		r.add(r.scan(Name("scan", frame), 180))
	}
	if fault := r.Fault(r.now, time.Second); fault != "" {
		t.Error(fault)
	}
}

func TestALowThingOutlastsTheCamerasViewOfItWhateverTheLaserSays(t *testing.T) {
	r, low := newRig(t), geom.Point{X: 1}
	known := func(there bool) bool {
		cloud := r.scan("camera", 60)
		cloud.Kind, cloud.Floor = laser.Cloud, make([]laser.Span, 60)
		for i := range cloud.Ranges {
			cloud.Ranges[i], cloud.Floor[i] = math.NaN(), laser.Span{From: 0.5, To: 2}
		}
		if distance := low.X - r.truth.X; there && distance > 0.5 {
			cloud.Ranges[30] = distance
		}
		r.add(r.scan("scan", 360), cloud)
		return slices.ContainsFunc(r.Returns(r.now), func(p geom.Point) bool { return geom.Distance(p, low) < 0.01 })
	}
	for ; r.truth.X < 0.7; r.truth.X += 0.03 {
		if !known(true) {
			t.Fatalf("it is forgotten at %v", r.truth)
		}
	}
	r.truth.X = 0.3
	if known(false) {
		t.Error("it is remembered where the camera sees the floor")
	}
}

func TestWheelsSlipWhenOdometryMovesAndTheScanDoesNot(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	r := newRig(t)
	slipsWithin := func(steps int, x *float64) bool {
		for range steps {
			*x += 0.03
			reading := r.scan("scan", 360)
			for i := range reading.Ranges {
				reading.Ranges[i] += 0.03 * random.NormFloat64()
				if i > 120 && i < 240 {
					reading.Ranges[i] = 0.3 // a box on the bumper
				}
			}
			r.add(reading)
			if r.Slipping(r.now) {
				return true
			}
		}
		return false
	}
	if slipsWithin(20, &r.truth.X) {
		t.Error("it slips while it drives")
	}
	r.drift.Y += 0.5 // as when odometry is reset
	if slipsWithin(20, &r.truth.X) || !slipsWithin(13, &r.drift.X) {
		t.Errorf("at %v, with odometry %v off, slipping is %v", r.truth, r.drift, r.Slipping(r.now))
	}
}

func TestABareCorridorShowsNoSlip(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for _, side := range []float64{0.4, 1, 2} {
		r := newRig(t)
		for range 200 {
			r.truth.X, r.truth.Yaw = r.truth.X+0.05, 0.01*random.NormFloat64() // only odometry thinks that it turns
			reading := r.scan("scan", 360)
			for i := range reading.Ranges {
				reading.Ranges[i] = side/math.Abs(math.Sin(reading.First+float64(i)*reading.Step)) + 0.03*random.NormFloat64()
			}
			if r.add(reading); r.Slipping(r.now) {
				t.Fatalf("between walls %v m off, it slips at %v", side, r.truth)
			}
		}
	}
}

// A corridor looks the same both ways, so a scan from before the turn would pass for one from the same place.
func TestTurningRoundInABareCorridorIsNoSlip(t *testing.T) {
	const side, steps, yawDrift = 0.4, 10, 0.15
	r := newRig(t)
	for step := range 3 * steps {
		r.truth.X += 0.025 * min(1, max(-1, float64(2*(2*steps-step))))
		if step == 2*steps {
			r.truth.Yaw = math.Pi + yawDrift // by odometry
		}
		reading := r.scan("scan", 360)
		for i := range reading.Ranges {
			reading.Ranges[i] = side / math.Abs(math.Sin(reading.First+float64(i)*reading.Step))
		}
		if r.add(reading); r.Slipping(r.now) {
			t.Fatalf("it slips at %v", r.truth)
		}
	}
}
