package mission

import (
	"context"
	"errors"
	"math"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
)

// navigator asks a cache for the way. The first search gives the pushing plan, and later ones the direct way.
type navigator struct {
	stage
	*Cache
	first    Plan
	searches []Problem
	fail     error
}

func newNavigator(t *testing.T, via ...geom.Pose) *navigator {
	n := &navigator{stage: newStage(t)}
	n.Cache = NewCache(DefaultSettings(), n.tracker)
	n.first = n.mustAsk(via...)
	return n
}

func (n *navigator) ask(via ...geom.Pose) (Plan, error) {
	scene := n.look()
	return n.Answer(context.Background(), n.now, scene, via, 1.5, func(_ context.Context, p Problem) (route.Plan, error) {
		if n.searches = append(n.searches, p); len(n.searches) == 1 {
			return pushing(), nil
		}
		return direct(p.Scene), n.fail
	})
}

func (n *navigator) mustAsk(via ...geom.Pose) Plan {
	n.t.Helper()
	plan, err := n.ask(via...)
	if err != nil {
		n.t.Fatal(err)
	}
	return plan
}

func TestTheSameQuestionGetsTheRestOfTheSamePlan(t *testing.T) {
	for _, reports := range []bool{true, false} {
		n := newNavigator(t)
		n.noise = 0.01
		for i := 0; i < len(n.first.Poses); i += 2 {
			if report := n.place(n.first, i); reports {
				n.Report(n.now, report)
			}
			plan := n.mustAsk()
			skipped := len(n.first.Poses) - len(plan.Poses)
			if plan.ID != n.first.ID || geom.Distance(plan.Poses[0].Point(), n.first.Poses[skipped].Point()) > 0.05 || skipped > i || skipped < i-2 {
				t.Fatalf("at pose %d it answers plan %d from pose %d", i, plan.ID, skipped)
			}
			if want := max(0, min(1, float64(50-skipped)/10)); math.Abs(plan.PushDistance-want) > 0.05 {
				t.Fatalf("from pose %d it pushes %v m, want %v", skipped, plan.PushDistance, want)
			}
			if bad, err := n.InvalidPoses(n.look(), n.first.Poses); len(bad) > 0 || err != nil {
				t.Fatalf("at pose %d its own plan is invalid at %v, %v", i, bad, err)
			}
		}
	}
}

func TestAStallLeadsToAnotherRouteWithWhatIsLeftOfTheBudget(t *testing.T) {
	n := newNavigator(t)
	report := n.place(n.first, 41)
	report.State = follow.Stalled
	n.Report(n.now, report)
	if plan := n.mustAsk(); plan.ID == n.first.ID || !n.searches[1].Scene.Objects[0].Fixed || math.Abs(n.searches[1].Budget-1.4) > 1e-6 {
		t.Errorf("plan %d came from %+v", plan.ID, n.searches[1:])
	}
}

func TestBetweenRequestsTheFollowerIsHeldShortOfAFault(t *testing.T) {
	n := newNavigator(t)
	n.Report(n.now, n.place(n.first, 5))
	if revision := n.Watch(n.now, n.look()); revision != nil {
		t.Fatalf("got %+v", revision)
	}
	n.objects = append(n.objects, box("dropped", 4.05, 2))
	revision := n.Watch(n.now, n.look())
	if revision == nil || revision.Why != `"dropped" is in the way` || revision.Plan.Poses[len(n.first.Poses)-1-revision.StopBefore].X > 3.4 {
		t.Errorf("got %+v", revision)
	}
}

func TestTheEndOfAStretchIsNotTheEndOfThePlan(t *testing.T) {
	n := newNavigator(t)
	report := n.place(n.first, 64)
	report.State = follow.Arrived
	n.Report(n.now, report)
	n.place(n.first, 80)
	if plan := n.mustAsk(); plan.ID != n.first.ID || len(plan.Poses) > len(n.first.Poses)-79 {
		t.Errorf("it answers plan %d with %d poses", plan.ID, len(plan.Poses))
	}
}

func TestPassingAPoseOnTheWayKeepsTheTripAndAnotherGoalDoesNot(t *testing.T) {
	via := []geom.Pose{{X: 2, Y: 2}, {X: 3, Y: 2}}
	n := newNavigator(t, via...)
	if plan := n.mustAsk(via[1]); plan.ID != n.first.ID {
		t.Error("it planned again")
	}
	if plan := n.mustAsk(geom.Pose{X: 3, Y: 1}); plan.ID == n.first.ID {
		t.Error("it kept the plan")
	}
}

func TestAFailedSearchCountsOnlyIfThePlanHasFailedToo(t *testing.T) {
	n := newNavigator(t)
	n.fail, n.objects = errNoWay, n.objects[:2]
	for range 30 {
		if plan := n.mustAsk(); plan.ID != n.first.ID {
			t.Fatal("it dropped a plan that holds")
		}
	}
	if len(n.searches) != 2 {
		t.Errorf("one change led to %d searches", len(n.searches)-1)
	}
	n.objects[0].Fixed = true
	if _, err := n.ask(); !errors.Is(err, errNoWay) {
		t.Errorf("got %v", err)
	}
}

func TestInvalidPoses(t *testing.T) {
	n := newNavigator(t)
	check := func(name string, poses []geom.Pose, first, count int) {
		t.Helper()
		bad, err := n.InvalidPoses(n.look(), poses)
		if err != nil || len(bad) != count || count > 0 && bad[0] != first {
			t.Errorf("%s: got %v, %v", name, bad, err)
		}
	}
	foreign := direct(floor.Scene{Start: geom.Pose{X: 1.05, Y: 1.9}, Goal: geom.Pose{X: 8.05, Y: 1.9}}).Poses
	check("through the crate", foreign, 40, 8)

	n.objects = append(n.objects, box("dropped", 4.05, 2))
	check("its own, blocked", n.first.Poses[10:], 17, 1)
	n.objects = n.objects[:3]

	n.Cache = NewCache(DefaultSettings(), n.tracker)
	n.Remember(Found{Plan: n.first.Plan, Scene: n.look().Scene})
	check("remembered", n.first.Poses, 0, 0)

	n.robot = geom.Pose{X: 7, Y: 1.9}
	check("past the crate", foreign, 0, 0)
}
