package physics

// #cgo CXXFLAGS: -std=c++17 -O2
// #cgo LDFLAGS: -lbox2d
// #include "shim.h"
import "C"

import (
	"cmp"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

const (
	// Box2D sees a contact only once shapes overlap, so the robot moves in strides that are short beside the thinnest body.
	longestStride  = 0.025 // metres
	shortestStride = 0.002

	// stillness is the least motion of a body that counts as any, in metres. Less is the solver's slop.
	stillness = 2e-4
	// longestPush bounds the work of one call, in metres of travel. A longer path counts as jammed.
	longestPush = 100
)

// box2D is the Engine. It holds only buffers, so it needs no closing.
type box2D struct {
	origin geom.Point // of the shim's axes, which keeps single precision exact enough on any map
	bodies []C.pamo_body
	pieces []C.pamo_piece
	path   []C.pamo_pose
	tracks []C.pamo_pose
	blocks []block
	poses  []geom.Pose
	steps  [][]geom.Pose
}

// NewEngine returns an Engine on Box2D. Each goroutine needs its own.
func NewEngine() Engine { return &box2D{} }

func (e *box2D) Push(push Push) Result {
	e.origin, e.bodies, e.pieces = push.Robot.Pose.Point(), e.bodies[:0], e.pieces[:0]
	travel := e.setPath(push)
	if len(push.Path) == 0 || !(travel < longestPush) {
		return Result{Jammed: len(push.Path) > 0}
	}
	e.addBody(C.PAMO_ROBOT, Body{Body: push.Robot}, geom.Point{})
	stride := longestStride
	for _, body := range push.Bodies {
		if !geom.Finite(body.Pose.X, body.Pose.Y, body.Pose.Yaw) {
			return Result{Jammed: true}
		}
		if body.Fixed {
			e.addBody(C.PAMO_FRAGILE, body, body.centre())
			continue
		}
		e.addBody(C.PAMO_MOVABLE, body, body.centre())
		if body.Hinge != nil {
			leaf, back, on := &e.bodies[len(e.bodies)-1], C.float(-body.swung), C.float(body.Hinge.Opens)
			leaf.hinged, leaf.least_turn, leaf.most_turn = 1, min(back, on), max(back, on)
		}
		stride = min(stride, max(shortestStride, body.Outline.Area/body.Outline.Reach/12))
	}
	if push.Walls != nil {
		e.addWalls(push.Walls, push.Bodies, travel)
	}

	e.tracks = slices.Grow(e.tracks[:0], len(e.bodies)*len(e.path))[:len(e.bodies)*len(e.path)]
	report := C.pamo_push(&e.bodies[0], C.int(len(e.bodies)), &e.pieces[0], &e.path[0], C.int(len(e.path)),
		C.float(push.Robot.Outline.Reach), C.float(stride), &e.tracks[0])
	steps, drag := e.readTracks(push.Bodies, int(report.steps)), 0.0
	for i, body := range push.Bodies {
		if len(steps) > 0 && steps[len(steps)-1][i] != body.Pose {
			drag += body.drag()
		}
	}
	return Result{
		Steps:    steps,
		Jammed:   int(report.steps) < len(push.Path),
		Scraped:  report.leaned&(1<<C.PAMO_SOLID) != 0,
		Intruded: report.leaned&(1<<C.PAMO_FRAGILE) != 0,
		Force:    float64(report.force),
		Strain:   float64(report.force) / cmp.Or(drag, math.Inf(1)),
	}
}

// setPath unwinds the path's headings, as Box2D needs, and returns how far the robot travels.
func (e *box2D) setPath(push Push) (travel float64) {
	e.path = e.path[:0]
	from, yaw := push.Robot.Pose, geom.Wrap(push.Robot.Pose.Yaw)
	for _, to := range push.Path {
		yaw += geom.Turn(from.Yaw, to.Yaw)
		travel += Travel(push.Robot.Outline, from, to)
		e.path, from = append(e.path, e.localPose(to.Point(), yaw)), to
	}
	return travel
}

func (e *box2D) localPose(p geom.Point, yaw float64) C.pamo_pose {
	return C.pamo_pose{x: C.float(p.X - e.origin.X), y: C.float(p.Y - e.origin.Y), yaw: C.float(yaw)}
}

func (e *box2D) addBody(kind C.int, body Body, centre geom.Point) {
	e.bodies = append(e.bodies, C.pamo_body{
		kind: kind, pose: e.localPose(geom.Apply(body.Pose, centre), geom.Wrap(body.Pose.Yaw)),
		drag: C.float(body.drag()), lever: C.float(body.lever()),
		// Box2D takes the geometric mean of two surfaces. The robot and walls are typical, so this makes it the body's own.
		grip: C.float(math.Pow(within(cmp.Or(body.SideFriction, typicalFriction), 0, 2), 2) / typicalFriction),
	})
	for i := range body.Outline.Pieces {
		e.addPiece(&body.Outline.Pieces[i], centre)
	}
}

// addPiece adds to the last body, whose origin is at centre in the piece's axes.
func (e *box2D) addPiece(from *geom.Convex, centre geom.Point) {
	piece := C.pamo_piece{count: C.int(from.Count), radius: C.float(from.Radius)}
	for i, corner := range from.Corners[:from.Count] {
		piece.x[i], piece.y[i] = C.float(corner.X-centre.X), C.float(corner.Y-centre.Y)
	}
	e.pieces = append(e.pieces, piece)
	e.bodies[len(e.bodies)-1].pieces++
}

func (e *box2D) addWalls(walls *floor.Walls, bodies []Body, travel float64) {
	e.blocks = wallBlocks(walls, bodies, travel, e.blocks[:0])
	for _, kind := range [...]C.int{C.PAMO_SOLID, C.PAMO_FRAGILE} {
		e.bodies = append(e.bodies, C.pamo_body{kind: kind, grip: typicalFriction, is_wall: 1})
		for _, b := range e.blocks {
			if b.solid == (kind == C.PAMO_SOLID) {
				piece := geom.Rectangle(b.Box)
				e.addPiece(&piece, e.origin)
			}
		}
	}
}

func (e *box2D) readTracks(bodies []Body, steps int) [][]geom.Pose {
	e.poses, e.steps = slices.Grow(e.poses[:0], steps*len(bodies))[:steps*len(bodies)], e.steps[:0]
	for step := range steps {
		e.steps = append(e.steps, e.poses[step*len(bodies):][:len(bodies)])
	}
	for i, body := range bodies {
		pose, seen := body.Pose, e.bodies[1+i].pose
		for step := range steps {
			now := e.tracks[step*len(e.bodies)+1+i]
			if math.Abs(float64(now.x-seen.x))+math.Abs(float64(now.y-seen.y))+body.Outline.Reach*math.Abs(float64(now.yaw-seen.yaw)) > stillness {
				centre := geom.At(e.origin.Add(geom.Point{X: float64(now.x), Y: float64(now.y)}), float64(now.yaw))
				pose, seen = geom.Compose(centre, geom.At(body.centre().Scale(-1), 0)), now
			}
			e.steps[step][i] = pose
		}
	}
	return e.steps
}
