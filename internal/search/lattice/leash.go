package lattice

import "pamo/internal/core/geom"

// leash returns a layout without the objects that cannot matter to a robot which will never again be more
// than reach steps from the goal.
//
// That is exact. A step depends on an object only while the robot is within that object's influence, be it where the
// object stands or, once it is forgotten and so seems never to have moved, where it stood. The robot comes within
// neither, so both layouts allow the same paths from here on.
func (r *rules) leash(number, reach int32) int32 {
	for r.all[number].horizon > reach {
		if l := r.all[number]; l.without < 0 {
			without := r.intern(append(l.shifts[:l.farthest:l.farthest], l.shifts[l.farthest+1:]...))
			r.all[number].without = without
		}
		number = r.all[number].without
		r.forgotten++
	}
	return number
}

// horizonOf returns a lower bound on the steps to the goal from within the influence of a displaced object.
func (r *rules) horizonOf(moved shift) int32 {
	horizon := int32(unlimited)
	for _, body := range [...]geom.Body{r.body(moved), r.world.Things[moved.object].Body} {
		if body.Bounds().Meets(r.arrivalArea()) {
			return 0
		}
		left, bottom, right, top := r.span(body.Bounds().Grown(r.influenceOf(moved.object)))
		for y := bottom >> tileShift; y <= top>>tileShift; y++ {
			for x := left >> tileShift; x <= right>>tileShift; x++ {
				horizon = min(horizon, r.tileLevel(x<<tileShift, y<<tileShift))
			}
		}
	}
	return horizon
}

// influenceOf returns how far from an object the robot can be while the object affects its step: that is
// its own margin, or the far side of another solid object that it pushes against this one.
func (r *rules) influenceOf(object int32) float64 {
	influence, known := r.influence[object]
	if !known {
		widest := 0.0
		for other, solid := range r.solid {
			if solid && int32(other) != object {
				widest = max(widest, 2*r.world.Things[other].Outline.Reach)
			}
		}
		influence = r.clearance() + 2*r.step + max(widest, r.longestStandoff())
		r.influence[object] = influence
	}
	return influence
}

// tileLevel returns a lower bound on the steps to the goal from the tile that begins at a node.
func (r *rules) tileLevel(left, bottom int32) int32 {
	t := &r.tiles[r.tileIndex(left, bottom)]
	if t.level == 0 {
		t.level = r.level + 1 // where the backward search has not been, it is further than its frontier
		for y := bottom; y < min(bottom+1<<tileShift, r.height); y++ {
			for _, steps := range r.steps[y*r.width+left : y*r.width+min(left+1<<tileShift, r.width)] {
				if steps > 0 {
					t.level = min(t.level, steps)
				}
			}
		}
	}
	return t.level - 1
}
