package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
	"pamo/internal/core/physics"
)

// layout is where every object stands: as at the start, but for a few. Each stroke of a push makes a new one.
type layout struct {
	parent    *layout
	placed    []placement
	stroke    stroke // from the parent
	field     *field // the guide near the stroke's end
	onGoal    int32  // an object that overlaps the robot at its goal, which the guide's disc may miss
	unleashed bool   // its moved objects tell states apart however far they are
	spent     bool   // nothing is left of the push budget
	shaky     bool   // a plan through it failed its trial

	nearest float64 // the least estimate that the search has expanded here
	idle    float64 // grows with each expansion that does not lower it

	landings      [][]knot
	landingsKnown bool
}

// placement is where a moved object stands.
type placement struct {
	geom.Body
	thing   int32
	goalGap float64 // from the robot at its goal, and at least that of a contact
	doubt   float64 // how far from here it may really stand
}

// stroke is a short push, as the physics predicted it.
type stroke struct {
	poses  []geom.Pose   // the robot's, without the first
	runUp  int           // how many of them lead up to the contact
	things []int32       // those that move
	tracks [][]geom.Pose // for each of them, where it is at each pose after the run-up
}

func (l *layout) find(thing int32) int {
	for i := range l.placed {
		if l.placed[i].thing == thing {
			return i
		}
	}
	return -1
}

func (l *layout) hasMoved(thing int32) bool { return l.find(thing) >= 0 }

func (s *space) bodyIn(l *layout, thing int32) geom.Body {
	if i := l.find(thing); i >= 0 {
		return l.placed[i].Body
	}
	return s.world.Things[thing].Body
}

// afterStroke returns the layout that a stroke leaves.
func (s *space) afterStroke(l *layout, st stroke) *layout {
	next := &layout{parent: l, placed: slices.Clone(l.placed), stroke: st, nearest: math.Inf(1)}
	for k, thing := range st.things {
		body := geom.Place(s.world.Things[thing].Outline, st.tracks[k][len(st.tracks[k])-1])
		way := physics.Travel(body.Outline, s.world.Things[thing].Pose, body.Pose)
		p := placement{body, thing, max(geom.Gap(s.world.RobotAt(s.world.Goal), body), -contactDepth), min(s.comfort, doubtShare*way)}
		if i := next.find(thing); i >= 0 {
			next.placed[i] = p
		} else {
			next.placed = append(next.placed, p)
		}
	}
	next.onGoal = s.thingOnGoal(next)
	return next
}

func (s *space) startLayout() *layout {
	l := &layout{}
	l.onGoal = s.thingOnGoal(l)
	return l
}

func (s *space) thingOnGoal(l *layout) int32 {
	robot := s.world.RobotAt(s.world.Goal)
	for _, o := range s.around(l, robot.Bounds()) {
		if !geom.Apart(robot, o.Body, -contactDepth) {
			return o.thing
		}
	}
	return noThing
}

// signature hashes the cells of the moved objects that are, or were, near a point. Forgetting the others is what keeps
// k unrelated pushes from making 2^k copies of the floor.
func (r *round) signature(l *layout, at geom.Point) uint64 {
	var sum uint64
	for i := range l.placed {
		p := &l.placed[i]
		origin, leash := r.world.Things[p.thing].Pose, r.leash+r.reach+p.Outline.Reach
		if !l.unleashed && geom.Distance(at, p.Pose.Point()) >= leash && geom.Distance(at, origin.Point()) >= leash {
			continue
		}
		// An object's cells are centred on where it began, so one that has only been nudged counts as not moved.
		shift := cellOf(p.Pose.Point().Sub(origin.Point()).Add(geom.Point{X: r.cell / 2, Y: r.cell / 2}), r.cell)
		heading := 0
		if !p.Outline.Round() {
			heading = headingOf(geom.Turn(origin.Yaw, p.Pose.Yaw), headingCell)
		}
		if shift != 0 || heading != 0 {
			sum += mix(shift, uint64(p.thing)<<8|uint64(heading))
		}
	}
	return sum
}

func cellOf(p geom.Point, side float64) uint64 {
	return uint64(uint32(int32(math.Floor(p.X/side))))<<32 | uint64(uint32(int32(math.Floor(p.Y/side))))
}

// headingOf numbers the cells of a heading, with one centred on 0.
func headingOf(yaw, width float64) int {
	return int((yaw+2*math.Pi)/width+0.5) % int(2*math.Pi/width+0.5)
}

// mix hashes two numbers with the finaliser of SplitMix64. Keys are only ever compared by such a hash: the chance that
// two of a million are taken for one is below 1e-7.
func mix(a, b uint64) uint64 {
	x := a*0x9e3779b97f4a7c15 + (b+1)*0xd1b54a32d192ed03
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
