//go:build ros

package rcl

/*
#include <rcl/rcl.h>
#include <rcl_yaml_param_parser/parser.h>
*/
import "C"

import (
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"pamo/node/internal/msg"
)

// readOverrides returns the values that the command line and its parameter files
// give this node. Of two entries that match it, the later wins.
func (n *Node) readOverrides() (map[string]msg.ParameterValue, error) {
	var all *C.rcl_params_t
	err := try(func() C.rcl_ret_t { return C.rcl_arguments_get_param_overrides(&n.context.global_arguments, &all) })
	if err != nil {
		return nil, fmt.Errorf("cannot read the parameters given: %w", err)
	}
	overrides := map[string]msg.ParameterValue{}
	if all == nil {
		return overrides, nil
	}
	defer C.rcl_yaml_node_struct_fini(all)
	patterns := unsafe.Slice(all.node_names, all.num_nodes)
	for i, entry := range unsafe.Slice(all.params, all.num_nodes) {
		if !matchesNode(C.GoString(patterns[i]), n.fullName) {
			continue
		}
		values := unsafe.Slice(entry.parameter_values, entry.num_params)
		for j, name := range unsafe.Slice(entry.parameter_names, entry.num_params) {
			overrides[C.GoString(name)] = parameterValue(&values[j])
		}
	}
	return overrides, nil
}

// matchesNode matches a node's full name against the heading of a parameter
// file's section, where * stands for one part of the name and ** for any number.
func matchesNode(pattern, fullName string) bool {
	parts := func(name string) []string { return strings.FieldsFunc(name, func(r rune) bool { return r == '/' }) }
	return matchesParts(parts(pattern), parts(fullName))
}

func matchesParts(pattern, name []string) bool {
	switch {
	case len(pattern) == 0:
		return len(name) == 0
	case pattern[0] == "**":
		return matchesParts(pattern[1:], name) || len(name) > 0 && matchesParts(pattern, name[1:])
	}
	return len(name) > 0 && (pattern[0] == "*" || pattern[0] == name[0]) && matchesParts(pattern[1:], name[1:])
}

func parameterValue(v *C.rcl_variant_t) msg.ParameterValue {
	switch {
	case v.bool_value != nil:
		return msg.ParameterValue{Type: msg.ParameterBool, BoolValue: bool(*v.bool_value)}
	case v.integer_value != nil:
		return msg.ParameterValue{Type: msg.ParameterInteger, IntegerValue: int64(*v.integer_value)}
	case v.double_value != nil:
		return msg.ParameterValue{Type: msg.ParameterDouble, DoubleValue: float64(*v.double_value)}
	case v.string_value != nil:
		return msg.ParameterValue{Type: msg.ParameterString, StringValue: C.GoString(v.string_value)}
	case v.bool_array_value != nil:
		list := v.bool_array_value
		return msg.ParameterValue{Type: msg.ParameterBoolArray, BoolArrayValue: copyList[bool](list.values, list.size)}
	case v.integer_array_value != nil:
		list := v.integer_array_value
		return msg.ParameterValue{Type: msg.ParameterIntegerArray, IntegerArrayValue: copyList[int64](list.values, list.size)}
	case v.double_array_value != nil:
		list := v.double_array_value
		return msg.ParameterValue{Type: msg.ParameterDoubleArray, DoubleArrayValue: copyList[float64](list.values, list.size)}
	case v.string_array_value != nil:
		value := msg.ParameterValue{Type: msg.ParameterStringArray}
		for _, s := range unsafe.Slice(v.string_array_value.data, v.string_array_value.size) {
			value.StringArrayValue = append(value.StringArrayValue, C.GoString(s))
		}
		return value
	}
	return msg.ParameterValue{Type: msg.ParameterStringArray} // rcl gives no value for []
}

// copyList copies a C array whose elements are laid out as T is.
func copyList[T, InC any](first *InC, length C.size_t) []T {
	return slices.Clone(unsafe.Slice((*T)(unsafe.Pointer(first)), length))
}
