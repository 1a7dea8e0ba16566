package main

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"pamo/internal/files/report"
	"pamo/internal/files/scene"
	"pamo/planner"
)

func TestTheExamplesShowWhatTheyClaim(t *testing.T) {
	for _, c := range []struct {
		args   []string
		pushes bool
	}{
		{[]string{exampleScene("door.yaml")}, true},
		{[]string{exampleScene("clutter.yaml")}, true},
		{[]string{exampleScene("two-doors.yaml")}, true},
		{[]string{exampleScene("two-doors.yaml"), "--max-push", "0"}, false},
	} {
		result := runPamoJSON[report.Result](t, exitSuccess, append([]string{"plan", patience}, c.args...)...)
		if plan := result.Plans[0]; (plan.PushDistance > 0) != c.pushes || plan.GridPath != nil || result.Seconds <= 0 {
			t.Errorf("%q pushes for %v m, in %v s", c.args, plan.PushDistance, result.Seconds)
		}
	}
	runPamo(t, exitNoPlan, "plan", exampleScene("door.yaml"), patience, "--max-push=0", "--explain=false")

	var front [][2]int
	for _, plan := range runPamoJSON[report.Result](t, exitSuccess, "plan", exampleScene("front.grid"), patience, "--algorithm=MO").Plans {
		front = append(front, [2]int{plan.Steps, plan.Pushes})
	}
	if want := [][2]int{{20, 6}, {22, 4}, {24, 2}, {28, 0}}; !slices.Equal(front, want) {
		t.Errorf("the front is %v, want %v", front, want)
	}
}

func TestAFailureIsExplainedAndDrawn(t *testing.T) {
	path, drawing := exampleScene("door.yaml"), filepath.Join(t.TempDir(), "échec 1.SVG")
	result := runPamoJSON[report.Result](t, exitNoPlan, "plan", path, patience, "--max-push=0", "--picture", drawing)
	if o := result.Obstruction; result.Status != planner.NoPath || result.Plans == nil || o == nil || o.LeastPush <= 0 || !slices.Equal(o.Objects, []string{"crate"}) {
		t.Errorf("got %+v, %+v", result, o)
	}
	if svg, err := os.ReadFile(drawing); err != nil || !bytes.Contains(svg, []byte("the way is blocked by")) {
		t.Errorf("the picture is %q, %v", svg, err)
	}
}

func TestFlagsAreSavedAndThenOverridden(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "saved.yaml")
	first := runPamoJSON[report.Result](t, exitSuccess, "plan", exampleScene("two-doors.yaml"), "--save", saved, patience,
		"--max-push=0", "--algorithm=hybrid", "--memory-limit=2GiB", "--touch-cost=7", "--effort=1", "--allow-unknown", "--tolerance=0.5")
	s, err := scene.Load(saved)
	if err != nil {
		t.Fatal(err)
	}
	if s.Timeout != 2*time.Minute || s.MemoryLimit != 2<<30 || *s.Hybrid.TouchCost != 7 || s.Hybrid.Effort != 1 ||
		!s.Floor.AllowUnknown || s.Floor.Tolerance != 0.5 || s.Algorithm != planner.Hybrid {
		t.Errorf("it saved\n%s", scene.Encode(s))
	}
	if replayed := runPamoJSON[report.Result](t, exitSuccess, "plan", saved); !reflect.DeepEqual(replayed.Plans, first.Plans) {
		t.Error("the saved scene gives another plan")
	}
	freed := runPamoJSON[report.Result](t, exitSuccess, "plan", saved, "--max-push=inf", "--touch-cost=0", "--effort=0")
	if first.Plans[0].PushDistance > 0 || freed.Plans[0].PushDistance == 0 {
		t.Errorf("it pushes for %v m as saved, and for %v m with no budget", first.Plans[0].PushDistance, freed.Plans[0].PushDistance)
	}
}

func TestSlowPushesChangeAGridsPlan(t *testing.T) {
	plan := runPamoJSON[report.Result](t, exitSuccess, "plan", exampleScene("front.grid"), patience, "--move-time=2", "--push-time=20").Plans[0]
	if plan.Pushes != 0 || plan.Duration != 56 {
		t.Errorf("got %d pushes in %v s", plan.Pushes, plan.Duration)
	}
}

func TestCtrlCStillGivesAnAnswer(t *testing.T) {
	const side = 300 // far too crowded for its whole front to be proved
	random, cells := rand.New(rand.NewPCG(1, 1)), []byte(strings.Repeat(strings.Repeat(".", side)+"\n", side))
	for i, cell := range cells {
		if cell == '.' && random.IntN(100) < 35 {
			cells[i] = 'B'
		}
	}
	copy(cells, "S...")
	copy(cells[len(cells)-5:], "...G")

	// The scene comes through a named pipe. Once that is open, the program is ready for the signal.
	path := filepath.Join(t.TempDir(), "crowded.grid")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	var stdout bytes.Buffer
	process := exec.Command(os.Args[0], "plan", path, "--json", "--algorithm=mo", "--timeout=1h")
	process.Stdout = &stdout
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, cells, 0); err != nil {
		t.Error(err)
	}
	if err := process.Process.Signal(os.Interrupt); err != nil {
		t.Error(err)
	}
	ended := process.Wait()
	var result report.Result
	if err := json.Unmarshal(stdout.Bytes(), &result); err != nil || result.Status != planner.Timeout && result.Status != planner.Feasible {
		t.Errorf("it ended with %v and the status %q, %v", ended, result.Status, err)
	}
}

func TestWallsUnderAKeepOutMaskAreDrawnAsWalls(t *testing.T) {
	folder := t.TempDir()
	s, err := scene.Load(exampleScene("door.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	var drawings [][]byte
	for _, s.KeepOutPath = range []string{"", s.MapPath} {
		path, drawing := filepath.Join(folder, "scene.yaml"), filepath.Join(folder, "scene.png")
		if err := scene.SaveBesideMap(path, s); err != nil {
			t.Fatal(err)
		}
		runPamo(t, exitNoPlan, "plan", path, patience, "--max-push=0", "--explain=false", "--picture", drawing)
		png, err := os.ReadFile(drawing)
		if err != nil {
			t.Fatal(err)
		}
		drawings = append(drawings, png)
	}
	if !bytes.Equal(drawings[0], drawings[1]) {
		t.Error("a mask that covers only the walls changes the picture")
	}
}
