package floor

import "pamo/internal/core/geom"

// buckets finds the things in an area at a cost that does not grow with those elsewhere.
type buckets struct {
	side          float64
	width, height int
	first         []int32 // where each bucket's members begin, and one more for the end
	members       []int32
	bounds        []geom.Box
}

func newBuckets(r *Raster, things []Thing) buckets {
	const leastSide, mostPerSide = 1.0, 128
	extent := geom.Box{Max: geom.Point{X: float64(r.Width), Y: float64(r.Height)}.Scale(r.Resolution)}
	b := buckets{side: max(leastSide, max(extent.Max.X, extent.Max.Y)/mostPerSide), bounds: make([]geom.Box, len(things))}
	// A bucket is no smaller than the mean thing, so that huge things cannot fill every one.
	sum := 0.0
	for i, thing := range things {
		b.bounds[i] = thing.Bounds()
		sum += thing.Outline.Reach
	}
	b.side = max(b.side, sum/float64(max(1, len(things))))
	b.width, b.height = int(extent.Max.X/b.side)+1, int(extent.Max.Y/b.side)+1

	eachMembership := func(visit func(bucket int, thing int32)) {
		for i := len(things) - 1; i >= 0; i-- {
			left, bottom, right, top := b.span(b.bounds[i])
			for y := bottom; y <= top && b.bounds[i].Meets(extent); y++ {
				for x := left; x <= right; x++ {
					visit(y*b.width+x, int32(i))
				}
			}
		}
	}
	b.first = make([]int32, b.width*b.height+1)
	eachMembership(func(bucket int, _ int32) { b.first[bucket]++ })
	for i := 1; i < len(b.first); i++ {
		b.first[i] += b.first[i-1]
	}
	b.members = make([]int32, b.first[len(b.first)-1])
	eachMembership(func(bucket int, thing int32) {
		b.first[bucket]--
		b.members[b.first[bucket]] = thing
	})
	return b
}

func (b *buckets) span(area geom.Box) (left, bottom, right, top int) {
	clamp := func(v float64, count int) int { return max(0, min(int(v/b.side), count-1)) }
	return clamp(area.Min.X, b.width), clamp(area.Min.Y, b.height), clamp(area.Max.X, b.width), clamp(area.Max.Y, b.height)
}

func (b *buckets) near(area geom.Box, found []int32) []int32 {
	left, bottom, right, top := b.span(area)
	for y := bottom; y <= top; y++ {
		for x := left; x <= right; x++ {
			for _, thing := range b.members[b.first[y*b.width+x]:b.first[y*b.width+x+1]] {
				if !b.bounds[thing].Meets(area) {
					continue
				}
				// Only the first bucket that a thing shares with the area reports it.
				if itsLeft, itsBottom, _, _ := b.span(b.bounds[thing]); x == max(left, itsLeft) && y == max(bottom, itsBottom) {
					found = append(found, thing)
				}
			}
		}
	}
	return found
}
