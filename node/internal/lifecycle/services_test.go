//go:build ros

package lifecycle

import (
	"slices"
	"testing"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

func TestAManagerBringsTheNodeUpAndDown(t *testing.T) {
	node, manager := rcltest.NewNode(t, "pamo", "-p", "autostart:=false"), rcltest.NewNode(t, "manager")
	m := rcltest.Must(New(node, Hooks{}))
	beats, events := make(chan *msg.BondStatus, 1000), make(chan uint8, 100)
	rcltest.Must(rcl.Subscribe(manager, "bond", rcl.Reliable(100), func(s *msg.BondStatus) { beats <- s }))
	rcltest.Must(rcl.Subscribe(manager, "pamo/transition_event", rcl.Reliable(10),
		func(e *msg.TransitionEvent) { events <- e.GoalState.ID }))
	change := rcltest.Must(rcl.NewClient(manager, "pamo/change_state", msg.ChangeState))
	state := rcltest.Must(rcl.NewClient(manager, "pamo/get_state", msg.GetState))
	choices := rcltest.Must(rcl.NewClient(manager, "pamo/get_available_transitions", msg.GetAvailableTransitions))
	rcltest.Spin(t, node, manager)
	rcltest.Eventually(t, "discovery", func() bool { return node.CountSubscribers("~/transition_event") == 1 })
	ctx := rcltest.Context(t)

	step := func(id uint8, succeeds bool, want msg.State, next ...uint8) {
		t.Helper()
		succeeded := rcltest.Must(change.Call(ctx, msg.ChangeStateRequest{Transition: msg.Transition{ID: id}})).Success
		got := rcltest.Must(state.Call(ctx, msg.Empty{})).CurrentState
		var offered []uint8
		for _, d := range rcltest.Must(choices.Call(ctx, msg.Empty{})).AvailableTransitions {
			offered = append(offered, d.Transition.ID)
		}
		if succeeded != succeeds || got != want || m.Active() != (want == active) || !slices.Equal(offered, next) {
			t.Fatalf("transition %d: success %v, state %v, then %v", id, succeeded, got, offered)
		}
	}
	step(3, false, unconfigured, 1, 5)
	step(1, true, inactive, 2, 3, 6)
	if len(beats) > 0 {
		t.Error("a heartbeat before activation")
	}
	var instances []string
	for range 2 {
		step(3, true, active, 4, 7)
		first, second := rcltest.Receive(t, beats), rcltest.Receive(t, beats)
		if !first.Active || !second.Active || first.ID != "pamo" || slices.Contains(instances, first.InstanceID) {
			t.Fatalf("the bond starts with %+v", first)
		}
		instances = append(instances, first.InstanceID)
		step(4, true, inactive, 2, 3, 6)
		rcltest.Eventually(t, "the bond to break", func() bool { return !rcltest.Receive(t, beats).Active })
	}
	for _, want := range []uint8{10, 2, 13, 3, 14, 2} {
		if got := rcltest.Receive(t, events); got != want {
			t.Fatalf("an event leads to the state %d, not %d", got, want)
		}
	}
}

func TestAutostartIsActiveBeforeAnyHandlerAndDeactivatesAtShutdown(t *testing.T) {
	node := rcltest.NewNode(t, "pamo")
	deactivated := false
	m := rcltest.Must(New(node, Hooks{Deactivate: func() { deactivated = true }}))
	seen := make(chan bool, 1)
	rcltest.Must(rcl.Subscribe(node, "goal", rcl.Latched(1), func(*msg.Empty) { seen <- m.Active() }))
	rcltest.Must(rcl.NewPublisher[msg.Empty](node, "goal", rcl.Latched(1))).Publish(&msg.Empty{})
	stop := rcltest.Spin(t, node)
	if !rcltest.Receive(t, seen) {
		t.Error("a handler found the node inactive")
	}
	if stop(); !deactivated || m.current() != finalized {
		t.Errorf("deactivated: %v, state: %v", deactivated, m.current())
	}
}
