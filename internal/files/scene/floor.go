package scene

import (
	"math"
	"strconv"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/keepout"
	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/internal/files/mapfile"
	"pamo/planner"
)

var (
	floorKeys  = []string{"map", "keepout", "robot", "start", "goal", "objects", "imprints", "allow_unknown", "tolerance"}
	robotKeys  = []string{"radius", "size", "polygon", "speed", "push_speed", "reverse_speed", "turn_rate", "margin"}
	objectKeys = []string{"id", "pose", "radius", "size", "polygon", "fixed", "mass"}
)

func (s *Scene) readFloor(fields document.Fields) {
	fields.Need("map")
	s.Floor = &planner.Floor{
		Robot:        readRobot(fields.Need("robot")),
		Start:        readPose(fields.Need("start")),
		Goal:         readPose(fields.Need("goal")),
		Objects:      readObjects(fields.Get("objects"), true),
		Imprints:     readObjects(fields.Get("imprints"), false),
		AllowUnknown: fields.Get("allow_unknown").Bool(),
		Tolerance:    fields.Get("tolerance").Within(0, floor.MaxTolerance),
	}
	s.startLine, s.goalLine = fields.Get("start").Line(), fields.Get("goal").Line()

	var raster, mask planner.Raster
	raster, s.MapPath = s.readMap(fields.Get("map"))
	mask, s.KeepOutPath = s.readMap(fields.Get("keepout"))
	if fields.Err() != nil {
		return
	}
	if mask.Cells != nil {
		keepout.Apply(raster, mask)
	}
	var err error
	s.Floor.Map, err = planner.NewMap(raster)
	fields.Get("map").Check(err)
}

func (s *Scene) readMap(value document.Value) (raster planner.Raster, path string) {
	name := value.Text()
	if !value.Given() {
		return raster, ""
	}
	path, err := disk.Beside(s.path, name)
	if err == nil {
		raster, err = mapfile.LoadRaster(path)
	}
	value.Check(err)
	return raster, path
}

// robotLimits pairs each of a robot's optional keys with its field.
func robotLimits(robot *planner.Robot) []limit {
	return []limit{
		{"speed", &robot.Speed}, {"push_speed", &robot.PushSpeed}, {"reverse_speed", &robot.ReverseSpeed},
		{"turn_rate", &robot.TurnRate}, {"margin", &robot.Margin},
	}
}

type limit struct {
	key   string
	field *float64
}

func readRobot(value document.Value) planner.Robot {
	fields := value.Fields(robotKeys...)
	robot := planner.DefaultRobot(readShape(fields))
	for _, l := range robotLimits(&robot) {
		if given := fields.Get(l.key); given.Given() {
			*l.field = given.Number()
			_, err := floor.CheckRobot(robot)
			given.Check(err)
		}
	}
	return robot
}

// readObjects names an object that has no id by its place in the list, from 1.
func readObjects(list document.Value, uniqueIDs bool) []planner.Object {
	var objects []planner.Object
	lines := map[string]int{}
	for i, item := range list.List(floor.MaxObjects) {
		fields := item.Fields(objectKeys...)
		object := planner.Object{
			ID:    fields.Get("id").Text(),
			Pose:  readPose(fields.Need("pose")),
			Shape: readShape(fields),
			Fixed: fields.Get("fixed").Bool(),
			Mass:  fields.Get("mass").Within(0, math.Inf(1)),
		}
		if !fields.Get("id").Given() {
			object.ID = "#" + strconv.Itoa(i+1)
		}
		if len(object.ID) > floor.MaxIDLength {
			fields.Get("id").Fail("it has %d bytes, and the limit is %d", len(object.ID), floor.MaxIDLength)
		}
		if line, taken := lines[object.ID]; taken && uniqueIDs {
			item.Fail("duplicate id %s; the object on line %d has it too", disk.Quote(object.ID), line)
		}
		if item.Err() != nil {
			return nil
		}
		objects, lines[object.ID] = append(objects, object), item.Line()
	}
	return objects
}

// Cutting up a polygon with more corners is too slow to do twice. The planner does it, and names the object at fault.
const quickCorners = 32

func readShape(fields document.Fields) (shape planner.Shape) {
	var given []document.Value
	if radius := fields.Get("radius"); radius.Given() {
		shape.Radius, given = radius.Within(geom.MinSize, geom.MaxSize), append(given, radius)
	}
	if size := fields.Get("size"); size.Given() {
		sides := size.Numbers("length", "width")
		shape.Length, shape.Width, given = sides[0], sides[1], append(given, size)
	}
	if polygon := fields.Get("polygon"); polygon.Given() {
		for _, corner := range polygon.List(geom.MaxCorners) {
			xy := corner.Numbers("x", "y")
			shape.Polygon = append(shape.Polygon, planner.Point{X: xy[0], Y: xy[1]})
		}
		given = append(given, polygon)
	}
	if len(given) != 1 {
		fields.Fail("give exactly one of radius, size and polygon")
	} else if fields.Err() == nil && len(shape.Polygon) <= quickCorners {
		_, err := geom.NewOutline(shape)
		given[0].Check(err)
	}
	return shape
}

func readPose(value document.Value) planner.Pose {
	pose := value.Numbers("x", "y", "yaw")
	if max(math.Abs(pose[0]), math.Abs(pose[1]), math.Abs(pose[2])) > floor.MaxCoordinate {
		value.Fail("%v is beyond the limit of %v", pose, floor.MaxCoordinate)
	}
	return planner.Pose{X: pose[0], Y: pose[1], Yaw: pose[2]}
}
