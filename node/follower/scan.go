//go:build ros

package main

import (
	"errors"
	"fmt"
	"math"

	"pamo/internal/core/geom"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

const maxBeams = 1 << 16

// beam is a return of a scan.
type beam struct {
	index int        // into the scan's ranges
	end   geom.Point // in the global frame
}

// readScan returns the beams that hit something. The scanner may be tilted or upside down.
func readScan(scan *msg.LaserScan, toGlobal tf.Transform) ([]beam, error) {
	first, step := float64(scan.AngleMin), float64(scan.AngleIncrement)
	switch {
	case scan.Header.FrameID == "":
		return nil, errors.New("it names no frame")
	case len(scan.Ranges) > maxBeams:
		return nil, fmt.Errorf("it has %d beams, and the limit is %d", len(scan.Ranges), maxBeams)
	case !geom.Finite(first, step) || !(scan.RangeMin < scan.RangeMax):
		return nil, errors.New("its angles must be finite, and range_min less than range_max")
	}
	beams := make([]beam, 0, len(scan.Ranges))
	for i, metres := range scan.Ranges {
		if math.IsInf(float64(metres), -1) { // too near to measure
			metres = scan.RangeMin
		}
		if !(metres >= scan.RangeMin && metres < scan.RangeMax) {
			continue
		}
		local := geom.Heading(first + float64(i)*step).Scale(float64(metres))
		end := toGlobal.Apply(msg.Pose{Position: msg.Point{X: local.X, Y: local.Y}}).Position
		beams = append(beams, beam{i, geom.Point{X: end.X, Y: end.Y}})
	}
	return beams, nil
}
