package mapfile

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/planner"
)

const description = "image: floor.png\nresolution: 0.05\norigin: [1, -2, 0.5]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"

// loadEdited loads the description, with some text replaced, beside a PGM that has the wrong extension.
func loadEdited(t *testing.T, replacements ...string) (planner.Raster, error) {
	t.Helper()
	folder := t.TempDir()
	err := disk.Write(
		disk.File{Path: filepath.Join(folder, "floor.png"), Data: []byte("P2 7 1 255 0 89 90 100 205 206 255")},
		disk.File{Path: filepath.Join(folder, "floor.yaml"), Data: []byte(strings.NewReplacer(replacements...).Replace(description))})
	if err != nil {
		t.Fatal(err)
	}
	return LoadRaster(filepath.Join(folder, "floor.yaml"))
}

func TestModesAndThresholds(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"negate: 0", "negate: false\nmade_by: a mapping tool", "##???.."},
		{"0.196", "0.25", "##??..."},
		{"0.196", "0", "##????."}, // a shade on the threshold is free
		{"0.65", "1", "#????.."},  // or occupied
		{"0.196", "0.9", "#......"},
		{"negate: 0", "negate: True", ".???###"},
		{"negate: 0", "negate: 0\nmode: Scale", "##....."},
		{"negate: 0", "negate: 1\nmode: RAW", "...#???"},
	} {
		raster, err := loadEdited(t, c.from, c.to)
		if err != nil || drawn(raster) != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.to, drawn(raster), err, c.want)
		} else if raster.Resolution != 0.05 || raster.Origin != (planner.Pose{X: 1, Y: -2, Yaw: 0.5}) {
			t.Errorf("%q: got %+v", c.to, raster)
		}
	}
}

// Each of these gives a resolution of 0.05 in yaml-cpp, with which map_server reads the file.
func TestDescriptionsThatMapServerTakes(t *testing.T) {
	for _, c := range []struct{ from, to string }{
		{"image:", "%YAML:1.0\n---\nimage:"},
		{"image:", "%YAML:1.0\r\nimage:"},
		{"image:", "# a map\n\n%YAML 1.2\n---\nimage:"},
		{"0.05\norigin: [1, -2, 0.5]", "5.0000000000000003e-02\norigin: [ 1., -2., 5.e-01 ]"},
		{"negate: 0", "negate: 0\nresolution: 0.1"},
		{"image:", "Resolution: 0.1\nimage:"},
	} {
		raster, err := loadEdited(t, c.from, c.to)
		if err != nil || drawn(raster) != "##???.." || raster.Resolution != 0.05 || raster.Origin != (planner.Pose{X: 1, Y: -2, Yaw: 0.5}) {
			t.Errorf("%q: got %+v, %v", c.to, raster, err)
		}
	}
}

func TestBrokenDescriptions(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"floor.png", "gone.png", "gone.png: no such file"},
		{"floor.png", `""`, "floor.yaml:1:8: image: the name is empty"},
		{"resolution", "resolutoin", `floor.yaml:2:1: unknown key "resolutoin"; did you mean "resolution"?`},
		{"image: floor.png", "%YAML:1.0\nimage: ''", "floor.yaml:2:8: image: the name is empty"},
		{"0.05", "0", "floor.yaml:2:13: resolution: expected a number from"},
		{", 0.5]", "]", "origin: expected [x, y, yaw], found a list of 2"},
		{"negate: 0\n", "", `the key "negate" is missing`},
		{"negate: 0", "negate: 0\nmdoe: raw", `did you mean "mode"?`},
		{"negate: 0", "negate: 0\nmode: binary", "expected one of trinary, scale, raw"},
		{"0.196", "19.6", "would make every wall free"},
		{description, "P5 1 1 255\n\x00", "this is an image"},
	} {
		if _, err := loadEdited(t, c.from, c.to); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.to, err, c.want)
		}
	}
}

func TestASavedMapLoadsTheSame(t *testing.T) {
	want, err := loadEdited(t)
	if err != nil {
		t.Fatal(err)
	}
	want.Resolution = float64(float32(0.05))
	stem := filepath.Join(t.TempDir(), "2nd floor: café")
	files, err := Files(stem, want)
	if err == nil {
		err = disk.Write(files...)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, err := LoadRaster(stem + ".yaml"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestPublicMaps(t *testing.T) {
	folder := os.Getenv("PAMO_DATA")
	if folder == "" {
		t.Skip("other people's maps are not part of the project; see make test-data")
	}
	paths, _ := filepath.Glob(filepath.Join(folder, "rosmaps", "*", "*.yaml"))
	if len(paths) == 0 {
		t.Fatalf("%s has no rosmaps/*/*.yaml", folder)
	}
	hasUnknown := map[string]bool{"depot.yaml": false, "warehouse.yaml": true, "tb3_sandbox.yaml": true} // all have grey 205
	for _, path := range paths {
		raster, err := LoadRaster(path)
		if (err != nil) != (filepath.Base(path) == "invalid_image.yaml") {
			t.Errorf("%s: %v", path, err)
		}
		if want, known := hasUnknown[filepath.Base(path)]; known && slices.Contains(raster.Cells, planner.Unknown) != want {
			t.Errorf("%s: unknown cells should be %v", path, want)
		}
	}
}

const movingAI = "type octile\nheight 2\nwidth 3\nmap\n.@T\nGSW\n"

func TestMovingAI(t *testing.T) {
	rows, err := decodeMovingAI([]byte("\ufeff" + strings.ReplaceAll(movingAI, "\n", " \r\n")))
	if err != nil || !slices.Equal(rows, []string{".##", "..#"}) {
		t.Errorf("got %q, %v", rows, err)
	}
	for _, c := range []struct{ from, to, want string }{
		{"type octile", "image: a", "not a Moving AI map"},
		{"height 2", "height two", `:2: expected "height N"`},
		{"height 2", "height 99999999", "must have 1 to"},
		{"height 2", "height 3", "ends after 2 of its 3 rows"},
		{"height 2", "height 1", ":6: there are more rows"},
		{"GSW", "GS", ":6: this row has 2 cells"},
		{"GSW", "G?W", ":6:2: unknown terrain '?'"},
	} {
		if _, err := decodeMovingAI([]byte(strings.Replace(movingAI, c.from, c.to, 1))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.to, err, c.want)
		}
	}
}

func FuzzMovingAI(f *testing.F) {
	f.Add([]byte(movingAI))
	f.Fuzz(func(t *testing.T, data []byte) {
		rows, _ := decodeMovingAI(data)
		for _, row := range rows {
			if len(row) != len(rows[0]) || strings.Trim(row, "#.") != "" {
				t.Fatalf("got the rows %q", rows)
			}
		}
	})
}

func FuzzDescription(f *testing.F) {
	f.Add(description[len("image: floor.png\n"):])
	folder := f.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "a.pgm"), []byte("P2 1 1 255 0"), 0o600); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// The image is fixed, so that the fuzzer opens nothing else: a second one would not count.
		top, err := document.Parse("image: a.pgm\n\n" + strings.TrimSpace(text))
		if err != nil {
			return
		}
		if raster, err := read(filepath.Join(folder, "a.yaml"), top); err == nil && (len(raster.Cells) != 1 || raster.Resolution <= 0) {
			t.Errorf("got %+v", raster)
		}
	})
}
