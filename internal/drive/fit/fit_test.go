package fit

import (
	"math"
	"math/rand"
	"testing"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

var crate = geom.Shape{Length: 0.5, Width: 0.5}

func bodyAt(t *testing.T, shape geom.Shape, pose geom.Pose) geom.Body {
	body, err := geom.NewBody(shape, pose)
	if err != nil {
		t.Fatal(err)
	}
	return body
}

// look marches each beam from the origin until it meets a body, or else a round wall. It returns the view of the bodies.
func look(t *testing.T, random *rand.Rand, wall float64, bodies ...geom.Body) *View {
	const beams, noise = 720, 0.01
	r := laser.Reading{First: -math.Pi, Step: 2 * math.Pi / beams, MaxRange: 12, Forward: geom.Point{X: 1}, Left: geom.Point{Y: 1}}
	chosen := make([]bool, beams)
	for i := range chosen {
		along, metres := geom.Heading(r.First+float64(i)*r.Step), 0.0
		for metres < min(wall, r.MaxRange) && !chosen[i] {
			step := wall - metres
			for _, body := range bodies {
				distance := body.Distance(along.Scale(metres))
				step, chosen[i] = min(step, distance), chosen[i] || distance < 1e-4
			}
			metres += step
		}
		if !chosen[i] {
			metres = wall
		}
		r.Ranges = append(r.Ranges, metres+noise*random.NormFloat64())
	}
	scan, err := laser.New(r, geom.Disc(0.1))
	if err != nil {
		t.Fatal(err)
	}
	return NewView(&scan, scan.Segments(chosen))
}

func TestAGuessHasTheKindOfShapeAndItsVisibleSurface(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for i := range 60 {
		shape := geom.Shape{Length: 0.35 + 0.3*random.Float64(), Width: 0.35 + 0.3*random.Float64()}
		if i%3 == 0 {
			shape = geom.Shape{Radius: shape.Length / 2}
		}
		truth := bodyAt(t, shape, geom.At(geom.Heading(7*random.Float64()).Scale(1+random.Float64()), 7*random.Float64()))
		view := look(t, random, 5, truth)
		e, score := Guess(view)
		off := e.Body().Distance(geom.Point{}) - truth.Distance(geom.Point{})
		if !score.Good() || (e.Shape().Radius > 0) != (shape.Radius > 0) || math.Abs(off) > 0.02 {
			t.Errorf("%+v at %v is taken for %+v, %.3f m off, with %+v", shape, truth.Pose, e.Shape(), off, score)
		}
	}
}

func TestAViewCorrectsThePoseAndLeavesTheHiddenDepth(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	view := look(t, random, 5, bodyAt(t, crate, geom.Pose{X: 1.5}))
	typed := New(geom.Shape{Length: 0.8, Width: 0.5}, geom.Pose{X: 1.75, Y: 0.08, Yaw: 0.15}, Deviation{Shift: 0.08, Turn: 0.1, Size: 0.02})
	e := typed.Refined(view)
	bounds := e.Body().Bounds()
	if math.Abs(bounds.Min.X-1.25) > 0.015 || math.Abs(e.Pose().Y) > 0.015 || math.Abs(e.Shape().Length-0.8) > 0.02 {
		t.Errorf("it covers %v", bounds)
	}
	if before, after := typed.Score(view), e.Score(view); before.Good() || !after.Close() {
		t.Errorf("the score %+v has become %+v", before, after)
	}
}

func TestAProposalKeepsItsFaceAndLearnsItsDepth(t *testing.T) {
	truth := bodyAt(t, geom.Shape{Length: 0.35, Width: 0.5}, geom.Pose{X: 1.175, Y: 1})
	e := Proposed(crate, geom.Pose{X: 1.25, Y: 1}, geom.Point{Y: 1})
	e = e.Refined(look(t, rand.New(rand.NewSource(1)), 5, truth))
	if bounds := e.Body().Bounds(); math.Abs(bounds.Min.X-1) > 0.015 || math.Abs(bounds.Max.X-1.35) > 0.03 {
		t.Errorf("it covers %v", bounds)
	}
}

func TestOnlyReturnsShowThatABodyHasGone(t *testing.T) {
	random, body := rand.New(rand.NewSource(1)), bodyAt(t, crate, geom.Pose{X: 2})
	for name, c := range map[string]struct {
		view             *View
		through, stopped bool
	}{
		"it is there":               {view: look(t, random, 5, body), stopped: true},
		"it has gone":               {view: look(t, random, 5), through: true},
		"it has gone from the wall": {view: look(t, random, 2.26), through: true},
		"nothing is in reach":       {view: look(t, random, math.Inf(1))},
	} {
		if through, stopped := Crossings(c.view.scan, body, 1); (through > 0) != c.through || (stopped > 0) != c.stopped {
			t.Errorf("%s: %d beams go through, and %d stop", name, through, stopped)
		}
	}
}

func TestAnAppearanceTellsAnotherThingFromTheSameSeenAgain(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	first := look(t, random, 5, bodyAt(t, crate, geom.Pose{X: 2}))
	e, _ := Guess(first)
	appearance := first.Appearance(e.Body())
	for name, c := range map[string]struct {
		shape geom.Shape
		at    geom.Pose
		same  bool
	}{
		"the same":             {crate, geom.Pose{X: 2}, true},
		"by another pose":      {crate, geom.Pose{X: 2.03, Y: -0.03}, true},
		"moved aside":          {crate, geom.Pose{X: 2, Y: 0.15}, false},
		"moved nearer":         {crate, geom.Pose{X: 1.9}, false},
		"a person at its face": {geom.Shape{Radius: 0.17}, geom.Pose{X: 1.92}, false},
		"a person before it":   {geom.Shape{Radius: 0.25}, geom.Pose{X: 1.4}, false},
		"a wider thing":        {geom.Shape{Length: 0.5, Width: 0.9}, geom.Pose{X: 2}, false},
	} {
		view := look(t, random, 5, bodyAt(t, c.shape, c.at))
		now, _ := Guess(view)
		if appearance.Contradicts(now.Body(), view) == c.same {
			t.Errorf("%s is misjudged", name)
		}
	}
}

func TestAPortraitMatchesItsOwnObjectFromElsewhereAndNoOther(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	guess := func(shape geom.Shape, pose geom.Pose) (*View, Estimate) {
		view := look(t, random, 5, bodyAt(t, shape, pose))
		e, _ := Guess(view)
		return view, e
	}
	bin, person, far, near := geom.Shape{Radius: 0.22}, geom.Shape{Radius: 0.17}, geom.Pose{X: 2}, geom.Pose{X: 0.8}
	for _, c := range []struct {
		then, now geom.Shape
		same      bool
	}{
		{bin, bin, true}, {crate, crate, true},
		{bin, person, false}, {person, bin, false}, {crate, person, false}, {crate, geom.Shape{Length: 0.5, Width: 0.62}, false},
	} {
		view, e := guess(c.then, far)
		portrait := view.Portrait(&e).Shifted(geom.Relative(far, near))
		if got := portrait.Matches(guess(c.now, near)); got != c.same {
			t.Errorf("%+v and then %+v: %v", c.then, c.now, got)
		}
	}
}
