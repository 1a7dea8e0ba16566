package rcl

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"pamo/node/internal/msg"
)

// maxSeconds keeps a duration parameter within what time.Duration can hold.
const maxSeconds = 1e9

// Parameter ties a ROS parameter to a field of a settings struct.
type Parameter struct {
	Name        string
	Description string
	// Field points to a bool, int, int64, float64, string, []int64, []float64
	// or []string, or to a time.Duration, which ROS sees as seconds.
	Field any
	// Min and Max bound a number, or each number of a list, if Min < Max.
	// Without them any finite number will do.
	Min, Max float64
	// Choices, if any, are the values that a string may take.
	Choices []string
	// ReadOnly parameters can be given at start-up only.
	ReadOnly bool
}

// Value returns what the field holds. Its type is ParameterNotSet if the field
// is of no supported type.
func (p Parameter) Value() msg.ParameterValue {
	switch field := p.Field.(type) {
	case *bool:
		return msg.ParameterValue{Type: msg.ParameterBool, BoolValue: *field}
	case *int:
		return msg.ParameterValue{Type: msg.ParameterInteger, IntegerValue: int64(*field)}
	case *int64:
		return msg.ParameterValue{Type: msg.ParameterInteger, IntegerValue: *field}
	case *float64:
		return msg.ParameterValue{Type: msg.ParameterDouble, DoubleValue: *field}
	case *time.Duration:
		return msg.ParameterValue{Type: msg.ParameterDouble, DoubleValue: field.Seconds()}
	case *string:
		return msg.ParameterValue{Type: msg.ParameterString, StringValue: *field}
	case *[]int64:
		return msg.ParameterValue{Type: msg.ParameterIntegerArray, IntegerArrayValue: *field}
	case *[]float64:
		return msg.ParameterValue{Type: msg.ParameterDoubleArray, DoubleArrayValue: *field}
	case *[]string:
		return msg.ParameterValue{Type: msg.ParameterStringArray, StringArrayValue: *field}
	}
	return msg.ParameterValue{}
}

// Set checks a value's type and range, and stores it in the field.
func (p Parameter) Set(value msg.ParameterValue) error {
	want := p.Value().Type
	if want == msg.ParameterNotSet {
		return fmt.Errorf("parameter %s cannot be kept in a %T", p.Name, p.Field)
	}
	value = widen(value, want)
	if value.Type != want {
		return fmt.Errorf("parameter %s must be %s, not %s", p.Name, describeType(want), describeType(value.Type))
	}
	if err := p.check(value); err != nil {
		return fmt.Errorf("parameter %s %w", p.Name, err)
	}
	switch field := p.Field.(type) {
	case *bool:
		*field = value.BoolValue
	case *int:
		*field = int(value.IntegerValue)
	case *int64:
		*field = value.IntegerValue
	case *float64:
		*field = value.DoubleValue
	case *time.Duration:
		if math.Abs(value.DoubleValue) > maxSeconds {
			return fmt.Errorf("parameter %s must be at most %g seconds", p.Name, maxSeconds)
		}
		*field = time.Duration(math.Round(value.DoubleValue * float64(time.Second)))
	case *string:
		*field = value.StringValue
	case *[]int64:
		*field = value.IntegerArrayValue
	case *[]float64:
		*field = value.DoubleArrayValue
	case *[]string:
		*field = value.StringArrayValue
	}
	return nil
}

// Descriptor returns what `ros2 param describe` shows.
func (p Parameter) Descriptor() msg.ParameterDescriptor {
	d := msg.ParameterDescriptor{Name: p.Name, Type: p.Value().Type, Description: p.Description, ReadOnly: p.ReadOnly}
	switch {
	case len(p.Choices) > 0:
		d.AdditionalConstraints = "one of " + strings.Join(p.Choices, ", ")
	case p.Min >= p.Max:
	case d.Type == msg.ParameterDouble:
		d.FloatingPointRange = []msg.FloatingPointRange{{FromValue: p.Min, ToValue: p.Max}}
	case d.Type == msg.ParameterInteger:
		const limit = 1 << 62 // an infinite bound has no integer
		d.IntegerRange = []msg.IntegerRange{{FromValue: int64(max(p.Min, -limit)), ToValue: int64(min(p.Max, limit))}}
	default:
		d.AdditionalConstraints = fmt.Sprintf("each from %g to %g", p.Min, p.Max)
	}
	return d
}

func (p Parameter) check(value msg.ParameterValue) error {
	switch value.Type {
	case msg.ParameterInteger:
		return p.checkNumbers(float64(value.IntegerValue))
	case msg.ParameterDouble:
		return p.checkNumbers(value.DoubleValue)
	case msg.ParameterIntegerArray:
		return p.checkNumbers(floats(value.IntegerArrayValue)...)
	case msg.ParameterDoubleArray:
		return p.checkNumbers(value.DoubleArrayValue...)
	case msg.ParameterString:
		if len(p.Choices) > 0 && !slices.Contains(p.Choices, value.StringValue) {
			return fmt.Errorf("must be one of %s, not %.40q", strings.Join(p.Choices, ", "), value.StringValue)
		}
	}
	return nil
}

func (p Parameter) checkNumbers(numbers ...float64) error {
	bounded := p.Min < p.Max
	for _, x := range numbers {
		switch {
		case math.IsNaN(x), !bounded && math.IsInf(x, 0):
			return errors.New("must be a finite number")
		case bounded && (x < p.Min || x > p.Max):
			return fmt.Errorf("must be from %g to %g, not %g", p.Min, p.Max, x)
		}
	}
	return nil
}

// widen converts what YAML cannot tell apart: 1 from 1.0, and one kind of empty
// list from another.
func widen(value msg.ParameterValue, want uint8) msg.ParameterValue {
	switch {
	case want == msg.ParameterDouble && value.Type == msg.ParameterInteger:
		return msg.ParameterValue{Type: want, DoubleValue: float64(value.IntegerValue)}
	case want == msg.ParameterDoubleArray && value.Type == msg.ParameterIntegerArray:
		return msg.ParameterValue{Type: want, DoubleArrayValue: floats(value.IntegerArrayValue)}
	case isList(want) && isList(value.Type) && listLength(value) == 0:
		return msg.ParameterValue{Type: want}
	}
	return value
}

func isList(kind uint8) bool {
	return kind >= msg.ParameterByteArray && kind <= msg.ParameterStringArray
}

func listLength(v msg.ParameterValue) int {
	return len(v.ByteArrayValue) + len(v.BoolArrayValue) + len(v.IntegerArrayValue) +
		len(v.DoubleArrayValue) + len(v.StringArrayValue)
}

func floats(integers []int64) []float64 {
	out := make([]float64, len(integers))
	for i, x := range integers {
		out[i] = float64(x)
	}
	return out
}

func describeType(kind uint8) string {
	names := [...]string{"unset", "true or false", "a whole number", "a number", "a string",
		"a list of bytes", "a list of booleans", "a list of whole numbers", "a list of numbers", "a list of strings"}
	if int(kind) >= len(names) {
		return fmt.Sprintf("of type %d", kind)
	}
	return names[kind]
}
