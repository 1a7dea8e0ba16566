package picture

import (
	"image/color"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/tool/picture/canvas"
)

// panel is one view of a stage, with one plan or none.
type panel struct {
	stage         *stage
	motion        *motion  // nil if there is no plan
	blockers      []string // the objects that are to blame for that
	blockersEntry entry
	view          geom.Box // of the stage
	frame         geom.Box // in the picture
	scale         float64  // pixels a metre
}

func (p *panel) place(point geom.Point) geom.Point {
	return geom.Point{X: p.frame.Min.X + (point.X-p.view.Min.X)*p.scale, Y: p.frame.Max.Y - (point.Y-p.view.Min.Y)*p.scale}
}

func (p *panel) line(poses []geom.Pose) []geom.Point {
	points := make([]geom.Point, len(poses))
	for i, pose := range poses {
		points[i] = p.place(pose.Point())
	}
	return points
}

// polygon returns a body in the picture, enlarged if it would reach less than some pixels from its origin.
func (p *panel) polygon(body geom.Body, leastReach float64) []geom.Point {
	zoom := max(1, leastReach/(body.Outline.Reach*p.scale))
	if body.Outline.Round() {
		return canvas.Circle(p.place(body.Pose.Point()), zoom*body.Outline.Reach*p.scale)
	}
	corners := make([]geom.Point, len(body.Outline.Boundary))
	for i, corner := range body.Outline.Boundary {
		corners[i] = p.place(geom.Apply(body.Pose, corner.Scale(zoom)))
	}
	return corners
}

func (p *panel) movers() []mover {
	if p.motion == nil {
		return nil
	}
	return p.motion.movers
}

// pen is the width of the path, which thins as the robot gets small.
func (p *panel) pen() float64 { return min(max(p.stage.footprint.Reach*p.scale/3, 1.75), 3.5) }

func (p *panel) drawStill(c canvas.Canvas, shown *legend) {
	c.FillBoxes([]geom.Box{p.frame}, floorColour)
	for kind, boxes := range p.tiles() {
		c.FillBoxes(boxes, tileColours[kind])
		shown[tileEntries[kind]] = shown[tileEntries[kind]] || len(boxes) > 0
	}
	p.drawPlaces(c, shown)
	p.drawThings(c, shown)
	if p.motion == nil && !p.stage.endAnywhere {
		canvas.Dashes(c, p.line([]geom.Pose{p.stage.start, p.stage.goal}), 6, 1.5, faded(blockColour, 0.6))
	}
	p.drawRobot(c, p.stage.start, startLook, startLook.edge)
	if !p.stage.endAnywhere {
		p.drawRobot(c, p.stage.goal, goalLook, goalLook.edge)
	}
	if p.motion == nil {
		return
	}
	for _, o := range p.motion.movers {
		drawGhost(c, p.polygon(o.body, 0), p.pen()/3)
	}
	shown[moveEntry], shown[drivenEntry] = true, len(p.stage.driven) > 0
	if len(p.motion.movers) > 0 {
		shown[pushEntry], shown[beforeEntry], shown[afterEntry] = true, true, true
	}
	p.drawPath(c, p.motion.poses, 0.22)
}

// drawPlaces outlines where objects have to go, a little larger, so that one which has arrived does not hide it.
func (p *panel) drawPlaces(c canvas.Canvas, shown *legend) {
	const rim = 4 // pixels
	for _, object := range p.stage.objects {
		if object.To == nil {
			continue
		}
		if p.motion == nil {
			canvas.Dashes(c, p.line([]geom.Pose{object.Pose, object.To.Pose}), 6, 1.5, faded(goalColour, 0.6))
		}
		drawPlace(c, p.polygon(object.InPlace(), object.Outline.Reach*p.scale+rim), p.pen()/2.5)
		shown[placeEntry] = true
	}
}

// drawThings paints the objects that stay where they are.
func (p *panel) drawThings(c canvas.Canvas, shown *legend) {
	for _, object := range p.stage.objects {
		moves := slices.ContainsFunc(p.movers(), func(o mover) bool { return o.id == object.ID })
		if moves || !object.Bounds().Meets(p.view) {
			continue
		}
		paint, entry := movableLook, movableEntry
		if object.Fixed {
			paint, entry = fixedLook, fixedEntry
		}
		drawBody(c, p.polygon(object.Body, 0), paint, p.pen()/3)
		p.drawSupports(c, object.ID, object.Pose, paint.edge)
		shown[entry] = true
	}
	for _, id := range p.blockers {
		if body, found := p.stage.body(id); found {
			drawBody(c, p.polygon(body, 3), blockingLook, p.pen()/2)
			shown[p.blockersEntry] = true
		}
	}
}

