package mapfile

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/planner"
)

// The modes of a map.
const (
	trinary = "trinary" // shades between the thresholds are unknown
	scale   = "scale"   // they are occupancies from 0 to 100
	raw     = "raw"     // a grey level is itself the occupancy
)

// Occupancies as in a nav_msgs/OccupancyGrid.
const (
	unknownOccupancy = -1
	fullOccupancy    = 100
)

// shading says what the shades of an image mean. It follows Nav2's map_server from 1.3.7 on,
// down to the single precision that decides a shade lying on a threshold.
type shading struct {
	mode           string // trinary if empty
	negate         bool
	occupied, free float32
}

func (s shading) occupancy(grey uint8, opaque bool) int {
	if s.mode == raw {
		if grey > fullOccupancy {
			return unknownOccupancy
		}
		return int(grey)
	}
	darkness := float32(grey) / 255
	if !s.negate {
		darkness = 1 - darkness
	}
	switch {
	case !opaque:
		return unknownOccupancy
	case darkness <= s.free:
		return 0
	case darkness >= s.occupied:
		return fullOccupancy
	case s.mode == scale:
		return int(math.Round(float64((darkness - s.free) / (s.occupied - s.free) * fullOccupancy)))
	}
	return unknownOccupancy
}

func cellOf(occupancy int) planner.Cell {
	switch occupancy {
	case unknownOccupancy:
		return planner.Unknown
	case fullOccupancy:
		return planner.Occupied
	}
	return planner.Free
}

// pixel is a colour of 16 bits a channel, not multiplied by its alpha.
type pixel struct{ r, g, b, a uint32 }

const fullChannel = 0xffff

// sheet turns the pixels of an image into cells as they are decoded, so that the image need not be kept.
type sheet struct {
	planner.Raster
	opaque, clear [256]planner.Cell // by grey level
}

func newSheet(meaning shading) *sheet {
	s := &sheet{}
	for grey := range 256 {
		s.opaque[grey] = cellOf(meaning.occupancy(uint8(grey), true))
		s.clear[grey] = cellOf(meaning.occupancy(uint8(grey), false))
	}
	return s
}

// begin makes room for an image, unless it is too large or its file is too short for the size that it claims.
func (s *sheet) begin(width, height int, leastBitsPerPixel float64, fileBytes int64) error {
	if err := floor.CheckMapSize(width, height); err != nil {
		return err
	}
	if float64(width*height)*leastBitsPerPixel > 8*float64(fileBytes) {
		return errCutShort
	}
	s.Width, s.Height, s.Cells = width, height, make([]planner.Cell, width*height)
	return nil
}

// row returns the cells of one row of the image, counted from its top.
func (s *sheet) row(y int) []planner.Cell {
	return s.Cells[(s.Height-1-y)*s.Width:][:s.Width]
}

// cell weighs the colours by Rec. 601 and cuts the result to 8 bits, as map_server's image library does.
func (s *sheet) cell(p pixel) planner.Cell {
	grey := (299*p.r + 587*p.g + 114*p.b + 500) / 1000 / 257
	if p.a < fullChannel {
		return s.clear[grey]
	}
	return s.opaque[grey]
}
