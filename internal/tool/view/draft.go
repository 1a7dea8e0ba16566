package view

import "pamo/planner"

// opening is all that a page needs to start, but for the map's cells.
type opening struct {
	Name     string `json:"name"`
	SavePath string `json:"savePath"`
	Grid     bool   `json:"grid"`
	Map      struct {
		Width      int     `json:"width"`
		Height     int     `json:"height"`
		Resolution float64 `json:"resolution"`
		Origin     pose    `json:"origin"`
	} `json:"map"`
	Speeds speeds `json:"speeds"`
	Draft  draft  `json:"draft"`
}

// speeds pace the playing of a plan. A rate of 0 takes no time.
type speeds struct {
	Move    float64 `json:"move"`
	Push    float64 `json:"push"`
	Reverse float64 `json:"reverse"`
	Turn    float64 `json:"turn"`
}

// draft is the part of a scene that the viewer can change.
type draft struct {
	Robot        shape             `json:"robot"`
	Start        pose              `json:"start"`
	Goal         pose              `json:"goal"`
	Objects      []object          `json:"objects"`
	Algorithm    planner.Algorithm `json:"algorithm"`
	MaxPush      *float64          `json:"maxPush"`
	AllowUnknown bool              `json:"allowUnknown"`
}

type object struct {
	ID    string  `json:"id"`
	Pose  pose    `json:"pose"`
	Shape shape   `json:"shape"`
	Fixed bool    `json:"fixed,omitempty"`
	Mass  float64 `json:"mass,omitempty"`
}

func newObject(o planner.Object) object {
	return object{o.ID, newPose(o.Pose), newShape(o.Shape), o.Fixed, o.Mass}
}

func (o object) plain() planner.Object {
	return planner.Object{ID: o.ID, Pose: o.Pose.plain(), Shape: o.Shape.plain(), Fixed: o.Fixed, Mass: o.Mass}
}

// pose is x, y and yaw.
type pose [3]float64

func newPose(p planner.Pose) pose { return pose{p.X, p.Y, p.Yaw} }

func (p pose) plain() planner.Pose { return planner.Pose{X: p[0], Y: p[1], Yaw: p[2]} }

type shape struct {
	Radius  float64      `json:"radius,omitempty"`
	Length  float64      `json:"length,omitempty"`
	Width   float64      `json:"width,omitempty"`
	Polygon [][2]float64 `json:"polygon,omitempty"`
}

func newShape(s planner.Shape) shape {
	converted := shape{Radius: s.Radius, Length: s.Length, Width: s.Width}
	for _, corner := range s.Polygon {
		converted.Polygon = append(converted.Polygon, [2]float64{corner.X, corner.Y})
	}
	return converted
}

func (s shape) plain() planner.Shape {
	converted := planner.Shape{Radius: s.Radius, Length: s.Length, Width: s.Width}
	for _, corner := range s.Polygon {
		converted.Polygon = append(converted.Polygon, planner.Point{X: corner[0], Y: corner[1]})
	}
	return converted
}
