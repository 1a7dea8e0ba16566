package track

import (
	"math"
	"math/rand"
	"slices"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

const period = 100 * time.Millisecond

// bench feeds a tracker ten reports a second.
type bench struct {
	*Tracker
	t      *testing.T
	now    time.Time
	random *rand.Rand
}

func newBench(t *testing.T) *bench {
	return &bench{New(DefaultSettings()), t, time.Unix(0, 0), rand.New(rand.NewSource(1))}
}

func box(id string, x, y float64) floor.Object {
	return floor.Object{ID: id, Shape: geom.Shape{Length: 0.5, Width: 0.4}, Pose: geom.Pose{X: x, Y: y}}
}

func (b *bench) noisy(o floor.Object) floor.Object {
	o.Pose = geom.Pose{X: o.Pose.X + 0.01*b.random.NormFloat64(), Y: o.Pose.Y + 0.01*b.random.NormFloat64(), Yaw: o.Pose.Yaw + 0.01*b.random.NormFloat64()}
	return o
}

func (b *bench) see(objects ...floor.Object) []floor.Object {
	b.t.Helper()
	return b.after(b.Observe(b.now, "camera", objects, nil))
}

func (b *bench) list(objects ...floor.Object) []floor.Object {
	b.t.Helper()
	return b.after(b.SetList(b.now, objects))
}

func (b *bench) after(err error) []floor.Object {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
	b.now = b.now.Add(period)
	objects, _ := b.Objects()
	return Bare(objects)
}

func (b *bench) seeNothingFor(d time.Duration) (known []floor.Object) {
	for range d / period {
		known = b.see()
	}
	return known
}

func apart(a, b floor.Object) float64 { return geom.Distance(a.Pose.Point(), b.Pose.Point()) }

func TestNeighboursWithoutIDsKeepTheirIdentityAndLoseTheirNoise(t *testing.T) {
	b, truth := newBench(t), []floor.Object{box("", 1, 1), box("", 1, 1.41), box("", 1.51, 1)}
	first, squares := b.see(truth...), 0.0
	const reports = 300
	for range reports {
		seen := []floor.Object{b.noisy(truth[0]), b.noisy(truth[1]), b.noisy(truth[2])}
		b.random.Shuffle(len(seen), func(i, j int) { seen[i], seen[j] = seen[j], seen[i] })
		known := b.see(seen...)
		if len(known) != len(truth) {
			t.Fatalf("it knows of %v", known)
		}
		for i := range known {
			if known[i].ID != first[i].ID || apart(known[i], truth[i]) > 0.05 {
				t.Fatalf("%v has become %v", first[i], known[i])
			}
			squares += apart(known[i], truth[i]) * apart(known[i], truth[i])
		}
	}
	if left := math.Sqrt(squares/reports/3) / (0.01 * math.Sqrt2); left > 0.5 {
		t.Errorf("%.2f of the noise is left", left)
	}
}

func TestAPushedObjectIsNotLaggedBehind(t *testing.T) {
	b, truth := newBench(t), box("", 0, 0)
	for i := range 100 {
		if i >= 30 && i < 70 {
			truth.Pose.X += 0.025
		}
		if known := b.see(b.noisy(truth)); len(known) != 1 || apart(known[0], truth) > 0.055 {
			t.Fatalf("report %d: %v is taken for %v", i, truth.Pose, known)
		}
	}
}

func TestABoxSeenFromAnotherSideIsTheSameBox(t *testing.T) {
	b := newBench(t)
	for i := range 20 {
		seen := b.noisy(box("", 0, 0))
		if seen.Pose.Yaw += float64(i) * math.Pi / 2; i%2 == 1 {
			seen.Shape.Length, seen.Shape.Width = 0.4, 0.5
		}
		if known := b.see(seen); math.Abs(known[0].Pose.Yaw) > 0.05 || math.Abs(known[0].Shape.Length-0.5) > 1e-9 {
			t.Fatalf("report %d: it has become %v", i, known)
		}
	}
}

func TestAnExactListIsTakenAsItIs(t *testing.T) {
	b := newBench(t)
	for _, x := range []float64{1, 1, 1.03, 1.03, 1.04, 5} {
		if known := b.list(box("a", x, 0)); len(known) != 1 || known[0].Pose.X != x {
			t.Fatalf("x = %v has become %v", x, known)
		}
	}
	if known := b.list(box("b", 5, 0)); len(known) != 1 || known[0].ID != "b" {
		t.Errorf("it knows of %v", known)
	}
}

func TestADetectionOfAListedObjectAddsNothing(t *testing.T) {
	b := newBench(t)
	b.list(box("a", 1, 0))
	if known := b.see(box("", 1.05, 0), box("", 3, 0)); len(known) != 2 || known[0].Pose.X != 1 {
		t.Errorf("it knows of %v", known)
	}
	if known := b.seeNothingFor(time.Minute); len(known) != 1 || known[0].ID != "a" {
		t.Errorf("it knows of %v", known)
	}
}

func TestIDsOutweighDistance(t *testing.T) {
	b := newBench(t)
	b.see(box("a", 0, 0), box("b", 0, 0.45))
	known := b.see(box("a", 0, 0.45), box("b", 7, 0), box("c", 0, 0.9))
	if len(known) != 3 || known[0].Pose.Y != 0.45 || known[1].Pose.X != 7 || known[2].ID != "c" {
		t.Errorf("it knows of %v", known)
	}
	if known := b.see(box("renamed", 7.02, 0)); len(known) != 3 {
		t.Errorf("a new id in the same place gives %v", known)
	}
}

func TestABoxMovedInPlainSightLeavesNoGhost(t *testing.T) {
	b := newBench(t)
	b.see(box("", 0, 0))
	if known := b.see(box("", 0.8, 0)); len(known) != 1 || known[0].Pose.X != 0.8 {
		t.Errorf("it knows of %v", known)
	}
	b.see()
	if known := b.see(box("", 0, 0)); len(known) != 2 {
		t.Errorf("out of sight it was taken for another box: %v", known)
	}
}

func TestWhatIsOutOfViewIsKeptForTheMemoryTime(t *testing.T) {
	b := newBench(t)
	b.see(box("a", 0, 0))
	b.now = b.now.Add(time.Hour) // silence
	if known := b.seeNothingFor(b.settings.Memory - 2*time.Second); len(known) != 1 {
		t.Errorf("it is forgotten early")
	}
	if known := b.seeNothingFor(3 * time.Second); len(known) != 0 {
		t.Errorf("it is never forgotten")
	}
}

func TestAnObjectLeavesAnImprintWhereItRested(t *testing.T) {
	b, truth := newBench(t), box("a", 0, 0)
	for i := range 200 {
		if i/40 == 1 || i/40 == 3 {
			truth.Pose.X += 0.025
		}
		b.list(b.noisy(truth))
	}
	b.list()
	_, imprints := b.Objects()
	if len(imprints) != 3 {
		t.Fatalf("the imprints are %v", imprints)
	}
	for i, imprint := range imprints {
		if apart(imprint, box("", float64(i), 0)) > 0.05 {
			t.Errorf("imprint %d is at %v", i, imprint.Pose)
		}
	}
}

func TestFurnitureThatGoesOutOfViewIsNotClearedFromTheMap(t *testing.T) {
	b, desk := newBench(t), box("desk", 2, 0)
	desk.Fixed = true
	b.see(box("crate", 0, 0), desk)
	desk.Pose.X += 2 * restDistance // seen from another side
	b.see(box("crate", 0, 0), desk)
	b.seeNothingFor(2 * b.settings.Memory)
	if known, imprints := b.Objects(); len(known) != 0 || len(imprints) != 1 || imprints[0].ID != "crate" {
		t.Errorf("it knows %v, and the imprints are %v", known, imprints)
	}
}

func TestAnImprintThatTheMapDoesNotShowHidesNothingLater(t *testing.T) {
	b := newBench(t)
	drawn := func(columns ...int) *floor.Map {
		raster := floor.Raster{Width: 50, Height: 1, Resolution: 0.1, Cells: make([]floor.Cell, 50)}
		for _, x := range columns {
			raster.Cells[x] = floor.Occupied
		}
		m, err := floor.NewMap(raster)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	b.list(box("drawn", 1, 0), box("never drawn", 3, 0))
	b.list()
	b.CheckMap(b.now.Add(time.Minute), drawn(10))
	b.SeeMap()
	b.CheckMap(b.now.Add(time.Minute), drawn(10, 30))
	if _, imprints := b.Objects(); len(imprints) != 1 || imprints[0].ID != "drawn" {
		t.Errorf("the imprints are %v", imprints)
	}
}

func TestALearntObjectThatHasBeenMovedMayBeTriedAgain(t *testing.T) {
	b := newBench(t)
	b.list(box("a", 0, 0))
	b.Learn("a")
	b.list()
	if !b.list(box("a", 0.2, 0))[0].Fixed || b.list(box("a", 1, 0))[0].Fixed {
		t.Error("it is fixed in the wrong place")
	}
}

func TestAnUnseenObjectMovesAsItIsPushed(t *testing.T) {
	b, robot := newBench(t), geom.Disc(0.2)
	b.see(box("a", 1, 0), box("b", 1.7, 0))
	b.seeNothingFor(time.Second)
	for i := range 41 {
		b.Drive(b.now, geom.Place(robot, geom.Pose{X: 0.55 + 0.025*float64(i)}))
		b.see()
	}
	if known := b.see(); apart(known[0], box("", 2, 0)) > 0.03 || apart(known[1], box("", 2.5, 0)) > 0.05 {
		t.Errorf("they are at %v", known)
	}
	b.see(box("a", 2, 0))
	before, _ := b.Objects()
	b.Drive(b.now, geom.Place(robot, geom.Pose{X: 1.6}))
	if known, _ := b.Objects(); known[0].Pose != before[0].Pose {
		t.Errorf("the prediction outweighs a fresh report: %v", known[0].Pose)
	}
}

func TestLearningAndForgetting(t *testing.T) {
	b := newBench(t)
	b.see(box("b", 0, 0), box("a", 2, 0), box("c", 4, 0))
	b.Learn("b")
	b.Learn("a")
	b.Learn("unheard of")
	if known := b.seeNothingFor(time.Minute); len(known) != 2 || !known[0].Fixed || !slices.Equal(b.Learnt(), []string{"a", "b"}) {
		t.Fatalf("it knows of %v and has learnt %v", known, b.Learnt())
	}
	if forgotten := b.Forget("b", "c"); !slices.Equal(forgotten, []string{"b"}) {
		t.Errorf("it forgot %v", forgotten)
	}
	if known := b.see(box("b", 0, 0)); known[0].Fixed || !known[1].Fixed {
		t.Errorf("it knows of %v", known)
	}
	if forgotten := b.Forget(); !slices.Equal(forgotten, []string{"a"}) || len(b.Learnt()) > 0 {
		t.Errorf("it forgot %v", forgotten)
	}
}

func TestARefusedApprovalForgetsNoStall(t *testing.T) {
	b := newBench(t)
	b.see(box("a", 0, 0))
	b.Learn("a")
	b.after(b.Observe(b.now, "camera", []floor.Object{box("a", 0, 0)}, []Label{{Person: true}}))
	if err := b.Allow("a", true); err == nil || !slices.Equal(b.Learnt(), []string{"a"}) {
		t.Errorf("the error is %v, and it has learnt %v", err, b.Learnt())
	}
}

func TestTooHeavyIsFixed(t *testing.T) {
	b, heavy, light := newBench(t), box("heavy", 0, 0), box("light", 2, 0)
	heavy.Mass, light.Mass = 31, 30
	settings := DefaultSettings()
	settings.MaxPushMass = 30
	b.Configure(settings)
	if known := b.list(heavy, light, box("unknown", 4, 0)); !known[0].Fixed || known[1].Fixed || known[2].Fixed {
		t.Errorf("it knows of %v", known)
	}
}

func TestAPersonMistakenOnceForABoxIsNotPushed(t *testing.T) {
	b, person := newBench(t), box("", 0, 0)
	person.Fixed = true
	b.see(person)
	if known := b.see(box("", 0.02, 0)); len(known) != 1 || !known[0].Fixed {
		t.Errorf("it knows of %v", known)
	}
}

func TestBadInputChangesNothing(t *testing.T) {
	b := newBench(t)
	b.list(box("a", 0, 0))
	for _, bad := range [][]floor.Object{{box("b", math.NaN(), 0)}, {box("b", 3, 0), box("b", 5, 0)}, {{ID: "shapeless"}}} {
		if b.SetList(b.now, bad) == nil || b.Observe(b.now, "camera", bad, nil) == nil {
			t.Errorf("%v is accepted", bad)
		}
	}
	if known, _ := b.Objects(); len(known) != 1 || known[0].ID != "a" {
		t.Errorf("it knows of %v", known)
	}
}

func TestTwoDetectorsAtOnceShareTheirObjects(t *testing.T) {
	b := newBench(t)
	for _, source := range []string{"front", "rear", "front", "rear"} {
		b.after(b.Observe(b.now, source, []floor.Object{box("", 1, 1)}, nil))
	}
	if known, _ := b.Objects(); len(known) != 1 {
		t.Errorf("it knows of %v", known)
	}
}
