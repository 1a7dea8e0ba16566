package hybrid

import (
	"slices"

	"pamo/internal/core/geom"
)

// matters reports whether pushing an object can help.
func (r *round) matters(thing int32) bool { return r.wanted == nil || r.wanted[thing] }

// conclusive reports whether a round that ran out of states leaves no hope for a finer one: objects seal the goal,
// and many pushes never opened a way even for the guide's disc.
func (r *round) conclusive() bool {
	if r.limits.stopped || len(r.tasks) == 0 {
		return true
	}
	return r.sealed && !slices.ContainsFunc(r.agenda.parts[straying+1:], func(p *part) bool { return p.cleared })
}

// findWanted marks the objects that stand between the goal and all the floor that the robot can reach without a push,
// and their neighbours. Pushing any other opens nothing, and leaving those out lets a search end when the goal is sealed.
func (r *round) findWanted() []bool {
	const (
		unseen = iota
		home
		beyond
	)
	f := r.whole
	wanted, sides := make([]bool, len(r.world.Things)), make([]uint8, len(f.squares))
	flood := func(from int, side uint8, enters func(*square) bool) {
		sides[from] = side
		for stack := []int{from}; len(stack) > 0 && !r.limits.reached(); {
			i := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, step := range f.sides() {
				if sides[i+step] == unseen && enters(f.surveyed(i+step)) {
					sides[i+step], stack = side, append(stack, i+step)
				}
			}
		}
	}
	start, goal := f.indexOf(r.hubAt(r.world.Start, geom.Heading(r.world.Start.Yaw))), f.indexOf(r.goal)
	flood(start, home, func(sq *square) bool { return sq.ground == open })
	if sides[goal] == home {
		// The disc gets there, so whatever stops the robot may be anywhere.
		for i := range wanted {
			wanted[i] = true
		}
		return wanted
	}

	r.sealed = true
	between := make([]bool, len(wanted))
	note := func(sq *square) bool {
		if sq.ground == covered {
			between[sq.blocker] = true
		}
		return sq.ground != closed
	}
	note(&f.squares[goal])
	flood(goal, beyond, note)
	for i, thing := range r.world.Things {
		if between[i] {
			for _, o := range r.around(r.start, thing.Bounds().Grown(2*r.reach+r.runUps()[0]+r.robot.Margin)) {
				wanted[o.thing] = true
			}
		}
	}
	return wanted
}
