package sim

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// ray is a half-line. Its methods return how far along it something is first met, or infinity.
type ray struct {
	from, along geom.Point
}

// toWall walks the cells that the ray crosses, up to a distance. Kept-out floor stops no light.
func (r ray) toWall(walls *floor.Walls, limit float64) float64 {
	clear := r.clearOf(walls, limit)
	x, y := walls.CellAt(r.from.Add(r.along.Scale(clear)))
	// crossing returns the way that the ray steps along one axis, when it first does, and how often.
	crossing := func(cell int, from, along float64) (step int, next, every float64) {
		switch {
		case along > 0:
			return 1, (float64(cell+1)*walls.Resolution - from) / along, walls.Resolution / along
		case along < 0:
			return -1, (float64(cell)*walls.Resolution - from) / along, -walls.Resolution / along
		}
		return 0, math.Inf(1), 0
	}
	stepX, nextX, everyX := crossing(x, r.from.X, r.along.X)
	stepY, nextY, everyY := crossing(y, r.from.Y, r.along.Y)
	for distance := clear; distance <= limit; {
		if walls.Solid(x, y) {
			return distance
		}
		if nextX < nextY {
			x, distance, nextX = x+stepX, nextX, nextX+everyX
		} else {
			y, distance, nextY = y+stepY, nextY, nextY+everyY
		}
	}
	return math.Inf(1)
}

// clearOf returns a distance within which the ray meets no wall, in a few long strides.
func (r ray) clearOf(walls *floor.Walls, limit float64) (distance float64) {
	for distance <= limit {
		room, _ := walls.Bounds(r.from.Add(r.along.Scale(distance)))
		if room < 4*walls.Resolution {
			break
		}
		distance += room - walls.Resolution
	}
	return distance
}

func (r ray) toBody(body geom.Body) float64 {
	nearest := math.Inf(1)
	offset, reach := body.Pose.Point().Sub(r.from), body.Outline.Reach
	ahead, aside := offset.Dot(r.along), offset.Cross(r.along)
	if math.Abs(aside) > reach || ahead < -reach {
		return nearest
	}
	if body.Outline.Round() {
		if distance := ahead - math.Sqrt(reach*reach-aside*aside); distance >= 0 {
			return distance
		}
		return nearest
	}
	boundary := body.Outline.Boundary
	a := geom.Apply(body.Pose, boundary[len(boundary)-1]).Sub(r.from)
	for _, corner := range boundary {
		b := geom.Apply(body.Pose, corner).Sub(r.from)
		if (r.along.Cross(a) > 0) != (r.along.Cross(b) > 0) {
			if distance := a.Cross(b) / r.along.Cross(b.Sub(a)); distance >= 0 {
				nearest = min(nearest, distance)
			}
		}
		a = b
	}
	return nearest
}
