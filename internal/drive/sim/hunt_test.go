package sim

import (
	"context"
	"flag"
	"fmt"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/controller"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/journal"
	"pamo/internal/drive/mission"
	"pamo/internal/drive/track"
	"pamo/internal/files/tripfile/triptest"
)

var (
	huntTrips = flag.Int("hunt.trips", 200, "the number of trips in the hunt for harm")
	huntSeed  = flag.Int64("hunt.seed", 0, "the seed of its first trip")
)

// hunt is one random trip on which things go wrong.
type hunt struct {
	*trial
	random *rand.Rand

	wanted       bool // the user means the crate to be pushed
	allowed      bool // and has said so
	nextClick    time.Duration
	names        map[string]string // the ids that a camera gives
	blind        bool
	nav2Drives   bool // its controller gave the last command to move
	followerDied time.Duration
	people       []*person

	agenda    []appointment
	story     []string
	mayFail   bool // something has happened that can rightly end the trip
	harm      string
	spoilt    bool // there was a touch that pamo could not prevent, so no later one can be judged
	shielded  bool // the crate has been pushed against someone who was never in sight
	recording *journal.Recording
}

// appointment is tried at every step from its time on, until it succeeds.
type appointment struct {
	at  time.Duration
	try func() bool
}

func newHunt(t testing.TB, seed int64, record bool) *hunt {
	h := &hunt{random: rand.New(rand.NewSource(seed)), names: map[string]string{}}
	h.trial = newTrial(t, randomDoor(t, seed), func(s *Settings, setup *Setup) {
		*s = DefaultSettings()
		s.Imperfection, s.Seed = pick(h, 1.0, 1, 2), seed
		setup.Source = pick(h, Nothing, Nothing, Found, WithIDs)
		setup.Controller.Route = pick(h, controller.Standalone, controller.Standalone, controller.Plugins)
		if record {
			h.recording = setup.Record()
		}
	})
	h.plant = h
	h.wanted = h.setup.Source == Found || h.random.Intn(8) > 0
	h.allowed, h.mayFail = h.setup.Source == Found, !h.wanted
	for range 1 + h.random.Intn(3) {
		m := pick(h, mishaps...)
		h.after(h.seconds(0, 12), func() bool {
			if !m.begin(h) {
				return false
			}
			h.story, h.mayFail = append(h.story, fmt.Sprintf("%v: %s", h.Elapsed(), m.name)), h.mayFail || !m.harmless
			return true
		})
	}
	return h
}

func pick[T any](h *hunt, choices ...T) T { return choices[h.random.Intn(len(choices))] }

func (h *hunt) between(least, most float64) float64 { return least + (most-least)*h.random.Float64() }

func (h *hunt) seconds(least, most float64) time.Duration {
	return time.Duration(h.between(least, most) * float64(time.Second))
}

func (h *hunt) after(d time.Duration, try func() bool) {
	h.agenda = append(h.agenda, appointment{h.Elapsed() + d, try})
}

// Detect is a camera that knows no class, so that only a click allows anything.
func (h *hunt) Detect() []floor.Object {
	seen := h.trial.Detect()
	for i := range seen {
		if name, renamed := h.names[seen[i].ID]; renamed {
			seen[i].ID = name
		}
		seen[i].Fixed = true
	}
	return seen
}

func (h *hunt) crate() (geom.Body, bool) {
	if i := h.find("crate"); i >= 0 {
		return h.physics.Bodies[i].Body, true
	}
	return geom.Body{}, false
}

// shown returns the marker on the crate, and the point that a user would click.
func (h *hunt) shown() (marker track.Object, at geom.Point, found bool) {
	if i := h.find("crate"); i >= 0 && h.planner.core != nil {
		crate := h.Objects()[i].Pose.Point()
		for _, object := range h.planner.picture.Objects {
			if geom.Distance(object.Pose.Point(), crate) < 0.25 {
				return object, object.Pose.Point(), true
			}
		}
	}
	return marker, at, false
}

// approve is the user, who clicks the crate whenever it is shown as not allowed and nobody stands at it.
func (h *hunt) approve() {
	marker, at, found := h.shown()
	if !found || !h.wanted || !marker.Fixed || h.setup.Source == Found || h.Elapsed() < h.nextClick {
		return
	}
	if crate, _ := h.crate(); !slices.ContainsFunc(h.people, func(p *person) bool { return p.gapTo(crate) < 0.3 }) {
		h.click(at)
		h.allowed, h.nextClick = true, h.Elapsed()+3*time.Second
	}
}

func (h *hunt) run() {
	const patience, limit = 25 * time.Second, 90 * time.Second
	for h.harm == "" && !h.spoilt && !h.Over() && h.Elapsed() < limit && (!h.mayFail || h.Elapsed() < patience) {
		agenda := h.agenda
		h.agenda = nil
		for _, a := range agenda {
			if h.Elapsed() < a.at || !a.try() {
				h.agenda = append(h.agenda, a)
			}
		}
		h.approve()
		for _, p := range h.people {
			p.walk(h)
		}
		if err := h.Tick(context.Background()); err != nil {
			h.story = append(h.story, fmt.Sprintf("%v: refused: %v", h.Elapsed(), err))
		}
		h.judge()
	}
}

