package floor

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"pamo/internal/core/geom"
)

// Limits on a scene.
const (
	MaxObjects   = 100_000
	MaxCorners   = 100_000 // of all the objects' polygons together
	MaxIDLength  = 256     // bytes
	MaxTolerance = 10      // metres
	maxMargin    = 10      // metres
	minSpeed     = 0.001
	maxSpeed     = 100
)

// Why a scene cannot be planned in. Errors from NewWorld wrap one of these.
var (
	ErrInvalid         = errors.New("invalid request")
	ErrStartOutsideMap = errors.New("the start is outside the map")
	ErrGoalOutsideMap  = errors.New("the goal is outside the map")
	ErrStartOccupied   = errors.New("the start is occupied")
	ErrGoalOccupied    = errors.New("the goal is occupied")
)

// Robot is a differential drive.
type Robot struct {
	Shape        geom.Shape // about the middle of its axle
	Speed        float64    // m/s
	PushSpeed    float64    // m/s while pushing
	ReverseSpeed float64    // m/s; 0 forbids reversing
	TurnRate     float64    // rad/s
	Margin       float64    // the gap kept from whatever is not being pushed
}

// DefaultRobot returns a robot of a shape with the default speeds and margin.
func DefaultRobot(shape geom.Shape) Robot {
	return Robot{Shape: shape, Speed: 0.5, PushSpeed: 0.25, ReverseSpeed: 0.1, TurnRate: 1, Margin: 0.05}
}

// Object is a rigid thing on the floor.
type Object struct {
	ID    string // unique in its scene
	Shape geom.Shape
	Pose  geom.Pose
	Fixed bool    // never pushed
	Mass  float64 // kg; 0 if unknown
	To    *Place  // where the plan has to leave it; nil is anywhere
	Kind  string  // such as chair, which says what a laser sees of it; a plan heeds only its outline
	Hinge *Hinge  // nil unless it is a door's leaf
}

// Scene is a planning problem on a real floor.
type Scene struct {
	Map         *Map
	Robot       Robot
	Start, Goal geom.Pose
	Objects     []Object

	// Imprints are objects where they once stood. They are no obstacles: the map is only cleared of them,
	// as it is of every movable object that has been drawn into it.
	Imprints []Object

	// AllowUnknown lets the robot into unknown cells. An object may then cross stray ones in seen floor, but no others.
	AllowUnknown bool

	// Tolerance is how far an occupied goal may be moved to a free place.
	Tolerance float64

	// EndAnywhere ignores Goal: the plan ends once every object is in its place and the robot has backed off.
	EndAnywhere bool

	seen *Map // see WithSeen
}

// CheckRobot returns the robot's outline, or what is wrong with the robot.
func CheckRobot(r Robot) (*geom.Outline, error) {
	for _, field := range []struct {
		name               string
		value, least, most float64
	}{
		{"speed", r.Speed, minSpeed, maxSpeed},
		{"push speed", r.PushSpeed, minSpeed, maxSpeed},
		{"reverse speed", r.ReverseSpeed, 0, maxSpeed},
		{"turn rate", r.TurnRate, minSpeed, maxSpeed},
		{"margin", r.Margin, 0, maxMargin},
	} {
		if !(field.value >= field.least && field.value <= field.most) {
			return nil, fmt.Errorf("the robot's %s is %v, and must be between %v and %v", field.name, field.value, field.least, field.most)
		}
	}
	outline, err := geom.NewOutline(r.Shape)
	if err != nil {
		return nil, fmt.Errorf("the robot: %w", err)
	}
	return outline, nil
}

// CheckObjects returns each object's outline, or what is wrong with the first bad object.
func CheckObjects(objects []Object) ([]*geom.Outline, error) {
	outlines, err := outlinesOf(objects)
	if err != nil {
		return nil, err
	}
	seen := make(map[string]bool, len(objects))
	for _, object := range objects {
		if seen[object.ID] {
			return nil, fmt.Errorf("two objects have the id %q", object.ID)
		}
		seen[object.ID] = true
	}
	if err := checkPlaces(objects); err != nil {
		return nil, err
	}
	return outlines, nil
}

func outlinesOf(objects []Object) ([]*geom.Outline, error) {
	if len(objects) > MaxObjects {
		return nil, fmt.Errorf("there are %d objects, and the limit is %d", len(objects), MaxObjects)
	}
	corners := 0
	for _, object := range objects {
		corners += len(object.Shape.Polygon)
	}
	if corners > MaxCorners {
		return nil, fmt.Errorf("the objects' polygons have %d corners in all, and the limit is %d", corners, MaxCorners)
	}
	outlines := make([]*geom.Outline, len(objects))
	for i, object := range objects {
		if len(object.ID) > MaxIDLength {
			return nil, fmt.Errorf("object %d has an id of %d bytes, and the limit is %d", i+1, len(object.ID), MaxIDLength)
		}
		if err := checkPose(object.Pose); err != nil {
			return nil, fmt.Errorf("object %q: its pose %w", object.ID, err)
		}
		if !geom.Finite(object.Mass) || object.Mass < 0 {
			return nil, fmt.Errorf("object %q: its mass is %v, and must be 0 or more", object.ID, object.Mass)
		}
		var err error
		outlines[i], err = geom.NewOutline(object.Shape)
		if err = cmp.Or(err, CheckLeaf(object)); err != nil {
			return nil, fmt.Errorf("object %q: %w", object.ID, err)
		}
	}
	return outlines, nil
}

// checkPose words its error to follow the pose's name.
func checkPose(p geom.Pose) error {
	if !geom.Finite(p.X, p.Y, p.Yaw) {
		return fmt.Errorf("is (%v, %v, %v), which is not finite", p.X, p.Y, p.Yaw)
	}
	if max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Yaw)) > MaxCoordinate {
		return fmt.Errorf("is (%v, %v, %v), which is beyond the limit of %v", p.X, p.Y, p.Yaw, MaxCoordinate)
	}
	return nil
}
