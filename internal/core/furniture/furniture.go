// Package furniture describes kinds of object: what a low laser sees of each, and its outline on the floor.
package furniture

import (
	"slices"

	"pamo/internal/core/geom"
)

// Range is the least and the most that something measures, in metres.
type Range struct{ Least, Most float64 }

// Has reports whether a measure is in the range.
func (r Range) Has(metres float64) bool { return metres >= r.Least && metres <= r.Most }

// Kind is a class of objects that look alike to a laser. It says nothing of whether they may be pushed.
type Kind struct {
	Name string

	// Posts is what a laser sees: 4 at the corners of a rectangle, 1 in the middle of a disc, or with 0 the whole outline.
	Posts     int
	Thickness Range // of a post

	Length, Width Range   // of the rectangle
	Overhang      float64 // metres from a post's middle to the rectangle's sides
	OpenBelow     bool    // a bumper meets only the posts, and no shelf between them
	Radius        Range   // of the disc

	Moves Motion
}

// Motion is how an object answers a push.
type Motion string

// The motions.
const (
	Slides Motion = "slides"
	Rolls  Motion = "rolls"  // on castors, so that it turns aside at a touch and runs on a little
	Swings Motion = "swings" // on a hinge at one end, as a door's leaf does; its Length and Width are the leaf's
)

// Shipped returns the kinds that need no file. Their sizes span what office furniture is sold in.
func Shipped() []Kind {
	return []Kind{
		{Name: "box", Moves: Slides},
		{Name: "bin", Moves: Slides},
		{Name: "chair", Posts: 4, Thickness: Range{0.018, 0.05}, Length: Range{0.35, 0.6}, Width: Range{0.35, 0.6}, Overhang: 0.02, OpenBelow: true, Moves: Slides},
		{Name: "cart", Posts: 4, Thickness: Range{0.018, 0.05}, Length: Range{0.55, 1.05}, Width: Range{0.35, 0.65}, Overhang: 0.035, Moves: Rolls},
		{Name: "office_chair", Posts: 1, Thickness: Range{0.04, 0.06}, Radius: Range{0.25, 0.35}, Moves: Rolls},
		{Name: "door", Length: Range{0.6, 1.2}, Width: Range{0.03, 0.05}, Moves: Swings},
	}
}

// Find returns the kind of a name.
func Find(kinds []Kind, name string) (_ Kind, found bool) {
	if i := slices.IndexFunc(kinds, func(k Kind) bool { return k.Name == name }); i >= 0 {
		return kinds[i], true
	}
	return Kind{}, false
}

// Fits reports whether an object of this kind can have a shape: a rectangle on four posts or a hinge, and a disc on one post.
func (k *Kind) Fits(shape geom.Shape) bool {
	switch {
	case k.Posts == 4 || k.Moves == Swings:
		return shape.Length > 0
	case k.Posts == 1:
		return shape.Radius > 0
	}
	return true
}

// PostsOf returns where the posts of an object of this kind stand, in its own axes.
func (k *Kind) PostsOf(shape geom.Shape) []geom.Point {
	x, y := shape.Length/2-k.Overhang, shape.Width/2-k.Overhang
	switch k.Posts {
	case 1:
		return []geom.Point{{}}
	case 4:
		return []geom.Point{{X: x, Y: y}, {X: -x, Y: y}, {X: -x, Y: -y}, {X: x, Y: -y}}
	}
	return nil
}

// Gap returns the least room between two of the four posts of an object, if they are thin.
func (k *Kind) Gap(shape geom.Shape) float64 {
	return min(shape.Length, shape.Width) - 2*k.Overhang - k.Thickness.Least
}

// Supports returns where an object of a shipped kind has its posts or its hinge, in its own axes.
func Supports(kind string, shape geom.Shape) []geom.Point {
	k, _ := Find(Shipped(), kind)
	switch {
	case !k.Fits(shape):
		return nil
	case k.Moves == Swings:
		return []geom.Point{{X: -shape.Length / 2}}
	}
	return k.PostsOf(shape)
}

// Spans returns the outline round four posts that stand so far apart, and whether the kind comes in that size.
func (k *Kind) Spans(along, across float64) (_ geom.Shape, fits bool) {
	shape := geom.Shape{Length: along + 2*k.Overhang, Width: across + 2*k.Overhang}
	long, short := max(shape.Length, shape.Width), min(shape.Length, shape.Width)
	return shape, k.Posts == 4 && k.Length.Has(long) && k.Width.Has(short)
}