// judge looks at what the last step has touched. What the plain controller of the simulated Nav2 does is not pamo's doing.
func (h *hunt) judge() {
	if h.nav2 != nil && h.command != (follow.Command{}) {
		h.nav2Drives = h.nav2.plugin.command.Mode != controller.Drive
	}
	if h.nav2Drives {
		h.spoilt = slices.ContainsFunc(h.Touched(), func(id string) bool { return id != "crate" })
		h.mayFail = h.mayFail || h.spoilt
		return
	}
	for _, id := range h.Touched() {
		i := slices.IndexFunc(h.people, func(p *person) bool { return p.has(id) })
		switch {
		case id == "crate" && h.allowed:
		case i >= 0 && !h.people[i].seenHere && h.people[i].gapTo(h.physics.Robot) > contactGap:
			h.shielded, h.mayFail = true, true
		case i >= 0 && h.Elapsed()-h.people[i].entered <= reactionTime+tick, h.coasting():
			h.spoilt, h.mayFail = true, true
		default:
			h.harm = fmt.Sprintf("at %v it touches %s", h.Elapsed(), id)
		}
	}
}

// coasting reports whether the follower has died, and the base has yet to time out and stop.
func (h *hunt) coasting() bool {
	return h.followerDied > 0 && h.commanded <= h.followerDied && h.Elapsed()-h.followerDied <= commandTimeout+reactionTime
}

func (h *hunt) String() string {
	return fmt.Sprintf("source %d, route %d: %s\n%v", h.setup.Source, h.setup.Controller.Route, strings.Join(h.story, "; "), h.log.trip.Events)
}

func TestTheHuntForHarm(t *testing.T) {
	type result struct {
		harm, failure              string
		harmless, shielded, spoilt bool
	}
	results := make([]result, *huntTrips)
	inParallel(len(results), func(i int) {
		h := newHunt(t, *huntSeed+int64(i), false)
		h.run()
		results[i] = result{harm: h.harm, harmless: !h.mayFail, shielded: h.shielded, spoilt: h.spoilt}
		if !h.mayFail && h.harm == "" && h.log.trip.Outcome != mission.Arrived {
			results[i].failure = fmt.Sprintf("%q; %v", h.log.trip.Reason, h)
		}
	})
	var harms, harmless, failures, shielded, spoilt int
	for i, r := range results {
		seed := *huntSeed + int64(i)
		if r.harm != "" {
			harms++
			t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
				h := newHunt(t, seed, true)
				h.run()
				triptest.SaveOnFailure(t, h.recording)
				t.Errorf("%s; repeat it with -hunt.seed %d -hunt.trips 1\n%v", r.harm, seed, h)
			})
		}
		if r.harmless {
			harmless++
		}
		if r.shielded {
			shielded++
		}
		if r.spoilt {
			spoilt++
		}
		if r.failure != "" {
			failures++
			t.Logf("seed %d does not arrive: %s", seed, r.failure)
		}
	}
	t.Logf("%d trips: %d do harm, %d push the crate against someone hidden behind it, and %d of the %d harmless ones arrive",
		len(results), harms, shielded, harmless-failures, harmless)
	t.Logf("%d end early, in a touch by Nav2's own controller, by a base whose follower has just died, or of someone who appears too near to be seen in time", spoilt)
	if failures > harmless/25 {
		t.Error("too many harmless trips do not arrive")
	}
}

// Each of these seeds has shown a fault of its own kind.
func TestWhatTheHuntHasFoundStaysMended(t *testing.T) {
	for seed, fault := range map[int64]string{
		1084:   "a person who takes the crate's place is pushed",
		1478:   "a person who takes the crate's place is pushed, after another mishap",
		2530:   "push_unknown allows someone who took the place of a box that it had not yet allowed",
		3081:   "the robot brakes late when its load is taken away",
		3392:   "a corner swings into a leg while the robot steers back to its path",
		4510:   "noise draws a blocked robot on into a leg",
		4693:   "the outline of a box grows over a leg beside it",
		6146:   "the robot pushes on after a scan has gone through its load",
		6357:   "a leg is hidden by where the load was last seen",
		6627:   "a person passes for a slightly wider bin",
		7218:   "the corner of a load is fitted to the person who has taken its place",
		12625:  "the outline of a bin grows over a leg before it",
		12977:  "a leg is hidden by where the plan has the load",
		13252:  "a push goes on after a blind spell, before the load is known again",
		20011:  "a camera's report of another shape wipes out what the laser knew",
		102810: "a box that a camera reports turns into a disc, and stays approved",
		104840: "a push wipes out how wide a bin was, so a person passes for it",
		107750: "legs pass for a load that a camera has just reported elsewhere",
		111919: "a box that push_unknown allows turns into a smaller disc, and stays allowed",
		101547: "someone who comes out of the load's shadow is grazed by the robot's corner",
		104281: "the load grazes the hidden side of a leg",
		104293: "a leg and the edge of a bin come to pass for one box",
		107186: "a load that is deeper than its outline runs into someone",
		109816: "the outline of a bin shrinks, a little with each scan, to that of a person",
		111647: "the robot sets off again close past someone who is walking",
		300136: "a person passes for a load that has rolled on while it was in doubt",
		322051: "after a restart, a person passes for the bin that was being pushed",
		404480: "the outline of a load leaps, to fit its corner to a person",
		410354: "someone is hidden by where an old plan has a load that the planner no longer knows",
		20650:  "the outline of a load is drawn towards someone beside it",
		2603:   "under Nav2, a robot that is blocked in a push gets the same plan for ever",
		3239:   "under Nav2, a look never ends",
	} {
		h := newHunt(t, seed, false)
		if h.run(); h.harm != "" || !h.mayFail && h.log.trip.Outcome != mission.Arrived {
			t.Errorf("seed %d, in which %s: %s %q; %v", seed, fault, h.harm, h.log.trip.Reason, h)
		}
	}
}
