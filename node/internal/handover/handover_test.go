package handover

import (
	"math"
	"math/rand"
	"slices"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

const (
	spacing = 0.125 // exact in binary, so that distances along a plan compare exactly
	runUp   = 5 * spacing
)

var round = geom.Disc(0.25)

// straight returns a plan along the x axis that pushes a crate over each stretch, and leaves it well aside.
func straight(steps int, pushes ...follow.Stretch) route.Plan {
	var plan route.Plan
	for i := range steps + 1 {
		plan.Poses = append(plan.Poses, geom.Pose{X: float64(i) * spacing})
	}
	reached := 0
	for _, push := range pushes {
		track := route.Track{ID: "crate"}
		for _, pose := range plan.Poses[push.First : push.Last+1] {
			track.Poses = append(track.Poses, geom.Pose{X: pose.X + 0.5})
		}
		track.Poses[len(track.Poses)-1].Y = 2
		if push.First > reached {
			plan.Segments = append(plan.Segments, route.Segment{First: reached, Last: push.First})
		}
		plan.Segments, reached = append(plan.Segments, route.Segment{First: push.First, Last: push.Last, Objects: []route.Track{track}}), push.Last
	}
	if reached < steps || steps == 0 {
		plan.Segments = append(plan.Segments, route.Segment{First: reached, Last: steps})
	}
	return plan
}

func span(first, last int) follow.Stretch { return follow.Stretch{First: first, Last: last} }

func TestSplit(t *testing.T) {
	leftBeside := straight(60, span(20, 24))
	leftBeside.Segments[1].Objects[0].Poses[4] = geom.Pose{X: 4, Y: 0.6}
	behind := geom.Place(round, geom.Pose{X: -0.5})

	for name, c := range map[string]struct {
		plan  route.Plan
		loads []geom.Body
		want  []Part
	}{
		"no push":           {straight(60), nil, []Part{{span(0, 60), false}}},
		"one pose":          {straight(0), nil, []Part{{span(0, 0), false}}},
		"a push":            {straight(60, span(20, 24)), nil, []Part{{span(0, 15), false}, {span(15, 29), true}, {span(29, 60), false}}},
		"a push at once":    {straight(60, span(0, 4)), nil, []Part{{span(0, 9), true}, {span(9, 60), false}}},
		"a push at the end": {straight(30, span(20, 24)), nil, []Part{{span(0, 15), false}, {span(15, 30), true}}},
		"two close pushes":  {straight(60, span(20, 24), span(36, 40)), nil, []Part{{span(0, 15), false}, {span(15, 45), true}, {span(45, 60), false}}},
		"past what it left": {leftBeside, nil, []Part{{span(0, 15), false}, {span(15, 37), true}, {span(37, 60), false}}},
		"away from a load":  {straight(60), []geom.Body{behind}, []Part{{span(0, 2), true}, {span(2, 60), false}}},
	} {
		if got := Split(c.plan, round, c.loads, runUp); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestPartsCoverThePlanAndEveryPushIsOurs(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 500 {
		var pushes []follow.Stretch
		steps := random.Intn(20)
		for range random.Intn(4) {
			pushes = append(pushes, span(steps, steps+1+random.Intn(8)))
			steps = pushes[len(pushes)-1].Last + random.Intn(25)
		}
		plan := straight(steps, pushes...)
		load := geom.Place(round, geom.Pose{X: random.Float64() * 10, Y: random.Float64()})
		parts := Split(plan, round, []geom.Body{load}, runUp)

		reached := 0
		for i, part := range parts {
			if part.First != reached || i > 0 && part.Ours == parts[i-1].Ours {
				t.Fatalf("%v do not alternate along the plan", parts)
			}
			if reached = part.Last; part.Ours {
				continue
			}
			if len(parts) > 1 && Length(plan.Poses[part.First:part.Last+1]) < runUp {
				t.Fatalf("%v: part %d is not worth a hand-over", parts, i)
			}
			if slices.ContainsFunc(pushes, func(p follow.Stretch) bool { return p.First < part.Last && p.Last > part.First }) ||
				slices.ContainsFunc(plan.Poses[part.First:part.Last+1], func(p geom.Pose) bool { return !geom.Apart(geom.Place(round, p), load, clearGap) }) {
				t.Fatalf("%v: part %d touches something of %v and %v", parts, i, pushes, load.Pose)
			}
		}
		if reached != steps {
			t.Fatalf("%v end before pose %d", parts, steps)
		}
	}
}

func TestEntryLiesAheadOfTheRobotButLeavesRoomToLineUp(t *testing.T) {
	poses := straight(60).Poses
	for x, want := range map[float64]int{0.9: 10, 1.1: 11, 1.25: 12, 2: 12} {
		if got := Entry(poses, span(10, 30), geom.Pose{X: x, Y: 0.1}, runUp); got != want {
			t.Errorf("from x = %v it joins at pose %d, want %d", x, got, want)
		}
	}
}

func TestLocateKeepsToItsLapOfALoop(t *testing.T) {
	var poses []geom.Pose
	for i := range 101 {
		poses = append(poses, geom.At(geom.Heading(2*math.Pi*float64(i)/100), 0))
	}
	nearTheEnd := poses[99].Point()
	if got := Locate(poses, 0, nearTheEnd); got != 0 {
		t.Errorf("at the start, the robot is placed at pose %d", got)
	}
	if got := Locate(poses, 90, nearTheEnd); got != 99 {
		t.Errorf("near the end, the robot is placed at pose %d", got)
	}
}

func TestOnlyLoadsAreCovered(t *testing.T) {
	square := geom.Shape{Length: 0.5, Width: 0.5}
	objects := []floor.Object{
		{ID: "crate", Shape: square, Pose: geom.Pose{X: 3}},
		{ID: "other", Shape: square, Pose: geom.Pose{X: 3, Y: 1.5}},
		{ID: "person", Shape: square, Pose: geom.Pose{X: 2.5, Y: -0.5}, Fixed: true},
	}
	plan := straight(60, span(20, 28))
	var loads Loads
	covered := func(at int, points ...geom.Point) (count int) {
		robot := geom.Place(round, plan.Poses[at])
		loads.Release(robot)
		loads.Expect(&plan, span(0, 60), at, runUp)
		loads.Observe(objects, robot)
		for _, p := range points {
			if Covers(loads.Bodies(), p) {
				count++
			}
		}
		return count
	}
	face, pushedFace := geom.Point{X: 2.75}, geom.Point{X: 3.5}
	switch {
	case covered(5, face) != 0:
		t.Error("the crate is covered long before its push")
	case covered(16, face) != 1:
		t.Error("the crate is not covered in the run-up")
	case covered(20, geom.Point{X: 3, Y: 1.25}, geom.Point{X: 2.5, Y: -0.25}) != 0:
		t.Error("another object, or a person who touches the robot, is covered")
	case covered(26, face, pushedFace) != 2:
		t.Error("with a detector that lags, the crate is not covered both where it was seen and where it should be")
	case covered(50, face, pushedFace) != 0:
		t.Error("the crate is still covered when the robot has left it")
	}
}

func TestAnObjectOnTheBumperIsALoadWithoutAPlan(t *testing.T) {
	var loads Loads
	loads.Observe([]floor.Object{{ID: "bin", Shape: geom.Shape{Radius: 0.25}, Pose: geom.Pose{X: 0.51}}}, geom.Place(round, geom.Pose{}))
	if len(loads.Bodies()) != 1 {
		t.Fatal("the bin is no load")
	}
	if loads.Release(geom.Place(round, geom.Pose{X: -0.3})); len(loads.Bodies()) != 0 {
		t.Error("the bin is still a load when the robot has backed away")
	}
}
