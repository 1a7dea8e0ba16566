package scene

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pamo/planner"
)

func TestTheManualHasEveryKeyAndItsScenesLoad(t *testing.T) {
	data, err := os.ReadFile("../../../docs/command-line.md")
	if err != nil {
		t.Fatal(err)
	}
	manual, robot := string(data), planner.DefaultRobot(planner.Shape{})
	for _, key := range slices.Concat(floorKeys, robotKeys, objectKeys, gridKeys, optionKeys) {
		if !strings.Contains(manual, "`"+key+"`") {
			t.Errorf("the manual lacks the key %s", key)
		}
	}
	for _, l := range robotLimits(&robot) {
		if row := fmt.Sprintf("| `%s` | %v |", l.key, *l.field); !strings.Contains(manual, row) {
			t.Errorf("the manual lacks the row %s", row)
		}
	}
	scenes := regexp.MustCompile("(?s)```(?:yaml)?\n((?:map:|grid:|#{7}).*?)```").FindAllStringSubmatch(manual, -1)
	if len(scenes) != 3 {
		t.Errorf("found %d scenes in the manual", len(scenes))
	}
	for _, text := range scenes {
		if _, err := Decode("../../../examples/manual.yaml", []byte(text[1])); err != nil {
			t.Error(err)
		}
	}
}
