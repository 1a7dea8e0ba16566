// Package releases holds today's pamo to what each release offered. A folder for each release has lists of its
// interface, and files that were stored with it. They are written once, when it is released, and never edited.
package releases

import (
	"fmt"
	"go/version"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// recordVariable names the release whose lists the tests write, if they are missing, instead of checking them.
const recordVariable = "PAMO_RECORD_RELEASE"

// Hold checks that every line of each release's list is among those that offered returns for that release's folder.
func Hold(t *testing.T, list string, offered func(folder string) []string) {
	t.Helper()
	HoldSince(t, "0.1.0", list, offered)
}

// HoldSince is Hold for what the releases before some version did not have.
func HoldSince(t *testing.T, first, list string, offered func(folder string) []string) {
	t.Helper()
	folders, err := filepath.Glob("../../test/releases/*.*.*") // from here, and from cmd/pamo
	if err != nil || len(folders) == 0 {
		t.Fatalf("found no release (%v)", err)
	}
	for _, folder := range folders {
		if version.Compare("go"+filepath.Base(folder), "go"+first) < 0 {
			continue
		}
		release, path, today := filepath.Base(folder), filepath.Join(folder, list), offered(folder)
		slices.Sort(today)
		promised, err := os.ReadFile(path)
		if os.IsNotExist(err) && release == os.Getenv(recordVariable) {
			promised = []byte(strings.Join(slices.Compact(today), "\n") + "\n")
			err = os.WriteFile(path, promised, 0o644)
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, line := range strings.Split(strings.TrimSuffix(string(promised), "\n"), "\n") {
			if _, kept := slices.BinarySearch(today, line); !kept {
				t.Errorf("release %s has this, and it is gone or changed: %s", release, line)
			}
		}
	}
}

// JSONFields lists the path and the kind of each value that encoding/json can write for a type.
func JSONFields(path string, t reflect.Type) []string {
	switch t.Kind() {
	case reflect.Pointer:
		return JSONFields(path, t.Elem())
	case reflect.Slice, reflect.Map:
		return JSONFields(path+"[]", t.Elem())
	case reflect.Array:
		return JSONFields(fmt.Sprintf("%s[%d]", path, t.Len()), t.Elem())
	case reflect.Struct:
		return structFields(path, t)
	case reflect.String, reflect.Bool:
		return []string{path + " " + t.Kind().String()}
	case reflect.Float32, reflect.Float64:
		return []string{path + " number"}
	}
	return []string{path + " integer"}
}

func structFields(path string, t reflect.Type) (lines []string) {
	for i := range t.NumField() {
		field := t.Field(i)
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous && name == "":
			lines = append(lines, JSONFields(path, field.Type)...)
		case field.IsExported() && name != "-":
			if name == "" {
				name = field.Name
			}
			lines = append(lines, JSONFields(path+"."+name, field.Type)...)
			if !strings.Contains(options, "omit") {
				lines = append(lines, path+"."+name+" is never omitted")
			}
		}
	}
	return lines
}
