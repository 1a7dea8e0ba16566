//go:build ros

package rcl

import (
	"fmt"
	"slices"
	"strings"

	"pamo/node/internal/msg"
)

// ParameterValues returns the node's parameters by name.
func (n *Node) ParameterValues() map[string]any {
	_, rows := n.parameters.drafts()
	values := make(map[string]any, len(rows))
	for name, row := range rows {
		values[name] = row.Value().Plain()
	}
	return values
}

// AdoptParameters is how a node changes its own parameters, read-only ones too: all of them or none. A value is
// a bool, a float64 or a string. Names that the node does not have are skipped.
func (n *Node) AdoptParameters(values map[string]any) error {
	var changes []msg.Parameter
	for name, old := range n.ParameterValues() {
		value, given := values[name]
		if !given || value == old {
			continue
		}
		change := msg.Parameter{Name: name}
		switch value := value.(type) {
		case bool:
			change.Value = msg.ParameterValue{Type: msg.ParameterBool, BoolValue: value}
		case float64:
			change.Value = msg.ParameterValue{Type: msg.ParameterDouble, DoubleValue: value}
		case string:
			change.Value = msg.ParameterValue{Type: msg.ParameterString, StringValue: value}
		default:
			return fmt.Errorf("parameter %s cannot be given a %T", name, value)
		}
		changes = append(changes, change)
	}
	if len(changes) == 0 {
		return nil
	}
	slices.SortFunc(changes, func(a, b msg.Parameter) int { return strings.Compare(a.Name, b.Name) })
	const evenReadOnly = true
	return n.parameters.change(changes, evenReadOnly)
}
