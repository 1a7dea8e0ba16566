package perceive

import (
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

const (
	seenCell  = 0.05 // metres
	seenCells = 256  // along each side of the window
	seenRange = 4.5  // metres from the scanner, which is well inside the window
	seenLife  = 30 * time.Second
	seenTick  = 100 * time.Millisecond
)

// seenFloor is where beams have passed, in a window that moves with the robot. What is left is where a thing may hide.
type seenFloor struct {
	ticks  []uint16 // when each cell was last seen, by its coordinates modulo the window's side; 0 is never
	centre [2]int   // the window's middle cell
	epoch  time.Time
	newest time.Time
}

func cellOf(p geom.Point) (x, y int) {
	return int(math.Floor(p.X / seenCell)), int(math.Floor(p.Y / seenCell))
}

func slotOf(x, y int) int { return y&(seenCells-1)*seenCells + x&(seenCells-1) }

func (f *seenFloor) tickAt(t time.Time) int64 { return 1 + int64(t.Sub(f.epoch)/seenTick) }

// has reports whether a beam has lately passed a point.
func (f *seenFloor) has(p geom.Point) bool { return f.since(p, f.newest.Add(-seenLife)) }

// hasAround reports whether beams have lately passed on all sides of a point, so that nothing wide has long stood there.
func (f *seenFloor) hasAround(p geom.Point) bool {
	const by = 0.075 // metres
	return f.has(p) && f.has(p.Add(geom.Point{X: by})) && f.has(p.Add(geom.Point{X: -by})) && f.has(p.Add(geom.Point{Y: by})) && f.has(p.Add(geom.Point{Y: -by}))
}

// since reports whether a beam has passed a point since a time.
func (f *seenFloor) since(p geom.Point, then time.Time) bool {
	x, y := cellOf(p)
	inWindow := max(x-f.centre[0], f.centre[0]-x, y-f.centre[1], f.centre[1]-y) < seenCells/2
	return f.ticks != nil && inWindow && int64(f.ticks[slotOf(x, y)]) >= max(1, f.tickAt(then))
}

// mask returns the window, with the cells free that [seenFloor.has].
func (f *seenFloor) mask() *floor.Map {
	if f.ticks == nil {
		return nil
	}
	left, bottom, oldest := f.centre[0]-seenCells/2+1, f.centre[1]-seenCells/2+1, max(1, f.tickAt(f.newest.Add(-seenLife)))
	r := floor.Raster{Width: seenCells - 1, Height: seenCells - 1, Resolution: seenCell}
	r.Origin, r.Cells = geom.Pose{X: float64(left) * seenCell, Y: float64(bottom) * seenCell}, make([]floor.Cell, r.Width*r.Height)
	for i := range r.Cells {
		if int64(f.ticks[slotOf(left+i%r.Width, bottom+i/r.Width)]) < oldest {
			r.Cells[i] = floor.Unknown
		}
	}
	mask, _ := floor.NewMap(r) // only a pose beyond all bounds is refused, and the search refuses that too
	return mask
}

// add takes a scan that has been placed. Only a beam with a return shows anything.
func (f *seenFloor) add(scan *laser.Scan) {
	if tick := f.tickAt(scan.Stamp); f.ticks == nil || tick < 1 || tick > math.MaxUint16 {
		f.ticks, f.epoch = make([]uint16, seenCells*seenCells), scan.Stamp.Add(-seenLife)
	}
	f.moveTo(cellOf(scan.Origin))
	f.newest = scan.Stamp
	tick := uint16(f.tickAt(scan.Stamp))
	stride := max(1, int(seenCell/scan.Spacing(seenRange)))
	for i := 0; i < len(scan.Beams); i += stride {
		beam := scan.Beams[i]
		at, step := scan.Origin, beam.Along.Scale(seenCell)
		for left := min(beam.Range-scan.Jump(), seenRange); beam.Hit && left > 0; left -= seenCell {
			f.ticks[slotOf(cellOf(at))], at = tick, at.Add(step)
		}
	}
}

// moveTo clears the rows and columns that come into the window.
func (f *seenFloor) moveTo(x, y int) {
	for axis, to := range [...]int{x, y} {
		from := f.centre[axis]
		for k := range min(max(to-from, from-to)+1, seenCells) {
			line := min(from, to) + seenCells/2 + k
			for along := range seenCells {
				cell := [2]int{along, along}
				cell[axis] = line
				f.ticks[slotOf(cell[0], cell[1])] = 0
			}
		}
	}
	f.centre = [2]int{x, y}
}
