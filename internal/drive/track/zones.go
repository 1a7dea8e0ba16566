package track

import (
	"pamo/internal/core/floor"
)

// SetZones takes the mask whose occupied cells are where push_unknown holds, if the settings confine it.
func (t *Tracker) SetZones(mask *floor.Map) { t.zones = mask }

// isInZone goes by where a thing stood before it was pushed, or a push would end at the zone's edge.
func (t *Tracker) isInZone(k *track) bool {
	if !t.settings.ZonesOnly || t.zones == nil {
		return !t.settings.ZonesOnly
	}
	at := k.centre()
	if k.pushedFrom != nil {
		at = *k.pushedFrom
	}
	return floor.CellAt(t.zones, at) == floor.Occupied
}
