package mission

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

var errNoWay = errors.New("no way")

// bench is a mission that has published the pushing plan.
type bench struct {
	stage
	*Mission
	driven Plan
	pose   int
}

func newBench(t *testing.T, budget float64) *bench { return benchOn(newStage(t), budget) }

func benchOn(s stage, budget float64) *bench {
	b := &bench{stage: s}
	b.Mission = New(DefaultSettings(), b.tracker)
	b.Begin(b.now, goal, budget)
	b.answer(b.awaitSearch(), pushing())
	return b
}

func (b *bench) step() Update {
	scene := b.look()
	return b.Step(b.now, scene)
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
	b.Deliver(search, plan, nil)
	update := b.step()
	if update.Plan == nil {
		b.t.Fatalf("got %+v, want a plan", update)
	}
	b.driven, b.pose = *update.Plan, 0
}

// driveTo drives on to a pose, or until the mission has something to say.
func (b *bench) driveTo(pose int) Update {
	for ; b.pose <= pose; b.pose++ {
		b.Report(b.now, b.place(b.driven, b.pose))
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
	b.Report(b.now, report)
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
		`"dropped" is in the way`:  func(s *stage) { s.objects = append(s.objects, box("dropped", 4.5, 2.3)) },
		`"far" is in the way`:      func(s *stage) { s.objects[2].Pose = geom.Pose{X: 6.7, Y: 1.8} }, // of the crate alone
		`"crate" has moved`:        func(s *stage) { s.objects[0].Pose.Y += 0.1 },
		`"crate" is gone`:          func(s *stage) { s.objects = s.objects[1:] },
		`"crate" cannot be pushed`: func(s *stage) { s.objects[0].Fixed = true },
		"the map shows a wall":     func(s *stage) { s.walls = hall(t, geom.Point{X: 7.55, Y: 2.55}) },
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
		if update := b.driveTo(40); update.Stop != nil || update.Search != nil && update.Search.purpose != toBetter {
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
	b.answer(search, direct(search.Scene))
	if !slices.Equal(b.driven.Poses[:4], old.Poses[7:11]) || b.driven.ID == old.ID || math.Abs(b.driven.Length-9.3) > 1e-6 {
		t.Errorf("the new plan of %v m begins with %v", b.driven.Length, b.driven.Poses[:4])
	}
}

func TestASlowSearchStopsTheRobotAndItsAnswerIsIgnored(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	b.objects[0].Fixed = true
	slow := b.awaitSearch()
	if update := b.driveTo(30); !errors.Is(update.Stop, ErrReplanning) || b.robot.X > slow.Scene.Start.X {
		t.Fatalf("at %v: %+v", b.robot, update)
	}
	b.Deliver(slow, direct(slow.Scene), nil)
	if search := b.awaitSearch(); search.Scene.Start != b.robot {
		t.Errorf("it plans from %v", search.Scene.Start)
	}
}

func TestAFaultCloseAheadStopsTheRobotAtOnce(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	b.objects = append(b.objects, box("dropped", 2.4, 2))
	if update := b.step(); !errors.Is(update.Stop, ErrReplanning) {
		t.Errorf("got %+v", update)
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
		plan := rest(&b.driven.Plan, search.from, robot)
		plan.Duration, plan.Delicate = plan.Duration-c.gain, c.delicate
		b.Deliver(search, plan, nil)
		if update := b.step(); (update.Plan != nil) != c.taken || update.Stop != nil {
			t.Errorf("for %+v: %+v", c, update)
		}
	}
}

func TestASearchForABetterPlanThatComesLateIsTriedFromFartherAhead(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(10)
	b.objects = b.objects[:2]
	first := b.awaitSearch()
	firstLead := first.Scene.Start.X - b.robot.X
	if second := b.driveTo(30).Search; second == nil || second.Scene.Start.X-b.robot.X < 1.5*firstLead {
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
	if search := b.awaitSearch(); math.Abs(search.Budget-0.9) > 1e-6 {
		t.Errorf("after 0.6 m of pushing, %v m are left", search.Budget)
	}
	b.Begin(b.now, goal, 1.5)
	if search := b.awaitSearch(); search.Budget != 1.5 {
		t.Errorf("a new trip has %v m", search.Budget)
	}
}

func TestAStallTeachesAndAJamGetsASecondChance(t *testing.T) {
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
		if search.Scene.Objects[0].Fixed == budged {
			t.Fatalf("budged %v, the crate is %+v", budged, search.Scene.Objects[0])
		}
		if budged {
			b.answer(search, pushing())
			if !stall().Scene.Objects[0].Fixed {
				t.Error("a second jam teaches nothing")
			}
		}
	}
}

func TestWhatBlocksTheScanIsPlannedAround(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	began, update := b.now, Update{}
	for update == (Update{}) {
		b.tell(func(p *follow.Progress) { p.State, p.Obstacle = follow.Blocked, geom.Point{X: 2, Y: 2} })
		update = b.step()
	}
	if !errors.Is(update.Stop, ErrReplanning) || b.now.Sub(began) < blockedTime {
		t.Fatalf("after %v: %+v", b.now.Sub(began), update)
	}
	if objects := b.awaitSearch().Scene.Objects; len(objects) != 4 || !objects[3].Fixed || math.Abs(objects[3].Pose.X-2) > 0.1 {
		t.Errorf("it plans among %v", objects)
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
			b.Deliver(update.Search, route.Plan{}, errNoWay)
		case update.End == nil:
			stops++
		case update.End.Outcome != Failed || !errors.Is(update.Stop, ErrPatience) || !errors.Is(update.Stop, errNoWay):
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
	b.answer(search, direct(search.Scene))
	b.driveQuietlyTo(10)
}

func TestAFirstFailureEndsTheGoalUnlessWaitingMayHelp(t *testing.T) {
	for _, c := range []struct {
		err            error
		follower, ends bool
	}{{errNoWay, false, true}, {errNoWay, true, false}, {floor.ErrGoalOccupied, true, true}, {floor.ErrGoalOutsideMap, true, true}} {
		b := newBench(t, unlimited)
		b.Begin(b.now, goal, unlimited)
		if c.follower {
			b.Report(b.now, follow.Progress{})
		}
		b.Deliver(b.awaitSearch(), route.Plan{}, c.err)
		if update := b.step(); !errors.Is(update.Stop, c.err) || (update.End != nil) != c.ends {
			t.Errorf("%+v: got %+v", c, update)
		}
	}
}

func TestCancellingStopsTheRobot(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	b.Cancel()
	if update := b.step(); !errors.Is(update.Stop, ErrCanceled) || update.End.Outcome != Canceled || b.Active() {
		t.Errorf("got %+v", update)
	}
}

func TestALostRobotStopsAndGoesOnWhenItIsFound(t *testing.T) {
	b := newBench(t, unlimited)
	b.driveQuietlyTo(5)
	if update := b.Lost(b.now, errNoWay); !errors.Is(update.Stop, errNoWay) || update.End != nil {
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
	if update := b.await(); !errors.Is(update.Stop, ErrPatience) || b.now.Unix() != 30 {
		t.Errorf("at %v: %+v", b.now.Unix(), update)
	}
}
