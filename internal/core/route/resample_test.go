package route

import (
	"math"
	"testing"

	"pamo/internal/core/geom"
)

func TestAResampledPathHasNoTurnsOnTheSpotAndKeepsItsCorners(t *testing.T) {
	b := NewBuilder(geom.Pose{Yaw: math.Pi})
	b.Spin(-math.Pi)
	b.Straight(geom.Point{X: 0.2})
	b.Spin(math.Pi / 2)
	b.Straight(geom.Point{X: 0.2, Y: 0.08})
	b.Spin(-1)
	want := []geom.Pose{{}, {X: 0.05}, {X: 0.1}, {X: 0.15}, {X: 0.2, Yaw: math.Pi / 2}, {X: 0.2, Y: 0.04, Yaw: math.Pi / 2}, b.Pose()}
	got := Resample(b.plan.Poses)
	if len(got) != len(want) {
		t.Fatalf("got %v", got)
	}
	for i := range want {
		if !samePose(got[i], want[i]) {
			t.Errorf("pose %d is %v, want %v", i, got[i], want[i])
		}
	}
}
