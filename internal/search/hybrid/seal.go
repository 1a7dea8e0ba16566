package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// seal is what stands between the goal and the floor that the robot can reach without a push.
// Pushing anything else opens nothing, and leaving that out is what lets a search end when there is no way.
type seal struct {
	sides  []side // of each square of the guide's grid
	wanted []bool // of each thing: it is part of the seal, or next to one that is; nil if nothing seals the goal
}

type side uint8

const (
	neither side = iota
	home         // the guide's disc gets there from the start without a push
	beyond       // it gets from there to the goal without coming home
)

// matters reports whether pushing an object can help, as far as is known.
func (r *round) matters(thing int32) bool { return !r.sealed() || r.seal.wanted[thing] }

func (r *round) sealed() bool { return r.seal != nil && r.seal.wanted != nil }

func (s *search) findSeal() *seal {
	f := s.whole
	found := &seal{sides: make([]side, len(f.squares))}
	flood := func(from int, mark side, enters func(*square) bool) {
		found.sides[from] = mark
		for stack := []int{from}; len(stack) > 0 && !s.limits.reached(); {
			i := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, step := range f.sides() {
				if found.sides[i+step] == neither && enters(f.surveyed(i+step)) {
					found.sides[i+step], stack = mark, append(stack, i+step)
				}
			}
		}
	}
	start, goal := f.indexOf(s.hubAt(s.world.Start, geom.Heading(s.world.Start.Yaw))), f.indexOf(s.goal)
	flood(start, home, func(sq *square) bool { return sq.ground == open })
	if found.sides[goal] == home {
		return found // the disc gets there, so whatever stops the robot may be anywhere
	}

	between := make([]bool, len(s.world.Things))
	note := func(sq *square) bool {
		if sq.ground == covered {
			between[sq.blocker] = true
		}
		return sq.ground != closed
	}
	note(&f.squares[goal])
	flood(goal, beyond, note)
	found.wanted = make([]bool, len(between))
	for i, thing := range s.world.Things {
		if between[i] {
			for _, o := range s.around(s.start, thing.Bounds().Grown(2*s.reach+s.runUps()[0]+s.robot.Margin)) {
				found.wanted[o.thing] = true
			}
		}
	}
	return found
}

// breaches reports whether a layout lets the disc from home past what it has moved, though the robot may have to drive
// a long way round to get there.
func (r *round) breaches(l *layout) bool {
	f := l.field
	if f == nil || !r.sealed() {
		return false
	}
	f.settleUpTo(math.Inf(1))
	for i := range f.squares {
		if now := &f.squares[i]; now.settled && now.ground == open && !l.hasMoved(now.blocker) {
			if k := f.inWhole(i); r.seal.sides[k] == home && r.whole.squares[k].settled && l.hasMoved(r.whole.squares[k].blocker) {
				return true
			}
		}
	}
	return false
}

// conclusive reports whether a round that ran out of states leaves no hope for a finer one: objects seal the goal,
// and none of many pushes made a way even for the disc.
func (r *round) conclusive() bool {
	if r.limits.stopped || r.cutOff {
		return true
	}
	return r.sealed() && !slices.ContainsFunc(r.agenda.parts[straying+1:], func(p *part) bool { return p.cleared }) &&
		!slices.ContainsFunc(r.layouts, r.breaches)
}
