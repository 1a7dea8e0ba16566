package follow

import (
	"math"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/freespace"
)

const period = 50 * time.Millisecond

var (
	robot = floor.DefaultRobot(geom.Shape{Radius: 0.2})
	crate = floor.Object{ID: "crate", Shape: geom.Shape{Length: 0.4, Width: 0.4}, Pose: geom.Pose{X: 1.4}}
)

// bench is a robot with no mass on an empty floor.
type bench struct {
	*Executor
	t        *testing.T
	in       Input
	pending  []Command                                 // on their way to the wheels
	disturb  func(b *bench, moved geom.Pose) geom.Pose // where the robot really gets to
	out      Output
	command  Command
	progress Progress
}

func newBench(t *testing.T, plan route.Plan) *bench {
	t.Helper()
	f, err := New(DefaultSettings(robot))
	if err != nil {
		t.Fatal(err)
	}
	if err := f.Follow(Order{ID: 7, Plan: plan}); err != nil {
		t.Fatal(err)
	}
	start := time.Unix(100, 0)
	return &bench{Executor: f, t: t, in: Input{Now: start, PoseTime: start, Pose: plan.Poses[0]}}
}

func (b *bench) tick() {
	b.out = b.Step(b.in)
	b.command, b.progress = b.out.Command, b.out.Progress
	b.pending = append(b.pending, b.command)
	moved := roll(b.in.Pose, b.pending[0], period.Seconds())
	b.pending = b.pending[1:]
	if b.disturb != nil {
		moved = b.disturb(b, moved)
	}
	b.in.Now = b.in.Now.Add(period)
	b.in.Pose, b.in.PoseTime = moved, b.in.Now
}

func (b *bench) runUntil(done func() bool) {
	b.t.Helper()
	for range 10_000 {
		if b.tick(); done() {
			return
		}
	}
	b.t.Fatalf("never got there: %+v at %v", b.progress, b.in.Pose)
}

func (b *bench) finish(want State) {
	b.t.Helper()
	b.runUntil(func() bool { return b.progress.State.Final() })
	b.expectStanding(want)
}

func (b *bench) expectStanding(want State) {
	b.t.Helper()
	if b.progress.State != want || b.command != (Command{}) {
		b.t.Fatalf("got %+v and %+v at %v, want it to stand, %v", b.progress, b.command, b.in.Pose, want)
	}
}

func roll(from geom.Pose, c Command, seconds float64) geom.Pose {
	return geom.Drive(from, c.Speed, c.TurnRate, seconds)
}

func straight(length float64) route.Plan {
	path := route.NewBuilder(geom.Pose{})
	path.Straight(geom.Point{X: length})
	return path.Plan(robot)
}

// pushing touches the crate after 1 m, pushes it by 1 m, backs away and leaves to the left.
func pushing() route.Plan { return pushingBetween(0, 2) }

func pushingBetween(startX, endY float64) route.Plan {
	path := route.NewBuilder(geom.Pose{X: startX})
	path.Straight(geom.Point{X: 1})
	path.Straight(geom.Point{X: 2}, route.Shift{ID: crate.ID, From: crate.Pose, To: geom.Pose{X: 2.4}})
	path.Straight(geom.Point{X: 1.8})
	path.Spin(math.Pi / 2)
	path.Straight(geom.Point{X: 1.8, Y: endY})
	return path.Plan(robot)
}

// wander strings together straights, arcs down to 5 cm in radius, reversing and turns on the spot.
func wander(random *rand.Rand) route.Plan {
	path := route.NewBuilder(geom.Pose{X: 3, Y: -2, Yaw: random.Float64() * 6})
	for range 8 {
		command := Command{Speed: 1, TurnRate: []float64{0, 0, 0.5, 1, 2, 5, 20}[random.Intn(7)] * float64(2*random.Intn(2)-1)}
		switch random.Intn(6) {
		case 0:
			path.Spin(random.Float64()*8 - 4)
			continue
		case 1:
			command.Speed = -1
		}
		for range 1 + random.Intn(10) {
			path.Step(roll(path.Pose(), command, min(route.MaxStep, route.MaxSwing/math.Abs(command.TurnRate))))
		}
	}
	return path.Plan(robot)
}

func offPath(plan route.Plan, p geom.Point) float64 {
	off := math.Inf(1)
	for i := range len(plan.Poses) - 1 {
		off = min(off, geom.Distance(p, geom.NearestOnSegment(p, plan.Poses[i].Point(), plan.Poses[i+1].Point())))
	}
	return off
}

