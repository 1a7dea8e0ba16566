package repair

import (
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// The kinds of gap at a pose: from the robot, and from what it pushes there.
const (
	toFixed = iota // walls too
	toMovable
	loadToWall
	loadToFixed
	loadToMovable
	loadToKeptOut
	kinds
)

// spare is the most beyond the robot's margin that a repair restores, in metres.
const spare = 0.06

// gaps are the least of each kind, up to a limit, and the thing that each is to: -1 for a wall, or for nothing.
type gaps [kinds]struct {
	metres float64
	thing  int32
}

// world is a scene as it will be along a plan: each object stands where it is until the plan pushes it.
type world struct {
	*floor.World
	scene  *floor.Scene
	at     int              // the pose that the robot has passed last
	pushed map[string]int32 // the things that are still to be pushed
	order  []string         // their ids
	near   []int32
}

func newWorld(scene floor.Scene, r *Route, at int) (*world, error) {
	surveyed, err := floor.Survey(scene)
	if err != nil {
		return nil, err
	}
	w := &world{World: surveyed, scene: &scene, at: at, pushed: map[string]int32{}}
	for _, push := range r.Segments {
		for _, track := range push.Objects {
			if _, known := w.pushed[track.ID]; known || push.Last <= at {
				continue
			}
			if i := slices.IndexFunc(scene.Objects, func(o floor.Object) bool { return o.ID == track.ID }); i >= 0 {
				w.pushed[track.ID], w.order = int32(i), append(w.order, track.ID)
			}
		}
	}
	return w, nil
}

// body returns a thing where it is now, in the scene's axes.
func (w *world) body(thing int32) geom.Body {
	return geom.Place(w.Things[thing].Outline, w.scene.Objects[thing].Pose)
}

// bodyAt returns where a thing that is to be pushed will be at a pose, in the map's axes, and whether it moves there.
func (w *world) bodyAt(r *Route, id string, pose int) (_ geom.Body, moving bool) {
	thing := &w.Things[w.pushed[id]]
	var at *geom.Pose
	var off geom.Pose
	for _, push := range r.Segments {
		if k := slices.IndexFunc(push.Objects, func(t route.Track) bool { return t.ID == id }); k >= 0 && push.Last > w.at && push.First <= pose {
			at, moving = &push.Objects[k].Poses[min(pose, push.Last)-push.First], pose <= push.Last
			off = w.offTrack(r, push, k)
		}
	}
	if at == nil {
		return thing.Body, false
	}
	return geom.Place(thing.Outline, geom.Relative(w.Origin, geom.At(at.Point().Add(off.Point()), at.Yaw+off.Yaw))), moving
}

// offTrack returns how far one object of a push that is under way has slipped to the side, and has turned.
// It is taken to stay so, and may then run into what its track passes.
func (w *world) offTrack(r *Route, push route.Segment, object int) geom.Pose {
	track := push.Objects[object]
	seen := &w.scene.Objects[w.pushed[track.ID]]
	if push.First > w.at || seen.Hinge != nil {
		return geom.Pose{}
	}
	planned, side := track.Poses[w.at-push.First], geom.Left(geom.Heading(r.Poses[w.at].Yaw))
	return geom.At(side.Scale(side.Dot(seen.Pose.Point().Sub(planned.Point()))), geom.Turn(planned.Yaw, seen.Pose.Yaw))
}

// gapsAt measures the gaps that there would be if one of a plan's poses were somewhere.
func (w *world) gapsAt(r *Route, index int, pose geom.Pose) (g gaps) {
	limit := w.Robot.Margin + spare
	for kind := range g {
		g[kind].metres, g[kind].thing = limit, -1
	}
	note := func(kind int, a, b geom.Body, thing int32) {
		if !geom.Apart(a, b, g[kind].metres) {
			g[kind].metres, g[kind].thing = geom.Gap(a, b), thing
		}
	}
	measure := func(body geom.Body, walls *floor.Walls, wallKind, fixedKind, movableKind int) {
		if !walls.Clear(body, g[wallKind].metres) {
			g[wallKind].metres = walls.Gap(body, g[wallKind].metres)
		}
		w.near = w.Near(body.Bounds().Grown(limit), w.near[:0])
		for _, i := range w.near {
			if _, pushed := w.pushed[w.Things[i].ID]; w.Things[i].Fixed && !pushed {
				note(fixedKind, body, w.Things[i].Body, i)
			} else if !pushed {
				note(movableKind, body, w.Things[i].Body, i)
			}
		}
	}
	robot := w.RobotAt(geom.Relative(w.Origin, pose))
	measure(robot, w.Walls, toFixed, toFixed, toMovable)
	for _, id := range w.order {
		if body, moving := w.bodyAt(r, id, index); moving {
			measure(body, w.ObjectWalls, loadToWall, loadToFixed, loadToMovable)
			if g[loadToWall].metres < limit {
				g[loadToKeptOut].metres = w.keptOutGap(body, g[loadToKeptOut].metres)
			}
		} else {
			note(toMovable, robot, body, w.pushed[id])
		}
	}
	return g
}

// keptOutGap returns how far a body is from kept-out floor, up to a limit. Unlike a wall, that does not stop it.
func (w *world) keptOutGap(body geom.Body, limit float64) float64 {
	raster, area := w.scene.Map.Raster(), body.Bounds().Grown(limit)
	left, bottom := w.Walls.CellAt(area.Min)
	right, top := w.Walls.CellAt(area.Max)
	for y := max(bottom, 0); y <= min(top, raster.Height-1); y++ {
		for x := max(left, 0); x <= min(right, raster.Width-1); x++ {
			if raster.Cells[y*raster.Width+x] == floor.KeptOut {
				limit = min(limit, body.Distance(w.Walls.Centre(x, y))-raster.Resolution/2)
			}
		}
	}
	return limit
}
