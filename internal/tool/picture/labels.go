package picture

import (
	"slices"
	"strings"
	"unicode"

	"pamo/internal/core/geom"
	"pamo/internal/tool/picture/canvas"
)

// label names an object where it is now. Its side is chosen by where the object ends, so that it does not jump.
type label struct {
	id       string
	now, end geom.Body
}

const labelHeight, labelRim = 16, 4

// drawLabels names a few objects, leaving out a name that would cover another.
func (p *panel) drawLabels(c canvas.Canvas, labels []label) {
	const most = 12
	if p.stage.grid || len(labels) > most {
		return
	}
	var taken []geom.Box
	for _, l := range labels {
		text := printable(l.id)
		size := geom.Point{X: labelStyle.Width(text) + 2*labelRim, Y: labelHeight}
		box := p.labelBox(l.now, size, p.clearSide(l.end, size))
		if text == "" || slices.ContainsFunc(taken, box.Meets) {
			continue
		}
		taken = append(taken, box)
		left, right, middle := box.Min.X+labelRim, box.Max.X-labelRim, box.Min.Y+labelHeight/2
		c.Stroke([]geom.Point{{X: left, Y: middle}, {X: right, Y: middle}}, labelHeight, faded(paperColour, 0.88))
		c.Text(geom.Point{X: left, Y: middle + 4}, text, labelStyle)
	}
}

// clearSide returns the first direction in the picture in which a label would hide neither the path nor its ends.
func (p *panel) clearSide(body geom.Body, size geom.Point) geom.Point {
	sides := []geom.Point{{Y: -1}, {Y: 1}, {X: 1}, {X: -1}}
	if p.motion != nil {
		path := p.line(p.motion.poses)
		for _, side := range sides {
			box := p.labelBox(body, size, side).Grown(2 * labelRim)
			if !slices.ContainsFunc(path, func(point geom.Point) bool { return box.Meets(geom.BoxAround(point, 0)) }) {
				return side
			}
		}
	}
	return sides[0]
}

// labelBox puts a label beside a body, but within the panel.
func (p *panel) labelBox(body geom.Body, size, side geom.Point) geom.Box {
	bounds := body.Bounds()
	apart := sizeOf(bounds).Scale(p.scale).Add(size).Scale(0.5)
	centre := p.place(bounds.Min.Add(bounds.Max).Scale(0.5))
	corner := geom.Point{
		X: max(min(centre.X+side.X*(apart.X+2*labelRim)-size.X/2, p.frame.Max.X-size.X), p.frame.Min.X),
		Y: max(min(centre.Y+side.Y*(apart.Y+labelRim)-size.Y/2, p.frame.Max.Y-size.Y), p.frame.Min.Y),
	}
	return geom.Box{Min: corner, Max: corner.Add(size)}
}

// printable makes a user's id fit a label.
func printable(id string) string {
	const most = 24
	letters := []rune(strings.Join(strings.FieldsFunc(id, func(r rune) bool { return !unicode.IsPrint(r) }), " "))
	if len(letters) > most {
		letters = append(letters[:most-1], '…')
	}
	return string(letters)
}
