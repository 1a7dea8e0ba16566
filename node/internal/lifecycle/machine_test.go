package lifecycle

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"pamo/node/internal/msg"
)

func TestHooksRunInOrderAndOnlyOnLegalTransitions(t *testing.T) {
	for requests, want := range map[string]string{
		"activate deactivate cleanup":            "unconfigured",
		"configure configure activate cleanup":   "configure activate active",
		"configure activate deactivate cleanup":  "configure activate deactivate cleanup unconfigured",
		"configure activate shutdown":            "configure activate deactivate cleanup finalized",
		"configure shutdown configure":           "configure cleanup finalized",
		"shutdown":                               "finalized",
		"configure activate deactivate activate": "configure activate deactivate activate active",
	} {
		var calls []string
		var m *Machine
		note := func(hook string) {
			if calls = append(calls, hook); m.Active() {
				t.Errorf("%s: active during %s", requests, hook)
			}
		}
		m = newMachine(Hooks{
			Configure:  func() error { note("configure"); return nil },
			Activate:   func() error { note("activate"); return nil },
			Deactivate: func() { note("deactivate") },
			Cleanup:    func() { note("cleanup") },
		}, func(msg.TransitionDescription) {})
		for _, label := range strings.Fields(requests) {
			before := m.current()
			if err := m.change(msg.Transition{ID: 1, Label: label}); (err != nil) != (m.current() == before) {
				t.Errorf("%s: %s gave %v", requests, label, err)
			}
		}
		if got := strings.Join(append(calls, m.current().Label), " "); got != want {
			t.Errorf("%s: got %q", requests, got)
		}
	}
}

func TestAFailedHookLeavesTheStateAsItWas(t *testing.T) {
	var steps []uint8
	broken := errors.New("broken")
	m := newMachine(Hooks{Activate: func() error { return broken }},
		func(d msg.TransitionDescription) { steps = append(steps, d.Transition.ID) })
	err := errors.Join(m.change(msg.Transition{ID: 1}), m.change(msg.Transition{ID: 3}))
	if !errors.Is(err, broken) || m.current() != inactive || !slices.Equal(steps, []uint8{1, 10, 3, 31}) {
		t.Errorf("got %v in the state %v after %v", err, m.current(), steps)
	}
}

func TestWorkEndsWithActivity(t *testing.T) {
	m := newMachine(Hooks{}, func(msg.TransitionDescription) {})
	early, stop := m.WhileActive(context.Background())
	defer stop()
	err := errors.Join(m.change(msg.Transition{ID: 1}), m.change(msg.Transition{ID: 3}))
	work, stop := m.WhileActive(context.Background())
	defer stop()
	if err != nil || work.Err() != nil || !errors.Is(context.Cause(early), ErrInactive) {
		t.Fatalf("got %v, %v and %v", err, work.Err(), context.Cause(early))
	}
	if err := m.change(msg.Transition{ID: 4}); err != nil {
		t.Fatal(err)
	}
	<-work.Done()
	if !errors.Is(context.Cause(work), ErrInactive) {
		t.Errorf("got %v", context.Cause(work))
	}
}