func TestAnyPathIsDrivenCloselyAndWithinLimits(t *testing.T) {
	const allowed = 0.025 // metres
	for lag, askew := range map[int]float64{0: 0.02, 2: 0.025, 4: 0.05} {
		worst := 0.0
		for seed := range int64(150) {
			plan := wander(rand.New(rand.NewSource(seed)))
			b := newBench(t, plan)
			b.pending = make([]Command, lag)
			s, last := b.settings, Command{}
			b.runUntil(func() bool {
				const rounding = 1e-9
				c := b.command
				if c.Speed > robot.Speed || c.Speed < -robot.ReverseSpeed || math.Abs(c.TurnRate) > robot.TurnRate ||
					math.Abs(c.Speed-last.Speed) > s.Acceleration*period.Seconds()+rounding ||
					math.Abs(c.TurnRate-last.TurnRate) > s.TurnAcceleration*period.Seconds()+rounding {
					t.Fatalf("lag %d, seed %d: %+v after %+v breaks a limit (%v)", lag, seed, c, last, b.progress.State)
				}
				last, worst = c, max(worst, offPath(plan, b.in.Pose.Point()))
				return b.progress.State.Final()
			})
			b.expectStanding(Arrived)
			if miss := geom.Relative(plan.Poses[len(plan.Poses)-1], b.in.Pose); miss.Point().Norm() > allowed || math.Abs(miss.Yaw) > askew {
				t.Errorf("lag %d, seed %d: it stops %+v from the goal", lag, seed, miss)
			}
		}
		if t.Logf("lag %d: at most %.3f m off", lag, worst); worst > allowed {
			t.Errorf("with a lag of %d ticks it gets %.3f m off the path", lag, worst)
		}
	}
}

func TestAJitteryPoseAndASluggishBaseStillArrive(t *testing.T) {
	for seed := range int64(50) {
		random := rand.New(rand.NewSource(seed))
		plan := wander(random)
		b, truth, wheels := newBench(t, plan), plan.Poses[0], Command{}
		b.disturb = func(b *bench, _ geom.Pose) geom.Pose {
			const response = 0.4 // share of a change of command that the wheels take up in one period
			wheels.Speed += response * (0.93*b.command.Speed - wheels.Speed)
			wheels.TurnRate += response * (0.9*b.command.TurnRate - wheels.TurnRate)
			truth = roll(truth, wheels, period.Seconds())
			if off := offPath(plan, truth.Point()); off > 0.045 {
				t.Fatalf("seed %d: it is %.3f m off the path", seed, off)
			}
			return geom.Compose(truth, geom.Pose{X: 0.005 * random.NormFloat64(), Y: 0.005 * random.NormFloat64(), Yaw: 0.01 * random.NormFloat64()})
		}
		b.finish(Arrived)
	}
}

func TestAPlanOfOnePoseOnlyTurns(t *testing.T) {
	b := newBench(t, route.Plan{Poses: []geom.Pose{{Yaw: 1}}})
	b.in.Pose.Yaw = 0.5
	b.finish(Arrived)
	if math.Abs(b.in.Pose.Yaw-1) > 0.02 || b.in.Pose.Point().Norm() > 0 {
		t.Errorf("it ends at %v", b.in.Pose)
	}
}

func TestContactIsGentleAndThePushSlow(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Pose = geom.Pose{Y: 0.05, Yaw: 0.5}
	b.runUntil(func() bool { return b.in.Pose.X >= 0.97 })
	if b.command.Speed > b.settings.ContactSpeed+1e-9 || math.Abs(b.in.Pose.Y) > 0.01 || math.Abs(b.in.Pose.Yaw) > 0.04 {
		t.Errorf("it meets the crate at %v with %+v", b.in.Pose, b.command)
	}
	b.runUntil(func() bool { return b.in.Pose.X >= 1.5 })
	want := Progress{Plan: 7, State: Pushing, Object: "crate", PosesLeft: b.progress.PosesLeft, Distance: b.progress.Distance}
	if b.command.Speed != robot.PushSpeed || b.progress != want || math.Abs(b.progress.Distance-2.7) > 0.03 {
		t.Errorf("in mid-push it sends %+v and reports %+v", b.command, b.progress)
	}
	b.finish(Arrived)
}

func silentLaser() *freespace.Space {
	var space freespace.Space
	space.Expect([]string{"scan"})
	return &space
}

