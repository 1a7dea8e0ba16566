package mission

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/perceive"
	"pamo/planner"
)

var noWay = fault.New(fault.NoPath, "no way")

// bench is a mission that has published the pushing plan.
type bench struct {
	stage
	*Mission
	driven   Plan
	pose     int
	revision follow.Revision

	takesRevisions bool
}

func newBench(t *testing.T, budget float64) *bench { return benchOn(newStage(t), budget) }

func benchOn(s stage, budget float64) *bench {
	b, settings := &bench{stage: s, takesRevisions: true}, DefaultSettings()
	settings.Search.Budget = budget
	b.Mission = New(settings, b.tracker, 0)
	b.Begin(b.now, Goal{Pose: goal})
	b.answer(b.awaitSearch(), pushing())
	return b
}

func (b *bench) step() Update {
	scene := b.look()
	update := b.Step(b.now, scene)
	if update.Revision != nil {
		b.revision, update.Revision = *update.Revision, nil
	}
	return update
}

func (b *bench) deliver(search *Search, plan route.Plan, failure *fault.Failure) {
	b.Deliver(search, Result{Plans: []route.Plan{plan}, Failure: failure})
}

// heldAt returns the x at which the follower has been told to stop.
func (b *bench) heldAt() float64 {
	if r := b.revision; r.Why != "" && r.ID == b.driven.ID {
		return r.Plan.Poses[len(r.Plan.Poses)-1-r.StopBefore].X
	}
	return math.Inf(1)
}

// wait has the follower stand where it is, until the mission has something to say.
func (b *bench) wait(obstacle geom.Point) (update Update) {
	for i := 0; update == (Update{}); i++ {
		if i == 1000 {
			b.t.Fatal("nothing happens")
		}
		b.tell(func(p *follow.Progress) { p.State, p.Obstacle, p.Reason = follow.Blocked, obstacle, "blocked" })
		update = b.step()
	}
	return update
}

// await returns the next update that is not empty.
func (b *bench) await() Update {
	b.t.Helper()
	for range 1000 {
		if update := b.step(); update != (Update{}) {
			return update
		}
	}
	b.t.Fatal("nothing happens")
	return Update{}
}

func (b *bench) awaitSearch() *Search {
	b.t.Helper()
	update := b.await()
	if update.Search == nil {
		b.t.Fatalf("got %+v, want a search", update)
	}
	return update.Search
}

func (b *bench) answer(search *Search, plan route.Plan) {
	b.t.Helper()
	b.deliver(search, plan, nil)
	update := b.step()
	if update.Plan == nil {
		b.t.Fatalf("got %+v, want a plan", update)
	}
	b.driven, b.pose = *update.Plan, 0
}

// driveTo drives on to a pose, or until the mission has something to say.
func (b *bench) driveTo(pose int) Update {
	for ; b.pose <= pose; b.pose++ {
		b.Report(b.now, b.place(b.driven, b.pose), b.takesRevisions)
		for range 2 {
			if update := b.step(); update != (Update{}) {
				return update
			}
		}
	}
	b.pose = pose
	return Update{}
}

func (b *bench) driveQuietlyTo(pose int) {
	b.t.Helper()
	if update := b.driveTo(pose); update != (Update{}) {
		b.t.Fatalf("at pose %d: %+v", b.pose, update)
	}
}

func (b *bench) tell(change func(*follow.Progress)) {
	report := b.place(b.driven, b.pose)
	change(&report)
	b.Report(b.now, report, b.takesRevisions)
}

func TestNoiseChangesNothing(t *testing.T) {
	for seed := range int64(200) {
		s := newStage(t)
		s.noise = 0.01
		s.random.Seed(seed)
		b := benchOn(s, unlimited) // the plan is made for the first sighting, which nothing has smoothed
		b.driveQuietlyTo(len(b.driven.Poses) - 1)
		b.tell(func(p *follow.Progress) { p.State = follow.Arrived })
		if update := b.step(); update.End == nil || update.End.Outcome != Arrived || update.Stop != nil || b.Active() {
			t.Fatalf("at the goal: %+v", update)
		}
	}
}

