package lattice

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// noObject is the object that a plain move pushes.
const noObject = -1

// state is where the robot is, and which objects are displaced.
type state struct {
	node   node
	layout int32
}

// rules says which steps are legal among the solid objects.
type rules struct {
	*board
	layouts
	solid []bool // for each object; the other movable ones are ghosts

	// While watching, the ghosts that a step runs into are noted in met.
	watching bool
	met      []int32

	tiles     []tile
	standoffs map[approach]float64
	near      []int32

	forgotten int64 // how often the leash has dropped an object
}

// tileShift makes tiles of 8 x 8 nodes.
const tileShift = 3

// tile is what has been worked out about a square of nodes.
type tile struct {
	objects []int32 // the movable ones that are near enough to a node to matter, where they stand at the start
	indexed bool
	level   int32 // one more than a lower bound on the steps to the goal; 0 until it is known
}

// approach is a robot about to push an object, at a node counted as if that object had not moved.
type approach struct {
	object, x, y int32
	direction    direction
}

func newRules(b *board) rules {
	r := rules{board: b, solid: make([]bool, len(b.world.Things)), standoffs: map[approach]float64{}}
	r.tiles = make([]tile, (b.width>>tileShift+1)*(b.height>>tileShift+1))
	r.resetLayouts()
	return r
}

func (r *rules) tileIndex(x, y int32) int32 {
	return y>>tileShift*(r.width>>tileShift+1) + x>>tileShift
}

func (r *rules) solidify(objects []int32) {
	for _, object := range objects {
		r.solid[object] = true
	}
	r.resetLayouts()
}

// counts reports whether an object that is in the way is an obstacle, and notes it if it is a ghost.
func (r *rules) counts(object int32) bool {
	if r.solid[object] || r.world.Things[object].Fixed {
		return true
	}
	if r.watching {
		r.met = append(r.met, object)
	}
	return false
}

// follow takes one step, and returns the object that it pushes.
func (r *rules) follow(from state, d direction) (to state, pushed int32, legal bool) {
	to = state{r.neighbour(from.node, d), from.layout}
	if r.stepsToGoal(to.node) < 0 {
		return to, noObject, false
	}
	touched, count := r.contacts(to, noObject)
	if count != 1 {
		return to, noObject, count == 0
	}
	standoff := r.standoff(touched, from.node, d)
	if math.IsNaN(standoff) || !r.mayTurnAfterPush() {
		return to, noObject, false
	}
	// The real robot is ahead of its node by the standoff while it pushes, so it needs that much room.
	for ahead, gone := to, 0.0; gone < standoff; gone += r.step {
		ahead.node = r.neighbour(ahead.node, d)
		if r.stepsToGoal(ahead.node) < 0 {
			return to, noObject, false
		}
		if _, others := r.contacts(ahead, touched.object); others > 0 {
			return to, noObject, false
		}
	}
	to.layout, legal = r.shove(from.layout, touched, d)
	return to, touched.object, legal
}

// mayTurnAfterPush reports whether the robot can get away from an object: by backing off, or because it is round.
func (r *rules) mayTurnAfterPush() bool {
	return r.world.Robot.ReverseSpeed > 0 || r.world.Footprint.Round()
}

// contacts counts the solid objects, but one, that are within the robot's margin, and returns the last of them.
func (r *rules) contacts(at state, except int32) (touched shift, count int) {
	x, y := at.node%r.width, at.node/r.width
	shifts := r.all[at.layout].shifts
	for _, object := range r.objectsAround(x, y) {
		if (r.solid[object] || r.watching) && object != except && !displaced(shifts, object) && r.within(r.clearance(), object, x, y) && r.counts(object) {
			touched, count = shift{object: object}, count+1
		}
	}
	for _, moved := range shifts {
		if moved.object != except && r.within(r.clearance(), moved.object, x-moved.x, y-moved.y) {
			touched, count = moved, count+1
		}
	}
	return touched, count
}

// within reports whether an object, where it stands at the start, is nearer than a distance to a node.
func (r *rules) within(distance float64, object, x, y int32) bool {
	body, p := &r.world.Things[object].Body, r.scaled(x, y)
	offset, far := p.Sub(body.Pose.Point()), body.Outline.Reach+distance
	return offset.Dot(offset) < far*far && body.Distance(p) < distance
}

