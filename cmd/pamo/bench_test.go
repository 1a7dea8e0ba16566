package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pamo/internal/tool/bench"
)

func TestGeneratedScenesCanBeBenched(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new scenes")
	movingAI := scratchFile(t, "yard.map", "type octile\nheight 4\nwidth 5\nmap\n.....\n.@@..\n.....\n.....\n")
	names := runPamo(t, exitSuccess, "generate", movingAI, "--count=2", "--seed=7", "--out", folder) +
		runPamo(t, exitSuccess, "generate", exampleScene("maps/two-rooms.yaml"), "--doors=1", "--clutter=0", "--out", folder)
	if got := strings.ReplaceAll(names, folder+"/", ""); got != "yard-p10-007.grid\nyard-p10-008.grid\ntwo-rooms-d1-c0-001.yaml\n" {
		t.Fatalf("it made %q", got)
	}
	if err := os.WriteFile(filepath.Join(folder, "known.json"), []byte(`{"two-rooms-d1-c0-001.yaml": {"length": 2}}`), 0o600); err != nil {
		t.Fatal(err)
	}

	plot := filepath.Join(t.TempDir(), "plot.svg")
	got := runPamoJSON[bench.Report](t, exitSuccess, "bench", folder, patience, "--plot", plot)
	var rows []string
	for _, row := range got.Families {
		rows = append(rows, row.Family+": "+string(row.Search))
		if row.Solved != row.Scenes || row.Memory.Worst < 1e6 || row.Seconds.Median <= 0 || row.CPU.Worst <= 0 {
			t.Errorf("got the row %+v", row)
		}
	}
	want := []string{
		"two-rooms-d1-c0: dijkstra", "two-rooms-d1-c0: published hybrid", "two-rooms-d1-c0: hybrid",
		"yard-p10: published rc", "yard-p10: rc", "yard-p10: published mo", "yard-p10: mo",
	}
	if !slices.Equal(rows, want) {
		t.Fatalf("got the rows %q", rows)
	}
	hybrid, plan := got.Comparisons[0], got.Runs[2].Front[0]
	if hybrid.Dijkstra.Count != 1 || hybrid.Known.Median != plan.Length/2 || plan.PushDistance == 0 {
		t.Errorf("got %+v for the plan %+v", hybrid, plan)
	}
	if svg, err := os.ReadFile(plot); err != nil || !strings.Contains(string(svg), "published mo (2)") {
		t.Errorf("the plot is %q, %v", svg, err)
	}
}

func TestSealedScenesAllNeedAPushAndGetOne(t *testing.T) {
	got := runPamoJSON[bench.Report](t, exitSuccess, "bench", "--sealed", filepath.Join(t.TempDir(), "new"), "--baseline=false", patience)
	for _, run := range got.Runs {
		if len(run.Front) == 0 || run.Front[0].PushDistance == 0 {
			t.Errorf("%s: %s, with %+v", run.Scene, run.Status, run.Front)
		}
	}
	if len(got.Runs) != 30 {
		t.Errorf("there are %d runs", len(got.Runs))
	}
}
