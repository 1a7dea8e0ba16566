package mission

import (
	"slices"
	"strconv"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// obstacles are what the scan has stopped the robot for, and neither the map nor a detector shows.
// All that is known of each is one return, so it is a small fixed disc.
type obstacles []floor.Object

func (o *obstacles) add(point geom.Point, scene *floor.Scene) {
	const radius = 0.1
	if !geom.Finite(point.X, point.Y) || geom.Distance(point, scene.Start.Point()) > geom.MaxSize {
		return
	}
	if slices.ContainsFunc(scene.Objects, func(object floor.Object) bool {
		outline, err := geom.NewOutline(object.Shape)
		return err == nil && !object.Fixed && geom.Place(outline, object.Pose).Distance(point) < radius
	}) {
		return // a disc here would pin an object that may be pushed
	}
	behind := point.Add(geom.Heading(geom.Bearing(scene.Start.Point(), point)).Scale(radius / 2))
	id := "scan return " + strconv.Itoa(len(*o)+1)
	*o = append(*o, floor.Object{ID: id, Shape: geom.Shape{Radius: radius}, Pose: geom.At(behind, 0), Fixed: true})
}
