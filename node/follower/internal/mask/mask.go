// Package mask outlines what pamo::Controller must leave out of the collision monitor's scan.
package mask

import (
	"math"

	"pamo/internal/core/geom"
	"pamo/node/internal/msg"
)

const (
	// padding, in metres, covers the laser's noise, the error in an object's pose and the robot's motion since the scan.
	padding = 0.1
	corners = 16
)

// Outlines returns a padded polygon for each convex piece of some bodies, in the robot's own axes.
func Outlines(bodies []geom.Body, robot geom.Pose) (outlines []msg.Polygon) {
	for _, body := range bodies {
		pose := geom.Relative(robot, body.Pose)
		for _, piece := range body.Outline.Pieces {
			outline := msg.Polygon{Points: make([]msg.Point32, corners)}
			for i := range corners {
				outward := geom.Heading(2 * math.Pi * (float64(i) + 0.5) / corners)
				p := geom.Apply(pose, farthest(piece, outward).Add(outward.Scale(piece.Radius+padding)))
				outline.Points[i] = msg.Point32{X: float32(p.X), Y: float32(p.Y)}
			}
			outlines = append(outlines, outline)
		}
	}
	return outlines
}

func farthest(piece geom.Convex, direction geom.Point) geom.Point {
	best := piece.Corners[0]
	for _, corner := range piece.Corners[1:piece.Count] {
		if corner.Dot(direction) > best.Dot(direction) {
			best = corner
		}
	}
	return best
}
