package scene

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"pamo/internal/core/floor"
	"pamo/internal/files/disk"
	"pamo/internal/files/mapfile"
	"pamo/planner"
)

const clean = `map: room.yaml
robot: {radius: 0.2, margin: 0}
start: [1, 1, 0]
goal: [3, 1, 1.5]
objects:
- {id: café 📦, pose: [2, 1, 0], size: [0.5, 0.4], mass: 3}
- {id: 007, pose: [2, 3, 0], polygon: [[0, 0], [1, 0], [0, 1]], fixed: true}
`

// besideRoom returns a path for a scene, in a folder that has room.yaml: an empty map of 4 x 4 m.
func besideRoom(t testing.TB) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "mes scènes")
	files, err := mapfile.Files(filepath.Join(folder, "room"), planner.Raster{Width: 8, Height: 8, Resolution: 0.5, Cells: make([]planner.Cell, 64)})
	if err := errors.Join(err, os.Mkdir(folder, 0o777), disk.Write(files...)); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(folder, "scene.yaml")
}

func TestAFloorIsTheSameHoweverItIsWritten(t *testing.T) {
	path := besideRoom(t)
	room, err := mapfile.Load(filepath.Join(filepath.Dir(path), "room.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	want := &planner.Floor{
		Map: room, Start: planner.Pose{X: 1, Y: 1}, Goal: planner.Pose{X: 3, Y: 1, Yaw: 1.5},
		Robot: planner.Robot{Shape: planner.Shape{Radius: 0.2}, Speed: 0.5, PushSpeed: 0.25, ReverseSpeed: 0.1, TurnRate: 1},
		Objects: []planner.Object{
			{ID: "café 📦", Pose: planner.Pose{X: 2, Y: 1}, Shape: planner.Shape{Length: 0.5, Width: 0.4}, Mass: 3},
			{ID: "007", Pose: planner.Pose{X: 2, Y: 3}, Shape: planner.Shape{Polygon: []planner.Point{{}, {X: 1}, {Y: 1}}}, Fixed: true},
		},
	}
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"clean":           clean,
		"BOM":             "\ufeff" + clean,
		"UTF-16 and CRLF": wide,
		"banner":          "#####\n# Andr\xe9's, in Latin-1\n#####\n---\n" + clean + "...\n",
		"capitals":        strings.NewReplacer("map: room", "MAP: Room", "radius", "Radius", "true", "YES").Replace(clean),
		"other numbers":   strings.NewReplacer("0.2", "2e-1", "1.5", `"1.5"`, "0.4", "+.4").Replace(clean),
		"JSON": "{\n\t" + `"map":"room.yaml","robot":{"radius":0.2,"margin":0},"start":[1,1,0],"goal":[3,1,1.5],"imprints":null,"objects":[
			{"id":"caf\u00e9 \ud83d\udce6","pose":[2,1,0],"size":[0.5,0.4],"mass":3},
			{"id":"007","pose":[2,3,0],"polygon":[[0,0],[1,0],[0,1]],"fixed":true}]}`,
	} {
		for _, path := range []string{path, path + ".grid"} {
			if got, err := Decode(path, []byte(text)); err != nil || !reflect.DeepEqual(got.Floor, want) {
				t.Errorf("%s: got %+v, %v", name, got.Floor, err)
			}
		}
	}
}

