// Package canvas draws anti-aliased shapes and text, into pixels or as SVG.
// Positions are in pixels from the top left.
package canvas

import (
	"image/color"
	"math"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"

	"pamo/internal/core/geom"
)

// Canvas is something to draw on.
type Canvas interface {
	// Fill paints the inside of a polygon.
	Fill(polygon []geom.Point, paint color.NRGBA)
	// FillBoxes paints boxes as one shape, with no seams between them.
	FillBoxes(boxes []geom.Box, paint color.NRGBA)
	// Stroke paints a line with round ends and joints. A line of one point is a dot.
	Stroke(line []geom.Point, width float64, paint color.NRGBA)
	// Text writes one line, whose baseline starts at a point.
	Text(at geom.Point, text string, style Style)
}

// Style is how text looks.
type Style struct {
	Size  float64
	Bold  bool
	Paint color.NRGBA
}

var fonts = sync.OnceValue(func() map[bool]*opentype.Font {
	parse := func(data []byte) *opentype.Font {
		parsed, err := opentype.Parse(data)
		if err != nil {
			panic(err) // the fonts are part of the program
		}
		return parsed
	}
	return map[bool]*opentype.Font{false: parse(goregular.TTF), true: parse(gobold.TTF)}
})

func (s Style) face() font.Face {
	face, err := opentype.NewFace(fonts()[s.Bold], &opentype.FaceOptions{Size: s.Size, DPI: 72})
	if err != nil {
		panic(err)
	}
	return face
}

// Width returns how far a text reaches.
func (s Style) Width(text string) float64 { return float64(font.MeasureString(s.face(), text)) / 64 }

// Circle returns a polygon that looks round.
func Circle(centre geom.Point, radius float64) []geom.Point {
	corners := make([]geom.Point, min(max(12, int(8*math.Sqrt(radius))), 256))
	for i := range corners {
		corners[i] = centre.Add(geom.Heading(2 * math.Pi * float64(i) / float64(len(corners))).Scale(radius))
	}
	return corners
}

// Corners returns a box as a polygon.
func Corners(b geom.Box) []geom.Point {
	return []geom.Point{b.Min, {X: b.Max.X, Y: b.Min.Y}, b.Max, {X: b.Min.X, Y: b.Max.Y}}
}

// Closed returns the line around a polygon.
func Closed(polygon []geom.Point) []geom.Point {
	return append(polygon[:len(polygon):len(polygon)], polygon[0])
}

// Dashes strokes a line in dashes and gaps of one length.
func Dashes(c Canvas, line []geom.Point, dash, width float64, paint color.NRGBA) {
	piece, left, drawing := []geom.Point{line[0]}, dash, true
	for _, next := range line[1:] {
		for last := piece[len(piece)-1]; geom.Distance(last, next) > left; last = piece[0] {
			cut := last.Add(next.Sub(last).Scale(left / geom.Distance(last, next)))
			if drawing {
				c.Stroke(append(piece, cut), width, paint)
			}
			piece, left, drawing = []geom.Point{cut}, dash, !drawing
		}
		left -= geom.Distance(piece[len(piece)-1], next)
		piece = append(piece, next)
	}
	if drawing {
		c.Stroke(piece, width, paint)
	}
}
