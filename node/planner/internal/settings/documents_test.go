package settings

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/convert"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("../../../..", path))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func allParameters() []rcl.Parameter {
	own, managed := Defaults(), lifecycle.Defaults()
	return slices.Concat(Parameters(&own), managed.Parameters())
}

// isDefault reports whether a value from YAML is a parameter's default, and of its type.
func isDefault(value any, p rcl.Parameter) bool {
	v := p.Value()
	want := map[uint8]any{
		msg.ParameterBool: v.BoolValue, msg.ParameterInteger: int(v.IntegerValue), msg.ParameterDouble: v.DoubleValue, msg.ParameterString: v.StringValue,
	}[v.Type]
	if list, isList := value.([]any); isList {
		return v.Type == msg.ParameterStringArray && fmt.Sprint(list) == fmt.Sprint(v.StringArrayValue)
	}
	return value == want
}

func TestTheParameterFileHasExactlyTheDefaults(t *testing.T) {
	var file map[string]map[string]map[string]any
	if err := yaml.Unmarshal([]byte(read(t, "config/pamo.yaml")), &file); err != nil {
		t.Fatal(err)
	}
	given := file["/**"]["ros__parameters"]
	for name, value := range file["/**/pamo"]["ros__parameters"] {
		given[name] = value
	}
	for _, p := range allParameters() {
		if !isDefault(given[p.Name], p) {
			t.Errorf("%s is %#v, and not its default", p.Name, given[p.Name])
		}
		delete(given, p.Name)
	}
	if len(given) > 0 {
		t.Errorf("these are no parameters: %v", given)
	}
}

func allowed(p rcl.Parameter) string {
	plain := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	switch {
	case p.ReadOnly:
		return "start-up only"
	case p.Min < p.Max:
		return plain(p.Min) + " to " + plain(p.Max)
	}
	return strings.Join(p.Choices, ", ")
}

func TestTheManualHasExactlyTheParameters(t *testing.T) {
	_, tables, _ := strings.Cut(read(t, "docs/planner-node.md"), "\n## Parameters\n")
	rows := map[string][]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\| `(.*?)` \\| (.*?) ?\\| ").FindAllStringSubmatch(tables, -1) {
		rows[row[1]] = row[2:]
	}
	for _, p := range allParameters() {
		var value any
		if row := rows[p.Name]; row == nil || yaml.Unmarshal([]byte(row[0]), &value) != nil || !isDefault(value, p) || row[1] != allowed(p) {
			t.Errorf("%s is given as %q; its range is %q", p.Name, row, allowed(p))
		}
		delete(rows, p.Name)
	}
	if len(rows) > 0 {
		t.Errorf("these are no parameters: %v", rows)
	}
}

func TestTheManualStatesTheLimits(t *testing.T) {
	manual := strings.ReplaceAll(read(t, "docs/planner-node.md"), ",", "")
	for _, limit := range []string{
		fmt.Sprintf("| %d cells a side and %d in all |", floor.MaxSide, floor.MaxCells),
		fmt.Sprintf("| %d each with %d corners and an id of %d bytes |", floor.MaxObjects, geom.MaxCorners, floor.MaxIDLength),
		fmt.Sprintf("to check | %d |", convert.MaxPathPoses),
		fmt.Sprintf("tf frames | %d |", tf.MaxFrames),
	} {
		if !strings.Contains(manual, limit) {
			t.Errorf("the manual lacks %q", limit)
		}
	}
}