func TestItStopsAtOnce(t *testing.T) {
	for name, c := range map[string]struct {
		upset func(*bench)
		want  State
	}{
		"empty plan": {func(b *bench) { _ = b.Follow(Order{ID: 8}) }, Idle},
		"shutdown":   {func(b *bench) { b.Stop() }, Idle},
		"stale pose": {func(b *bench) { b.in.PoseTime = b.in.Now.Add(-time.Second) }, Waiting},
		"no pose":    {func(b *bench) { b.in.PoseTime = time.Time{} }, Waiting},
		"NaN pose":   {func(b *bench) { b.in.Pose.Y = math.NaN() }, Waiting},
		"stale scan": {func(b *bench) { b.in.See(silentLaser(), geom.Pose{}) }, Waiting},
		"paused":     {func(b *bench) { b.in.Pause = "asked to" }, Waiting},
		"strayed":    {func(b *bench) { b.in.Pose.Y = 0.3 }, Strayed},
		"carried on": {func(b *bench) { b.in.Pose.X = 9 }, Strayed},
		"scan ahead": {func(b *bench) { b.in.Scan = []geom.Point{{X: b.in.Pose.X + 0.5, Y: 0.1}} }, Blocked},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, straight(5))
			b.runUntil(func() bool { return b.command.Speed == robot.Speed })
			c.upset(b)
			b.tick()
			b.expectStanding(c.want)
		})
	}
}

func TestItWaitsForTheScanToClearWithoutCreeping(t *testing.T) {
	b := newBench(t, straight(3))
	b.in.Scan = []geom.Point{{X: 1, Y: 0.23}, {X: -0.21}, {X: 2}}
	b.runUntil(func() bool { return b.progress.State == Blocked })
	for i := range 200 {
		b.in.Scan[2].X = 2 + 0.1*float64(1-i%2)
		b.tick()
		b.expectStanding(Blocked)
	}
	if gap := 2 - 0.2 - b.in.Pose.X; b.progress.Obstacle != (geom.Point{X: 2}) || gap < 0.25 {
		t.Errorf("it stands %.2f m before %v", gap, b.progress.Obstacle)
	}
	b.in.Scan = b.in.Scan[:2]
	b.finish(Arrived)
}

// carryCrate moves the crate with the bumper, and shows its near face in the scan.
func carryCrate(b *bench, moved geom.Pose) geom.Pose {
	face := max(1.2, moved.X+0.2)
	if len(b.in.Scan) > 0 {
		face = max(face, b.in.Scan[0].X)
	}
	b.in.Scan = []geom.Point{{X: face}, {X: face, Y: 0.19}, {X: face, Y: -0.19}}
	for i := range b.in.Objects {
		b.in.Objects[i].Pose.X = face + 0.2
	}
	return moved
}

func TestThePushedObjectIsNoObstacle(t *testing.T) {
	for _, objects := range [][]floor.Object{{crate}, nil} {
		b := newBench(t, pushing())
		b.in.Objects, b.disturb = objects, carryCrate
		b.finish(Arrived)
	}
}

func TestAReturnBeforeTheKnownFaceIsSomeoneElse(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Objects = []floor.Object{crate}
	b.in.Scan = []geom.Point{{X: 1.2, Y: -0.1}, {X: 1.13, Y: 0.02}, {X: 1.135, Y: 0.05}, {X: 1.2, Y: 0.15}}
	b.runUntil(func() bool { return b.progress.State != Driving })
	if b.expectStanding(Blocked); b.in.Pose.X > 0.8 {
		t.Errorf("it stops at %v", b.in.Pose)
	}
}

func TestSomethingElseStopsAPush(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Objects, b.disturb = []floor.Object{crate}, carryCrate
	b.runUntil(func() bool { return b.in.Pose.X > 1.2 })
	b.in.Scan = append(b.in.Scan, geom.Point{X: b.in.Pose.X + 0.1, Y: 0.175})
	b.tick()
	b.expectStanding(Blocked)
}

func TestAStalledPushIsBackedOutOf(t *testing.T) {
	for stop, budged := range map[float64]bool{0.97: false, 1.02: false, 1.6: true} {
		b := newBench(t, pushing())
		b.disturb = func(_ *bench, moved geom.Pose) geom.Pose { moved.X = min(moved.X, stop); return moved }
		b.runUntil(func() bool { return b.progress.State == BackingOff })
		b.finish(Stalled)
		if b.progress.Object != "crate" || b.progress.Budged != budged || math.Abs(stop-b.in.Pose.X-b.settings.BackOff) > 0.015 {
			t.Errorf("stuck at %v, it ends at %v with %+v", stop, b.in.Pose, b.progress)
		}
	}
}