func TestAPlanThatNothingFollowsIsPublishedOnce(t *testing.T) {
	b := newBench(t, unlimited)
	b.objects = append(b.objects[1:], box("dropped", 3, 2))
	for range 1000 {
		if update := b.step(); update != (Update{}) {
			t.Fatalf("got %+v", update)
		}
	}
}

func TestAControllerThatSendsNoReportsIsFollowedToTheGoal(t *testing.T) {
	b := newBench(t, unlimited)
	for i := range b.driven.Poses {
		b.place(b.driven, i)
		if update := b.step(); update.End != nil && update.End.Outcome == Arrived && i > len(b.driven.Poses)-5 {
			return
		} else if update != (Update{}) {
			t.Fatalf("at pose %d: %+v", i, update)
		}
	}
	t.Error("it never arrives")
}

func TestWhatFailsAPlan(t *testing.T) {
	for want, change := range map[string]func(*stage){
		`"dropped" is in the way`:  func(s *stage) { s.objects = append(s.objects, box("dropped", 4.5, 2.1)) },
		`"far" is in the way`:      func(s *stage) { s.objects[2].Pose = geom.Pose{X: 6.55, Y: 1.9} }, // of the crate alone
		`"crate" has moved`:        func(s *stage) { s.objects[0].Pose.Y += 0.3 },
		`"crate" is gone`:          func(s *stage) { s.objects = s.objects[1:] },
		`"crate" cannot be pushed`: func(s *stage) { s.objects[0].Fixed = true },
		"the map shows a wall":     func(s *stage) { s.walls = hall(t, geom.Point{X: 7.55, Y: 2.45}) },
	} {
		b := newBench(t, unlimited)
		b.driveQuietlyTo(5)
		change(&b.stage)
		if update := b.await(); update.Search == nil || !strings.HasPrefix(update.Why, want) {
			t.Errorf("got %+v, want a search because %s", update, want)
		}
	}
}

func TestWhatIsBehindOrAsideDoesNotMatter(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(20)
	b.objects = append(b.objects, box("behind", 2, 2), box("aside", 4, 2.43))
	b.walls = hall(t, geom.Point{X: 1.55, Y: 2.05}, geom.Point{X: 4.05, Y: 1.65})
	for b.pose < 40 {
		if update := b.driveTo(40); update.Stop != nil || update.Search != nil && !b.own.running.optional {
			t.Fatalf("got %+v", update)
		}
	}
}

func TestAFaultFarAheadIsMendedWithoutStopping(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	old := b.driven
	b.objects[0].Fixed = true
	search := b.awaitSearch()
	b.driveQuietlyTo(7)
	b.answer(search, direct(search.World.Scene))
	if !slices.Equal(b.driven.Poses[:4], old.Poses[7:11]) || b.driven.ID == old.ID || math.Abs(b.driven.Length-9.3) > 1e-6 {
		t.Errorf("the new plan of %v m begins with %v", b.driven.Length, b.driven.Poses[:4])
	}
}

func TestTheRobotIsHeldWhereASlowSearchBegan(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	b.objects[0].Fixed = true
	slow := b.awaitSearch()
	if b.heldAt() != slow.World.Start.X || b.heldAt() < b.robot.X+0.3 {
		t.Fatalf("at %v it is held at %v, for a search from %v", b.robot, b.heldAt(), slow.World.Start)
	}
	b.driveQuietlyTo(b.own.running.from)
	b.answer(slow, direct(slow.World.Scene))
	if b.driven.Poses[0] != b.robot {
		t.Errorf("at %v the new plan begins at %v", b.robot, b.driven.Poses[0])
	}
}