func TestAFaultInAFloorIsNamedWithItsPlace(t *testing.T) {
	path := besideRoom(t)
	for _, c := range []struct{ from, to, want string }{
		{"objects", "object", `:5:1: unknown key "object"; did you mean "objects"?`},
		{"fixed", "fxied", `:7:65: objects[1]: unknown key "fxied"; did you mean "fixed"?`},
		{"mass", "colour", `unknown key "colour"; the keys here are id, pose,`},
		{"radius: 0.2", "radius:0.2", "put a space after the colon"},
		{"0.2", "0,2", "decimal point, not a comma"},
		{"goal: [3, 1, 1.5]\n", "", `:1:1: the key "goal" is missing`},
		{"goal", "Start", `:4:1: the key "start" is given twice`},
		{"[1, 1, 0]", "[1, 1]", ":3:8: start: expected [x, y, yaw], found a list of 2"},
		{"[1, 1, 0]", "[1, .nan, 0]", `:3:12: start[1]: expected a finite number, found ".nan"`},
		{"[1, 1, 0]", "[1, null, 0]", "start[1]: the item is empty"},
		{"objects:", "objects:\n- {id: " + strings.Repeat("x", 257) + ", pose: [1, 1, 0], radius: 1}", "it has 257 bytes, and the limit is 256"},
		{"[1, 1, 0]", "[1, 1e30, 0]", "beyond the limit"},
		{"[1, 1, 0]", "[1, 1, 0", ":3: not valid YAML"},
		{"start: ", "start:\u00a0", ":3: not valid YAML"},
		{"margin: 0", "speed: 0", ":2:29: robot.speed: the robot's speed is 0"},
		{"margin: 0", "size: [1, 1]", "robot: give exactly one of radius, size and polygon"},
		{"0.2", "-0.2", "robot.radius: expected a number from"},
		{"[0, 1]]", "[2, 0]]", "objects[1].polygon: its polygon needs three corners"},
		{"[0, 1]]", strings.Repeat("[0, 1], ", 300) + "]", "there are 302 items, and the limit is 256"},
		{"[0, 1]]", strings.Repeat("[0, 1], ", 100_000) + "]", "too many for the scene's objects"},
		{"objects:\n", "objects:\n" + strings.Repeat("- {pose: [0, 0, 0], radius: 1}\n", floor.MaxObjects), "there are 100002 objects"},
		{"mass: 3", "to: [1]", "objects[0].to: expected [x, y] or [x, y, yaw], found a list of 1"},
		{"mass: 3", "to: [1, 2, 3, 4]", "found a list of 4"},
		{"mass: 3", "opens: 1", "objects[0].opens"},
		{"mass: 3", "closer: 2", "objects[0].closer"},
		{"mass: 3", "kind: door", "opens"},
		{"mass: 3", "to: kitchen", "objects[0].to: expected a list"},
		{"mass: 3", "to: [1, .inf]", "objects[0].to[1]: expected a finite number"},
		{"mass: 3", "to: [1, 1e30]", "beyond the limit"},
		{"objects:", "imprints: [{pose: [1, 1, 0], radius: 1, to: [1, 1]}]\nobjects:", `imprints[0]: unknown key "to"`},
		{"true", "maybe", "objects[1].fixed: expected true or false"},
		{"007", "café 📦", `:7:3: objects[1]: duplicate id "café 📦"; the object on line 6`},
		{"café", "caf\xe9", "save the file as UTF-8"},
		{"room.yaml", "hall.yaml", "hall.yaml: no such file"},
		{"room.yaml", "room.png", "this is an image"},
		{"objects:", "timeout: soon\nobjects:", ":5:10: timeout: expected a time"},
		{"objects:", "memory_limit: 512\nobjects:", "expected a size with its unit"},
		{"objects:", "max_push: -1\nobjects:", "max_push: expected 0 or more"},
		{"objects:", "---\nobjects:", ":5: a second document"},
		{clean, "# nothing yet\n", "the file is empty"},
		{clean, "image: a.pgm\nresolution: 1\n", "this is a map, not a scene"},
	} {
		_, err := Decode(path, []byte(strings.Replace(clean, c.from, c.to, 1)))
		if err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q: got %v, want %q", c.to, err, c.want)
		}
	}
}

func TestLocateFindsTheGoal(t *testing.T) {
	path := besideRoom(t)
	s, err := Decode(path, []byte(strings.Replace(clean, "[3, 1,", "[30, 1,", 1)))
	if err != nil {
		t.Fatal(err)
	}
	_, err = planner.Solve(context.Background(), s.Request)
	if err = s.Locate(err); !errors.Is(err, planner.ErrGoalOutsideMap) || !strings.HasPrefix(err.Error(), path+":4: ") {
		t.Errorf("got %v", err)
	}
}