func TestARobotThatMayNotReverseDoesNotBackOff(t *testing.T) {
	plan := pushing()
	b := newBench(t, plan)
	settings := b.settings
	settings.Robot.ReverseSpeed = 0
	if err := b.Configure(settings); err != nil {
		t.Fatal(err)
	}
	b.disturb = func(_ *bench, moved geom.Pose) geom.Pose { moved.X = min(moved.X, 1); return moved }
	b.finish(Stalled)
	if b.in.Pose.X != 1 {
		t.Errorf("it has moved to %v", b.in.Pose)
	}
}

func TestSpinningWheelsAreAStall(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Objects = []floor.Object{crate} // odometry says that the robot drives into it
	b.finish(Stalled)
	if b.progress.Object != "crate" || b.progress.Budged {
		t.Errorf("it reports %+v", b.progress)
	}
}

func TestAStallInTheOpenBlamesNoObject(t *testing.T) {
	b := newBench(t, pushing())
	b.disturb = func(_ *bench, moved geom.Pose) geom.Pose { moved.X = min(moved.X, 0.5); return moved }
	b.finish(Stalled)
	if b.progress.Object != "" || geom.Distance(b.progress.Obstacle, geom.Point{X: 0.7}) > 0.01 || b.in.Pose.X > 0.4 {
		t.Errorf("at %v it reports %+v", b.in.Pose, b.progress)
	}
}

func TestTheFootOfAPanelIsMetSlowlyAndBlamedOnIt(t *testing.T) {
	const foot = 0.4
	b := newBench(t, pushing())
	b.in.Objects = []floor.Object{{ID: crate.ID, Shape: geom.Shape{Length: 0.05, Width: 0.4}, Pose: geom.Pose{X: 1.225}}}
	b.disturb = func(_ *bench, moved geom.Pose) geom.Pose { moved.X = min(moved.X, 1-foot); return moved }
	b.runUntil(func() bool { return b.in.Pose.X >= 0.9-foot })
	b.in.Objects[0].Shape.Length, b.in.Objects[0].Pose.X = 0.45, 1.425 // more of it comes into view
	b.runUntil(func() bool { return b.in.Pose.X >= 1-foot })
	if b.command.Speed > b.settings.ContactSpeed+1e-9 {
		t.Errorf("it meets the foot with %+v", b.command)
	}
	if b.finish(Stalled); b.progress.Object != crate.ID {
		t.Errorf("it reports %+v", b.progress)
	}
}

func TestHeldWheelsBlameNothing(t *testing.T) {
	for _, at := range []float64{0.5, 1, 1.5} {
		for _, hold := range []time.Duration{time.Second, 3500 * time.Millisecond, 10 * time.Second} {
			b := newBench(t, pushing())
			b.runUntil(func() bool { return b.in.Pose.X >= at })
			release := b.in.Now.Add(hold)
			b.disturb = func(b *bench, _ geom.Pose) geom.Pose { return b.in.Pose }
			b.runUntil(func() bool { return b.in.Now.After(release) })
			if named := strings.Contains(b.progress.Reason, "stop button"); named != (hold > 5*time.Second) {
				t.Errorf("held for %v at %v, it reports %+v", hold, at, b.progress)
			}
			b.disturb = nil
			b.finish(Arrived)
		}
	}
}

func TestARobotThatComesFreeDoesNotLurch(t *testing.T) {
	b := newBench(t, pushing())
	b.runUntil(func() bool { return b.in.Pose.X >= 1.4 })
	before, release := b.command.Speed, b.in.Now.Add(b.settings.StallTime*3/4)
	b.disturb = func(b *bench, _ geom.Pose) geom.Pose { return b.in.Pose }
	b.runUntil(func() bool { return b.in.Now.After(release) })
	if creep := b.settings.ContactSpeed; before <= creep || b.command.Speed <= 0 || b.command.Speed > creep {
		t.Errorf("it pushed at %v m/s, and presses on at %v", before, b.command.Speed)
	}
}

func TestAStopThatComesWhileTheWheelsAreHeldIsKept(t *testing.T) {
	b := newBench(t, straight(3))
	b.disturb = func(b *bench, _ geom.Pose) geom.Pose { return b.in.Pose }
	b.runUntil(func() bool { return b.progress.State == Waiting })
	if err := b.Revise(Revision{ID: 7, Plan: straight(3), StopBefore: 10, Why: "a table"}); err != nil {
		t.Fatal(err)
	}
	b.disturb = nil
	b.runUntil(func() bool { return b.progress.Reason == "a table" })
}