func TestAFaultCloseAheadStopsTheRobotAtOnce(t *testing.T) {
	for _, revisable := range []bool{true, false} {
		b := newBench(t, unlimited)
		b.takesRevisions = revisable
		b.driveQuietlyTo(5)
		b.objects = append(b.objects, box("dropped", 2.2, 2))
		if update := b.step(); fault.Is(update.Stop, fault.Replanning) == revisable || (b.heldAt() == b.robot.X) != revisable {
			t.Fatalf("revisable %v: held at %v, with %+v", revisable, b.heldAt(), update)
		}
		if search := b.wait(geom.Point{}).Search; search == nil || search.World.Start != b.robot {
			t.Errorf("revisable %v: it searches %+v", revisable, search)
		}
	}
}

func TestASmallChangeIsRepairedWithoutASearch(t *testing.T) {
	for _, revisable := range []bool{true, false} {
		b := newBench(t, unlimited)
		b.takesRevisions = revisable
		b.driveQuietlyTo(5)
		b.objects[0].Pose.Y -= 0.1
		update := b.step()
		plan := b.revision.Plan
		if !revisable && update.Plan != nil {
			plan, update.Plan, update.Why = update.Plan.Plan, nil, ""
		}
		if update != (Update{}) || len(plan.Segments) != 3 || math.Abs(plan.Poses[plan.Segments[1].First].Y-1.9) > 1e-6 {
			t.Errorf("revisable %v: %+v, and the segments %v", revisable, update, plan.Segments)
		}
	}
}

func TestTheRobotWaitsForWhatBlocksTheOnlyWayAndThenDrivesOn(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	b.marks = []perceive.Mark{{Point: geom.Point{X: 4, Y: 2}, Inspected: b.now}}
	b.deliver(b.awaitSearch(), route.Plan{}, noWay)
	if update := b.step(); update.Blocked != noWay || update.Stop != nil || b.heldAt() < 3 || b.heldAt() > 3.5 {
		t.Fatalf("held at %v, with %+v", b.heldAt(), update)
	}
	b.marks = b.marks[:0]
	if update := b.step(); update != (Update{Cleared: true}) || !math.IsInf(b.heldAt(), 1) {
		t.Errorf("held at %v, with %+v", b.heldAt(), update)
	}
}

func TestOnlyAClearlyBetterPlanReplacesOneThatHolds(t *testing.T) {
	for _, c := range []struct {
		gain            float64
		delicate, taken bool
	}{{gain: 1.9}, {gain: 4, taken: true}, {gain: 4, delicate: true}} {
		b := newBench(t, unlimited)
		b.driveQuietlyTo(12)
		b.objects = b.objects[:2]
		search := b.awaitSearch()
		plan := rest(&b.driven.Plan, b.own.running.from, robot)
		plan.Duration, plan.Delicate = plan.Duration-c.gain, c.delicate
		b.deliver(search, plan, nil)
		if update := b.step(); (update.Plan != nil) != c.taken || update.Stop != nil {
			t.Errorf("for %+v: %+v", c, update)
		}
	}
}

func TestADetourReplacesAPushThatCostsMore(t *testing.T) {
	for touchCost, taken := range map[float64]bool{2: false, 30: true} {
		b, settings := newBench(t, unlimited), DefaultSettings()
		settings.Search.Hybrid.TouchCost = &touchCost
		b.Configure(settings)
		b.driveQuietlyTo(12)
		b.objects = b.objects[:2]
		search := b.awaitSearch()
		detour := direct(search.World.Scene)
		detour.Duration = rest(&b.driven.Plan, b.own.running.from, robot).Duration + 10
		b.deliver(search, detour, nil)
		if update := b.step(); (update.Plan != nil) != taken {
			t.Errorf("at a cost of %v s: %+v", touchCost, update)
		}
	}
}

func TestASearchForABetterPlanThatComesLateIsTriedFromFartherAhead(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(10)
	b.objects = b.objects[:2]
	first := b.awaitSearch()
	firstLead := first.World.Start.X - b.robot.X
	b.driveQuietlyTo(15)
	b.deliver(first, direct(first.World.Scene), nil)
	if second := b.driveTo(30).Search; second == nil || second.World.Start.X-b.robot.X < 1.5*firstLead {
		t.Errorf("after a lead of %v m comes %+v at %v", firstLead, second, b.robot)
	}
}

