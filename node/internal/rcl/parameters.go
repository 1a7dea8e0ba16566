//go:build ros

package rcl

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
)

// Parameters holds a settings struct whose fields are ROS parameters.
type Parameters[T any] struct {
	table    func(*T) []Parameter
	validate func(T) error
	current  atomic.Pointer[T]

	mu       sync.Mutex
	onChange []func(T)
}

// Declare offers the fields of a settings struct as parameters, and applies the
// values given on the command line. Table lists them, pointing into the struct
// that it is given. If set, validate judges the settings as a whole, and a change
// that it refuses leaves all of them as they were.
func Declare[T any](n *Node, defaults T, table func(*T) []Parameter, validate func(T) error) (*Parameters[T], error) {
	p := &Parameters[T]{table: table, validate: validate}
	p.current.Store(&defaults)
	if err := n.parameters.declare(p); err != nil {
		return nil, err
	}
	return p, nil
}

// Get returns the current settings. Their lists are shared and must not be changed.
func (p *Parameters[T]) Get() T { return *p.current.Load() }

// OnChange has f called after each change, before its sender is answered.
func (p *Parameters[T]) OnChange(f func(T)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.onChange = append(p.onChange, f)
}

// group is a Parameters of any type.
type group interface{ draft() draft }

// draft is a copy of a group's settings, to be read, or changed and committed.
type draft struct {
	rows     []Parameter
	validate func() error
	commit   func()
}

func (p *Parameters[T]) draft() draft {
	settings := p.Get()
	return draft{
		rows: p.table(&settings),
		validate: func() error {
			if p.validate == nil {
				return nil
			}
			return p.validate(settings)
		},
		commit: func() {
			p.current.Store(&settings)
			p.mu.Lock()
			listeners := p.onChange
			p.mu.Unlock()
			for _, f := range listeners {
				f(settings)
			}
		},
	}
}

// parameterServer holds all of a node's parameters.
type parameterServer struct {
	node      *Node
	overrides map[string]msg.ParameterValue
	events    *Publisher[msg.ParameterEvent]

	changing sync.Mutex // one change at a time; reading does not wait for it
	mu       sync.Mutex
	groups   []group
}

// drafts copies every group, and indexes the copies' parameters by name.
func (s *parameterServer) drafts() ([]draft, map[string]draftRow) {
	s.mu.Lock()
	defer s.mu.Unlock()
	drafts, rows := make([]draft, len(s.groups)), map[string]draftRow{}
	for i, g := range s.groups {
		drafts[i] = g.draft()
		for _, row := range drafts[i].rows {
			rows[row.Name] = draftRow{row, i}
		}
	}
	return drafts, rows
}

type draftRow struct {
	Parameter
	draft int
}

func (s *parameterServer) declare(g group) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	_, taken := s.drafts()
	d := g.draft()
	var declared []msg.Parameter
	for _, row := range d.rows {
		if _, twice := taken[row.Name]; twice {
			return fmt.Errorf("parameter %s is declared twice", row.Name)
		}
		taken[row.Name] = draftRow{}
		value, given := s.overrides[row.Name]
		if !given {
			value = row.Value()
		}
		if err := row.Set(value); err != nil {
			return err
		}
		declared = append(declared, msg.Parameter{Name: row.Name, Value: row.Value()})
	}
	if err := d.validate(); err != nil {
		return err
	}
	d.commit()
	s.mu.Lock()
	s.groups = append(s.groups, g)
	s.mu.Unlock()
	s.announce(msg.ParameterEvent{NewParameters: declared})
	return nil
}

// set makes all of the changes or none.
func (s *parameterServer) set(changes []msg.Parameter) error { return s.change(changes, false) }

func (s *parameterServer) change(changes []msg.Parameter, evenReadOnly bool) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	drafts, rows := s.drafts()
	touched := map[int]draft{}
	var changed []msg.Parameter
	for _, change := range changes {
		row, declared := rows[change.Name]
		if !declared {
			return fmt.Errorf("there is no parameter %.80q", change.Name)
		}
		if row.ReadOnly && !evenReadOnly {
			return fmt.Errorf("parameter %s can only be set at start-up", row.Name)
		}
		if err := row.Set(change.Value); err != nil {
			return err
		}
		touched[row.draft] = drafts[row.draft]
		changed = append(changed, msg.Parameter{Name: row.Name, Value: row.Value()})
	}
	for _, d := range touched {
		if err := d.validate(); err != nil {
			return err
		}
	}
	for _, d := range touched {
		d.commit()
	}
	s.announce(msg.ParameterEvent{ChangedParameters: changed})
	return nil
}

func (s *parameterServer) announce(event msg.ParameterEvent) {
	event.Node, event.Stamp = s.node.fullName, msg.Stamp(s.node.clock.Now())
	s.events.Publish(&event)
}

// warnOfUnused points out misspelt names. They cannot be errors, since one
// parameter file often serves several nodes.
func (s *parameterServer) warnOfUnused() {
	_, rows := s.drafts()
	var unused []string
	for name := range s.overrides {
		if _, declared := rows[name]; !declared {
			unused = append(unused, name)
		}
	}
	if len(unused) > 0 {
		slices.Sort(unused)
		s.node.log.Warn("Ignoring parameters that this node does not have", zap.Strings("names", unused))
	}
}
