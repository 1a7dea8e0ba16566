package follow

import (
	"math"
	"math/rand"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
)

// distantPush is pushing, with 3 m more before it.
func distantPush() route.Plan { return pushingBetween(-3, 3) }

func newSharedBench(t *testing.T, plan route.Plan) *bench {
	b := newBench(t, plan)
	if err := b.Follow(Order{ID: 8, Plan: plan, Shared: true}); err != nil {
		t.Fatal(err)
	}
	b.tick()
	return b
}

func TestThePushIsTakenOverFromWhereverTheRobotWasLeftAndHandedBack(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 100 {
		b := newSharedBench(t, distantPush())
		if end := b.out.Stretch[len(b.out.Stretch)-1]; b.out.Phase != Yield || math.Abs(end.X-0.35) > 0.06 {
			t.Fatalf("%v, up to %v", b.out.Phase, end)
		}
		from := geom.Pose{X: 0.1 + 0.5*random.Float64(), Y: 0.5*random.Float64() - 0.25, Yaw: 6*random.Float64() - 3}
		b.in.Pose, b.in.Busy = from, true
		if b.tick(); b.out.Phase == Yield || b.command != (Command{}) {
			t.Fatalf("at %v, before the other controller has let go: %+v", from, b.out)
		}
		b.in.Busy = false
		b.runUntil(func() bool { return b.in.Pose.X >= 1 || b.progress.State.Final() })
		if math.Abs(b.in.Pose.Y) > 0.025 || math.Abs(b.in.Pose.Yaw) > 0.12 || len(b.out.Loads) == 0 {
			t.Errorf("from %v it meets the crate at %v, with %+v", from, b.in.Pose, b.out)
		}
		b.runUntil(func() bool { return !b.out.Phase.Drives() })
		if b.out.Phase != Yield || b.in.Pose.Y < 0.3 || b.out.Stretch[len(b.out.Stretch)-1].Y != 3 || len(b.out.Loads) > 0 {
			t.Fatalf("from %v it hands back at %v, with %+v", from, b.in.Pose, b.out.Progress)
		}
		b.in.Returned = true
		b.finish(Arrived)
	}
}

func TestAMovingRobotIsTakenOverAtItsSpeed(t *testing.T) {
	const speed = 0.4
	b := newSharedBench(t, distantPush())
	for b.out.Phase == Yield {
		b.in.Pose.X += speed * period.Seconds()
		b.tick()
	}
	if math.Abs(b.command.Speed-speed) > 0.06 {
		t.Errorf("at %v the first command is %+v", b.in.Pose, b.command)
	}
}

func TestARobotThatStartsAtAnObjectIsLedClearOfIt(t *testing.T) {
	path := route.NewBuilder(geom.Pose{X: 1})
	path.Straight(geom.Point{X: 0.9})
	path.Spin(math.Pi / 2)
	path.Straight(geom.Point{X: 0.9, Y: 3})
	for _, fixed := range []bool{false, true} {
		b, object := newBench(t, path.Plan(robot)), crate
		object.Fixed = fixed
		b.in.Objects = []floor.Object{object}
		if err := b.Follow(Order{ID: 8, Plan: path.Plan(robot), Shared: true}); err != nil {
			t.Fatal(err)
		}
		if b.tick(); b.out.Phase.Drives() == fixed || (len(b.out.Loads) > 0) == fixed {
			t.Errorf("fixed %v: %+v", fixed, b.out)
		}
	}
}

func TestThePhasesOfAPush(t *testing.T) {
	b, phases := newBench(t, pushing()), ""
	for last := Ready; last != Done; last = b.out.Phase {
		if b.tick(); b.out.Phase != last {
			phases += " " + b.out.Phase.String()
		}
	}
	if phases != " transit approach push retreat transit done" {
		t.Error(phases)
	}
}

func TestARevisionHoldsTheRobotAndLetsItGoOn(t *testing.T) {
	b, plan := newBench(t, straight(3)), straight(3)
	b.runUntil(func() bool { return b.command.Speed == robot.Speed })
	for _, r := range []Revision{{ID: 7, Plan: plan, StopBefore: 10, Why: "a table"}, {ID: 6, Plan: plan}} {
		if err := b.Revise(r); err != nil {
			t.Fatal(err)
		}
	}
	last := b.command.Speed
	b.runUntil(func() bool {
		if last-b.command.Speed > 0.11 {
			t.Fatalf("it brakes from %v to %v m/s", last, b.command.Speed)
		}
		last = b.command.Speed
		return b.progress.State == Blocked
	})
	if math.Abs(b.in.Pose.X-2) > 0.02 || b.progress.Reason != "a table" {
		t.Errorf("it stands at %v with %+v", b.in.Pose, b.progress)
	}
	if err := b.Revise(Revision{ID: 7, Plan: plan}); err != nil {
		t.Fatal(err)
	}
	b.finish(Arrived)
}

func TestAnObjectThatMayNoLongerBePushedIsNot(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Objects, b.disturb = []floor.Object{crate}, carryCrate
	b.runUntil(func() bool { return b.in.Pose.X > 1.2 })
	b.in.Objects[0].Fixed = true
	b.tick()
	b.expectStanding(Blocked)
}

func TestTheWheelsDelayIsLearnt(t *testing.T) {
	for _, ticks := range []int{0, 4, 8} {
		b := newBench(t, pushing())
		b.pending, b.in.Pose.Yaw = make([]Command, ticks), 2
		b.finish(Arrived)
		if got, want := b.wheels.delay(), float64(ticks)*period.Seconds(); math.Abs(got-want) > delayStep {
			t.Errorf("a delay of %v s is taken for %v", want, got)
		}
	}
}
