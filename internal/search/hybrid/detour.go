package hybrid

import "slices"

// detour looks for a plan that leaves alone the object at which the round is held up. The guide leads back to that
// object from all over the floor, so a longer way that needs a push of its own is hardly ever followed to its end.
// If the detour is held up too, it leaves one more object alone. It takes about as much work as the round has had.
func (r *round) detour() {
	world := *r.world
	world.Things = slices.Clone(world.Things)
	options := r.options
	options.MemoryLimit = r.limits.bytes
	for last, left := r, r.work; left > 0 && last.holdUp != noThing; left -= last.work + guideWork {
		world.Things[last.holdUp].Fixed = true
		s := newSearch(r.limits.ctx, &world, options)
		if s == nil {
			return
		}
		if last = s.newRound(r.settings); last.begin() {
			last.carryOn(r.work / 2)
		}
		r.expansions += s.expansions
		if s.best != nil {
			r.best = &candidate{plan: s.best.plan, cost: s.best.cost} // its layouts would keep that search in memory
			r.deadline = secondChance * r.work
			return
		}
	}
}
