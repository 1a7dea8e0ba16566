package rcl

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"pamo/node/internal/msg"
)

func TestAParameterTakesOnlyWhatFits(t *testing.T) {
	number := func(x float64) msg.ParameterValue {
		return msg.ParameterValue{Type: msg.ParameterDouble, DoubleValue: x}
	}
	whole := func(x int64) msg.ParameterValue {
		return msg.ParameterValue{Type: msg.ParameterInteger, IntegerValue: x}
	}
	wholes := func(x ...int64) msg.ParameterValue {
		return msg.ParameterValue{Type: msg.ParameterIntegerArray, IntegerArrayValue: x}
	}
	text := func(x string) msg.ParameterValue {
		return msg.ParameterValue{Type: msg.ParameterString, StringValue: x}
	}
	for i, test := range []struct {
		Parameter
		value msg.ParameterValue
		want  string // the field afterwards, or the error
	}{
		{Parameter{Field: new(float64)}, whole(2), "2"},
		{Parameter{Field: new(float64)}, number(math.Inf(1)), "finite"},
		{Parameter{Field: new(float64), Max: math.Inf(1)}, number(math.Inf(1)), "+Inf"},
		{Parameter{Field: new(float64), Max: 5}, number(math.NaN()), "finite"},
		{Parameter{Field: new(float64), Max: 5}, number(5.5), "from 0 to 5, not 5.5"},
		{Parameter{Field: new(float64)}, text("1"), "must be a number, not a string"},
		{Parameter{Field: new(int)}, number(1.5), "must be a whole number, not a number"},
		{Parameter{Field: new(int), Min: 1, Max: 3}, whole(0), "from 1 to 3"},
		{Parameter{Field: new(time.Duration)}, number(0.3), "300ms"},
		{Parameter{Field: new(time.Duration)}, number(1e30), "at most"},
		{Parameter{Field: new(string), Choices: []string{"rc", "mo"}}, text("RC"), `one of rc, mo, not "RC"`},
		{Parameter{Field: new([]float64), Max: 2}, wholes(1, 2), "[1 2]"},
		{Parameter{Field: new([]float64), Max: 2}, wholes(1, 3), "not 3"},
		{Parameter{Field: &[]string{"box"}}, wholes(), "[]"},
		{Parameter{Field: new(bool)}, msg.ParameterValue{}, "not unset"},
		{Parameter{Field: new(bool)}, msg.ParameterValue{Type: 200}, "not of type 200"},
		{Parameter{Field: new(float32)}, number(1), "cannot be kept in a *float32"},
	} {
		field := reflect.ValueOf(test.Field).Elem()
		if err := test.Set(test.value); err != nil {
			if !strings.Contains(err.Error(), test.want) || !field.IsZero() {
				t.Errorf("case %d: got %v and %v, want %s", i, field, err, test.want)
			}
		} else if got := fmt.Sprint(field); got != test.want {
			t.Errorf("case %d: got %s, want %s", i, got, test.want)
		}
	}
}
