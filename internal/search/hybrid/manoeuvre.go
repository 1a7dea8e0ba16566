package hybrid

import (
	"math"
	"slices"

	"pamo/internal/core/geom"
)

// headingCell is the angle within which two headings count as the same, in radians.
const headingCell = math.Pi / 8

// manoeuvre is a Hybrid A* (Dolgov et al., https://doi.org/10.1177/0278364909359210) along one stretch of a route,
// where the robot's disc passes and its outline needs care.
type manoeuvre struct {
	*freeSpace
	goal      geom.Pose
	step      float64
	reference []geom.Point // the route
	left      []float64    // the seconds from each of its points to the goal
	targets   []geom.Pose  // on the centre lines of its narrow passages
	landings  [][]knot     // ways into the goal
	best      float64      // the cost of the cheapest way there so far
	last      int32        // the label that ends it
	patience  int          // the size of the closed set at which that will do

	labels []label
	open   heap
	closed map[[3]int32]bool
}

type label struct {
	knot
	parent   int32
	total    float64
	progress int // the point of the reference path that it is at
	target   int // one more than the target that it stands on

	exact bool // it is one of a chain of fine steps, which no other label may stand in for
}

// manoeuvre replaces a stretch with blocked links by clear ones, or says where that failed.
func (s *freeSpace) manoeuvre(stretch []knot) (way []knot, stuck geom.Point, ok bool) {
	m := &manoeuvre{freeSpace: s, goal: stretch[len(stretch)-1].pose, step: s.size, closed: map[[3]int32]bool{}}
	room := m.follow(stretch)
	m.landings, m.best = append(m.landingsAt(m.goal), []knot{{pose: m.goal}}), math.Inf(1)
	m.add(label{knot: knot{pose: stretch[0].pose}, parent: -1})
	for _, way := range m.escapes(stretch[0].pose, false) {
		for i, k := range way {
			parent := int32(min(i, 1) * (len(m.labels) - 1))
			m.labels = append(m.labels, label{knot: k, parent: parent, total: m.labels[parent].total + k.cost, exact: true})
			m.queue(len(m.labels) - 1)
		}
	}
	farthest := 0
	for len(m.open) > 0 && !s.limits.reached() {
		i := m.open.pop().index()
		if m.last != 0 && len(m.closed) > m.patience {
			i = m.last
		} else if len(m.closed) > mostPoses {
			break
		}
		l := &m.labels[i]
		if i != 0 && i == m.last {
			for ; i >= 0; i = m.labels[i].parent {
				way = append(way, m.labels[i].knot)
			}
			slices.Reverse(way)
			return way, stuck, true
		}
		if l.target != 0 {
			if m.closed[m.keyOf(l, false)] {
				continue
			}
			parent := &m.labels[l.parent]
			if l.link, ok = m.connect(parent.pose, l.pose, math.Inf(1)); !ok {
				continue
			}
			l.total = parent.total + l.cost
		}
		near := slices.Clone(m.along(l.pose.Point(), l.pose.Point(), 2*m.step))
		roomy := m.round || m.canSpin(near, l.pose.Point())
		if key := m.keyOf(l, roomy); !l.exact && m.closed[key] {
			continue
		} else if !l.exact {
			m.closed[key] = true
		}
		farthest = max(farthest, l.progress)
		m.finish(i)
		m.expand(i, near, roomy)
	}
	// The tightest place about as far as the robot came is to blame.
	ahead := int(2 * m.reach / m.walls.spacing)
	first := max(0, farthest-ahead)
	room = room[first:min(len(room), farthest+ahead+1)]
	return nil, m.reference[first+slices.Index(room, slices.Min(room))], false
}

// follow samples a stretch as the reference path, finds its narrow passages, and returns the room at each of its points.
func (m *manoeuvre) follow(stretch []knot) (room []float64) {
	m.reference = []geom.Point{stretch[0].pose.Point()}
	for i, k := range stretch[1:] {
		pose := stretch[i].pose
		for _, part := range k.curve {
			for _, p := range part.sample(nil, pose, m.walls.spacing/2) {
				if geom.Distance(p.Point(), m.reference[len(m.reference)-1]) >= 0.75*m.walls.spacing {
					m.reference = append(m.reference, p.Point())
				}
			}
			pose = part.after(pose)
		}
	}
	m.reference = append(m.reference, m.goal.Point())
	m.left, room = make([]float64, len(m.reference)), make([]float64, len(m.reference))
	for i := len(m.reference) - 1; i >= 0; i-- {
		at := m.reference[i]
		if room[i] = m.distance(m.along(at, at, 0), at, m.horizon); i+1 < len(m.reference) {
			m.left[i] = m.left[i+1] + geom.Distance(at, m.reference[i+1])/m.robot.Speed*(1+m.clearanceCost(max(0, room[i]-m.reach-m.robot.Margin)))
		}
	}
	window := int(m.size/m.walls.spacing) + 1
	for i := 0; i < len(room); i++ {
		first, last := max(0, i-window), min(len(room)-1, i+window)
		if room[i] < m.reach+m.robot.Margin+m.tight/2 && room[i] <= slices.Min(room[i:last+1])+sweepError {
			m.targets = append(m.targets, m.entries(m.reference[i], m.reference[last].Sub(m.reference[first]))...)
			i += window
		}
	}
	return room
}

