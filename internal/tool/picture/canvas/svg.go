package canvas

import (
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"pamo/internal/core/geom"
)

// SVG is a canvas that collects an SVG document.
type SVG struct{ text []byte }

// NewSVG returns a clear canvas.
func NewSVG(size geom.Point) *SVG {
	s := &SVG{}
	s.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]s" height="%[2]s" viewBox="0 0 %[1]s %[2]s" `+
		`font-family="Go, Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">`+"\n", short(size.X), short(size.Y))
	return s
}

// Bytes returns the document.
func (s *SVG) Bytes() []byte { return append(s.text, "</svg>\n"...) }

// Fill is part of Canvas.
func (s *SVG) Fill(polygon []geom.Point, paint color.NRGBA) {
	s.printf(`<polygon points="%s" %s/>`+"\n", points(polygon), colour("fill", paint))
}

// FillBoxes is part of Canvas.
func (s *SVG) FillBoxes(boxes []geom.Box, paint color.NRGBA) {
	if len(boxes) == 0 {
		return
	}
	s.printf(`<path %s d="`, colour("fill", paint))
	for _, b := range boxes {
		s.printf("M%s %sH%sV%sH%[1]sz", short(b.Min.X), short(b.Min.Y), short(b.Max.X), short(b.Max.Y))
	}
	s.printf("\"/>\n")
}

// Stroke is part of Canvas.
func (s *SVG) Stroke(line []geom.Point, width float64, paint color.NRGBA) {
	if len(line) == 1 {
		s.printf(`<circle cx="%s" cy="%s" r="%s" %s/>`+"\n", short(line[0].X), short(line[0].Y), short(width/2), colour("fill", paint))
		return
	}
	s.printf(`<polyline points="%s" fill="none" stroke-width="%s" %s/>`+"\n", points(line), short(width), colour("stroke", paint))
}

// Text is part of Canvas. Its length is stated, so that the layout holds in any font.
func (s *SVG) Text(at geom.Point, text string, style Style) {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	weight := "normal"
	if style.Bold {
		weight = "bold"
	}
	s.printf(`<text x="%s" y="%s" font-size="%s" font-weight="%s" textLength="%s" lengthAdjust="spacingAndGlyphs" %s>%s</text>`+"\n",
		short(at.X), short(at.Y), short(style.Size), weight, short(style.Width(text)), colour("fill", style.Paint), escaped.String())
}

func (s *SVG) printf(format string, args ...any) { s.text = fmt.Appendf(s.text, format, args...) }

func short(number float64) string {
	return strconv.FormatFloat(math.Round(100*number)/100, 'f', -1, 64)
}

func points(line []geom.Point) string {
	pairs := make([]string, len(line))
	for i, p := range line {
		pairs[i] = short(p.X) + "," + short(p.Y)
	}
	return strings.Join(pairs, " ")
}

func colour(attribute string, c color.NRGBA) string {
	text := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		text += fmt.Sprintf(` %s-opacity="%s"`, attribute, short(float64(c.A)/255))
	}
	return text
}
