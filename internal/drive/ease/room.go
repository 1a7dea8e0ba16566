package ease

import (
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// room is a world as the pushes so far have left it, in the world's own axes.
type room struct {
	world  *floor.World
	wanted float64 // metres from the robot's middle to anything
	moved  map[int32]geom.Body
	near   []int32
}

// things visits the objects that may be within reach of a point.
func (r *room) things(p geom.Point, reach float64, visit func(index int32, body geom.Body)) {
	r.near = r.world.Near(geom.BoxAround(p, reach), r.near[:0])
	for _, i := range r.near {
		if _, moved := r.moved[i]; !moved {
			visit(i, r.world.Things[i].Body)
		}
	}
	for i, body := range r.moved {
		visit(i, body)
	}
}

// distance returns about how far a point is from anything, at least up to the wanted distance.
func (r *room) distance(p geom.Point) float64 {
	least := wallDistance(r.world.Walls, p)
	r.things(p, r.wanted+probe, func(_ int32, body geom.Body) { least = min(least, body.Distance(p)) })
	return least
}

// wallDistance interpolates the walls' distance field, which is smoother than the cells and much quicker.
func wallDistance(walls *floor.Walls, p geom.Point) float64 {
	x, y := walls.CellAt(p)
	if x < 0 || y < 0 || x >= walls.Width || y >= walls.Height {
		return 0
	}
	_, u := math.Modf(p.X / walls.Resolution)
	_, v := math.Modf(p.Y / walls.Resolution)
	field, stride := walls.Field(), walls.Width+1
	row := func(i int) float64 { return (1-u)*float64(field[i]) + u*float64(field[i+1]) }
	return ((1-v)*row(y*stride+x) + v*row((y+1)*stride+x)) * walls.Resolution / floor.FieldUnits
}

// admits reports whether the robot keeps its margin at some poses, and halfway between them.
func (r *room) admits(poses []geom.Pose) bool {
	for i, pose := range poses {
		if !r.clear(pose) || i > 0 && !r.clear(geom.Between(poses[i-1], pose, 0.5)) {
			return false
		}
	}
	return true
}

func (r *room) clear(pose geom.Pose) bool {
	robot, free := r.world.RobotAt(pose), r.world.ClearOfWalls(pose)
	r.things(pose.Point(), r.wanted, func(i int32, body geom.Body) {
		free = free && geom.Apart(robot, body, r.world.ThingMargin(i, pose.Point()))
	})
	return free
}

// push leaves the objects of a push where it ends.
func (r *room) push(tracks []route.Track) {
	for _, track := range tracks {
		if i := slices.IndexFunc(r.world.Things, func(t floor.Thing) bool { return t.ID == track.ID }); i >= 0 {
			end := geom.Relative(r.world.Origin, track.Poses[len(track.Poses)-1])
			r.moved[int32(i)] = geom.Place(r.world.Things[i].Outline, end)
		}
	}
}
