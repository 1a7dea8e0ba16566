package perceive

import (
	"pamo/internal/core/floor"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/track"
)

// ScanBoth gives a scan to a model and a detector, and passes on what the nodes would. The detector may be nil.
func ScanBoth(m *Model, d *Detector, scene floor.Scene, scan *laser.Scan, fix Fix) error {
	err := m.Scan(scene, scan, fix)
	if err != nil || d == nil || scan.Kind != laser.Laser {
		return err
	}
	if correction, refined := m.Correction(scan.Stamp); refined {
		d.SetCorrection(scan.Stamp, correction)
	}
	tracked, _ := m.Tracker.Objects()
	d.SetTracked(track.Bare(tracked))
	found, err := d.Scan(scene, scan, fix)
	if err != nil {
		return err
	}
	return m.Tracker.Propose(scan.Stamp, found)
}
