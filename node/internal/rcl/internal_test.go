//go:build ros

package rcl

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/node/internal/msg"
)

func TestSectionsOfAParameterFileMatchNodes(t *testing.T) {
	for pattern, want := range map[string]bool{
		"/a/b/pamo": true, "a/b/pamo": true, "/**": true, "/**/pamo": true, "/a/**/b/pamo": true, "/*/*/pamo": true, "/a/*/*": true,
		"pamo": false, "/*": false, "/*/pamo": false, "/a/b": false, "/**/pam": false, "/a/b/pamo/*": false,
	} {
		if got := matchesNode(pattern, "/a/b/pamo"); got != want {
			t.Errorf("%s: got %v", pattern, got)
		}
	}
}

func TestHistoryDropsRepeatsWithOrWithoutSequenceNumbers(t *testing.T) {
	a, b, c := [16]byte{1}, [16]byte{2}, [16]byte{3}
	hour := int64(time.Hour)
	var h history
	for i, step := range []struct {
		origin
		want bool
	}{
		{origin{a, 5, 9}, true}, {origin{a, 5, 9}, false}, {origin{a, 4, 8}, false}, {origin{a, 6, 1}, true},
		{origin{b, 0, hour}, true}, {origin{b, 0, hour}, false}, {origin{b, 0, hour - 1}, false},
		{origin{b, 0, 7}, true},                          // its clock was set back
		{origin{c, 0, 0}, true}, {origin{c, 0, 0}, true}, // nothing to go by
		{origin{a, 6, 1}, false},
	} {
		if got := h.admit(step.origin); got != step.want {
			t.Errorf("step %d: got %v", i, got)
		}
	}
	for i := range 4 * rememberedPublishers {
		h.admit(origin{publisher: [16]byte{9, byte(i), byte(i >> 8)}, number: 1})
		if !h.admit(origin{a, uint64(7 + i), 0}) || h.admit(origin{a, uint64(7 + i), 0}) {
			t.Fatal("passers-by made it forget a steady publisher")
		}
	}
	if len(h) != rememberedPublishers {
		t.Errorf("remembers %d publishers", len(h))
	}
}

func goalInfo(i int) msg.GoalInfo {
	return msg.GoalInfo{GoalID: msg.UUID{UUID: [16]byte{1, byte(i), byte(i >> 8)}}, Stamp: msg.Time{Sec: int32(i)}}
}

func TestCancelRequestsPickGoalsByIDAndTime(t *testing.T) {
	for name, test := range map[string]struct {
		which msg.GoalInfo
		want  []int
		code  int8
	}{
		"all":         {msg.GoalInfo{}, []int{2, 3, 4}, msg.CancelAccepted},
		"by id":       {msg.GoalInfo{GoalID: goalInfo(3).GoalID}, []int{3}, msg.CancelAccepted},
		"by time":     {msg.GoalInfo{Stamp: msg.Time{Sec: 3}}, []int{2, 3}, msg.CancelAccepted},
		"by both":     {msg.GoalInfo{GoalID: goalInfo(4).GoalID, Stamp: msg.Time{Sec: 2}}, []int{2, 4}, msg.CancelAccepted},
		"ended":       {msg.GoalInfo{GoalID: goalInfo(1).GoalID}, nil, msg.CancelGoalTerminated},
		"unknown":     {msg.GoalInfo{GoalID: goalInfo(9).GoalID}, nil, msg.CancelUnknownGoal},
		"none so old": {msg.GoalInfo{Stamp: msg.Time{Sec: 1}}, nil, msg.CancelRejected},
	} {
		l := newGoalTable[int]()
		l.close(l.open(goalInfo(1), nil), 0, true)
		var got []int
		for i := 2; i <= 4; i++ {
			l.open(goalInfo(i), func(error) { got = append(got, i) })
		}
		response := l.cancel(test.which)
		if !slices.Equal(got, test.want) || response.ReturnCode != test.code || len(response.GoalsCanceling) != len(got) {
			t.Errorf("%s: canceled %v, answered %+v", name, got, response)
		}
	}
}

func TestTheGoalTableAnswersEachClaimOnceAndStaysSmall(t *testing.T) {
	l := newGoalTable[int]()
	const goals = 3000
	answers := make([]int, goals)
	for i := range goals {
		claim := func() {
			l.claim(&msg.GetResultRequest{GoalID: goalInfo(i).GoalID}, func(r msg.GetResultResponse[int]) {
				if answers[i]++; r.Result != i || r.Status != msg.GoalSucceeded {
					t.Fatalf("goal %d: %+v", i, r)
				}
			})
		}
		e := l.open(goalInfo(i), nil)
		for range i % 2 {
			claim()
		}
		l.close(e, i, true)
		for range i % 3 {
			claim()
		}
		if l.admit(goalInfo(i).GoalID) == nil {
			t.Fatal("an id can be used twice")
		}
	}
	for i, got := range answers {
		if got != i%2+i%3 {
			t.Fatalf("goal %d was answered %d times", i, got)
		}
	}
	if len(l.byID) > keptClaimed+keptUnclaimed || len(l.statuses()) != listedEnded {
		t.Errorf("keeps %d goals and lists %d", len(l.byID), len(l.statuses()))
	}
	for i := range maxRunningGoals {
		l.open(goalInfo(goals+i), nil)
	}
	if l.admit(goalInfo(0).GoalID) == nil {
		t.Error("there is no limit on running goals")
	}
}

func TestEveryStandsStillWithTheClockAndSurvivesAJumpBack(t *testing.T) {
	c := newClock()
	c.setSource(true)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	beats := make(chan time.Time, 100)
	go c.Every(ctx, time.Millisecond, func(now time.Time) { beats <- now })
	next := func(from int64) time.Time {
		for second := from; ; second++ {
			c.tick(time.Unix(second, 0))
			select {
			case now := <-beats:
				return now
			case <-time.After(100 * time.Millisecond):
			}
		}
	}
	next(10_000)
	time.Sleep(50 * time.Millisecond)
	if len(beats) > 1 {
		t.Fatalf("%d beats while the clock stood still", len(beats))
	}
	for second := int64(5); next(second).Unix() >= 10_000; second++ {
		if second > 5 {
			t.Fatal("it waits for the time before the jump")
		}
	}
}

func TestALogLineStaysOneShortLine(t *testing.T) {
	if got, want := oneLine("café\n[INFO] \x1b[2J"), `café\n[INFO] \x1b[2J`; got != want {
		t.Errorf("got %q", got)
	}
	if got := len(oneLine(strings.Repeat("x", 1<<20))); got > maxLogLine+10 {
		t.Errorf("got %d bytes", got)
	}
}
