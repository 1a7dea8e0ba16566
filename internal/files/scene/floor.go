package scene

import (
	"math"
	"slices"
	"strconv"

	"pamo/internal/core/floor"
	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/core/keepout"
	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/internal/files/mapfile"
	"pamo/planner"
)

var (
	floorKeys   = []string{"map", "keepout", "seen", "robot", "start", "goal", "objects", "imprints", "allow_unknown", "tolerance", "end_anywhere"}
	robotKeys   = []string{"radius", "size", "polygon", "speed", "push_speed", "reverse_speed", "turn_rate", "margin"}
	imprintKeys = []string{"id", "pose", "radius", "size", "polygon", "fixed", "mass"}
	objectKeys  = slices.Concat(imprintKeys, []string{"to", "kind", "opens", "closer"})
)

func (s *Scene) readFloor(fields document.Fields) {
	fields.Need("map")
	s.Floor = &planner.Floor{
		Robot:        readRobot(fields.Need("robot")),
		Start:        readPose(fields.Need("start")),
		Objects:      s.readObjects(fields.Get("objects")),
		Imprints:     readImprints(fields.Get("imprints")),
		AllowUnknown: fields.Get("allow_unknown").Bool(),
		Tolerance:    fields.Get("tolerance").Within(0, floor.MaxTolerance),
		EndAnywhere:  fields.Get("end_anywhere").Bool(),
	}
	s.Floor.Goal = s.Floor.Start
	if fields.Get("goal").Given() || !s.Floor.EndAnywhere {
		s.Floor.Goal = readPose(fields.Need("goal"))
	}
	s.startLine, s.goalLine = fields.Get("start").Line(), fields.Get("goal").Line()

	var raster, mask, seen planner.Raster
	raster, s.MapPath = s.readMap(fields.Get("map"))
	mask, s.KeepOutPath = s.readMap(fields.Get("keepout"))
	seen, s.SeenPath = s.readMap(fields.Get("seen"))
	if fields.Err() != nil {
		return
	}
	if mask.Cells != nil {
		keepout.Apply(raster, mask)
	}
	var err error
	s.Floor.Map, err = planner.NewMap(raster)
	fields.Get("map").Check(err)
	if seen.Cells != nil {
		shown, err := planner.NewMap(seen)
		fields.Get("seen").Check(err)
		*s.Floor = floor.WithSeen(*s.Floor, shown)
	}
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

func (s *Scene) readObjects(list document.Value) []planner.Object {
	var objects []planner.Object
	lines := map[string]int{}
	s.placeLines = map[string]int{}
	for i, item := range list.List(floor.MaxObjects) {
		fields := item.Fields(objectKeys...)
		object := readObject(fields, i)
		if to := fields.Get("to"); to.Given() {
			object.To, s.placeLines[object.ID] = readPlace(to), to.Line()
		}
		var kind furniture.Kind
		if name := fields.Get("kind"); name.Given() {
			kind = readKind(name, object.Shape)
		}
		object.Kind, object.Hinge = kind.Name, readHinge(fields, kind)
		if item.Err() == nil {
			item.Check(floor.CheckLeaf(object))
		}
		if line, taken := lines[object.ID]; taken {
			item.Fail("duplicate id %s; the object on line %d has it too", disk.Quote(object.ID), line)
		}
		if item.Err() != nil {
			return nil
		}
		objects, lines[object.ID] = append(objects, object), item.Line()
	}
	return objects
}

func readKind(value document.Value, shape geom.Shape) furniture.Kind {
	var names []string
	for _, kind := range furniture.Shipped() {
		names = append(names, kind.Name)
	}
	kind, _ := furniture.Find(furniture.Shipped(), value.Choice(names...))
	switch {
	case kind.Fits(shape):
	case kind.Posts == 1:
		value.Fail("an object of this kind needs a radius")
	default:
		value.Fail("an object of this kind needs a size")
	}
	return kind
}

func readHinge(fields document.Fields, kind furniture.Kind) *planner.Hinge {
	if kind.Moves == furniture.Swings {
		return &planner.Hinge{Opens: fields.Need("opens").Within(-math.Pi, math.Pi), Closer: fields.Get("closer").Within(0, floor.MaxCloser)}
	}
	for _, key := range [...]string{"opens", "closer"} {
		if value := fields.Get(key); value.Given() {
			value.Fail("only an object of the kind door has this")
		}
	}
	return nil
}

func readImprints(list document.Value) []planner.Object {
	var imprints []planner.Object
	for i, item := range list.List(floor.MaxObjects) {
		imprints = append(imprints, readObject(item.Fields(imprintKeys...), i))
		if item.Err() != nil {
			return nil
		}
	}
	return imprints
}

// readObject names an object that has no id by its number in the list, from 1.
func readObject(fields document.Fields, index int) planner.Object {
	object := planner.Object{
		ID:    fields.Get("id").Text(),
		Pose:  readPose(fields.Need("pose")),
		Shape: readShape(fields),
		Fixed: fields.Get("fixed").Bool(),
		Mass:  fields.Get("mass").Within(0, math.Inf(1)),
	}
	if !fields.Get("id").Given() {
		object.ID = "#" + strconv.Itoa(index+1)
	}
	if len(object.ID) > floor.MaxIDLength {
		fields.Get("id").Fail("it has %d bytes, and the limit is %d", len(object.ID), floor.MaxIDLength)
	}
	return object
}

func readPlace(value document.Value) *planner.Place {
	switch count := len(value.List(MaxBytes)); count {
	case 2:
		xy := value.Numbers("x", "y")
		return &planner.Place{Pose: checkedPose(value, xy[0], xy[1], 0)}
	case 3:
		return &planner.Place{Pose: readPose(value), UseYaw: true}
	default:
		value.Fail("expected [x, y] or [x, y, yaw], found a list of %d", count)
		return nil
	}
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
	return checkedPose(value, pose[0], pose[1], pose[2])
}

func checkedPose(value document.Value, x, y, yaw float64) planner.Pose {
	if max(math.Abs(x), math.Abs(y), math.Abs(yaw)) > floor.MaxCoordinate {
		value.Fail("%v is beyond the limit of %v", []float64{x, y, yaw}, floor.MaxCoordinate)
	}
	return planner.Pose{X: x, Y: y, Yaw: yaw}
}