func (m *manoeuvre) keyOf(l *label, roomy bool) [3]int32 {
	if l.target != 0 {
		return [3]int32{-1, -1, int32(l.target)}
	}
	side := m.step / 1.5
	if roomy {
		return [3]int32{int32(l.pose.X / side), int32(l.pose.Y / side), -100}
	}
	return [3]int32{int32(2 * l.pose.X / side), int32(2 * l.pose.Y / side), int32(math.Round(l.pose.Yaw/headingCell)) & 15}
}

func (m *manoeuvre) add(l label) {
	if l.parent >= 0 {
		l.total = m.labels[l.parent].total + l.cost
	}
	m.labels = append(m.labels, l)
	m.queue(len(m.labels) - 1)
}

// queue opens a label, unless it has strayed from the reference path.
func (m *manoeuvre) queue(index int) {
	const weight = 2
	l, off := &m.labels[index], math.Inf(1)
	for i, p := range m.reference {
		if distance := geom.Distance(l.pose.Point(), p); distance < off {
			l.progress, off = i, distance
		}
	}
	if l.exact || off <= 3*m.reach+m.size {
		m.open.push(newEntry(l.total+weight*(m.left[l.progress]+off/m.robot.Speed), int32(index)))
	}
}

func (m *manoeuvre) expand(from int32, near []*object, roomy bool) {
	const eighth = math.Pi / 4
	pose, ahead, short := m.labels[from].pose, move{distance: m.step}, m.step/2
	curves := []curve{{ahead}, {{m.step, 0.25}}, {{m.step, 0.6}}}
	if roomy {
		curves = append(curves, curve{{turn: eighth}, ahead}, curve{{turn: 2 * eighth}, ahead}, curve{{turn: 3 * eighth}, ahead}, curve{{turn: math.Pi}, ahead})
	} else {
		curves = append(curves, curve{{short, 0}}, curve{{short, 0.45}}, curve{{turn: headingCell}})
	}
	if !m.round && m.robot.ReverseSpeed > 0 {
		curves = append(curves, curve{{-short, 0}}, curve{{-short, 0.3}})
	}
	for _, c := range mirrored(curves...) {
		if way, ok := m.drive(near, pose, c); ok {
			m.add(label{knot: knot{c.after(pose), way}, parent: from})
		}
	}
	for i, target := range m.targets {
		if geom.Distance(pose.Point(), target.Point()) > 2*(m.step+m.reach) || m.closed[[3]int32{-1, -1, int32(i + 1)}] {
			continue
		}
		// The curve is tested only if the label's turn comes. A sidestep takes about two quarter turns.
		offset := geom.Relative(target, pose)
		turning := math.Abs(offset.Yaw) + math.Pi*min(1, math.Abs(offset.Y)/(math.Abs(offset.X)+negligible))
		guess := offset.Point().Norm()/m.robot.Speed*(1+m.clearanceCost(0)) + turning/m.robot.TurnRate
		m.add(label{knot: knot{target, link{cost: guess}}, parent: from, target: i + 1})
	}
}

// finish queues the way from a label to the goal, if that is near and a curve reaches it or one of its landings.
func (m *manoeuvre) finish(from int32) {
	pose := m.labels[from].pose
	for _, landing := range m.landings {
		if geom.Distance(pose.Point(), landing[0].pose.Point()) > 2*(m.step+m.reach) {
			continue
		}
		rest := m.labels[from].total
		for _, k := range landing[1:] {
			rest += k.cost
		}
		way, ok := m.connect(pose, landing[0].pose, m.best-rest)
		if !ok {
			continue
		}
		m.best, landing[0].link = rest+way.cost, way
		last := from
		for _, k := range landing {
			m.labels = append(m.labels, label{knot: k, parent: last})
			last = int32(len(m.labels) - 1)
		}
		if m.last == 0 {
			m.patience = min(mostPoses, len(m.closed)+mostPoses/20)
		}
		m.last = last
		m.open.push(newEntry(m.best, last))
	}
}
