package kalman

import (
	"math"
	"testing"
)

func TestAMeasurementIsWeighedAgainstThePriorAndMovesWhatGoesWithIt(t *testing.T) {
	prior := New(Vector{1, 5, 7}, Vector{0, 0, 1})
	prior.WidenAlong(Vector{2, -4})
	after := prior.Observe(Vector{6}, Vector{1})
	// The gain is 4/(4+1), and y goes with -2 times x.
	for i, want := range [...]float64{5, -3, 7} {
		if math.Abs(after.Mean[i]-want) > 1e-4 {
			t.Errorf("unknown %d is %v, want %v", i, after.Mean[i], want)
		}
	}
	if got := after.Variance(Vector{1}); math.Abs(got-0.8) > 1e-4 {
		t.Errorf("the variance of x is %v", got)
	}
}
