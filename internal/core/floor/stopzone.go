package floor

import (
	"pamo/internal/core/geom"
)

// FitStopZone allows for a safety monitor that stops a robot for anything within some corners. It returns the robot with
// a margin that lets the zone pass between walls, and the most metres from its body at which a thing may stop it.
func FitStopZone(robot Robot, zone []geom.Point) (_ Robot, stopGap float64) {
	if len(zone) == 0 {
		return robot, 0
	}
	outline, err := geom.NewOutline(robot.Shape)
	if err != nil {
		return robot, 0 // CheckRobot tells of it
	}
	const spare = 0.03 // metres for steering and noise, since the monitor lets a robot that it has stopped move no way at all
	body := geom.Place(outline, geom.Pose{}).Bounds()
	for _, corner := range zone {
		robot.Margin = max(robot.Margin, corner.Y-body.Max.Y+spare, body.Min.Y-corner.Y+spare)
		stopGap = max(stopGap, corner.Norm()-outline.Core)
	}
	return robot, stopGap
}