func TestAShortPatienceIsNotLostWhileDriving(t *testing.T) {
	b := newBench(t, unlimited)
	b.Configure(Settings{Patience: time.Second, MinGain: 2})
	b.driveQuietlyTo(45)
}

func TestNothingBetterIsSoughtInMidPush(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(38)
	b.objects = b.objects[:1]
	b.driveQuietlyTo(50)
}

func TestTheBudgetCoversTheWholeTrip(t *testing.T) {
	b := newBench(t, 1.5)
	b.driveQuietlyTo(46)
	b.tell(func(p *follow.Progress) { p.State = follow.Slipped })
	if search := b.awaitSearch(); math.Abs(search.Options.Budget-0.9) > 1e-6 {
		t.Errorf("after 0.6 m of pushing, %v m are left", search.Options.Budget)
	}
	b.Begin(b.now, Goal{Pose: goal})
	if search := b.awaitSearch(); search.Options.Budget != 1.5 {
		t.Errorf("a new trip has %v m", search.Options.Budget)
	}
}

func TestAStallBlamesTheObjectAndAJamWhatItHides(t *testing.T) {
	for _, budged := range []bool{false, true} {
		b := newBench(t, unlimited)
		stall := func() *Search {
			b.driveQuietlyTo(40)
			for range 3 { // a follower repeats itself
				b.tell(func(p *follow.Progress) { p.State, p.Budged = follow.Stalled, budged })
			}
			return b.awaitSearch()
		}
		search := stall()
		if search.World.Objects[0].Fixed == budged {
			t.Fatalf("budged %v, the crate is %+v", budged, search.World.Objects[0])
		}
		if budged {
			b.answer(search, pushing())
			search = stall()
			crate := search.World.Objects[0]
			notBehind := func(m perceive.Mark) bool {
				return m.X < crate.Pose.X+crate.Shape.Length/2 || m.X > crate.Pose.X+crate.Shape.Length
			}
			if marks := search.World.Marks; crate.Fixed || len(marks) < 3 || slices.ContainsFunc(marks, notBehind) {
				t.Errorf("after a second jam the crate is %+v, and the marks are %v", crate, marks)
			}
			b.answer(search, pushing())
			if !stall().World.Objects[0].Fixed {
				t.Error("a third jam teaches nothing")
			}
		}
	}
}

func TestWhatBlocksTheScanIsPlannedAround(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	began := b.now
	search := b.wait(geom.Point{X: 2, Y: 2}).Search
	if search == nil || b.now.Sub(began) < blockedTime {
		t.Fatalf("after %v: %+v", b.now.Sub(began), search)
	}
	if marks := search.World.Marks; len(marks) == 0 || math.Abs(marks[0].X-2) > 0.2 {
		t.Errorf("it plans among %v", marks)
	}
}

func TestAFailureIsToldOnceAndRetriedUntilPatienceEnds(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(20)
	b.tell(func(p *follow.Progress) { p.State = follow.Strayed })
	began, searches, stops := b.now, 0, 0
	for b.Active() {
		switch update := b.await(); {
		case update.Search != nil:
			searches++
			b.deliver(update.Search, route.Plan{}, noWay)
		case update.End == nil:
			stops++
		case update.End.Outcome != Failed || update.Stop.Kind != noWay.Kind || !strings.HasPrefix(update.Stop.Text, "out of patience"):
			t.Errorf("it ends with %+v", update)
		}
	}
	if waited := b.now.Sub(began); stops != 1 || searches < 3 || (waited-DefaultSettings().Patience).Abs() > 3*time.Second {
		t.Errorf("%d stops and %d searches in %v", stops, searches, waited)
	}
}

func TestALongSearchDoesNotUseUpPatience(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(20)
	b.tell(func(p *follow.Progress) { p.State = follow.Strayed })
	search := b.awaitSearch()
	b.now = b.now.Add(time.Minute)
	b.answer(search, direct(search.World.Scene))
	b.driveQuietlyTo(10)
}