func (p *panel) drawSupports(c canvas.Canvas, id string, at geom.Pose, colour color.NRGBA) {
	const width = 0.07 // metres
	for _, support := range p.stage.supports[id] {
		c.Stroke([]geom.Point{p.place(geom.Apply(at, support))}, width*p.scale, colour)
	}
}

func (p *panel) drawMoment(c canvas.Canvas, time float64) {
	var named []label
	if p.motion == nil {
		for _, id := range p.blockers {
			if body, found := p.stage.body(id); found {
				named = append(named, label{id, body, body})
			}
		}
		p.drawLabels(c, named)
		return
	}
	now := p.motion.at(time)
	driven := p.motion.driven(now)
	for _, o := range p.motion.movers {
		track := o.pushed(now)
		body := geom.Place(o.body.Outline, track[len(track)-1])
		drawBody(c, p.polygon(body, 0), pushedLook, p.pen()/2.5)
		p.drawSupports(c, o.id, body.Pose, pushedLook.edge)
		c.Stroke(p.line(track), p.pen()/2.5, pushedLook.edge)
		c.Stroke(p.line(track[len(track)-1:]), p.pen()*1.2, pushedLook.edge)
		named = append(named, label{o.id, body, geom.Place(body.Outline, o.poses[len(o.poses)-1])})
	}
	p.drawPath(c, driven, 1)
	if len(p.stage.driven) > 0 {
		c.Stroke(p.line(p.stage.driven), p.pen()/2, inkColour)
	}
	paint := robotLook
	if time >= p.motion.duration() {
		paint = look{goalColour, goalColour}
	}
	p.drawRobot(c, driven[len(driven)-1], paint, paperColour)
	p.drawLabels(c, named)
}

// drawPath paints the first poses of the plan, the pushes last so that a move never hides one.
func (p *panel) drawPath(c canvas.Canvas, poses []geom.Pose, opacity float64) {
	points := p.line(poses)
	for _, pushes := range []bool{false, true} {
		paint, width := moveColour, p.pen()
		if pushes {
			paint, width = pushColour, 1.6*p.pen()
		}
		for _, segment := range p.motion.segments {
			if segment.IsPush() == pushes && segment.First < len(points)-1 {
				c.Stroke(points[segment.First:min(segment.Last+1, len(points))], width, faded(paint, opacity))
			}
		}
	}
}

// drawRobot marks the heading with an arrowhead, except on a grid, where there is none.
func (p *panel) drawRobot(c canvas.Canvas, at geom.Pose, paint look, arrow color.NRGBA) {
	const leastReach = 6
	outline := p.stage.footprint
	drawBody(c, p.polygon(geom.Place(outline, at), leastReach), paint, max(p.pen()/2.2, 1.25))
	if p.stage.grid {
		return
	}
	size := max(outline.Core*p.scale, outline.Reach*p.scale/2, leastReach) / p.scale
	var head []geom.Point
	for _, corner := range []geom.Point{{X: 0.66}, {X: -0.4, Y: 0.46}, {X: -0.16}, {X: -0.4, Y: -0.46}} {
		head = append(head, p.place(geom.Apply(at, corner.Scale(size))))
	}
	c.Fill(head, arrow)
}

func drawBody(c canvas.Canvas, polygon []geom.Point, paint look, edge float64) {
	c.Fill(polygon, paint.fill)
	c.Stroke(canvas.Closed(polygon), edge, paint.edge)
}

// drawGhost shows where a pushed object stood.
func drawGhost(c canvas.Canvas, polygon []geom.Point, edge float64) {
	c.Fill(polygon, faded(pushedLook.fill, 0.2))
	canvas.Dashes(c, canvas.Closed(polygon), 3.5*max(edge, 0.8), edge, faded(pushedLook.edge, 0.8))
}

func drawPlace(c canvas.Canvas, polygon []geom.Point, edge float64) {
	c.Fill(polygon, goalLook.fill)
	canvas.Dashes(c, canvas.Closed(polygon), 3.5*max(edge, 0.8), edge, goalLook.edge)
}
