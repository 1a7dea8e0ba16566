package canvas

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"pamo/internal/core/geom"
)

// Pixels is a canvas on an image.
type Pixels struct {
	Image *image.RGBA

	density    float64 // pixels of the image for each of the canvas
	rasterizer vector.Rasterizer
}

// NewPixels returns a clear canvas. A density of 2 gives an image twice as wide and high, for sharp screens.
func NewPixels(size geom.Point, density float64) *Pixels {
	return &Pixels{Image: image.NewRGBA(image.Rect(0, 0, int(size.X*density), int(size.Y*density))), density: density}
}

// cover returns the pixels that some points span, with a rim around them.
func (p *Pixels) cover(points []geom.Point, rim float64) image.Rectangle {
	box := geom.Box{Min: points[0], Max: points[0]}
	for _, point := range points {
		box = box.With(point)
	}
	box = box.Grown(rim)
	return image.Rect(int(box.Min.X*p.density)-1, int(box.Min.Y*p.density)-1, int(box.Max.X*p.density)+2, int(box.Max.Y*p.density)+2).
		Intersect(p.Image.Rect)
}

// Fill is part of Canvas.
func (p *Pixels) Fill(polygon []geom.Point, paint color.NRGBA) {
	p.fill(p.cover(polygon, 0), 1, func(int) []geom.Point { return polygon }, paint)
}

// FillBoxes is part of Canvas.
func (p *Pixels) FillBoxes(boxes []geom.Box, paint color.NRGBA) {
	var area image.Rectangle
	for _, box := range boxes {
		area = area.Union(p.cover([]geom.Point{box.Min, box.Max}, 0))
	}
	p.fill(area, len(boxes), func(i int) []geom.Point { return Corners(boxes[i]) }, paint)
}

func (p *Pixels) fill(area image.Rectangle, count int, polygon func(int) []geom.Point, paint color.NRGBA) {
	if area.Empty() {
		return
	}
	place := func(point geom.Point) (x, y float32) {
		return float32(point.X*p.density - float64(area.Min.X)), float32(point.Y*p.density - float64(area.Min.Y))
	}
	p.rasterizer.Reset(area.Dx(), area.Dy())
	for i := range count {
		corners := polygon(i)
		p.rasterizer.MoveTo(place(corners[0]))
		for _, corner := range corners[1:] {
			p.rasterizer.LineTo(place(corner))
		}
		p.rasterizer.ClosePath()
	}
	p.rasterizer.Draw(p.Image, area, image.NewUniform(paint), image.Point{})
}

// Stroke is part of Canvas. A pixel is covered by its distance to the nearest piece, so joints are no darker.
func (p *Pixels) Stroke(line []geom.Point, width float64, paint color.NRGBA) {
	mask := image.NewAlpha(p.cover(line, width/2))
	for i, b := range line {
		a := line[max(i-1, 0)]
		area := p.cover([]geom.Point{a, b}, width/2)
		for y := area.Min.Y; y < area.Max.Y; y++ {
			for x := area.Min.X; x < area.Max.X; x++ {
				centre, nearest := geom.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Scale(1/p.density), a
				if a != b {
					nearest = geom.NearestOnSegment(centre, a, b)
				}
				if covered := (width/2-geom.Distance(centre, nearest))*p.density + 0.5; covered > 0 {
					at := mask.PixOffset(x, y)
					mask.Pix[at] = max(mask.Pix[at], uint8(255*min(covered, 1)))
				}
			}
		}
	}
	draw.DrawMask(p.Image, mask.Rect, image.NewUniform(paint), image.Point{}, mask, mask.Rect.Min, draw.Over)
}

// Text is part of Canvas.
func (p *Pixels) Text(at geom.Point, text string, style Style) {
	style.Size *= p.density
	pen := font.Drawer{
		Dst: p.Image, Src: image.NewUniform(style.Paint), Face: style.face(),
		Dot: fixed.P(int(math.Round(at.X*p.density)), int(math.Round(at.Y*p.density))),
	}
	pen.DrawString(text)
}
