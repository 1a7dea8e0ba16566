package floor

import "math"

// FieldUnits is how many units of the distance field make the side of a cell.
const FieldUnits = 16

// Field returns the distance to the nearest wall from every corner of a cell, in 1/FieldUnits of a cell,
// rounded down and capped at the largest uint16. Corner (x, y), the lower left one of cell (x, y), is at
// y*(Width+1)+x.
//
// Corners, unlike centres, make it exact for square cells: the point of a square that is nearest to a corner of the
// grid is itself a corner.
func (w *Walls) Field() []uint16 {
	w.fieldOnce.Do(func() {
		w.field = w.columnDistances()
		envelope := newEnvelope(w.Width + 1)
		for y := range w.Height + 1 {
			envelope.transform(w.field[y*(w.Width+1):][:w.Width+1])
		}
		w.hasField.Store(true)
	})
	return w.field
}

// columnDistances returns how many cells each corner is from a wall's corner straight above or below it.
func (w *Walls) columnDistances() []uint16 {
	width := w.Width + 1
	field := make([]uint16, width*(w.Height+1))
	for y := 1; y < w.Height; y++ {
		row, previous := field[y*width:][:width], field[(y-1)*width:][:width]
		below, above := w.row(y-1), w.row(y)
		for word := range below {
			touched := below[word] | above[word]
			touched |= touched >> 1
			if word+1 < w.stride {
				touched |= (below[word+1] | above[word+1]) << 63
			}
			for x := word * 64; x < min(width, (word+1)*64) && touched != math.MaxUint64; x++ {
				row[x] = (previous[x] + 1) & (uint16(touched>>(x&63)&1) - 1)
			}
		}
	}
	for y := w.Height - 1; y > 0; y-- {
		row, next := field[y*width:][:width], field[(y+1)*width:][:width]
		for x := range row {
			row[x] = min(row[x], next[x]+1)
		}
	}
	return field
}

// envelope is the lower envelope of parabolas from Felzenszwalb and Huttenlocher's distance transform.
type envelope struct {
	apex   []int64 // where each parabola is lowest
	offset []int64 // its height there, plus the square of its apex
}

func newEnvelope(size int) *envelope {
	return &envelope{make([]int64, size), make([]int64, size)}
}

// transform turns a row of column distances into true ones. Both ends of the row are zero.
func (e *envelope) transform(row []uint16) {
	for first := 0; first < len(row)-1; first++ {
		if row[first+1] == 0 {
			continue
		}
		last := first + 1
		for row[last] != 0 {
			last++
		}
		e.transformSpan(row[first : last+1]) // nothing beyond a wall can be nearer than that wall
		first = last - 1
	}
}

func (e *envelope) transformSpan(span []uint16) {
	apex, offset, count := e.apex, e.offset, 0
	for i, height := range span {
		x := int64(i)
		lift := int64(height)*int64(height) + x*x
		for count >= 2 && (lift-offset[count-1])*(apex[count-1]-apex[count-2]) <= (offset[count-1]-offset[count-2])*(x-apex[count-1]) {
			count--
		}
		apex[count], offset[count] = x, lift
		count++
	}
	k := 0
	for i := range span {
		x := int64(i)
		for k+1 < count && offset[k+1]-2*x*apex[k+1] <= offset[k]-2*x*apex[k] {
			k++
		}
		span[i] = uint16(min(int(FieldUnits*math.Sqrt(float64(offset[k]-2*x*apex[k]+x*x))), math.MaxUint16))
	}
}
