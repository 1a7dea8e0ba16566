package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// prover floods the cells in which the disc within the robot may fit, among what cannot be moved. It errs only toward open,
// so where the floods from the start and from the goal do not meet, no plan exists.
type prover struct {
	*grid
	boxes   []geom.Box
	objects []*object
	radii   []float64 // how far the disc's centre must stay from each of the objects
}

// provedUnreachable reports whether walls and fixed objects part the start from the goal.
func (g *grid) provedUnreachable() bool {
	if !g.limits.take(uintptr(g.width * g.height)) {
		return false
	}
	p, flooded := prover{grid: g}, make([]uint8, g.width*g.height) // by the flood from which end, or 3 if closed
	var fronts [2][]cell
	for side, end := range [...]geom.Pose{g.world.Start, g.world.Goal} {
		x, y, ok := g.cellAt(geom.Apply(end, g.hub))
		if !ok || flooded[y*g.width+x] != 0 {
			return false
		}
		flooded[y*g.width+x], fronts[side] = uint8(side+1), []cell{g.cellOf(x, y)}
	}
	for side := 0; len(fronts[side]) > 0; side = 1 - side {
		if g.limits.reachedLately() {
			return false
		}
		x, y := g.xy(fronts[side][0])
		fronts[side] = fronts[side][1:]
		for _, step := range neighbours[:4] {
			x, y := x+step.dx, y+step.dy
			if x < 0 || y < 0 || x >= g.width || y >= g.height {
				continue
			}
			switch mark := &flooded[y*g.width+x]; {
			case *mark == uint8(2-side):
				return false
			case *mark != 0:
			case p.mayFit(g.centre(x, y)):
				*mark, fronts[side] = uint8(side+1), append(fronts[side], g.cellOf(x, y))
			default:
				*mark = 3
			}
		}
	}
	return true
}

func (p *prover) mayFit(centre geom.Point) bool {
	radius := p.core + p.leastMargin(centre, p.world.WallMargin)
	if p.boxes = nil; p.atLeast(centre) < radius+p.spacing {
		p.boxes = p.boxesNear(centre)
	}
	near := p.objectsIn(p.objects[:0], nil, geom.BoxAround(centre, p.size+p.spacing))
	p.objects, p.radii = near[:0], p.radii[:0]
	for _, o := range near {
		if o.fixed {
			margin := p.leastMargin(centre, func(at geom.Point) float64 { return p.world.ThingMargin(o.index, at) })
			p.objects, p.radii = append(p.objects, o), append(p.radii, p.core+margin)
		}
	}
	return p.fitsWithin(centre, p.spacing/2, radius)
}

// fitsWithin reports whether the disc may fit somewhere in a square. It quarters the square for as long as
// the room at its centre is short by less than the way to its corners.
func (p *prover) fitsWithin(centre geom.Point, half, wallRadius float64) bool {
	room := distanceTo(p.boxes, centre, wallRadius) - wallRadius
	for i, o := range p.objects {
		room = min(room, o.Distance(centre)-p.radii[i])
	}
	if room < -half*math.Sqrt2 {
		return false
	}
	if room >= -2*sweepError || half < p.spacing/32 {
		return true
	}
	half /= 2
	for _, quarter := range [...]geom.Point{{X: half, Y: half}, {X: -half, Y: -half}, {X: half, Y: -half}, {X: -half, Y: half}} {
		if p.fitsWithin(centre.Add(quarter), half, wallRadius) {
			return true
		}
	}
	return false
}

// leastMargin returns the least margin of a robot whose disc is in a cell. Margins are least at the start and the goal.
func (p *prover) leastMargin(centre geom.Point, marginAt func(geom.Point) float64) float64 {
	margin := p.robot.Margin
	for _, end := range p.eased {
		way := end.Sub(centre)
		margin = min(margin, marginAt(centre.Add(way.Scale(min(1, (p.spacing+p.hub.Norm())/(way.Norm()+negligible))))))
	}
	return margin
}
