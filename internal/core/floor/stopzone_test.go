package floor

import (
	"math"
	"testing"

	"pamo/internal/core/geom"
)

func TestOnlyTheSidesOfAStopZoneWidenTheMargin(t *testing.T) {
	for name, c := range map[string]struct {
		zone        []geom.Point
		margin, gap float64
	}{
		"none":     {nil, 0.05, 0},
		"ahead":    {[]geom.Point{{X: 0.6}, {X: 0.3, Y: 0.1}, {X: 0.3, Y: -0.1}}, 0.05, 0.4},
		"one side": {[]geom.Point{{Y: -0.4}, {X: 0.1}, {X: -0.1}}, 0.23, 0.2},
	} {
		robot, gap := FitStopZone(DefaultRobot(geom.Shape{Radius: 0.2}), c.zone)
		if math.Abs(robot.Margin-c.margin) > 1e-9 || math.Abs(gap-c.gap) > 1e-9 {
			t.Errorf("%s: a margin of %v and a gap of %v", name, robot.Margin, gap)
		}
	}
}
