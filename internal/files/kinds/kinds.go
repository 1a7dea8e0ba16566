// Package kinds reads the file in which a site describes its own furniture.
package kinds

import (
	"slices"

	"pamo/internal/core/furniture"
	"pamo/internal/files/disk"
	"pamo/internal/files/document"
)

const (
	version   = 1
	maxBytes  = 1 << 20
	maxKinds  = 100
	maxName   = 64   // bytes
	maxSide   = 1.5  // metres
	thickest  = 0.07 // metres; a thicker post could be someone's leg
	thinnest  = 0.005
	leastSide = 0.1

	shortestLeaf = 0.5 // metres; a shorter face could be that of any box
)

// Load returns a file's kinds, followed by the shipped ones whose names it does not use. The first that fits counts.
func Load(path string) ([]furniture.Kind, error) {
	top, err := document.Load(path, maxBytes)
	if err != nil {
		return nil, err
	}
	kinds, err := read(top)
	return kinds, disk.In(path, err)
}

func read(top document.Value) (kinds []furniture.Kind, _ error) {
	if given := top.SomeFields("version").Need("version"); given.Whole(1, 1<<30) > version {
		given.Fail("this pamo reads version %d, so the file needs a later one", version)
	}
	for _, entry := range top.Fields("version", "kinds").Need("kinds").List(maxKinds) {
		kind := readKind(entry)
		if _, twice := furniture.Find(kinds, kind.Name); twice {
			entry.Fail("the kind %s is given twice", disk.Quote(kind.Name))
		}
		kinds = append(kinds, kind)
	}
	if top.Err() != nil {
		return nil, top.Err()
	}
	return append(kinds, slices.DeleteFunc(furniture.Shipped(), func(shipped furniture.Kind) bool {
		_, replaced := furniture.Find(kinds, shipped.Name)
		return replaced
	})...), nil
}

func readKind(entry document.Value) (kind furniture.Kind) {
	if posts := entry.SomeFields("posts").Need("posts"); posts.Given() {
		if kind.Posts = posts.Whole(0, 4); kind.Posts == 2 || kind.Posts == 3 {
			posts.Fail("it is %d, and must be 4 at the corners, 1 in the middle, or 0 for a solid thing", kind.Posts)
		}
	}
	kind.Moves = readMotion(entry.SomeFields("moves").Get("moves"), kind.Posts)
	var fields document.Fields
	switch {
	case kind.Moves == furniture.Swings:
		fields = entry.Fields("name", "posts", "moves", "length", "width")
		kind.Length, kind.Width = readRange(fields.Need("length"), shortestLeaf, maxSide), readRange(fields.Need("width"), thinnest, leastSide)
	case kind.Posts == 4:
		fields = entry.Fields("name", "posts", "moves", "thickness", "length", "width", "overhang", "open_below")
		kind.OpenBelow = fields.Get("open_below").Bool()
		kind.Length, kind.Width = readRange(fields.Need("length"), leastSide, maxSide), readRange(fields.Need("width"), leastSide, maxSide)
		kind.Overhang = fields.Need("overhang").Within(0, kind.Width.Least/3)
		if kind.Width.Least > kind.Length.Most {
			fields.Get("width").Fail("the length must be the longer side")
		}
	case kind.Posts == 1:
		fields = entry.Fields("name", "posts", "moves", "thickness", "radius")
		kind.Radius = readRange(fields.Need("radius"), leastSide/2, maxSide/2)
	default:
		fields = entry.Fields("name", "posts", "moves")
	}
	if kind.Posts == 1 || kind.Posts == 4 {
		kind.Thickness = readRange(fields.Need("thickness"), thinnest, thickest)
	}
	name := fields.Need("name")
	if kind.Name = name.Text(); kind.Name == "" || len(kind.Name) > maxName {
		name.Fail("it must have from 1 to %d bytes", maxName)
	}
	return kind
}

func readMotion(value document.Value, posts int) furniture.Motion {
	if !value.Given() {
		return furniture.Slides
	}
	motion := furniture.Motion(value.Choice(string(furniture.Slides), string(furniture.Rolls), string(furniture.Swings)))
	if motion == furniture.Swings && posts != 0 {
		value.Fail("only a solid thing, with 0 posts, can swing")
		return furniture.Slides
	}
	return motion
}

func readRange(value document.Value, least, most float64) furniture.Range {
	ends := value.Numbers("least", "most")
	if ends[0] < least || ends[0] > ends[1] || ends[1] > most {
		value.Fail("it must be two rising numbers from %g to %g m", least, most)
	}
	return furniture.Range{Least: ends[0], Most: ends[1]}
}
