package perceive

import (
	"math"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
)

const (
	seenCell  = 0.05 // metres
	seenCells = 256  // along each side of the window
	seenRange = 4.5  // metres from the scanner, which is well inside the window
	seenLife  = 30   // seconds
)

// seenFloor is where beams have lately passed, in a window that moves with the robot. What is left is where a thing may hide.
type seenFloor struct {
	life   []uint8 // the seconds for which each cell still counts, by its coordinates modulo the window's side
	centre [2]int  // the window's middle cell
	aged   time.Time
}

func cellOf(p geom.Point) (x, y int) {
	return int(math.Floor(p.X / seenCell)), int(math.Floor(p.Y / seenCell))
}

func slotOf(x, y int) int { return y&(seenCells-1)*seenCells + x&(seenCells-1) }

// has reports whether a beam has lately passed a point.
func (f *seenFloor) has(p geom.Point) bool {
	x, y := cellOf(p)
	inWindow := max(x-f.centre[0], f.centre[0]-x, y-f.centre[1], f.centre[1]-y) < seenCells/2
	return f.life != nil && inWindow && f.life[slotOf(x, y)] > 0
}

// add takes a scan that has been placed. Only a beam with a return shows anything.
func (f *seenFloor) add(scan *laser.Scan) {
	if f.life == nil {
		f.life, f.aged = make([]uint8, seenCells*seenCells), scan.Stamp
	}
	f.moveTo(cellOf(scan.Origin))
	f.age(scan.Stamp)
	stride := max(1, int(seenCell/scan.Spacing(seenRange)))
	for i := 0; i < len(scan.Beams); i += stride {
		beam := scan.Beams[i]
		at, step := scan.Origin, beam.Along.Scale(seenCell)
		for left := min(beam.Range-scan.Jump(), seenRange); beam.Hit && left > 0; left -= seenCell {
			f.life[slotOf(cellOf(at))], at = seenLife, at.Add(step)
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
				f.life[slotOf(cell[0], cell[1])] = 0
			}
		}
	}
	f.centre = [2]int{x, y}
}

func (f *seenFloor) age(now time.Time) {
	const every = 5 * time.Second
	passed := now.Sub(f.aged).Abs()
	if passed < every {
		return
	}
	f.aged = now
	seconds := uint8(min(passed.Seconds(), seenLife))
	for i, life := range f.life {
		f.life[i] = life - min(life, seconds)
	}
}
