package mission

import (
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// While SLAM draws the map, it ends where the laser's view has ended. What follows is for a robot that may enter
// unknown space, and so may find out what is there.

type (
	paddedMap struct{ *floor.Map }
	openedMap struct{ *floor.Map }
)

// derive returns what build makes of a scene's map, and builds it once for each map.
func derive[V any](scene *floor.Scene, build func(floor.Raster) V) V {
	raster := scene.Map.Raster()
	offMap := geom.Compose(raster.Origin, geom.Pose{X: -2 * geom.MaxSize}) // so that nothing is cleared from under it
	world, err := floor.Survey(floor.Scene{Map: scene.Map, Robot: scene.Robot, Start: offMap})
	if err != nil {
		return build(raster)
	}
	return floor.Derived(world.Walls, world.Footprint.Reach, func() V { return build(raster) })
}

// withRoomAtEdge gives a robot that reaches over the map's edge unknown floor to stand on, where there would be a wall.
func withRoomAtEdge(scene floor.Scene) floor.Scene {
	footprint, err := floor.CheckRobot(scene.Robot)
	if !scene.AllowUnknown || err != nil {
		return scene
	}
	raster := scene.Map.Raster()
	size := geom.Point{X: float64(raster.Width), Y: float64(raster.Height)}.Scale(raster.Resolution)
	body := geom.Place(footprint, geom.Relative(raster.Origin, scene.Start)).Bounds()
	if min(body.Min.X, body.Min.Y, size.X-body.Max.X, size.Y-body.Max.Y) >= 0 {
		return scene
	}
	cells := int(2*footprint.Reach/raster.Resolution) + 2
	wider := derive(&scene, func(r floor.Raster) paddedMap { return paddedMap{padded(r, cells)} })
	if wider.Map != nil {
		scene.Map = wider.Map
	}
	return scene
}

// padded returns a raster with a border of unknown cells, or nil if that would be too large.
func padded(r floor.Raster, by int) *floor.Map {
	wider := floor.Raster{Width: r.Width + 2*by, Height: r.Height + 2*by, Resolution: r.Resolution}
	wider.Origin = geom.Compose(r.Origin, geom.Pose{X: -float64(by) * r.Resolution, Y: -float64(by) * r.Resolution})
	wider.Cells = make([]floor.Cell, wider.Width*wider.Height)
	for i := range wider.Cells {
		wider.Cells[i] = floor.Unknown
	}
	for y := range r.Height {
		copy(wider.Cells[(y+by)*wider.Width+by:], r.Cells[y*r.Width:(y+1)*r.Width])
	}
	m, _ := floor.NewMap(wider)
	return m
}

// mayPushIntoUnknown reports whether that could give a plan. All the floor behind a box is unknown until it has moved.
func mayPushIntoUnknown(scene *floor.Scene) bool {
	anyMovable := slices.ContainsFunc(scene.Objects, func(o floor.Object) bool { return !o.Fixed })
	return scene.AllowUnknown && anyMovable && slices.Contains(scene.Map.Raster().Cells, floor.Unknown)
}

// withUnknownOpen lets objects into unknown floor too.
func withUnknownOpen(scene floor.Scene) floor.Scene {
	scene.Map = derive(&scene, func(r floor.Raster) openedMap {
		r.Cells = slices.Clone(r.Cells)
		for i, cell := range r.Cells {
			if cell == floor.Unknown {
				r.Cells[i] = floor.Free
			}
		}
		m, _ := floor.NewMap(r) // it is as valid as the map that it is made of
		return openedMap{m}
	}).Map
	return scene
}
