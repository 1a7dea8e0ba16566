package published

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
	"pamo/internal/core/route"
)

// The paper's setting for H-PAMO*.
var (
	controls = [...]struct{ speed, turnRate float64 }{{1, 0}, {1, 0.25}, {1, -0.25}, {1, 0.5}, {1, -0.5}, {-0.2, 0}, {0, 0.5}, {0, -0.5}}
	cellSize = geom.Pose{X: 0.2, Y: 0.2, Yaw: 0.4}
)

// A control is held until the robot has driven stepLength, which leaves its cell in any direction, or turned by one cell.
const (
	stepLength = 0.3 // metres
	stepPoses  = 6   // at which a step is tested
)

// hybridLabel is the robot's pose, every object's, and the time of arrival.
type hybridLabel struct {
	robot   geom.Pose
	objects []geom.Pose
	time    float64
	pushed  float64 // metres
	parent  *hybridLabel
	control int
}

// Hybrid is H-PAMO*, in a world's own axes. It is the loop of Search with a scalar cost, controls for moves, Box2D for the
// objects, and cells to tell states apart. Since a plan must end at the exact goal, a turn, a straight and a turn are added
// to a path that ends within the tolerance of one cell.
func Hybrid(ctx context.Context, world *floor.World, maxPush float64, memoryLimit int64) route.Outcome {
	m := model{world, physics.NewEngine()}
	start := &hybridLabel{robot: world.Start}
	for _, object := range world.Things {
		start.objects = append(start.objects, object.Pose)
	}
	outcome := route.Outcome{Status: route.Timeout}
	if memoryLimit -= 8 * int64(world.Walls.Width*world.Walls.Height); memoryLimit < 0 {
		return outcome
	}
	toGoal := distancesTo(ctx, world.Walls, world.Goal.Point())
	open, earliest := &byPriority[*hybridLabel]{{item: start}}, map[string]float64{}

	for ; open.Len() > 0 && ctx.Err() == nil && memoryLimit > 0; outcome.Expansions++ {
		l := heap.Pop(open).(prioritised[*hybridLabel]).item
		if l.parent != nil && earliest[cellsOf(l)] < l.time {
			continue // a cheaper label has taken its cell
		}
		if plan, ok := m.finish(l); ok {
			outcome.Status, outcome.Plans = route.Feasible, []route.Plan{plan}
			return outcome
		}
		for control := range controls {
			next, _ := m.apply(l, control)
			if next == nil || next.pushed > maxPush {
				continue
			}
			cells, h := cellsOf(next), toGoal(next.robot.Point())
			if time, seen := earliest[cells]; seen && time <= next.time || math.IsInf(h, 1) {
				continue
			}
			earliest[cells] = next.time
			heap.Push(open, prioritised[*hybridLabel]{next.time + h, next}) // the fastest control drives a metre a second
			memoryLimit -= int64(200 + 24*len(next.objects) + len(cells))
		}
	}
	if open.Len() == 0 && ctx.Err() == nil {
		outcome.Status = route.NoPath
	}
	return outcome
}

// cellsOf returns the cells of the robot and of every object. Two labels with the same cells are the same state.
func cellsOf(l *hybridLabel) string {
	cells := make([]byte, 0, 5*(1+len(l.objects)))
	for _, p := range append([]geom.Pose{l.robot}, l.objects...) {
		x, y := int(p.X/cellSize.X), int(p.Y/cellSize.Y)
		cells = append(cells, byte(x), byte(x>>8), byte(y), byte(y>>8), byte((geom.Wrap(p.Yaw)+math.Pi)/cellSize.Yaw))
	}
	return string(cells)
}

// model is the robot's motion, and the objects' under Box2D.
type model struct {
	*floor.World
	engine physics.Engine
}

// apply holds a control for one step. It returns nil if the robot meets a wall or a fixed object, or if something jams.
// It also returns the state at each pose on the way.
func (m model) apply(from *hybridLabel, control int) (*hybridLabel, []hybridLabel) {
	u := controls[control]
	if u.speed < 0 && m.Robot.ReverseSpeed == 0 {
		return nil, nil
	}
	seconds := min(stepLength/math.Abs(u.speed), cellSize.Yaw/math.Abs(u.turnRate))
	push := physics.Push{Robot: m.RobotAt(from.robot), Walls: m.ObjectWalls}
	for k := 1.0; k <= stepPoses; k++ {
		pose := geom.Drive(from.robot, u.speed, u.turnRate, seconds*k/stepPoses)
		if push.Path = append(push.Path, pose); !m.isClear(pose, from, false) {
			return nil, nil
		}
	}
	way, pushed, before := make([]hybridLabel, stepPoses), from.pushed, from.objects
	for k, pose := range push.Path {
		way[k] = hybridLabel{robot: pose, objects: before}
	}
	if !slices.ContainsFunc(push.Path, func(p geom.Pose) bool { return !m.isClear(p, from, true) }) { // Box2D would move nothing
		return &hybridLabel{push.Path[stepPoses-1], before, from.time + seconds, pushed, from, control}, way
	}
	for i, object := range m.Things {
		push.Bodies = append(push.Bodies, physics.Body{Body: geom.Place(object.Outline, from.objects[i]), Fixed: object.Fixed, Material: physics.Material{Mass: object.Mass}})
	}
	result := m.engine.Push(push)
	if result.Jammed || result.Intruded {
		return nil, nil
	}
	for k, objects := range result.Steps {
		if !slices.Equal(objects, before) {
			pushed, before = pushed+math.Abs(u.speed)*seconds/stepPoses, slices.Clone(objects)
		}
		way[k].objects = before
	}
	return &hybridLabel{push.Path[stepPoses-1], before, from.time + seconds, pushed, from, control}, way
}

