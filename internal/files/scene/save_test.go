package scene

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/planner"
)

// requireAllSet fails if a field of a struct is zero, so that a new option cannot be forgotten by Save.
func requireAllSet(t *testing.T, value any) {
	t.Helper()
	fields := reflect.ValueOf(value)
	for i := range fields.NumField() {
		if name := fields.Type().Field(i).Name; fields.Field(i).IsZero() && name != "Grid" && name != "Explain" {
			t.Errorf("the test leaves %T.%s unset", value, name)
		}
	}
}

func TestASavedRequestLoadsExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	number := func() float64 { return 0.1 + random.Float64() }
	pose := func() planner.Pose { return planner.Pose{X: 1e5 * number(), Y: -number(), Yaw: 1e-9 * number()} }
	for range 20 {
		raster := planner.Raster{Width: 31, Height: 17, Resolution: float64(float32(number())), Origin: pose(), Cells: make([]planner.Cell, 31*17)}
		raster.Origin.Yaw = 2 * math.Pi * number()
		for i := range raster.Cells {
			raster.Cells[i] = planner.Cell(random.IntN(4))
		}
		m, err := planner.NewMap(raster)
		if err != nil {
			t.Fatal(err)
		}
		budget, price := number(), 0.0
		triangle := planner.Shape{Polygon: []planner.Point{{}, {X: number()}, {Y: number()}}}
		want := Scene{Timeout: time.Duration(1 + random.Int64N(1e11)), Request: planner.Request{
			Floor: &planner.Floor{
				Map: m, Start: pose(), Goal: pose(), AllowUnknown: true, EndAnywhere: true, Tolerance: number(),
				Robot: planner.Robot{Shape: triangle, Speed: number(), PushSpeed: number(), ReverseSpeed: number(), TurnRate: number(), Margin: number()},
				Objects: []planner.Object{
					{ID: "}, \"x\": #\n\xff", Shape: planner.Shape{Radius: number()}, Pose: pose(), Fixed: true, Kind: "office_chair", Mass: number(), To: &planner.Place{Pose: pose(), UseYaw: true}},
					{ID: "", Shape: planner.Shape{Length: number(), Width: number()}, Pose: pose(), To: &planner.Place{Pose: planner.Pose{X: number(), Y: number()}}},
					{ID: "door", Shape: planner.Shape{Length: 1 + number(), Width: 0.04}, Pose: pose(), Kind: "door", Hinge: &planner.Hinge{Opens: -number(), Closer: number()}},
				},
				Imprints: []planner.Object{{ID: "null", Shape: triangle, Pose: pose()}, {ID: "null", Shape: triangle, Pose: pose()}},
			},
			Algorithm: planner.MO, MaxPush: &budget, MemoryLimit: 1 + random.Int64N(1e10),
			Hybrid: planner.HybridOptions{TouchCost: &price, Clearance: &price, Effort: 2, PaperPreset: true},
		}}
		seen, err := planner.NewMap(planner.Raster{Width: 2, Height: 1, Resolution: 0.05, Origin: pose(), Cells: []planner.Cell{planner.Free, planner.Unknown}})
		if err != nil {
			t.Fatal(err)
		}
		*want.Floor = floor.WithSeen(*want.Floor, seen)
		object := want.Floor.Objects[0]
		object.Hinge = want.Floor.Objects[2].Hinge // no one object has both that and a place
		for _, part := range []any{want.Request, *want.Floor, want.Floor.Robot, object, *object.Hinge, want.Hybrid} {
			requireAllSet(t, part)
		}
		requireRoundTrip(t, "failed goal.yaml", want)
	}
}