func TestASlowedPushIsNoStallButAHeavyBoxStillIs(t *testing.T) {
	for limit, want := range map[float64]State{math.Inf(1): Arrived, 1: Stalled} {
		b := newBench(t, pushing())
		b.disturb = func(b *bench, moved geom.Pose) geom.Pose {
			b.in.Slowed = math.Abs(moved.X-1.1) < 0.3
			if b.in.Slowed {
				moved = geom.Between(b.in.Pose, moved, 0.05)
			}
			moved.X = min(moved.X, limit)
			return moved
		}
		b.finish(want)
	}
}

func TestABoxThatIsSeenToStayHasNotBudged(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Objects = []floor.Object{crate}
	b.disturb = func(_ *bench, moved geom.Pose) geom.Pose { moved.X = min(moved.X, 1.2); return moved }
	b.finish(Stalled)
	if b.progress.Object != "crate" || b.progress.Budged {
		t.Errorf("it reports %+v", b.progress)
	}
}

func TestWheelsThatObeyVeryLateStillGetThroughAPush(t *testing.T) {
	for _, yaw := range []float64{-1, 0.2, 0.6} {
		b := newBench(t, pushing())
		b.pending, b.in.Pose = make([]Command, 12), geom.Pose{X: 0.8, Yaw: yaw}
		b.finish(Arrived)
	}
}

func TestFailingToLineUpBlamesNoObject(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Pose = geom.Pose{X: 1.01, Yaw: 0.25}
	b.disturb = func(b *bench, _ geom.Pose) geom.Pose { return b.in.Pose }
	b.finish(Stalled)
	if b.progress.Object != "" {
		t.Errorf("it reports %+v", b.progress)
	}
}

func TestASlipEndsThePush(t *testing.T) {
	b := newBench(t, pushing())
	b.in.Objects, b.disturb = []floor.Object{crate}, carryCrate
	b.runUntil(func() bool { return b.in.Pose.X > 1.3 })
	b.in.Objects[0].Pose.Y = 0.25
	for i := range b.in.Scan {
		b.in.Scan[i].Y += 0.25
	}
	b.tick()
	b.expectStanding(Slipped)
}

func TestAReplacedPlanKeepsTheSpeed(t *testing.T) {
	b := newBench(t, straight(3))
	b.runUntil(func() bool { return b.in.Pose.X > 1 })
	if err := b.Follow(Order{ID: 8, Plan: straight(6)}); err != nil {
		t.Fatal(err)
	}
	if b.tick(); b.command.Speed != robot.Speed || b.progress.Plan != 8 {
		t.Errorf("it sends %+v and reports %+v", b.command, b.progress)
	}
}

func TestAPlanThatCannotBeDrivenStopsTheRobot(t *testing.T) {
	for want, spoil := range map[string]func(*route.Plan){
		"not finite":     func(p *route.Plan) { p.Poses[3].X = math.NaN() },
		"does not face":  func(p *route.Plan) { p.Poses[3].Y = 0.1 },
		"from the next":  func(p *route.Plan) { p.Poses[3].X = 1e12 },
		"do not cover":   func(p *route.Plan) { p.Segments = p.Segments[:1] },
		"does not begin": func(p *route.Plan) { p.Segments = slices.Delete(p.Segments, 1, 2) },
		"lacks a":        func(p *route.Plan) { p.Segments[1].Objects[0].Poses = nil },
	} {
		b := newBench(t, pushing())
		b.runUntil(func() bool { return b.command.Speed > 0.2 })
		plan := pushing()
		spoil(&plan)
		if err := b.Follow(Order{ID: 8, Plan: plan}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		b.tick()
		b.expectStanding(Strayed)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	settings := DefaultSettings(robot)
	settings.Acceleration = math.NaN()
	if _, err := New(settings); err == nil || !strings.Contains(err.Error(), "acceleration") {
		t.Errorf("got %v", err)
	}
}

func TestACommandIsCheckedForAsFarAsItTakesToBrake(t *testing.T) {
	b := newBench(t, pushing())
	ahead := []geom.Point{{X: b.footprint.Reach + 0.22}}
	for speed, want := range map[float64]bool{0.2: false, 0.5: true} {
		if _, got := b.grazed(ahead, geom.Pose{}, Command{Speed: speed}, false); got != want {
			t.Errorf("at %v m/s it stops: %v", speed, got)
		}
	}
}