func TestAFirstFailureEndsTheGoalUnlessWaitingMayHelp(t *testing.T) {
	for _, c := range []struct {
		err            *fault.Failure
		follower, ends bool
	}{{noWay, false, true}, {noWay, true, false}, {fault.Of(planner.ErrGoalOccupied), true, true}, {fault.Of(planner.ErrGoalOutsideMap), true, true}} {
		b := newBench(t, unlimited)
		b.Begin(b.now, Goal{Pose: goal})
		if c.follower {
			b.Report(b.now, follow.Progress{}, true)
		}
		b.deliver(b.awaitSearch(), route.Plan{}, c.err)
		if update := b.step(); update.Stop != c.err || (update.End != nil) != c.ends {
			t.Errorf("%+v: got %+v", c, update)
		}
	}
}

func TestCancellingStopsTheRobot(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	if update := b.Cancel("enough"); !fault.Is(update.Stop, fault.Canceled) || update.End.Outcome != Canceled || b.Active() {
		t.Errorf("got %+v", update)
	}
}

func TestALostRobotStopsAndGoesOnWhenItIsFound(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	if update := b.Lost(b.now, noWay); update.Stop != noWay || update.End != nil {
		t.Fatalf("got %+v", update)
	}
	lost := b.now
	if b.awaitSearch(); b.now.Sub(lost) > time.Second {
		t.Errorf("it plans again after %v", b.now.Sub(lost))
	}
}

func TestPatienceSurvivesAClockThatIsSetBack(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	b.now = time.Unix(0, 0)
	if update := b.await(); !fault.Is(update.Stop, fault.Timeout) || b.now.Unix() != 30 {
		t.Errorf("at %v: %+v", b.now.Unix(), update)
	}
}

func TestOnlyTheLastSceneGetsAllTheTime(t *testing.T) {
	for limit, want := range map[time.Duration][]time.Duration{
		10 * time.Second: {2 * time.Second, 10 * time.Second}, time.Second / 2: {time.Second / 2, time.Second / 2},
	} {
		search := Search{Since: time.Unix(1, 0), World: perceive.Snapshot{Marks: []perceive.Mark{{}}}, Options: Options{TimeLimit: limit}}
		var limits []time.Duration
		result := search.Run(context.Background(), func(_ context.Context, _ planner.Request, limit time.Duration) (planner.Result, error) {
			limits = append(limits, limit)
			return planner.Result{Status: planner.NoPath}, nil
		})
		if result.Failure == nil || !slices.Equal(limits, want) {
			t.Errorf("the limits are %v, and the failure %v", limits, result.Failure)
		}
	}
}

func TestAFailureIsNotToldIfAClickHasOvertakenItsSearch(t *testing.T) {
	b := newBench(t, unlimited)
	b.objects[0].Fixed = true
	b.Begin(b.now, Goal{Pose: goal})
	search := b.awaitSearch()
	b.objects[0].Fixed = false
	b.deliver(search, route.Plan{}, noWay)
	if update := b.step(); update.Stop != nil || update.Search == nil || update.Search.World.Objects[0].Fixed {
		t.Errorf("got %+v", update)
	}
}

func TestATripThatEndsJustAfterALatePlanStillNamesWhatHeldItUp(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(20)
	b.tell(func(p *follow.Progress) { p.State = follow.Strayed })
	began := b.now
	for b.Active() {
		switch update := b.await(); {
		case update.Search != nil && b.now.Sub(began) < b.settings.Patience-5*time.Second:
			b.deliver(update.Search, route.Plan{}, noWay)
		case update.Search != nil:
			b.deliver(update.Search, direct(update.Search.World.Scene), nil)
		case update.End != nil && !strings.Contains(update.Stop.Text, noWay.Text):
			t.Errorf("it ends with %q", update.Stop.Text)
		}
	}
}
