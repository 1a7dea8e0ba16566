// Package lifecycle makes a node a managed one: it serves ROS's lifecycle state
// machine, and keeps the bond that Nav2's lifecycle manager waits for.
package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"pamo/node/internal/msg"
)

// ErrInactive ends work because the node is not, or no longer, active.
var ErrInactive = errors.New("the node is not active")

// Hooks are called during transitions, one at a time. Any may be nil. An error
// leaves the node in the state that it came from.
type Hooks struct {
	Configure func() error
	Activate  func() error
	// Deactivate is called once the node no longer counts as active, also when
	// it shuts down.
	Deactivate func()
	Cleanup    func()
}

// The states of lifecycle_msgs/State: four to rest in, and those passed on the way.
var (
	unconfigured = msg.State{ID: 1, Label: "unconfigured"}
	inactive     = msg.State{ID: 2, Label: "inactive"}
	active       = msg.State{ID: 3, Label: "active"}
	finalized    = msg.State{ID: 4, Label: "finalized"}
	configuring  = msg.State{ID: 10, Label: "configuring"}
	cleaningUp   = msg.State{ID: 11, Label: "cleaningup"}
	shuttingDown = msg.State{ID: 12, Label: "shuttingdown"}
	activating   = msg.State{ID: 13, Label: "activating"}
	deactivating = msg.State{ID: 14, Label: "deactivating"}
)

// transition is a change of state that can be asked for.
type transition struct {
	msg.Transition
	from, via, to msg.State
	// success is the id of the step from via to the goal; the next id is the step back.
	success uint8
}

var transitions = []transition{
	{msg.Transition{ID: 1, Label: "configure"}, unconfigured, configuring, inactive, 10},
	{msg.Transition{ID: 2, Label: "cleanup"}, inactive, cleaningUp, unconfigured, 20},
	{msg.Transition{ID: 3, Label: "activate"}, inactive, activating, active, 30},
	{msg.Transition{ID: 4, Label: "deactivate"}, active, deactivating, inactive, 40},
	{msg.Transition{ID: 5, Label: "shutdown"}, unconfigured, shuttingDown, finalized, 50},
	{msg.Transition{ID: 6, Label: "shutdown"}, inactive, shuttingDown, finalized, 50},
	{msg.Transition{ID: 7, Label: "shutdown"}, active, shuttingDown, finalized, 50},
}

func (t transition) begin() msg.TransitionDescription {
	return msg.TransitionDescription{Transition: t.Transition, StartState: t.from, GoalState: t.via}
}

func (t transition) succeed() msg.TransitionDescription {
	step := msg.Transition{ID: t.success, Label: "transition_success"}
	return msg.TransitionDescription{Transition: step, StartState: t.via, GoalState: t.to}
}

func (t transition) fail() msg.TransitionDescription {
	step := msg.Transition{ID: t.success + 1, Label: "transition_failure"}
	return msg.TransitionDescription{Transition: step, StartState: t.via, GoalState: t.from}
}

// Machine is a node's lifecycle state.
type Machine struct {
	hooks  Hooks
	onStep func(msg.TransitionDescription)

	changing sync.Mutex // one transition at a time; reading the state does not wait for it

	mu       sync.Mutex
	state    msg.State
	spell    context.Context // lasts while the node is active
	endSpell context.CancelFunc
}

func newMachine(hooks Hooks, onStep func(msg.TransitionDescription)) *Machine {
	m := &Machine{hooks: hooks, onStep: onStep, state: unconfigured}
	m.spell, m.endSpell = context.WithCancel(context.Background())
	m.endSpell()
	return m
}

// Active reports whether the node may accept goals and move the robot.
func (m *Machine) Active() bool { return m.current() == active }

// WhileActive returns a context that also ends, with the cause ErrInactive, when
// the node stops being active. It has ended already if the node is not active.
func (m *Machine) WhileActive(parent context.Context) (context.Context, context.CancelFunc) {
	m.mu.Lock()
	spell := m.spell
	m.mu.Unlock()
	ctx, cancel := context.WithCancelCause(parent)
	if spell.Err() != nil {
		cancel(ErrInactive)
	}
	stop := context.AfterFunc(spell, func() { cancel(ErrInactive) })
	return ctx, func() {
		stop()
		cancel(nil)
	}
}

func (m *Machine) current() msg.State {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.state
}

// change makes a whole transition, named by its label or else by its id.
func (m *Machine) change(request msg.Transition) error {
	m.changing.Lock()
	defer m.changing.Unlock()
	from := m.current()
	for _, t := range transitions {
		if t.from != from || request.Label != t.Label && (request.Label != "" || request.ID != t.ID) {
			continue
		}
		m.step(t.begin())
		if err := m.runHooks(t); err != nil {
			m.step(t.fail())
			return fmt.Errorf("cannot %s: %w", t.Label, err)
		}
		m.step(t.succeed())
		return nil
	}
	return fmt.Errorf("there is no transition %d %.40q from the state %s", request.ID, request.Label, from.Label)
}

func (m *Machine) step(d msg.TransitionDescription) {
	m.mu.Lock()
	m.state = d.GoalState
	m.endSpell()
	if m.state == active {
		m.spell, m.endSpell = context.WithCancel(context.Background())
	}
	m.mu.Unlock()
	m.onStep(d)
}

func (m *Machine) runHooks(t transition) error {
	h := m.hooks
	switch {
	case t.via == configuring && h.Configure != nil:
		return h.Configure()
	case t.via == activating && h.Activate != nil:
		return h.Activate()
	}
	if t.from == active && h.Deactivate != nil {
		h.Deactivate()
	}
	if t.from != unconfigured && (t.to == unconfigured || t.to == finalized) && h.Cleanup != nil {
		h.Cleanup()
	}
	return nil
}
