package hybrid

import (
	"math"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

// clearing is what the heuristic expects of the square push at one face of an object.
type clearing struct {
	heading geom.Point
	cost    float64 // seconds beyond those of driving through the object at the speed of a push
}

// clearingCost estimates what it costs to get past an object from a point beside it: by the push at the face that is turned
// that way, or by driving round to a better one.
func (h *heuristic) clearingCost(o *object, from geom.Point) float64 {
	clearings, known := h.clearings[o]
	if !known {
		clearings = h.clearingsOf(o)
		h.clearings[o] = clearings
	}
	way := o.Pose.Point().Sub(from)
	least, facing := jamCost, way.Norm()*math.Sqrt(0.5)
	for _, c := range clearings {
		if c.heading.Dot(way) < facing {
			c.cost += jamCost / 2
		}
		least = min(least, c.cost)
	}
	return h.options.TouchCost + pushOverhead + least
}

// clearingsOf slides an object along each of its square lines, in coarse steps and as a disc, until the robot behind it
// could turn off or pass it.
func (h *heuristic) clearingsOf(o *object) (clearings []clearing) {
	const mostSteps = 40
	if o.hinged {
		return []clearing{{heading: geom.Left(o.axis).Scale(floor.SwingOf(h.world.Things[o.index].Hinge))}}
	}
	centre, radius := centroidOf(o.Body), max(o.Outline.Core, h.spacing)
	var others []*object
	// free reports whether a disc is clear of the walls and the other objects, give or take half a cell.
	free := func(at geom.Point, radius float64) bool {
		radius = min(radius, h.horizon) - h.spacing/2
		if h.atLeast(at) < radius && distanceTo(h.boxesNear(at), at, radius) < radius {
			return false
		}
		others = h.objectsIn(others[:0], nil, geom.BoxAround(at, radius))
		for _, other := range others {
			if other != o && other.distance(at) < radius {
				return false
			}
		}
		return true
	}
	for _, line := range h.linesOf(o.index) {
		if !line.square {
			break
		}
		at, heading := o.placed(line)
		robot := at.Sub(heading.Scale(h.nose + h.robot.Margin))
		if !free(robot, h.size) {
			continue
		}
		thickness, unseen := 2*(geom.Distance(at, centre)+h.size), 0.0
		for k := 1.0; k <= mostSteps; k++ {
			length := k * h.size
			slid, behind := centre.Add(heading.Scale(length)), robot.Add(heading.Scale(length))
			if !free(slid, radius) {
				break
			}
			unseen += h.size * h.unseenShare(slid, heading, o.Outline.Core)
			opens := geom.Distance(behind, h.world.Goal.Point()) < h.size
			for _, side := range [...]geom.Point{geom.Left(heading), geom.Left(heading).Scale(-1)} {
				opens = opens || length > 2*h.size && free(behind.Add(side.Scale(radius+h.size)), h.size)
			}
			if opens {
				cost := max(0, length-thickness)*(h.pushRate()-1/h.robot.Speed) + unseenCost*unseen/h.pushSpeed
				clearings = append(clearings, clearing{heading, cost})
				break
			}
		}
	}
	return clearings
}
