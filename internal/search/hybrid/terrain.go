package hybrid

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// noThing stands for no object.
const noThing int32 = -1

// ground is what a square of the guide's grid is to the disc within the robot.
type ground uint8

const (
	unsurveyed ground = iota
	open              // the disc fits somewhere in the square
	covered           // it would, if a movable object were gone
	closed            // it fits nowhere, so neither does the robot
)

// terrain is a surveyed square.
type terrain struct {
	ground ground
	owner  int32 // the object that covers it
	spare  int16 // the disc's room at its centre beyond the margin, in grades; under an object, that from the walls
}

// grades is how many steps of room lie between none and ease.
const grades = 64

func (g *guide) grade(spare float64) int16 {
	if spare >= g.ease {
		return grades
	}
	return int16(math.Floor(max(spare/g.ease, -100) * grades))
}

// glance is the survey of a square that is far from every object, and plainly open or closed.
func (g *guide) glance(x, y int) (terrain, bool) {
	walls := g.world.Walls
	x, y = x*g.cellsPerSquare, y*g.cellsPerSquare
	if g.cellsPerSquare == 0 || x > walls.Width || y > walls.Height {
		return terrain{}, false
	}
	spare := float64(g.clearances[y*(walls.Width+1)+x])*walls.Resolution/floor.FieldUnits - g.core - g.robot.Margin
	if spare >= 0 {
		return terrain{open, noThing, g.grade(spare)}, true
	}
	return terrain{ground: closed, owner: noThing}, spare < -g.spacing && len(g.easedEnds) == 0
}

// survey errs only toward open, so that a goal which the guide cannot reach is proved out of reach.
func (g *guide) survey(l *layout, p geom.Point) terrain {
	slop := g.spacing / math.Sqrt2
	margin := g.leastMargin(p, g.world.WallMargin)
	wallRadius, sight := g.core+margin, g.core+g.robot.Margin+g.ease
	least, most := g.world.Walls.Bounds(p)
	if most+slop < wallRadius {
		return terrain{ground: closed, owner: noThing}
	}
	t := terrain{open, noThing, g.grade(least - g.core - g.robot.Margin)}
	g.boxes, g.rivals = g.boxes[:0], g.rivals[:0]
	if least < wallRadius {
		for _, box := range g.walls.near(p) {
			if far := wallRadius + slop; squaredDistance(&box, p) < far*far {
				g.boxes = append(g.boxes, box)
			}
		}
	}

	lasting, nearest, spare := 0, math.Inf(1), t.spare
	// A survey may come in the middle of an expansion, so it leaves alone what that has gathered.
	g.seen = g.appendAround(g.seen[:0], l, geom.BoxAround(p, g.comfort+max(sight, g.size+slop)))
	for _, o := range g.seen {
		distance := o.Distance(p)
		spare = min(spare, g.grade(distance-g.core-g.robot.Margin-o.doubt))
		radius := g.core + g.leastMargin(p, func(at geom.Point) float64 { return g.world.ThingMargin(o.thing, at) })
		radius = min(radius, g.core+g.parted(&o, o.goalGap, max(0, geom.Distance(p, g.goal)-slop-2*g.hub.Norm())))
		if distance >= radius+slop {
			continue
		}
		g.rivals = append(g.rivals, rival{o.Body, radius})
		if last := len(g.rivals) - 1; g.world.Things[o.thing].Fixed || !g.mayPush {
			g.rivals[lasting], g.rivals[last] = g.rivals[last], g.rivals[lasting]
			lasting++
		} else if distance < nearest {
			nearest, t.owner = distance, o.thing
		}
	}
	if len(g.rivals) > 0 && least >= wallRadius && least < wallRadius+slop {
		g.boxes = append(g.boxes, g.walls.near(p)...)
	}
	switch {
	case g.fitsWithin(p, g.spacing/2, wallRadius, g.rivals):
		return terrain{open, noThing, spare}
	case t.owner != noThing && g.fitsWithin(p, g.spacing/2, wallRadius, g.rivals[:lasting]):
		t.ground = covered
		return t
	}
	return terrain{ground: closed, owner: noThing}
}

// rival is an object, and how far from it the hub must stay.
type rival struct {
	geom.Body
	radius float64
}

// fitsWithin reports whether the disc may fit somewhere in a square. It quarters the square for as long as
// the room at its centre is short by less than the way to its corners.
func (g *guide) fitsWithin(centre geom.Point, half, wallRadius float64, rivals []rival) bool {
	spare := distanceTo(g.boxes, centre, wallRadius) - wallRadius
	for i := range rivals {
		spare = min(spare, rivals[i].Distance(centre)-rivals[i].radius)
	}
	if spare < -half*math.Sqrt2 {
		return false
	}
	if spare >= -2*sweepError || half < g.spacing/32 {
		return true
	}
	half /= 2
	for _, quarter := range [...]geom.Point{{X: half, Y: half}, {X: -half, Y: -half}, {X: half, Y: -half}, {X: -half, Y: half}} {
		if g.fitsWithin(centre.Add(quarter), half, wallRadius, rivals) {
			return true
		}
	}
	return false
}

// leastMargin returns the least margin of a robot whose hub is in the square about a point.
// Margins are least at the start and the goal.
func (g *guide) leastMargin(p geom.Point, marginAt func(geom.Point) float64) float64 {
	margin := g.robot.Margin
	for _, end := range g.easedEnds {
		way := end.Sub(p)
		margin = min(margin, marginAt(p.Add(way.Scale(min(1, (g.spacing+g.hub.Norm())/(way.Norm()+negligible))))))
	}
	return margin
}
