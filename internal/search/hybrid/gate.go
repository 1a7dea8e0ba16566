package hybrid

import (
	"math"

	"pamo/internal/core/geom"
)

// gate is the centre line of a narrow place. Fixed steps and turns rarely hit a line that leaves a millimetre on
// each side, so the search drives onto it exactly.
type gate struct {
	id      uint64
	entries []geom.Pose // on the line and clear, from before the narrow place to beyond it
}

type gateKey struct {
	field  *field
	square int
}

// thread queues the poses on the centre line of the narrowest place just ahead of a label.
func (r *round) thread(l *label) {
	g := r.gateAhead(l)
	if g == nil {
		return
	}
	for k, entry := range g.entries {
		next := l.child(entry, link{})
		next.lane = g.id
		next.signature = r.signature(l.layout, entry.Point())
		key := mix(g.id, uint64(k)) + next.signature
		if holder := r.holders[key]; holder != nil && !holder.layout.shaky && !r.thriftier(l, holder) {
			continue
		}
		var ok bool
		if geom.Distance(l.pose.Point(), entry.Point()) > 3*r.step {
			continue
		}
		if !r.place(&next) {
			continue
		}
		if next.link, ok = r.connect(l.layout, l.pose, entry, math.Inf(1)); ok {
			next.total += next.cost
			r.queue(r.claim(key, &next))
		}
	}
}

// gateAhead follows the guide a little way from a label, and returns the gate at the tightest square, if that is tight.
func (r *round) gateAhead(l *label) *gate {
	f, i, _ := r.locate(l.layout, r.hubAt(l.pose, geom.Heading(l.pose.Yaw)))
	if f == nil {
		return nil
	}
	tightest, least := -1, int16(grades/2)
	for range int((r.reach + 3*r.size) / r.spacing) {
		if f.squares[i].next < 0 {
			break
		}
		if i += f.sides()[f.squares[i].next]; f.squares[i].ground != open {
			break
		}
		if sq := &f.squares[i]; sq.spare < least {
			tightest, least = i, sq.spare
		}
	}
	if tightest < 0 {
		return nil
	}
	key := gateKey{f, tightest}
	g, known := r.gates[key]
	if !known {
		g = r.newGate(l.layout, f.centre(tightest), f.squares[tightest].direction())
		r.gates[key] = g
	}
	return g
}

func (r *round) newGate(l *layout, at, way geom.Point) *gate {
	line, ok := r.centreLine(r.around(l, geom.BoxAround(at, 2*r.walls.horizon)), at, way)
	if !ok {
		return nil
	}
	r.limits.take(gateBytes)
	g := &gate{id: mix(cellOf(line.Point(), r.cell), uint64(headingOf(line.Yaw, 0.02))^cellOf(line.Point(), r.cell/16)<<10)}
	yaws := []float64{line.Yaw}
	if !r.world.Footprint.Round() && r.robot.ReverseSpeed > 0 {
		yaws = append(yaws, geom.Wrap(line.Yaw+math.Pi))
	}
	for k, yaw := range yaws {
		for _, along := range []float64{-2, -1, -0.5, 0, 0.5}[:5-3*k] {
			hub := move{distance: along * (r.reach + r.robot.Margin)}.after(line).Point()
			if entry := geom.At(hub.Sub(geom.Rotate(r.hub, geom.Heading(yaw))), yaw); r.standsClear(l, entry) {
				g.entries = append(g.entries, entry)
			}
		}
	}
	return g
}

// centreLine returns the middle and the direction of the widest straight strip through a point, as long as the robot,
// that runs roughly along a way and has something close on both sides.
func (s *space) centreLine(near []obstacle, at, way geom.Point) (line geom.Pose, ok bool) {
	const coarse, refinements = math.Pi / 16, 7
	length := s.reach + s.robot.Margin
	points := s.edgePoints(near, at, 1.5*length+s.comfort)
	widest := 0.0
	try := func(yaw float64) {
		heading := geom.Heading(yaw)
		left, right := length+s.comfort, -length-s.comfort
		for _, p := range points {
			if math.Abs(p.Dot(heading)) > length {
				continue
			}
			if side := heading.Cross(p); side >= 0 && side < left {
				left = side
			} else if side < 0 && side > right {
				right = side
			}
		}
		if bounded := max(left, -right) < length+s.comfort; bounded && left-right > widest+negligible {
			widest, line = left-right, geom.At(at.Add(leftOf(heading).Scale((left+right)/2)), geom.Wrap(yaw))
		}
	}
	// The coarse headings include the map's axes, along which a door can fit exactly.
	ahead := coarse * math.Round(math.Atan2(way.Y, way.X)/coarse)
	for k := 0.0; k <= 6; k++ {
		try(ahead + k*coarse)
		try(ahead - k*coarse)
	}
	for k, turn := 0, coarse/2; k < refinements; k, turn = k+1, turn/2 {
		yaw := line.Yaw
		try(yaw + turn)
		try(yaw - turn)
	}
	return line, widest > 0
}

// edgePoints samples the edges of the walls and objects within a radius of a point, relative to it.
func (s *space) edgePoints(near []obstacle, at geom.Point, radius float64) []geom.Point {
	var points []geom.Point
	spacing := s.size / 3
	addRing := func(corners ...geom.Point) {
		from := corners[len(corners)-1].Sub(at)
		for _, corner := range corners {
			to := corner.Sub(at)
			count := math.Ceil(geom.Distance(from, to) / spacing)
			for k := 0.0; k < count; k++ {
				if p := from.Add(to.Sub(from).Scale(k / count)); p.Dot(p) <= radius*radius {
					points = append(points, p)
				}
			}
			from = to
		}
	}
	for _, box := range wallBoxes(s.world.Walls, geom.BoxAround(at, radius)) {
		rectangle := geom.Rectangle(box)
		addRing(rectangle.Corners[:4]...)
	}
	for _, o := range near {
		if o.Outline.Round() {
			const count = 48
			facing := geom.Bearing(o.Pose.Point(), at)
			for k := range count {
				points = append(points, o.Pose.Point().Add(geom.Heading(facing+2*math.Pi*float64(k)/count).Scale(o.Outline.Reach)).Sub(at))
			}
			continue
		}
		for i := range o.Outline.Pieces {
			piece := o.Piece(i)
			addRing(piece.Corners[:piece.Count]...)
		}
	}
	return points
}
