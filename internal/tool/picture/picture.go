// Package picture draws a request and its result as PNG, SVG or an animated GIF, and plots curves.
// A map is drawn in its own axes, so that one with a turned origin stays upright, and a large one is cropped to the
// route. A front gets a panel for each plan, up to six. Labels in PNG and GIF cover Latin, Greek and Cyrillic.
package picture

import (
	"bytes"
	"fmt"
	"image/png"
	"path/filepath"
	"strings"

	"pamo/internal/core/geom"
	"pamo/internal/files/disk"
	"pamo/internal/tool/picture/canvas"
	"pamo/planner"
)

// Format is a kind of picture file, named by its extension.
type Format string

// The formats.
const (
	PNG Format = ".png"
	SVG Format = ".svg"
	GIF Format = ".gif"
)

// FormatOf goes by a path's extension, in any letter case.
func FormatOf(path string) (Format, error) {
	switch format := Format(strings.ToLower(filepath.Ext(path))); format {
	case PNG, SVG, GIF:
		return format, nil
	}
	return "", fmt.Errorf("%s: a picture's name must end in %s, %s or %s", path, PNG, SVG, GIF)
}

// Save draws a result, with or without plans, into a file of the format that its name asks for.
// Driven, if given, is where a robot really went, and is drawn over the plan.
func Save(path string, request planner.Request, result planner.Result, driven ...planner.Pose) error {
	s, err := newStage(request)
	if err != nil {
		return err
	}
	s.setDriven(driven)
	return save(path, newPage(s, result))
}

// drawing is a picture that may move.
type drawing interface {
	size() geom.Point
	// drawStill paints what never changes, and drawMoment all else, at a share of the way from 0 to 1.
	drawStill(c canvas.Canvas)
	drawMoment(c canvas.Canvas, share float64)
	// seconds is how long the motion should take on screen.
	seconds() float64
}

func save(path string, d drawing) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	data, err := encode(format, d)
	if err != nil {
		return disk.In(path, err)
	}
	return disk.Write(disk.File{Path: path, Data: data})
}

func encode(format Format, d drawing) ([]byte, error) {
	switch format {
	case GIF:
		return animate(d)
	case SVG:
		svg := canvas.NewSVG(d.size())
		d.drawStill(svg)
		d.drawMoment(svg, 1)
		return svg.Bytes(), nil
	}
	pixels := canvas.NewPixels(d.size(), 2)
	d.drawStill(pixels)
	d.drawMoment(pixels, 1)
	var encoded bytes.Buffer
	err := png.Encode(&encoded, pixels.Image)
	return encoded.Bytes(), err
}

func animate(d drawing) ([]byte, error) {
	const step, firstPause, lastPause = 5, 60, 180 // hundredths of a second
	still := canvas.NewPixels(d.size(), 1)
	d.drawStill(still)
	moment := func(onto *canvas.Pixels, share float64) *canvas.Pixels {
		copy(onto.Image.Pix, still.Image.Pix)
		d.drawMoment(onto, share)
		return onto
	}
	frame, last := canvas.NewPixels(d.size(), 1), moment(canvas.NewPixels(d.size(), 1), 1)
	film := canvas.NewFilm(last.Image, moment(frame, 0.5).Image)
	frames := int(d.seconds() * 100 / step)
	for i := range frames {
		pause := step
		if i == 0 {
			pause = firstPause
		}
		film.Add(moment(frame, float64(i)/float64(frames)).Image, pause)
	}
	film.Add(last.Image, lastPause)
	return film.Bytes()
}
