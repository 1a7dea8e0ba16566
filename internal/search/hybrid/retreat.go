package hybrid

import (
	"math"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// retreat returns the step by which the robot gets away from what it has pushed: straight back until it can turn, if there is
// room. A long robot that may not reverse has to drive on or turn, and gets nil if it cannot.
func (p *problem) retreat(from *step) (best *step) {
	back := p.nose - p.reach - p.robot.Margin - p.tight/4
	ways := []move{{distance: back}, {distance: back - p.size/3}, {distance: back - p.size}, {}}
	if p.robot.ReverseSpeed == 0 {
		ways = []move{{distance: 2 * (p.reach - p.core)}, {turn: math.Copysign(2*headingCell, from.move.turn)}}
	}
	space := p.spaceOf(from.config, from.pose, from.pose)
	near := space.along(from.pose.Point(), from.pose.Point(), 2*p.reach+p.size)
	for _, away := range ways {
		if _, ok := space.drive(near, from.pose, curve{away}); !ok {
			continue
		}
		next := from.then(away, route.MaxStep)
		next.cost += away.cost(p.robot)
		canTurn := p.round || space.canSpin(near, next.pose.Point())
		if !canTurn {
			next.cost += manoeuvreCost
		}
		if best == nil || next.cost < best.cost && !away.isNothing() {
			best = next
		}
		if canTurn {
			break
		}
	}
	for i := 0; i < len(from.touched) && best != nil; i++ {
		best.cost += blockingCost * p.blocking(p.objectIn(from.config, from.touched[i]))
	}
	return best
}

// blocking is 1 for an object in a passage no wider than itself, and falls to 0 where two robots could pass beside it.
func (p *problem) blocking(o *object) float64 {
	const directions = 4
	centre, own := centroidOf(o.Body), math.Sqrt(o.Outline.Area)
	wide := own + 4*p.size
	narrowest := wide
	for k := range directions {
		heading, span := geom.Heading(math.Pi*float64(k)/directions), 0.0
		for _, side := range [...]float64{1, -1} {
			free := 0.0
			for span+free < narrowest {
				ahead := p.walls.atLeast(centre.Add(heading.Scale(side * free)))
				if ahead < p.walls.spacing/4 {
					break
				}
				free += ahead
			}
			span += free
		}
		narrowest = min(narrowest, span)
	}
	return min(1, (wide-narrowest)/(wide-own))
}
