package document

import (
	"encoding/base64"
	"fmt"
	"math"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"pamo/internal/files/disk"
)

// Value is a place in a document. Where nothing is given, every read gives zero.
type Value struct {
	node  *yaml.Node
	name  string // how messages refer to it, such as objects[2].size
	fault *error // the document's first
}

func (v Value) child(node *yaml.Node, name string) Value {
	if node != nil && node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	return Value{node, name, v.fault}
}

// Err returns the first fault found anywhere in the document.
func (v Value) Err() error { return *v.fault }

// Given reports whether there is something to read: the key is there, is not null, and no fault has been found.
func (v Value) Given() bool { return v.node != nil && !isNull(v.node) && v.Err() == nil }

// Line returns the line that the value starts on, or 0.
func (v Value) Line() int {
	if v.node == nil {
		return 0
	}
	return v.node.Line
}

// Fail records a fault in the value, unless an earlier one is known.
func (v Value) Fail(format string, args ...any) {
	if v.Err() != nil {
		return
	}
	fault := &disk.Error{Cause: fmt.Errorf(format, args...)}
	if v.name != "" {
		fault.Cause = fmt.Errorf("%s: %w", v.name, fault.Cause)
	}
	if v.node != nil {
		fault.Line, fault.Column = v.node.Line, v.node.Column
	}
	*v.fault = fault
}

// Check records an error as a fault in the value, unless it is nil.
func (v Value) Check(err error) {
	if err != nil {
		v.Fail("%w", err)
	}
}

// is reports whether the value is given and of a kind. To be of another kind is a fault.
func (v Value) is(kind yaml.Kind, wanted string) bool {
	if v.Given() && v.node.Kind != kind {
		v.mismatch(wanted)
	}
	return v.Given()
}

func (v Value) mismatch(wanted string) {
	found := disk.Quote(v.node.Value)
	switch v.node.Kind {
	case yaml.MappingNode:
		found = "keys with values"
	case yaml.SequenceNode:
		found = fmt.Sprintf("a list of %d", len(v.node.Content))
	}
	v.Fail("expected %s, found %s", wanted, found)
}

// Text returns a scalar as it is written, so the id 007 keeps its zeros.
func (v Value) Text() string {
	if !v.is(yaml.ScalarNode, "text") {
		return ""
	}
	if v.node.Tag == "!!binary" {
		data, err := base64.StdEncoding.DecodeString(v.node.Value)
		v.Check(err)
		return string(data)
	}
	if strings.Contains(v.node.Value, legacyByte) {
		v.Fail("this text is in an unknown code page; save the file as UTF-8")
	}
	return v.node.Value
}

// Choice returns one of some lower-case words, which may be written in any case.
func (v Value) Choice(words ...string) string {
	text := strings.ToLower(strings.TrimSpace(v.Text()))
	for _, word := range words {
		if text == word {
			return word
		}
	}
	if v.Given() {
		v.mismatch("one of " + strings.Join(words, ", "))
	}
	return ""
}

// Number returns a finite decimal number.
func (v Value) Number() float64 {
	if !v.is(yaml.ScalarNode, "a number") {
		return 0
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(v.node.Value), 64)
	switch {
	case err != nil && strings.Contains(v.node.Value, ","):
		v.mismatch("a number with a decimal point and no commas")
	case err != nil || math.IsNaN(number) || math.IsInf(number, 0):
		v.mismatch("a finite number")
	default:
		return number
	}
	return 0
}

// Within returns a number between two bounds, which it may equal.
func (v Value) Within(least, most float64) float64 {
	number := v.Number()
	if v.Given() && (number < least || number > most) {
		if math.IsInf(most, 1) {
			v.mismatch(fmt.Sprintf("%v or more", least))
		}
		v.mismatch(fmt.Sprintf("a number from %v to %v", least, most))
		return 0
	}
	return number
}

// Whole returns a whole number between two bounds, which it may equal.
func (v Value) Whole(least, most int) int {
	number := v.Within(float64(least), float64(most))
	if number != math.Trunc(number) {
		v.mismatch("a whole number")
	}
	return int(number)
}

// Bool reads true and false as YAML 1.1 spells them, in any case. A whole number is true unless it is 0.
func (v Value) Bool() bool {
	if !v.is(yaml.ScalarNode, "true or false") {
		return false
	}
	text := strings.ToLower(strings.TrimSpace(v.node.Value))
	switch text {
	case "true", "yes", "y", "on":
		return true
	case "false", "no", "n", "off":
		return false
	}
	number, err := strconv.Atoi(text)
	if err != nil {
		v.mismatch("true or false")
	}
	return number != 0
}

// List returns the items of a list that has no more than most.
func (v Value) List(most int) []Value {
	if !v.is(yaml.SequenceNode, "a list") {
		return nil
	}
	if len(v.node.Content) > most {
		v.Fail("there are %d items, and the limit is %d", len(v.node.Content), most)
		return nil
	}
	items := make([]Value, len(v.node.Content))
	for i, node := range v.node.Content {
		if items[i] = v.child(node, v.name+"["+strconv.Itoa(i)+"]"); !items[i].Given() {
			items[i].Fail("the item is empty")
		}
	}
	return items
}

// Numbers returns a list of one number for each name.
func (v Value) Numbers(names ...string) []float64 {
	numbers := make([]float64, len(names))
	if v.Given() && (v.node.Kind != yaml.SequenceNode || len(v.node.Content) != len(names)) {
		v.mismatch("[" + strings.Join(names, ", ") + "]")
	}
	for i, item := range v.List(len(names)) {
		numbers[i] = item.Number()
	}
	return numbers
}
