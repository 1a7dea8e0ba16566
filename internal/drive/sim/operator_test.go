package sim

import (
	"math"
	"slices"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/event"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/navigator"
)

const answerTime = 40 * time.Second

// operated is a trial with a program that hears the navigator's questions and its news of pushes.
type operated struct {
	*trial
	question navigator.Question
	moves    []navigator.Moved
}

func newOperated(t *testing.T, route controller.Route, scene floor.Scene) *operated {
	o := &operated{}
	o.trial = newTrial(t, scene, func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, setup.Source, setup.Controller.Route = 1, Nothing, route
		setup.Navigator.Mission.AnswerTime = answerTime
		setup.NavigatorJournal = func(_ *navigator.Navigator, _ event.Time, _ navigator.Event, effects []navigator.Effect) {
			for _, effect := range effects {
				switch e := effect.(type) {
				case navigator.Question:
					o.question = e
				case navigator.Moved:
					o.moves = append(o.moves, e)
				}
			}
		}
	})
	o.runUntil(func() bool { return o.question.Object.ID != "" })
	return o
}

func (o *operated) answer(allow bool) {
	o.t.Helper()
	o.Tell(navigator.Permit{ID: o.question.Object.ID, Allow: allow})
	if o.question.Object.ID != "" {
		o.t.Errorf("it still asks %+v", o.question)
	}
}

func TestANav2GoalWaitsForTheOperatorWhoHearsWhatWasMoved(t *testing.T) {
	o := newOperated(t, controller.Plugins, sealedRooms(t))
	asked, recoveries := o.Elapsed(), o.nav2.recoveries
	o.runUntil(func() bool { return o.Elapsed() > asked+answerTime-time.Second })
	if o.nav2.recoveries > recoveries || !math.IsInf(o.question.Saved, 1) || touched(o.Trip(), "crate") {
		t.Fatalf("it asks %+v, after %v", o.question, o.log.trip.Events)
	}
	o.answer(true)
	o.arrive()
	const depthUnknown = 0.15
	if len(o.moves) != 1 || geom.Distance(o.moves[0].Before.Point(), geom.Point{X: 3, Y: 1.5}) > depthUnknown ||
		geom.Distance(o.moves[0].Object.Pose.Point(), o.Objects()[0].Pose.Point()) > depthUnknown {
		t.Errorf("the crate is at %v, and the operator has heard %+v", o.Objects()[0].Pose, o.moves)
	}
}

func TestANav2GoalFailsAfterANoOrWithoutAnAnswer(t *testing.T) {
	var took [2]time.Duration
	for i := range took {
		o := newOperated(t, controller.Plugins, sealedRooms(t))
		if i == 0 {
			o.answer(false)
		}
		trip := o.finish(mission.Failed)
		if took[i] = trip.Time; touched(trip, "crate") || i == 0 && o.question.Object.ID != "" {
			t.Errorf("it asks %+v, after %v", o.question, trip.Events)
		}
	}
	if waited := took[1] - took[0]; (waited - answerTime).Abs() > 3*time.Second {
		t.Errorf("it has waited %v for the answer", waited)
	}
}

func TestAShortcutIsProposedWithTheTimeThatItSaves(t *testing.T) {
	for name, route := range routes {
		o := newOperated(t, route, twoDoors(t))
		if saved := o.question.Saved; saved < 8 || saved > 30 { // the way round is 11 m longer
			t.Errorf("%s: it would save %.1f s", name, saved)
		}
		o.answer(true)
		if trip := o.arrive(); !touched(trip, "crate") {
			t.Errorf("%s: it goes round, after %v", name, trip.Events)
		}
	}
}

func TestPushUnknownHoldsOnlyInItsZones(t *testing.T) {
	zone := func(least, most float64) *floor.Map {
		return drawMap(t, 120, 60, nil, func(p geom.Point) bool { return least < p.X && p.X < most })
	}
	masks := []*floor.Map{zone(2.7, 3.3), zone(1, 2), nil}
	for _, mask := range masks {
		r := newTrial(t, sealedRooms(t), func(s *Settings, setup *Setup) {
			*s = DefaultSettings()
			s.Imperfection, setup.Source, setup.Navigator.Tracking.ZonesOnly = 1, Found, true
		})
		r.Tell(navigator.Zones{Mask: mask})
		trip, allowed := r.run(25*time.Second), mask == masks[0]
		if touched(trip, "crate") != allowed || allowed && trip.Outcome != mission.Arrived {
			t.Errorf("mask %d: %v, after %v", slices.Index(masks, mask), trip.Outcome, trip.Events)
		}
	}
}
