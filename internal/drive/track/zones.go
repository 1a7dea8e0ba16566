package track

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// SetZones takes the mask whose occupied cells are where push_unknown holds, if the settings confine it.
func (t *Tracker) SetZones(mask *floor.Map) { t.zones = mask }

// isInZone goes by where a thing stood before it was pushed, or a push would end at the zone's edge.
func (t *Tracker) isInZone(k *track) bool {
	if !t.settings.ZonesOnly || t.zones == nil {
		return !t.settings.ZonesOnly
	}
	at, mask := k.centre(), t.zones.Raster()
	if k.pushedFrom != nil {
		at = *k.pushedFrom
	}
	cell := geom.Relative(mask.Origin, geom.At(at, 0)).Point().Scale(1 / mask.Resolution)
	x, y := math.Floor(cell.X), math.Floor(cell.Y)
	inside := x >= 0 && y >= 0 && x < float64(mask.Width) && y < float64(mask.Height)
	return inside && mask.Cells[int(y)*mask.Width+int(x)] == floor.Occupied
}
