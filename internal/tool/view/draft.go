package view

import (
	"pamo/internal/core/furniture"
	"pamo/planner"
)

// opening is all that a page needs to start, but for the map's cells.
type opening struct {
	Name   string     `json:"name"`
	SaveTo saveTarget `json:"saveTo"`
	Grid   bool       `json:"grid"`
	Map    mapFrame   `json:"map"`
	Speeds speeds     `json:"speeds"`
	Draft  draft      `json:"draft"`

	// Keys are those of the loaded scene's file. With them a page can write a scene when the server has gone.
	Keys map[string]any `json:"keys"`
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
	EndAnywhere  bool              `json:"endAnywhere"`
}

type object struct {
	ID    string `json:"id"`
	Pose  pose   `json:"pose"`
	Shape shape  `json:"shape"`
	Fixed bool   `json:"fixed,omitempty"`
	To    place  `json:"to,omitempty"`
	build

	// Source is the object's number in the loaded scene, from 1, or 0 if it is new. All else about it comes from there.
	Source int `json:"source,omitempty"`
}

func newObject(o planner.Object, source int) object {
	return object{ID: o.ID, Pose: newPose(o.Pose), Shape: newShape(o.Shape), Fixed: o.Fixed, To: newPlace(o.To), build: buildOf(o), Source: source}
}

// build is what a page needs to draw an object of a kind, whatever size it is given.
type build struct {
	Posts  int  `json:"posts,omitempty"`
	Hinged bool `json:"hinged,omitempty"`
}

func buildOf(o planner.Object) build {
	kind, _ := furniture.Find(furniture.Shipped(), o.Kind)
	return build{Posts: kind.Posts, Hinged: o.Hinge != nil}
}

// plain returns an object as it was loaded, with the viewer's changes.
func (o object) plain(loaded []planner.Object) planner.Object {
	var edited planner.Object
	if o.Source > 0 && o.Source <= len(loaded) {
		edited = loaded[o.Source-1]
	}
	edited.ID, edited.Pose, edited.Shape = o.ID, o.Pose.plain(), o.Shape.plain()
	edited.Fixed, edited.To = o.Fixed, o.To.plain()
	return edited
}

// pose is x, y and yaw.
type pose [3]float64

func newPose(p planner.Pose) pose { return pose{p.X, p.Y, p.Yaw} }

func (p pose) plain() planner.Pose { return planner.Pose{X: p[0], Y: p[1], Yaw: p[2]} }

// place is x and y, and a yaw if the heading matters. It is empty for an object that may end anywhere.
type place []float64

func newPlace(p *planner.Place) place {
	switch {
	case p == nil:
		return nil
	case p.UseYaw:
		return place{p.Pose.X, p.Pose.Y, p.Pose.Yaw}
	}
	return place{p.Pose.X, p.Pose.Y}
}

func (p place) plain() *planner.Place {
	if len(p) == 0 {
		return nil
	}
	var at pose
	given := copy(at[:], p)
	return &planner.Place{Pose: at.plain(), UseYaw: given == len(at)}
}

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
