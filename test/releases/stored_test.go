package releases

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/files/scene"
	"pamo/planner"
)

// A definition may not even gain a field: its type hash would change, and nodes of two releases would not connect.
func TestMessageDefinitionsStay(t *testing.T) {
	paths, err := filepath.Glob("../../msgs/*/*")
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var fields []string
		for _, line := range strings.Split(string(text), "\n") {
			line, _, _ = strings.Cut(line, "#")
			if line = strings.Join(strings.Fields(line), " "); strings.Contains(line, "=") { // a constant is not hashed
				lines = append(lines, filepath.Base(path)+" has "+line)
			} else if line != "" {
				fields = append(fields, line)
			}
		}
		lines = append(lines, filepath.Base(path)+": "+strings.Join(fields, "; "))
	}
	Hold(t, "messages.txt", func(string) []string { return lines })
}

func TestStoredScenesOpenWhole(t *testing.T) {
	Hold(t, "scenes.txt", func(folder string) (lines []string) {
		for _, name := range []string{"floor.yaml", "request.yaml", "grid.yaml", "rows.grid"} {
			s, err := scene.Load(filepath.Join(folder, "scenes", name))
			if err != nil {
				t.Fatal(err)
			}
			lines = append(lines, fmt.Sprintf("%s Timeout = %v", name, s.Timeout))
			lines = append(lines, values(name+" Request", reflect.ValueOf(s.Request))...)
			if s.Floor != nil {
				lines = append(lines, values(name+" seen", reflect.ValueOf(floor.SeenIn(*s.Floor)))...)
			}
		}
		return lines
	})
}

// values lists all that a value holds, one number or string a line.
func values(path string, v reflect.Value) (lines []string) {
	switch value := v.Interface().(type) {
	case *planner.Map:
		if value == nil {
			return nil
		}
		return values(path, reflect.ValueOf(value.Raster()))
	case []planner.Cell:
		return []string{fmt.Sprintf("%s hashes to %.8x", path, sha256.Sum256(fmt.Appendf(nil, "%d", value)))}
	case planner.Pose, planner.Point:
		return []string{fmt.Sprintf("%s = %v", path, value)}
	}
	switch {
	case v.Kind() == reflect.Pointer && !v.IsNil():
		return values(path, v.Elem())
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() {
				lines = append(lines, values(path+"."+field.Name, v.Field(i))...)
			}
		}
		return lines
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			lines = append(lines, values(fmt.Sprintf("%s[%d]", path, i), v.Index(i))...)
		}
		return append(lines, fmt.Sprintf("%s has %d", path, v.Len()))
	}
	return []string{fmt.Sprintf("%s = %v", path, v)}
}
