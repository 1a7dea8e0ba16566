package planner

import (
	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// The searches share these types with their callers, so that nothing is copied on the way in or out.
type (
	// Point is a position: X, Y.
	Point = geom.Point

	// Pose is a position and a heading: X, Y, Yaw.
	Pose = geom.Pose

	// Shape is a disc (Radius), a rectangle (Length, Width) or a Polygon, which may be concave.
	Shape = geom.Shape

	// Robot is a differential drive: Shape, Speed, PushSpeed, ReverseSpeed, TurnRate and Margin.
	// Start from [DefaultRobot].
	Robot = floor.Robot

	// Object is a rigid thing on the floor: ID, Shape, Pose, Fixed, Mass, To, Kind and Hinge.
	Object = floor.Object

	// Hinge makes a rectangle a door's leaf, which turns about the middle of its -x end: Opens and Closer.
	Hinge = floor.Hinge

	// Place is where an object has to end: within 0.1 m of Pose and, with UseYaw, within 0.2 rad of its heading.
	Place = floor.Place

	// Cell is what a map says of one square of floor.
	Cell = floor.Cell

	// Raster is an occupancy grid: Width, Height, Resolution, Origin, and Cells row by row from the bottom.
	Raster = floor.Raster

	// Map is a checked raster. Work that depends only on the map is kept in it, so reuse it across requests.
	Map = floor.Map

	// Floor is a problem on a real floor: Map, Robot, Start, Goal and Objects, and optionally Imprints,
	// AllowUnknown and Tolerance.
	Floor = floor.Scene

	// Status says what a search found out.
	Status = route.Status

	// Plan is a path: Poses, cut into Segments, with its Length, Duration and PushDistance.
	// The hybrid search adds Delicate and Penalties. An exact search adds Optimal, Cost and LowerBound, and on a grid Steps, Pushes and Moves.
	Plan = route.Plan

	// Penalties are the seconds that the hybrid search adds to a plan's Duration, and then minimises:
	// Touches, Pushes, Rollouts, Stops and Clearance.
	Penalties = route.Penalties

	// Segment is the stretch of a plan's poses from First to Last, with the Objects that it pushes.
	Segment = route.Segment

	// Track is a pushed object's ID, and its Poses: one for each of the robot's in the segment.
	Track = route.Track
)

// The kinds of cell.
const (
	Free     = floor.Free
	Occupied = floor.Occupied // a wall, or the imprint of an object
	Unknown  = floor.Unknown  // closed to objects, and to the robot unless the floor allows it in
	KeptOut  = floor.KeptOut  // closed to both by rule
)

// The ways that a search can end.
const (
	Optimal  = route.Optimal  // proved best; for MO, the whole front
	Feasible = route.Feasible // legal, but not proved best
	NoPath   = route.NoPath   // the search space is exhausted
	Timeout  = route.Timeout  // the context ended or memory ran out before any plan was found
)

// Why a request cannot be planned. Match them with errors.Is.
var (
	ErrInvalid         = floor.ErrInvalid
	ErrStartOutsideMap = floor.ErrStartOutsideMap
	ErrGoalOutsideMap  = floor.ErrGoalOutsideMap
	ErrStartOccupied   = floor.ErrStartOccupied
	ErrGoalOccupied    = floor.ErrGoalOccupied
)

// NewMap checks a raster and takes over its cells, which the caller must not change afterwards.
func NewMap(raster Raster) (*Map, error) { return floor.NewMap(raster) }

// DefaultRobot returns a robot that drives at 0.5 m/s, pushes at 0.25, reverses at 0.1, turns at 1 rad/s
// and keeps a margin of 5 cm.
func DefaultRobot(shape Shape) Robot { return floor.DefaultRobot(shape) }