func TestAPlaceIsReadWithOrWithoutAHeading(t *testing.T) {
	for text, want := range map[string]planner.Place{
		"to: [3, 2]":    {Pose: planner.Pose{X: 3, Y: 2}},
		"To: [3, 2, 1]": {Pose: planner.Pose{X: 3, Y: 2, Yaw: 1}, UseYaw: true},
	} {
		s, err := Decode(besideRoom(t), []byte(strings.Replace(clean, "mass: 3", text, 1)))
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Floor.Objects; got[0].To == nil || *got[0].To != want || got[1].To != nil {
			t.Errorf("%s: got %+v", text, got)
		}
	}
}

func TestLocateFindsABadPlace(t *testing.T) {
	path := besideRoom(t)
	for _, c := range []struct {
		from, to, want string
		kind           error
	}{
		{"mass: 3", "to: [30, 1]", `:6: the place of object "café 📦" at (30.00, 1.00) is outside the map`, planner.ErrGoalOutsideMap},
		{"mass: 3", "to: [0.05, 1]", `is in a wall`, planner.ErrGoalOccupied},
		{"mass: 3", "to: [2.3, 3.3]", `is in the fixed object "007"`, planner.ErrGoalOccupied},
		{"true", "true, to: [1, 2]", `:7: the place of object "007" at (1.00, 2.00) cannot be reached, since the object is fixed`, planner.ErrInvalid},
		{"mass: 3}", "to: [1, 2]}\n- {id: bin, pose: [3, 2, 0], radius: 0.1, to: [1, 2]}", `:7: the place of object "bin" at (1.00, 2.00) overlaps that of object "café 📦"`, planner.ErrGoalOccupied},
	} {
		s, err := Decode(path, []byte(strings.Replace(clean, c.from, c.to, 1)))
		if err != nil {
			t.Fatal(err)
		}
		_, err = planner.Solve(context.Background(), s.Request)
		if !errors.Is(err, c.kind) || !strings.HasSuffix(s.Locate(err).Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.to, err, c.want)
		}
	}
}

func TestGrids(t *testing.T) {
	for _, text := range []string{
		"###\nSBG\n", "###\nSBG", "\ufeff###\r\nsbg\r\n", "\n  ###  \n  SBG\t\n\n", `grid: ["###", SBG]`,
	} {
		for _, path := range []string{"a.grid", "a.txt", "a.yaml"} {
			if s, err := Decode(path, []byte(text)); err != nil || !slices.Equal(s.Grid.Rows, []string{"###", "SBG"}) {
				t.Errorf("%q in %s: got %+v, %v", text, path, s.Grid, err)
			}
		}
	}
	for text, want := range map[string]string{
		"\nS..\n.G\n":          "a.grid:3:3: this row has 2 cells, and the first has 3",
		"S..\n\n..G\n":         "a.grid:2:1: this row has 0 cells",
		"S..\n .G\n":           "a.grid:2:1: unknown cell ' '",
		"S.é\n..G\n":           "a.grid:1:3: unknown cell 'é'",
		"S.s\n..G\n":           "a.grid:1:3: a second S",
		"S..\n":                "a.grid: the grid has no goal",
		" \n":                  "a.grid: the file is empty",
		"type octile\n":        "Moving AI map",
		"grid:\n- S.\n- .G.\n": "a.grid:3:3: grid[1]: this row has 3 cells",
		"grid: []":             "grid: the grid has no start",
	} {
		if _, err := Decode("a.grid", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// FuzzScene holds that whatever loads is written back as the same request.
func FuzzScene(f *testing.F) {
	for _, seed := range []string{clean, "S.B\n#.G\n", "grid: [SBG]\npush_time: 2\nmax_push: 1\ntimeout: 1s\nmemory_limit: 1GB",
		"{map: room.yaml, keepout: room.yaml, robot: &r {size: [1, 1]}, start: &p [0, 0, 0], goal: *p, imprints: [{<<: *r, pose: *p}]}"} {
		f.Add(seed)
	}
	path := besideRoom(f)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\!`) { // so that a map's name stays within the folder
			return
		}
		first, err := Decode(path, []byte(text))
		if err != nil {
			return
		}
		if again, err := Decode(path, Encode(first)); err != nil || !reflect.DeepEqual(again.Request, first.Request) || again.Timeout != first.Timeout {
			t.Errorf("it came back as %q, %v", Encode(first), err)
		}
	})
}
