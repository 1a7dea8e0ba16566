package permissions

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
)

var then = time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC)

func sample(t testing.TB) string {
	data, err := os.ReadFile("testdata/version-1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func sampleMemory() perceive.Memory {
	box := func(x float64) floor.Object {
		return floor.Object{ID: "mapped-1", Shape: geom.Shape{Length: 0.5, Width: 0.4}, Pose: geom.Pose{X: x, Y: 1.5, Yaw: 0.1}}
	}
	vase := floor.Object{ID: "vase", Shape: geom.Shape{Radius: 0.2}, Pose: geom.Pose{X: 3.5, Y: 1.5}}
	table := floor.Object{ID: "café table", Shape: geom.Shape{Polygon: []geom.Point{{}, {X: 1}, {Y: 1}}}, Pose: geom.Pose{X: 1, Y: 2, Yaw: 0.5}}
	return perceive.Memory{Sites: []perceive.Site{{
		Landmarks:  []geom.Point{{X: 0.075, Y: 0.125}, {X: 5.925, Y: 2.875}},
		Bystanders: perceive.Bystanders{Points: []geom.Point{{X: 4.5, Y: 1.25}, {X: 4.5, Y: 1.3}}, Time: then},
		Memory: track.Memory{
			Prohibitions: []track.Prohibition{{Object: vase, Reasons: track.Forbidden | track.Animate, Scanned: true}, {Object: table, Reasons: track.Immovable}},
			Imprints:     []floor.Object{box(3)},
			Load:         &track.Load{Object: box(4), Robot: geom.Pose{X: 3.5, Y: 1.5}, Time: then},
		},
	}}}
}

func TestTheFirstVersionOpensWholeHoweverItWasSaved(t *testing.T) {
	for _, text := range []string{sample(t), "\ufeff" + strings.ReplaceAll(sample(t), "\n", "\r\n")} {
		if got, err := decode([]byte(text)); err != nil || !reflect.DeepEqual(got, sampleMemory()) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestEachNamespaceHasItsOwnFile(t *testing.T) {
	folder := t.TempDir()
	if err := Save(Path(folder, "/a/pamo"), sampleMemory()); err != nil {
		t.Fatal(err)
	}
	for node, want := range map[string]perceive.Memory{"/a/pamo": sampleMemory(), "/pamo": {}, "/b/pamo": {}} {
		if got, err := Open(Path(folder, node), then); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", node, got, err)
		}
	}
}

func TestADamagedFileIsSetAsideAndThenOnlyClicksCount(t *testing.T) {
	text := sample(t)
	for cause, damaged := range map[string]string{
		"unexpected end":      text[:len(text)/2],
		"not a text file":     strings.Repeat("\x00", len(text)),
		"version is 2":        strings.Replace(text, `"version": 1`, `"version": 2`, 1),
		"version is 0":        "null",
		`"maps" is missing`:   `{"version": 1}`,
		`field "forbiden"`:    strings.Replace(text, "forbidden", "forbiden", 1),
		"has a null":          strings.Replace(text, "3.5", "null", 1),
		"has no reason":       strings.Replace(text, `"immovable": true`, `"immovable": false`, 1),
		"has 2 numbers":       strings.Replace(text, "[3.5, 1.5, 0]", "[3.5, 1.5]", 1),
		"radius":              strings.Replace(text, `"radius": 0.2`, `"radius": -0.2`, 1),
		"after top-level":     text + text,
		"larger than the lim": text + strings.Repeat(" ", MaxBytes),
	} {
		path := filepath.Join(t.TempDir(), "pamo.json")
		if err := os.WriteFile(path, []byte(damaged), 0o600); err != nil {
			t.Fatal(err)
		}
		aside := path + ".damaged-20010203T040506.000Z"
		got, err := Open(path, then)
		if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), aside) || !got.ClicksOnly {
			t.Errorf("%s: got %+v, %v", cause, got, err)
		}
		if kept, err := os.ReadFile(aside); err != nil || string(kept) != damaged {
			t.Errorf("%s: it has not been kept: %v", cause, err)
		}
		if got, err = Open(path, then); err != nil || !got.ClicksOnly {
			t.Errorf("%s: the next start gets %+v, %v", cause, got, err)
		}
	}
}

func TestTooLargeAMemoryLosesItsOldestMaps(t *testing.T) {
	var memory perceive.Memory
	for i := range perceive.MostSites {
		site := perceive.Site{Landmarks: []geom.Point{{X: float64(i)}}}
		for range track.MostImprints {
			site.Imprints = append(site.Imprints, floor.Object{ID: strings.Repeat("a", floor.MaxIDLength), Shape: geom.Shape{Radius: 1}})
		}
		memory.Sites = append(memory.Sites, site)
	}
	path := filepath.Join(t.TempDir(), "pamo.json")
	if err := Save(path, memory); err != nil {
		t.Fatal(err)
	}
	got, err := Load(path)
	lost := len(memory.Sites) - len(got.Sites)
	if err != nil || lost == 0 || lost > 4 || !reflect.DeepEqual(got.Sites, memory.Sites[lost:]) {
		t.Errorf("%d maps are lost, and the error is %v", lost, err)
	}
}

// Whatever is read can be restored, and is written so that it reads the same.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(sample(f)))
	raster := floor.Raster{Width: 8, Height: 8, Resolution: 0.05, Cells: make([]floor.Cell, 64)}
	m, err := floor.NewMap(raster)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		memory, err := decode(data)
		if err != nil {
			return
		}
		model := perceive.NewModel(track.DefaultSettings())
		model.Restore(then, memory)
		model.SetMap(then, m)
		written, err := encode(memory)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := decode(written); err != nil || !reflect.DeepEqual(again, memory) {
			t.Errorf("%+v has become %+v, %v", memory, again, err)
		}
	})
}
