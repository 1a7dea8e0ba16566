//go:build ros

package lifecycle

import (
	"context"
	"errors"
	"slices"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// New makes the node a managed one. With autostart it becomes active when it
// starts to spin. It shuts down, calling its hooks, before Spin returns.
func New(node *rcl.Node, hooks Hooks) (*Machine, error) {
	parameters, err := rcl.Declare(node, Defaults(), (*Settings).Parameters, nil)
	if err != nil {
		return nil, err
	}
	settings := parameters.Get()
	events, err := rcl.NewPublisher[msg.TransitionEvent](node, "~/transition_event", rcl.Reliable(10))
	if err != nil {
		return nil, err
	}
	bond, err := newBond(node, settings)
	if err != nil {
		return nil, err
	}
	m := newMachine(hooks, func(d msg.TransitionDescription) {
		now := node.Clock().Now()
		events.Publish(&msg.TransitionEvent{
			Timestamp: uint64(now.UnixNano()), Stamp: msg.Stamp(now),
			Transition: d.Transition, StartState: d.StartState, GoalState: d.GoalState,
		})
		bond.set(d.GoalState == active)
	})
	if !settings.Autostart {
		node.Logger().Info("Waiting for a lifecycle manager, since autostart is false")
	}
	// No handler may find the node inactive merely because it has only just started.
	node.OnSpin(func() {
		if settings.Autostart && m.request(node, msg.Transition{Label: "configure"}) {
			m.request(node, msg.Transition{Label: "activate"})
		}
	})
	node.Go(func(ctx context.Context) {
		<-ctx.Done()
		_ = m.change(msg.Transition{Label: "shutdown"}) // fails only if the node is finalized already
	})
	return m, m.serve(node)
}

func (m *Machine) request(node *rcl.Node, t msg.Transition) (succeeded bool) {
	err := m.change(t)
	if err != nil {
		node.Logger().Warn("The lifecycle state stays as it was", zap.Error(err))
	}
	return err == nil
}

func (m *Machine) serve(node *rcl.Node) error {
	return errors.Join(
		rcl.Serve(node, "~/change_state", msg.ChangeState, func(r *msg.ChangeStateRequest) msg.ChangeStateResponse {
			succeeded := m.request(node, r.Transition)
			if succeeded {
				node.Logger().Info("The node is now " + m.current().Label)
			}
			return msg.ChangeStateResponse{Success: succeeded}
		}),
		rcl.Serve(node, "~/get_state", msg.GetState, func(*msg.Empty) msg.GetStateResponse {
			return msg.GetStateResponse{CurrentState: m.current()}
		}),
		rcl.Serve(node, "~/get_available_states", msg.GetAvailableStates, func(*msg.Empty) msg.GetAvailableStatesResponse {
			return msg.GetAvailableStatesResponse{AvailableStates: []msg.State{
				unconfigured, inactive, active, finalized, configuring, cleaningUp, shuttingDown, activating, deactivating,
			}}
		}),
		rcl.Serve(node, "~/get_available_transitions", msg.GetAvailableTransitions,
			func(*msg.Empty) msg.GetAvailableTransitionsResponse {
				state := m.current()
				steps := slices.DeleteFunc(graph(), func(d msg.TransitionDescription) bool { return d.StartState != state })
				return msg.GetAvailableTransitionsResponse{AvailableTransitions: steps}
			}),
		rcl.Serve(node, "~/get_transition_graph", msg.GetAvailableTransitions,
			func(*msg.Empty) msg.GetAvailableTransitionsResponse {
				return msg.GetAvailableTransitionsResponse{AvailableTransitions: graph()}
			}),
	)
}

// graph lists every step that the machine can take.
func graph() (steps []msg.TransitionDescription) {
	for _, t := range transitions {
		steps = append(steps, t.begin())
		if !slices.Contains(steps, t.succeed()) {
			steps = append(steps, t.succeed())
		}
		if t.via == configuring || t.via == activating {
			steps = append(steps, t.fail())
		}
	}
	return steps
}