func TestASavedGridLoadsExactly(t *testing.T) {
	rows, budget := []string{"#S.", "B.G", "..."}, 0.0
	requireRoundTrip(t, "a.grid", Scene{Request: planner.Request{Grid: &planner.Grid{Rows: rows}}})
	requireRoundTrip(t, "a.yaml", Scene{Request: planner.Request{Grid: &planner.Grid{Rows: rows, MoveTime: 2, PushTime: 5}, MaxPush: &budget}})
	requireRoundTrip(t, "a.grid", Scene{Request: planner.Request{Grid: &planner.Grid{Rows: rows}, Algorithm: planner.MO}})
	requireRoundTrip(t, "a.grid", Scene{Request: planner.Request{Grid: &planner.Grid{Rows: rows}}, Timeout: time.Second})
}

func TestAGridWithOnlyDefaultsIsSavedAsBareRows(t *testing.T) {
	s := Scene{Request: planner.Request{Grid: &planner.Grid{Rows: []string{"SBG"}}, Algorithm: planner.RC}, Timeout: DefaultTimeout}
	if text, err := (Editable{Scene: s}).Text("a.grid"); string(text) != "SBG\n" {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestAGridsFixedObjectIsAWallThatAnEditorKeeps(t *testing.T) {
	const text = "grid:\n- SBB\n- BBG\nfixed: [[2, 0], [0, 1]]\n"
	path := filepath.Join(t.TempDir(), "a.grid")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	e, err := LoadEditable(path)
	if err != nil || !reflect.DeepEqual(e.Grid.Rows, []string{"SB#", "#BG"}) {
		t.Fatalf("got %+v, %v", e.Grid, err)
	}
	if again, err := e.Text(path); string(again) != text {
		t.Errorf("saved as %q, %v", again, err)
	}
	for cell, want := range map[string]string{
		"[0, 0]": "is 'S', not an object", "[3, 0]": "fixed[0][0]", "[0, -1]": "fixed[0][1]", "[1.5, 0]": "a whole number", "[1]": "[column, row]", "1": "[column, row]",
	} {
		if _, err := Decode(path, []byte(strings.Replace(text, "[2, 0]", cell, 1))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", cell, err, want)
		}
	}
}

func TestSavingReplacesOnlyAScene(t *testing.T) {
	s := Scene{Request: planner.Request{Grid: &planner.Grid{Rows: []string{"SG"}}}}
	for old, replaced := range map[string]bool{
		"": true, "S.G": true, "grid: [SG]": true, clean: true,
		"image: a.pgm\nresolution: 1": false, "P2 1 1 255 0": false, "\x89PNG\r\n\x1a\n\x00": false, "notes: [": false,
	} {
		for _, save := range []func(string, Scene) error{Save, SaveBesideMap} {
			path := filepath.Join(t.TempDir(), "a")
			if err := os.WriteFile(path, []byte(old), 0o600); err != nil {
				t.Fatal(err)
			}
			refusal := save(path, s)
			now, err := os.ReadFile(path)
			if err != nil || (refusal == nil) != replaced || (string(now) != old) != replaced {
				t.Errorf("%q became %q: %v, %v", old, now, refusal, err)
			}
		}
	}
}

func requireRoundTrip(t *testing.T, name string, want Scene) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := Save(path, want); err != nil {
		t.Fatal(err)
	}
	if got, err := Load(path); err != nil || !reflect.DeepEqual(got.Request, want.Request) || got.Timeout != want.Timeout {
		text, _ := os.ReadFile(path)
		t.Fatalf("%v; it was saved as\n%s", err, text)
	}
}

func TestSaveBesideMapLeadsBackThroughALinkedFolder(t *testing.T) {
	s, err := Decode(besideRoom(t), []byte(clean))
	if err != nil {
		t.Fatal(err)
	}
	link := filepath.Join(t.TempDir(), "deep", "link")
	if err := os.MkdirAll(filepath.Dir(link), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(t.TempDir(), link); err != nil {
		t.Fatal(err)
	}
	if err := SaveBesideMap(filepath.Join(link, "a.yaml"), s); err != nil {
		t.Fatal(err)
	}
	if got, err := Load(filepath.Join(link, "a.yaml")); err != nil || !reflect.DeepEqual(got.Floor, s.Floor) {
		t.Errorf("got %+v, %v", got.Floor, err)
	}
}
