package hybrid

import "pamo/internal/core/geom"

// blockers tells the objects that stand between the start and the goal from those that merely stand about. A search that is
// in trouble pushes only the former, so that it ends soon where there is no plan.
type blockers struct {
	*heuristic
	reached []uint64 // for each tile, the cells that the robot gets to without a push
	verdict map[int32]bool
}

func newBlockers(h *heuristic) *blockers {
	b := &blockers{h, make([]uint64, h.tileCount), map[int32]bool{}}
	var front []cell
	visit := func(x, y int, _ float64) {
		if b.isFreeAndUnreached(x, y) {
			b.reached[h.tileOf(x, y)] |= 1 << inTile(x, y)
			front = append(front, h.cellOf(x, y))
		}
	}
	h.around(h.world.Start.Point(), h.joinRadius(), visit)
	for ; len(front) > 0 && !h.limits.reachedLately(); front = front[1:] {
		x, y := h.xy(front[0])
		for _, step := range &neighbours {
			visit(x+step.dx, y+step.dy, 0)
		}
	}
	return b
}

func (b *blockers) isFreeAndUnreached(x, y int) bool {
	t, i := b.tileAt(x, y), inTile(x, y)
	return t.rates[i] != 0 && t.cover(i) == nil && b.reached[b.tileOf(x, y)]>>i&1 == 0
}

// include reports whether an object belongs to a cluster that borders on the goal, or on floor that needs a push.
func (b *blockers) include(index int32) bool {
	if verdict, known := b.verdict[index]; known {
		return verdict
	}
	cluster, borders := []*object{b.original(index)}, false
	b.verdict[index] = false
	for i := 0; i < len(cluster) && !b.limits.reachedLately(); i++ {
		o, beside := cluster[i], b.reach+b.robot.Margin+2*b.spacing
		borders = borders || o.distance(b.world.Goal.Point()) < beside
		if !borders {
			b.around(o.Pose.Point(), o.Outline.Reach+beside, func(x, y int, _ float64) {
				borders = borders || o.distance(b.centre(x, y)) < beside && b.isFreeAndUnreached(x, y)
			})
		}
		for _, other := range b.objectsIn(nil, nil, o.bounds.Grown(2*beside)) {
			if _, seen := b.verdict[other.index]; !seen && !other.fixed && !geom.Apart(o.Body, other.Body, 2*b.size+approachLength) {
				cluster, b.verdict[other.index] = append(cluster, other), false
			}
		}
	}
	for _, o := range cluster {
		b.verdict[o.index] = borders
	}
	return borders
}
