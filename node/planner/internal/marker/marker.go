// Package marker draws the objects and a plan's pushes for RViz.
package marker

import (
	"math"
	"strings"

	"pamo/internal/core/furniture"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/track"
	"pamo/node/internal/msg"
)

const (
	// mostLabels is the most objects that are named. RViz slows down with each text marker.
	mostLabels = 200
	// mostOutlines is the most objects that are drawn at all.
	mostOutlines = 10_000

	discCorners   = 24
	thinLine      = 0.02 // metres
	thickLine     = 0.06
	supportRadius = 0.03 // of a leg, a column or a hinge
	textHeight    = 0.15
	lift          = 0.02 // above the map, which would hide what lies in its plane
)

var (
	movableColour  = msg.ColorRGBA{R: 0.90, G: 0.60, B: 0.00, A: 1}
	approvedColour = msg.ColorRGBA{R: 0.00, G: 0.62, B: 0.35, A: 1}
	foundColour    = msg.ColorRGBA{R: 0.55, G: 0.35, B: 0.80, A: 1}
	fixedColour    = msg.ColorRGBA{R: 0.35, G: 0.35, B: 0.40, A: 1}
	pushColour     = msg.ColorRGBA{R: 0.84, G: 0.20, B: 0.10, A: 1}
	trackColour    = msg.ColorRGBA{R: 0.00, G: 0.45, B: 0.70, A: 1}
)

// style is how the objects of one status are drawn.
type style struct {
	namespace, note string
	colour          msg.ColorRGBA
}

var styles = [...]style{
	track.Movable: {"movable", "", movableColour}, track.Approved: {"approved", "approved", approvedColour},
	track.Unasked: {"unasked", "push_unknown", movableColour}, track.Found: {"found", "", foundColour},
	track.Fixed: {"fixed", "", fixedColour}, track.Person: {"people", "person", fixedColour}, track.Stuck: {"stuck", "stuck", pushColour},
}

// Picture is what there is to draw.
type Picture struct {
	Objects []track.Object
	Asked   string // the id of the one that the user is asked to click
	Plan    route.Plan

	Robot      geom.Shape
	RobotFrame string
}

// Draw returns a whole picture, which replaces the one before: the objects, the stretches on which the robot pushes,
// each pushed object's track, its outline where it ends, and the robot's outline.
func Draw(header msg.Header, p Picture) msg.MarkerArray {
	c, objects, plan := canvas{header: header}, p.Objects, p.Plan
	c.add("", msg.Marker{Action: msg.MarkerDeleteAll})
	c.objects(objects[:min(len(objects), mostOutlines)], p.Asked)

	ends := map[string]geom.Pose{}
	for _, segment := range plan.Segments {
		if segment.IsPush() {
			c.lines("pushes", trace(plan.Poses[segment.First:segment.Last+1]), thickLine, pushColour)
		}
		for _, pushed := range segment.Objects {
			c.lines("tracks", trace(pushed.Poses), thinLine, trackColour)
			ends[pushed.ID] = pushed.Poses[len(pushed.Poses)-1]
		}
	}
	for _, object := range objects {
		if end, pushed := ends[object.ID]; pushed {
			c.lines("destinations", outline(nil, object.Shape, end), thinLine, trackColour)
		}
	}
	if p.RobotFrame != "" {
		c.header = msg.Header{FrameID: p.RobotFrame}
		c.add("robot", msg.Marker{
			Type: msg.MarkerLineList, Points: outline(nil, p.Robot, geom.Pose{}), Scale: msg.Vector3{X: thinLine}, Color: trackColour, FrameLocked: true,
		})
	}
	return msg.MarkerArray{Markers: c.markers}
}

type canvas struct {
	header  msg.Header
	markers []msg.Marker
}

func (c *canvas) add(namespace string, m msg.Marker) {
	m.Header, m.NS, m.ID, m.Pose.Orientation = c.header, namespace, int32(len(c.markers)), msg.Yaw(0)
	c.markers = append(c.markers, m)
}

// lines joins points in pairs.
func (c *canvas) lines(namespace string, points []msg.Point, width float64, colour msg.ColorRGBA) {
	if len(points) > 0 {
		c.add(namespace, msg.Marker{Type: msg.MarkerLineList, Points: points, Scale: msg.Vector3{X: width}, Color: colour})
	}
}

// label puts each word on a line, since RViz 2 draws a space as wide as in text that is a metre high.
func label(texts ...string) string {
	return strings.Join(strings.Fields(strings.Join(texts, " ")), "\n")
}

func (c *canvas) objects(objects []track.Object, asked string) {
	var outlines [len(styles)][]msg.Point
	for _, object := range objects {
		style := styles[object.Status]
		outlines[object.Status] = outline(outlines[object.Status], object.Shape, object.Pose)
		for _, p := range furniture.Supports(object.Kind, object.Shape) {
			outlines[object.Status] = outline(outlines[object.Status], geom.Shape{Radius: supportRadius}, geom.Compose(object.Pose, geom.At(p, 0)))
		}
		pointedOut := object.ID == asked && object.Fixed
		if pointedOut {
			style.note, style.colour = "click to allow", pushColour
			c.lines("asked", outline(nil, object.Shape, object.Pose), thickLine, pushColour)
		}
		if len(objects) <= mostLabels || pointedOut {
			c.add("labels", msg.Marker{
				Type: msg.MarkerText, Text: label(object.ID, object.Kind, style.note), Scale: msg.Vector3{Z: textHeight}, Color: style.colour,
				Pose: msg.Pose{Position: msg.Point{X: object.Pose.X, Y: object.Pose.Y, Z: textHeight}},
			})
		}
	}
	for status, points := range outlines {
		c.lines(styles[status].namespace, points, thinLine, styles[status].colour)
	}
}

func trace(poses []geom.Pose) (points []msg.Point) {
	for i := 1; i < len(poses); i++ {
		points = append(points, lifted(poses[i-1].Point()), lifted(poses[i].Point()))
	}
	return points
}

// outline appends the edges of a shape at a pose.
func outline(points []msg.Point, shape geom.Shape, at geom.Pose) []msg.Point {
	around := corners(shape)
	for i, p := range around {
		points = append(points, lifted(geom.Apply(at, p)), lifted(geom.Apply(at, around[(i+1)%len(around)])))
	}
	return points
}

func corners(shape geom.Shape) []geom.Point {
	switch {
	case shape.Radius > 0:
		around := make([]geom.Point, discCorners)
		for i := range around {
			around[i] = geom.Heading(2 * math.Pi * float64(i) / discCorners).Scale(shape.Radius)
		}
		return around
	case shape.Length > 0:
		x, y := shape.Length/2, shape.Width/2
		return []geom.Point{{X: x, Y: y}, {X: -x, Y: y}, {X: -x, Y: -y}, {X: x, Y: -y}}
	}
	return shape.Polygon
}

func lifted(p geom.Point) msg.Point { return msg.Point{X: p.X, Y: p.Y, Z: lift} }
