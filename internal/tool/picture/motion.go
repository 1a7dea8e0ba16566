package picture

import (
	"math"
	"slices"
	"sort"

	"pamo/internal/core/geom"
	"pamo/planner"
)

// motion is a plan on a stage, ready to be played.
type motion struct {
	segments []planner.Segment
	poses    []geom.Pose
	times    []float64 // at each pose
	movers   []mover
}

// mover is an object that the plan pushes.
type mover struct {
	id   string
	body geom.Body // where it starts
	// It is at poses[i] when the robot is at its pose steps[i].
	steps []int
	poses []geom.Pose
}

func newMotion(s *stage, plan planner.Plan) *motion {
	m := &motion{segments: plan.Segments, times: make([]float64, len(plan.Poses))}
	for _, pose := range plan.Poses {
		m.poses = append(m.poses, geom.Relative(s.origin, pose))
	}
	places := map[string]int{}
	for _, segment := range plan.Segments {
		for i := segment.First; i < segment.Last; i++ {
			m.times[i+1] = m.times[i] + stepTime(s, m.poses[i], m.poses[i+1], segment.IsPush())
		}
		for _, track := range segment.Objects {
			if _, seen := places[track.ID]; !seen {
				body, found := s.body(track.ID)
				if !found {
					continue
				}
				places[track.ID], m.movers = len(m.movers), append(m.movers, mover{id: track.ID, body: body})
			}
			pushed := &m.movers[places[track.ID]]
			for i, pose := range track.Poses {
				pushed.steps = append(pushed.steps, segment.First+i)
				pushed.poses = append(pushed.poses, geom.Relative(s.origin, pose))
			}
		}
	}
	return m
}

func stepTime(s *stage, from, to geom.Pose, pushing bool) float64 {
	speed := s.robot.Speed
	if pushing {
		speed = s.robot.PushSpeed
	}
	if s.grid {
		return 1 / speed
	}
	return max(geom.Distance(from.Point(), to.Point())/speed, math.Abs(geom.Turn(from.Yaw, to.Yaw))/s.robot.TurnRate)
}

func (m *motion) duration() float64 { return m.times[len(m.times)-1] }

// progress is how far a plan has got: past the pose at step, and a share of the way to the next.
type progress struct {
	step  int
	share float64
}

func (m *motion) at(time float64) progress {
	next := sort.Search(len(m.times), func(i int) bool { return m.times[i] > time })
	if next == len(m.times) {
		return progress{step: next - 1}
	}
	return progress{next - 1, (time - m.times[next-1]) / (m.times[next] - m.times[next-1])}
}

// driven returns the robot's poses so far.
func (m *motion) driven(p progress) []geom.Pose { return upTo(m.poses, p.step, p.share) }

// pushed returns the object's poses so far. The last is where it is.
func (o mover) pushed(p progress) []geom.Pose {
	next, _ := slices.BinarySearch(o.steps, p.step+1)
	switch {
	case next == 0:
		return o.poses[:1]
	case next < len(o.steps) && o.steps[next] == p.step+1:
		return upTo(o.poses, next-1, p.share)
	}
	return o.poses[:next]
}

// upTo joins poses by straight lines: those on a floor lie too close for an arc to show, and a grid has none.
func upTo(poses []geom.Pose, last int, share float64) []geom.Pose {
	if share == 0 {
		return poses[:last+1]
	}
	a, b := poses[last], poses[last+1]
	between := geom.At(a.Point().Add(b.Point().Sub(a.Point()).Scale(share)), a.Yaw+share*geom.Turn(a.Yaw, b.Yaw))
	return append(poses[:last+1:last+1], between)
}

// extend returns a box that also holds all that moves.
func (m *motion) extend(box geom.Box) geom.Box {
	for _, pose := range m.poses {
		box = box.With(pose.Point())
	}
	for _, o := range m.movers {
		for _, pose := range o.poses {
			bounds := geom.Place(o.body.Outline, pose).Bounds()
			box = box.With(bounds.Min).With(bounds.Max)
		}
	}
	return box
}
