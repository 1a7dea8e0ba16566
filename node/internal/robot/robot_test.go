package robot

import (
	"slices"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

func TestAFootprintIsReadAsNav2WritesIt(t *testing.T) {
	triangle := []geom.Point{{X: 0.3, Y: 0.2}, {X: -0.3, Y: 0.2}, {Y: -0.2}}
	for text, want := range map[string][]geom.Point{
		"": nil, "[]": nil, " [ ] ": nil,
		"[[0.3, 0.2], [-0.3, 0.2], [0, -0.2]]":         triangle,
		"[ [+.3,2e-1] ,\r\n [-0.3, 0.2], [0,-.2], ]\n": triangle,
	} {
		s := Defaults()
		s.Footprint = text
		err := s.Check()
		if shape := s.Robot().Shape; err != nil || !slices.Equal(shape.Polygon, want) || (shape.Radius > 0) != (want == nil) {
			t.Errorf("%q gave %+v (%v)", text, shape, err)
		}
	}
}

func TestABadFootprintIsRefused(t *testing.T) {
	for _, text := range []string{
		"square", "[1, 2]", "[[0,0],[1,0]]", "[[0,0],[1,0],[0,1]", "[[0,0,0],[1,0,0],[0,1,0]]", "[[0,0],[1,0],[nan,1]]",
		"[[0,0],[1,0],[0,1 m]]", "[[0,0],[1,1],[1,0],[0,1]]",
	} {
		s := Defaults()
		if s.Footprint = text; s.Check() == nil {
			t.Errorf("took %q", text)
		}
	}
}

func FuzzFootprint(f *testing.F) {
	f.Add("[[0.3, 0.2], [-0.3, 0.2], [0, -0.2]]")
	f.Fuzz(func(t *testing.T, text string) {
		s := Defaults()
		if s.Footprint = text; s.Check() != nil {
			return
		}
		if outline, err := floor.CheckRobot(s.Robot()); err != nil || !(outline.Area > 0) {
			t.Fatalf("%q passed, but has no area (%v)", text, err)
		}
	})
}
