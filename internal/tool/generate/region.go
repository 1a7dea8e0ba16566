package generate

// region is the places on a lattice where a robot may stand.
type region struct {
	width int
	open  []bool
}

// flood visits the open places that steps does not have yet, nearest to a source first, and returns them.
// It numbers them from 1 in steps, so 0 means out of reach.
func (r region) flood(source int32, steps []int32) []int32 {
	steps[source] = 1
	reached := []int32{source}
	for i := 0; i < len(reached); i++ {
		for _, next := range r.around(reached[i]) {
			if r.open[next] && steps[next] == 0 {
				steps[next] = steps[reached[i]] + 1
				reached = append(reached, next)
			}
		}
	}
	return reached
}

// around returns a place's four neighbours, with the place itself for those that are off the lattice.
func (r region) around(place int32) [4]int32 {
	width, near := int32(r.width), [4]int32{place, place, place, place}
	if place%width > 0 {
		near[0]--
	}
	if place%width < width-1 {
		near[1]++
	}
	if place >= width {
		near[2] -= width
	}
	if int(place+width) < len(r.open) {
		near[3] += width
	}
	return near
}

func (r region) largestPart() (largest []int32) {
	steps := make([]int32, len(r.open))
	for place, open := range r.open {
		if open && steps[place] == 0 {
			if part := r.flood(int32(place), steps); len(part) > len(largest) {
				largest = part
			}
		}
	}
	return largest
}

// route returns a shortest way between two places, or nil.
func (r region) route(from, to int32) []int32 {
	steps := make([]int32, len(r.open))
	if r.flood(to, steps); steps[from] == 0 {
		return nil
	}
	way := []int32{from}
	for from != to {
		for _, next := range r.around(from) {
			if steps[next] > 0 && steps[next] < steps[from] {
				from = next
				break
			}
		}
		way = append(way, from)
	}
	return way
}