// isClear reports whether the robot keeps its margin from walls and fixed objects and, if asked, touches no other.
func (m model) isClear(pose geom.Pose, among *hybridLabel, ofAll bool) bool {
	robot := m.RobotAt(pose)
	for i, object := range m.Things {
		body := geom.Place(object.Outline, among.objects[i])
		if object.Fixed && !geom.Apart(robot, body, m.ThingMargin(int32(i), pose.Point())) || ofAll && !geom.Apart(robot, body, 0) {
			return false
		}
	}
	return m.ClearOfWalls(pose)
}

// finish returns the plan through a label, if that is within the tolerance of the goal and can go on to it.
func (m model) finish(last *hybridLabel) (route.Plan, bool) {
	goal := m.Goal
	if geom.Distance(last.robot.Point(), goal.Point()) > cellSize.X || math.Abs(geom.Turn(last.robot.Yaw, goal.Yaw)) > cellSize.Yaw {
		return route.Plan{}, false
	}
	var path []*hybridLabel
	for l := last; l.parent != nil; l = l.parent {
		path = append(path, l)
	}
	slices.Reverse(path)
	builder := route.NewBuilder(m.Start)
	for _, l := range path {
		_, way := m.apply(l.parent, l.control)
		before := l.parent.objects
		for _, at := range way {
			var shifts []route.Shift
			for i, pose := range at.objects {
				if pose != before[i] {
					shifts = append(shifts, route.Shift{ID: m.Things[i].ID, From: before[i], To: pose})
				}
			}
			builder.Step(at.robot, shifts...)
			before = at.objects
		}
	}
	if geom.Distance(last.robot.Point(), goal.Point()) > floor.Slack {
		builder.Spin(geom.Turn(last.robot.Yaw, geom.Bearing(last.robot.Point(), goal.Point())))
		builder.Straight(goal.Point())
	}
	builder.Spin(geom.Turn(builder.Pose().Yaw, goal.Yaw))
	plan := builder.Plan(m.Robot)
	plan.Delicate = slices.ContainsFunc(plan.Segments, route.Segment.IsPush) // no other friction was tried
	return plan, !slices.ContainsFunc(plan.Poses[1+stepPoses*len(path):], func(p geom.Pose) bool { return !m.isClear(p, last, true) })
}

// distancesTo is the heuristic: the distance to the goal among walls alone, from one backward search.
func distancesTo(ctx context.Context, walls *floor.Walls, goal geom.Point) func(geom.Point) float64 {
	distances := make([]float64, walls.Width*walls.Height) // 0 until reached
	x, y := walls.CellAt(goal)
	distances[y*walls.Width+x] = floor.Slack
	for open := (&byPriority[[2]int]{{floor.Slack, [2]int{x, y}}}); open.Len() > 0 && ctx.Err() == nil; {
		at := heap.Pop(open).(prioritised[[2]int])
		for k := range 9 {
			dx, dy := k%3-1, k/3-1
			x, y, distance := at.item[0]+dx, at.item[1]+dy, at.priority+math.Sqrt(float64(dx*dx+dy*dy))*walls.Resolution
			if i := y*walls.Width + x; !walls.Closed(x, y) && (distances[i] == 0 || distance < distances[i]) {
				distances[i] = distance
				heap.Push(open, prioritised[[2]int]{distance, [2]int{x, y}})
			}
		}
	}
	return func(p geom.Point) float64 {
		if x, y := walls.CellAt(p); !walls.Closed(x, y) && distances[y*walls.Width+x] > 0 {
			return distances[y*walls.Width+x]
		}
		return math.Inf(1)
	}
}

type prioritised[T any] struct {
	priority float64
	item     T
}

// byPriority is a heap with the least priority first.
type byPriority[T any] []prioritised[T]

func (q byPriority[T]) Len() int           { return len(q) }
func (q byPriority[T]) Less(i, j int) bool { return q[i].priority < q[j].priority }
func (q byPriority[T]) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *byPriority[T]) Push(item any)     { *q = append(*q, item.(prioritised[T])) }
func (q *byPriority[T]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
