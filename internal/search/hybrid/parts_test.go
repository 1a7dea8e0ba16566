package hybrid

import (
	"math"
	"math/rand"
	"slices"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
)

func randomPose(random *rand.Rand) geom.Pose {
	return geom.Pose{X: 7 * random.Float64(), Y: 4 * random.Float64(), Yaw: geom.Wrap(7 * random.Float64())}
}

// slowGap is the robot's distance from everything, by the plain geometry.
func slowGap(world *floor.World, pose geom.Pose) float64 {
	gap := world.Walls.Gap(world.RobotAt(pose), 2)
	for _, thing := range world.Things {
		gap = min(gap, geom.Gap(world.RobotAt(pose), thing.Body))
	}
	return gap
}

func TestSpareAgreesWithPlainGeometry(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for seed := range int64(12) {
		s := newSpace(worldOf(t, randomScene(t, seed)))
		for range 2000 {
			pose := randomPose(random)
			spare, ok := s.spare(s.around(&layout{}, geom.BoxAround(pose.Point(), 10)), pose, 0)
			if want := slowGap(s.world, pose) - s.robot.Margin; ok != (want >= -floor.Slack) || ok && spare > want+negligible {
				t.Fatalf("seed %d at %v: %v and %v, but the room is %v", seed, pose, spare, ok, want)
			}
		}
	}
}

func TestConnectArrivesAndKeepsTheMargin(t *testing.T) {
	random, found := rand.New(rand.NewSource(1)), 0
	for seed := range int64(12) {
		s := newSpace(worldOf(t, randomScene(t, seed)))
		for range 300 {
			from, to, l := randomPose(random), randomPose(random), &layout{}
			if !s.standsClear(l, from) || !s.standsClear(l, to) {
				continue
			}
			way, ok := s.connect(l, from, to, math.Inf(1))
			if !ok {
				continue
			}
			found++
			poses := []geom.Pose{from}
			for _, m := range way.curve {
				poses = m.integrate(poses, poses[len(poses)-1], 0.01)
			}
			if miss := geom.Relative(to, poses[len(poses)-1]); miss.Point().Norm()+math.Abs(miss.Yaw) > 1e-5 {
				t.Fatalf("%v misses by %v", way.curve, miss)
			}
			if slices.ContainsFunc(poses, func(p geom.Pose) bool { return slowGap(s.world, p) < s.robot.Margin-0.003 }) {
				t.Fatalf("seed %d: %v from %v is too close", seed, way.curve, from)
			}
		}
	}
	if found < 200 {
		t.Errorf("only %d pairs were joined", found)
	}
}

// The proof of no_path rests on this.
func TestGuideNeverClosesAPlaceWhereTheRobotFits(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for seed := range int64(12) {
		s := searchOf(t, randomScene(t, seed))
		for range 5000 {
			pose := randomPose(random)
			if i := s.whole.indexOf(s.hubAt(pose, geom.Heading(pose.Yaw))); slowGap(s.world, pose) >= s.robot.Margin && s.whole.surveyed(i).ground != open {
				t.Fatalf("seed %d: the robot fits at %v", seed, pose)
			}
		}
	}
}

func TestGuideIsNearTheStraightTimeOnOpenFloor(t *testing.T) {
	s := searchOf(t, twoRooms(t, 4))
	for _, from := range []geom.Point{{X: 1, Y: 1}, {X: 1, Y: 3}, {X: 4, Y: 0.7}} {
		got, _ := s.look(s.start, geom.At(from, geom.Bearing(from, s.goal)))
		if want := geom.Distance(from, s.goal) / s.robot.Speed; math.Abs(got.time-want) > 0.05*want {
			t.Errorf("from %v it says %v s, want %v", from, got.time, want)
		}
	}
}

func TestHeapSorts(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	var h heap
	var want []entry
	for i := range int32(3000) {
		if len(want) > 0 && random.Intn(5) < 2 {
			slices.Sort(want)
			if got := h.pop(); got != want[0] {
				t.Fatalf("popped %v, want %v", got, want[0])
			}
			want = want[1:]
			continue
		}
		e := newEntry(float64(random.Intn(50)), i)
		h.push(e)
		want = append(want, e)
	}
}
