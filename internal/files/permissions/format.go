package permissions

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/locate"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

type file struct {
	Version    int    `json:"version"`
	ClicksOnly bool   `json:"clicks_only"`
	Maps       []site `json:"maps"`
}

type site struct {
	Prohibitions []prohibition `json:"prohibitions,omitempty"`
	Imprints     []object      `json:"imprints,omitempty"`
	Load         *load         `json:"load,omitempty"`
	Bystanders   *bystanders   `json:"bystanders,omitempty"`
	Landmarks    [][]float64   `json:"landmarks"`
}

type bystanders struct {
	Points [][]float64 `json:"points"`
	Time   time.Time   `json:"time"`
}

type object struct {
	ID      string      `json:"id"`
	Pose    []float64   `json:"pose"`
	Radius  float64     `json:"radius,omitempty"`
	Length  float64     `json:"length,omitempty"`
	Width   float64     `json:"width,omitempty"`
	Polygon [][]float64 `json:"polygon,omitempty"`
}

type prohibition struct {
	object
	Forbidden bool `json:"forbidden,omitempty"`
	Immovable bool `json:"immovable,omitempty"`
	Animate   bool `json:"animate,omitempty"`
	Scanned   bool `json:"scanned,omitempty"`
}

type load struct {
	object
	Robot   []float64 `json:"robot"`
	Time    time.Time `json:"time"`
	Unasked bool      `json:"unasked,omitempty"`
}

func fileOf(memory perceive.Memory) file {
	f := file{Version: version, ClicksOnly: memory.ClicksOnly, Maps: []site{}}
	for _, from := range memory.Sites {
		s := site{Landmarks: pairsOf(from.Landmarks)}
		for _, p := range from.Prohibitions {
			s.Prohibitions = append(s.Prohibitions, prohibition{
				object: objectOf(p.Object), Scanned: p.Scanned,
				Forbidden: p.Reasons.Has(track.Forbidden), Immovable: p.Reasons.Has(track.Immovable), Animate: p.Reasons.Has(track.Animate),
			})
		}
		for _, imprint := range from.Imprints {
			s.Imprints = append(s.Imprints, objectOf(imprint))
		}
		if l := from.Load; l != nil {
			s.Load = &load{object: objectOf(l.Object), Robot: []float64{l.Robot.X, l.Robot.Y, l.Robot.Yaw}, Time: l.Time.UTC(), Unasked: l.Unasked}
		}
		if b := from.Bystanders; len(b.Points) > 0 {
			s.Bystanders = &bystanders{pairsOf(b.Points), b.Time.UTC()}
		}
		f.Maps = append(f.Maps, s)
	}
	return f
}

func objectOf(o floor.Object) object {
	return object{
		ID: o.ID, Pose: []float64{o.Pose.X, o.Pose.Y, o.Pose.Yaw},
		Radius: o.Shape.Radius, Length: o.Shape.Length, Width: o.Shape.Width, Polygon: pairsOf(o.Shape.Polygon),
	}
}

func pairsOf(points []geom.Point) [][]float64 {
	pairs := make([][]float64, len(points))
	for i, p := range points {
		pairs[i] = []float64{p.X, p.Y}
	}
	return pairs
}

func (f *file) memory() (perceive.Memory, error) {
	if f.Maps == nil {
		return perceive.Memory{}, errors.New(`the key "maps" is missing`)
	}
	var r reader
	r.limit("maps", len(f.Maps), perceive.MostSites)
	memory := perceive.Memory{ClicksOnly: f.ClicksOnly}
	for i := range f.Maps {
		memory.Sites = append(memory.Sites, r.site(&f.Maps[i]))
		if r.err != nil {
			return perceive.Memory{}, fmt.Errorf("map %d: %w", i+1, r.err)
		}
	}
	return memory, nil
}

// reader checks the parts of a file, and keeps the first fault.
type reader struct{ err error }

func (r *reader) fail(format string, args ...any) {
	r.err = cmp.Or(r.err, fmt.Errorf(format, args...))
}

func (r *reader) limit(what string, count, most int) {
	if count > most {
		r.fail("there are %d %s, and the limit is %d", count, what, most)
	}
}

func (r *reader) site(from *site) (s perceive.Site) {
	r.limit("landmarks", len(from.Landmarks), locate.MostLandmarks)
	r.limit("prohibitions", len(from.Prohibitions), track.MostProhibitions)
	r.limit("imprints", len(from.Imprints), track.MostImprints)
	if from.Landmarks == nil {
		r.fail(`the key "landmarks" is missing`)
	}
	if r.err != nil {
		return s
	}
	s.Landmarks = r.points(from.Landmarks)
	for _, p := range from.Prohibitions {
		s.Prohibitions = append(s.Prohibitions, track.Prohibition{Object: r.object(p.object), Reasons: r.reasons(p), Scanned: p.Scanned})
	}
	for _, imprint := range from.Imprints {
		s.Imprints = append(s.Imprints, r.object(imprint))
	}
	if l := from.Load; l != nil {
		s.Load = &track.Load{Object: r.object(l.object), Robot: r.pose(l.Robot), Time: l.Time.UTC(), Unasked: l.Unasked}
	}
	if b := from.Bystanders; b != nil {
		r.limit("points of bystanders", len(b.Points), perceive.MostBystanderPoints)
		s.Bystanders = perceive.Bystanders{Points: r.points(b.Points), Time: b.Time.UTC()}
	}
	return s
}

func (r *reader) reasons(p prohibition) (reasons track.Reasons) {
	for reason, given := range map[track.Reasons]bool{track.Forbidden: p.Forbidden, track.Immovable: p.Immovable, track.Animate: p.Animate} {
		if given {
			reasons |= reason
		}
	}
	if reasons == 0 {
		r.fail("the prohibition of %.80q has no reason", p.ID)
	}
	return reasons
}

func (r *reader) object(from object) floor.Object {
	shape := geom.Shape{Radius: from.Radius, Length: from.Length, Width: from.Width, Polygon: r.points(from.Polygon)}
	o := floor.Object{ID: from.ID, Shape: shape, Pose: r.pose(from.Pose)}
	if _, err := floor.CheckObjects([]floor.Object{o}); err != nil {
		r.fail("%w", err)
	}
	return o
}

func (r *reader) pose(numbers []float64) geom.Pose {
	if !r.coordinates(numbers, 3) {
		return geom.Pose{}
	}
	return geom.Pose{X: numbers[0], Y: numbers[1], Yaw: numbers[2]}
}

func (r *reader) points(pairs [][]float64) (points []geom.Point) {
	for _, pair := range pairs {
		if !r.coordinates(pair, 2) {
			return nil
		}
		points = append(points, geom.Point{X: pair[0], Y: pair[1]})
	}
	return points
}

func (r *reader) coordinates(numbers []float64, count int) bool {
	if len(numbers) != count {
		r.fail("a list has %d numbers, and must have %d", len(numbers), count)
	}
	for _, number := range numbers {
		if math.Abs(number) > floor.MaxCoordinate {
			r.fail("the coordinate %v is beyond the limit of %v", number, floor.MaxCoordinate)
		}
	}
	return r.err == nil
}
