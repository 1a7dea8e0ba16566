package mapstore

import (
	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// In metres. The difference is more than the detector's range.
const (
	windowReach = 10 // from a window's middle to its sides
	windowSlack = 2  // that the robot may be off the middle
)

// Window is the part of a map around the robot, which is all that the detector needs. Its zero value is ready.
type Window struct {
	of     any // a map's identity
	middle geom.Point
	raster floor.Raster
}

// Follow moves the window with the robot, and returns its cells if those have changed.
func (w *Window) Follow(m *floor.Map, robot geom.Point) (_ floor.Raster, changed bool) {
	strayed := w.of == nil || geom.Distance(robot, w.middle) > windowSlack
	if !strayed && w.of == floor.Identity(m) {
		return floor.Raster{}, false
	}
	if strayed {
		w.middle = robot
	}
	before := w.raster
	w.of, w.raster = floor.Identity(m), crop(m.Raster(), w.middle)
	return w.raster, !equal(before, w.raster)
}

// crop returns the cells of a window. One that would reach beyond the map is moved inside it.
func crop(whole floor.Raster, middle geom.Point) floor.Raster {
	side := int(2 * windowReach / whole.Resolution)
	part := floor.Raster{Width: min(side, whole.Width), Height: min(side, whole.Height), Resolution: whole.Resolution}
	corner := geom.Relative(whole.Origin, geom.At(middle, 0)).Point().Sub(geom.Point{X: windowReach, Y: windowReach})
	left := int(max(0, min(corner.X/whole.Resolution, float64(whole.Width-part.Width))))
	bottom := int(max(0, min(corner.Y/whole.Resolution, float64(whole.Height-part.Height))))
	part.Origin = geom.Compose(whole.Origin, geom.Pose{X: float64(left) * whole.Resolution, Y: float64(bottom) * whole.Resolution})
	part.Cells = make([]floor.Cell, 0, part.Width*part.Height)
	for y := bottom; y < bottom+part.Height; y++ {
		part.Cells = append(part.Cells, whole.Cells[y*whole.Width+left:][:part.Width]...)
	}
	return part
}