func (r *rules) objectsAround(x, y int32) []int32 {
	t := &r.tiles[r.tileIndex(x, y)]
	if !t.indexed {
		const last = 1<<tileShift - 1
		area := geom.Box{Min: r.scaled(x&^last, y&^last), Max: r.scaled(x|last, y|last)}
		r.near = r.world.Near(area.Grown(r.clearance()+rimSteps*r.step), r.near[:0])
		for _, object := range r.near {
			if !r.world.Things[object].Fixed {
				t.objects = append(t.objects, object)
			}
		}
		t.indexed = true
	}
	return t.objects
}

// longestStandoff keeps out pushes that would only graze a slanted side.
func (b *board) longestStandoff() float64 {
	return 1.5 * (b.clearance() - b.world.Footprint.Core + b.step)
}

// standoff returns how far the real robot drives from a node until it touches an object. It is NaN if its
// centre line misses the object, as such a push would slip off.
func (r *rules) standoff(touched shift, from node, d direction) float64 {
	key := approach{touched.object, from%r.width - touched.x, from/r.width - touched.y, d}
	standoff, known := r.standoffs[key]
	if !known {
		body, origin := r.world.Things[key.object].Body, r.scaled(key.x, key.y)
		along := func(distance float64) geom.Point { return origin.Add(d.vector().Scale(distance)) }
		standoff = march(r.longestStandoff(), func(distance float64) float64 {
			return geom.Gap(r.world.RobotAt(geom.At(along(distance), float64(d)*math.Pi/2)), body)
		})
		if math.IsNaN(march(r.longestStandoff()+2*r.disc.Reach, func(distance float64) float64 { return body.Distance(along(distance)) })) {
			standoff = math.NaN()
		}
		r.standoffs[key] = standoff
	}
	return standoff
}

// march advances by the gap ahead until it closes, and returns how far that is: NaN if beyond the limit.
func march(limit float64, gapAt func(distance float64) float64) float64 {
	const touching = 1e-4
	for distance := 0.0; distance <= limit; {
		gap := gapAt(distance)
		if gap < touching {
			return distance
		}
		distance += gap
	}
	return math.NaN()
}

// fits reports whether a displaced object is clear of the walls and of the other objects.
// An overlap that it began with, as a noisy detection gives, may last while it gets no deeper.
func (r *rules) fits(moved shift, shifts []shift) bool {
	const deepest = 0.015
	body, origin := r.body(moved), r.world.Things[moved.object].Body
	if walls := r.world.ObjectWalls; !walls.Clear(body, 0) && !walls.Clear(body, max(walls.Gap(origin, 0), -deepest)) {
		return false
	}
	collides := func(other shift) bool {
		return other.object != moved.object && !geom.Apart(body, r.body(other), -floor.Slack) &&
			!geom.Apart(body, r.body(other), max(-deepest, min(0, geom.Gap(origin, r.world.Things[other.object].Body)))-floor.Slack)
	}
	for _, other := range shifts {
		if collides(other) {
			return false
		}
	}
	r.near = r.world.Near(body.Bounds(), r.near[:0])
	for _, object := range r.near {
		if !displaced(shifts, object) && collides(shift{object: object}) && r.counts(object) {
			return false
		}
	}
	return true
}

// arrived reports whether the robot is at the goal's node, with nothing between it and the exact goal.
func (r *rules) arrived(at state) bool {
	if at.node != r.goal {
		return false
	}
	shifts := r.all[at.layout].shifts
	for _, object := range r.world.Near(r.arrivalArea(), nil) {
		if !displaced(shifts, object) && r.onGoal(object) && r.counts(object) {
			return false
		}
	}
	for _, moved := range shifts {
		if r.blocksArrival(r.body(moved)) {
			return false
		}
	}
	return true
}

// arrivalArea holds the robot all along the last leg.
func (b *board) arrivalArea() geom.Box {
	return geom.BoxAround(b.point(b.goal), 0).With(b.arriving.pivot).With(b.world.Goal.Point()).Grown(b.clearance())
}

func (b *board) blocksArrival(body geom.Body) bool {
	const samples = 16
	for k := range samples + 1 {
		pivot, share := geom.At(b.arriving.pivot, b.world.Goal.Yaw), float64(k)/samples
		if !geom.Apart(b.discAt(geom.Between(geom.At(b.point(b.goal), 0), pivot, share).Point()), body, 0) ||
			!geom.Apart(b.world.RobotAt(geom.Between(pivot, b.world.Goal, share)), body, 0) {
			return true
		}
	}
	return false
}
