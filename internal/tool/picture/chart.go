package picture

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/tool/picture/canvas"
)

// Chart plots how many scenes each of some searches has finished by each time, on a logarithmic axis.
type Chart struct {
	Title  string
	Scenes int
	Limit  time.Duration
	Curves []Curve
}

// Curve is one search in a chart.
type Curve struct {
	Name     string
	Baseline bool // it is dashed, and has the colour of the curve after it
	Times    []time.Duration
}

// Save draws the chart into a file of the format that its name asks for.
func (h Chart) Save(path string) error { return save(path, h) }

var (
	chartArea    = geom.Box{Min: geom.Point{X: 56, Y: 52}, Max: geom.Point{X: pageWidth - 36, Y: 440}}
	chartColours = []color.NRGBA{moveColour, pushColour, goalColour}
)

// The time axis starts here.
const chartStart = 100 * time.Microsecond

func (h Chart) size() geom.Point {
	return geom.Point{X: pageWidth, Y: chartArea.Max.Y + 30 + legendHeight}
}
func (h Chart) seconds() float64                  { return 0 }
func (h Chart) drawMoment(canvas.Canvas, float64) {}

func (h Chart) place(at time.Duration, count int) geom.Point {
	end := max(h.Limit, 10*chartStart)
	across := math.Log(float64(min(max(at, chartStart), end))/float64(chartStart)) / math.Log(float64(end)/float64(chartStart))
	size := sizeOf(chartArea)
	return geom.Point{X: chartArea.Min.X + across*size.X, Y: chartArea.Max.Y - float64(count)/float64(max(h.Scenes, 1))*size.Y}
}

func (h Chart) drawStill(c canvas.Canvas) {
	c.FillBoxes([]geom.Box{{Max: h.size()}}, paperColour)
	c.Text(geom.Point{X: pageMargin, Y: 31}, h.Title, captionStyle)
	h.drawAxes(c)
	at, colour := geom.Point{X: chartArea.Min.X, Y: h.size().Y - legendHeight/2}, 0
	for _, curve := range h.Curves {
		paint := chartColours[colour%len(chartColours)]
		stroke := func(line []geom.Point) { c.Stroke(line, 2.5, paint) }
		if curve.Baseline {
			stroke = func(line []geom.Point) { canvas.Dashes(c, line, 4, 1.5, paint) }
		} else {
			colour++
		}
		stroke(h.steps(curve))
		name := fmt.Sprintf("%s (%d)", curve.Name, len(curve.Times))
		at = drawEntry(c, at, name, func(_ canvas.Canvas, at geom.Point) {
			stroke([]geom.Point{{X: at.X - 6, Y: at.Y}, {X: at.X + 6, Y: at.Y}})
		})
	}
}

func (h Chart) steps(curve Curve) []geom.Point {
	times := slices.Clone(curve.Times)
	slices.Sort(times)
	line := []geom.Point{h.place(0, 0)}
	for count, at := range times {
		line = append(line, h.place(at, count), h.place(at, count+1))
	}
	return append(line, h.place(math.MaxInt64, len(times)))
}

func (h Chart) drawAxes(c canvas.Canvas) {
	for count := 0; count <= h.Scenes; count += int(roundBelow(max(1, float64(h.Scenes)/5))) {
		left, text := h.place(0, count), fmt.Sprint(count)
		c.Stroke([]geom.Point{left, {X: chartArea.Max.X, Y: left.Y}}, 1, unknownColour)
		c.Text(left.Add(geom.Point{X: -8 - noteStyle.Width(text), Y: 4}), text, noteStyle)
	}
	for at := chartStart; at <= min(h.Limit, 24*time.Hour); at *= 10 {
		bottom, text := h.place(at, 0), fmt.Sprintf("%g s", at.Seconds())
		if at < time.Second {
			text = fmt.Sprintf("%g ms", float64(at)/float64(time.Millisecond))
		}
		c.Stroke([]geom.Point{bottom, {X: bottom.X, Y: chartArea.Min.Y}}, 1, unknownColour)
		c.Text(bottom.Add(geom.Point{X: -noteStyle.Width(text) / 2, Y: 20}), text, noteStyle)
	}
}
