package main

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestASimulatedTripIsToldAndDrawn(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "trip.svg")
	story := runPamo(t, exitSuccess, "simulate", exampleScene("two-doors.yaml"), patience, "--heavy=crate", "--touch-cost=0", "--picture", picture)
	for _, want := range []string{`plan 2: "crate" does not move`, "arrived", "1 replan, 0 walls touched", `Found not to move: ["crate"]`} {
		if !strings.Contains(story, want) {
			t.Errorf("%q is missing from\n%s", want, story)
		}
	}
	if svg, err := os.ReadFile(picture); err != nil || !bytes.Contains(svg, []byte("<svg")) {
		t.Errorf("the picture is %.80q, %v", svg, err)
	}
}

func TestSeveralRunsAreSummedUp(t *testing.T) {
	args := []string{"simulate", exampleScene("door.yaml"), exampleScene("two-doors.yaml"), patience, "--runs=2", "--seed=5", "--heavy=crate", "--beams=0"}
	got := runPamoJSON[simulation](t, exitNoPlan, args...)
	var outcomes []string
	for i, run := range got.Runs {
		outcomes = append(outcomes, run.Outcome)
		if run.Seed != int64(5+i%2) || run.PushDistance > 0 {
			t.Errorf("run %d is %+v", i, run)
		}
	}
	if !slices.Equal(outcomes, []string{"failed", "failed", "arrived", "arrived"}) {
		t.Errorf("the outcomes are %v", outcomes)
	}
	if sum := got.Total; sum.Runs != 4 || sum.Arrived != 2 || sum.TimeOverPlan < 1 || sum.TimeOverPlan > 3 || sum.FirstSearch <= 0 {
		t.Errorf("the total is %+v", sum)
	}
	if table := runPamo(t, exitNoPlan, args...); !strings.Contains(table, " 2/4 ") || !strings.Contains(table, "door.yaml, seed 6: out of patience") {
		t.Errorf("the table is\n%s", table)
	}
}

func TestATimeLimitCancelsARun(t *testing.T) {
	got := runPamoJSON[simulation](t, exitNoPlan, "simulate", exampleScene("door.yaml"), patience, "--time-limit=2s", "--no-ids", "--view-range=3")
	if run := got.Runs[0]; run.Outcome != "cancelled" || run.Time > 2.2 || run.Length == 0 {
		t.Errorf("got %+v", run)
	}
}

func TestSimulateRefusesWhatItCannotRun(t *testing.T) {
	door := exampleScene("door.yaml")
	for want, args := range map[string][]string{
		"expected a scene":        nil,
		"a grid cannot be driven": {door, exampleScene("front.grid")},
		`no object "piano"`:       {door, "--heavy=piano"},
		"the noise is -1":         {door, "--noise=-1"},
		"--runs is 0":             {door, "--runs=0"},
		"one scene and one run":   {door, "--runs=2", "--picture=trip.png"},
	} {
		var stdout, stderr bytes.Buffer
		status := run(context.Background(), append([]string{"simulate"}, args...), &stdout, &stderr)
		if status != exitBadInput || stdout.Len() > 0 || !strings.Contains(stderr.String(), want) {
			t.Errorf("%q ended with %d and %q, want %q", args, status, &stderr, want)
		}
	}
}

func TestThePageOnDrivingHasEveryFlagOfSimulate(t *testing.T) {
	page, err := os.ReadFile(filepath.Join("..", "..", "docs", "execution.md"))
	if err != nil {
		t.Fatal(err)
	}
	shared := newPlanCommand().Flags()
	newSimulateCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		if shared.Lookup(flag.Name) == nil && !bytes.Contains(page, []byte("| `--"+flag.Name)) {
			t.Errorf("--%s is missing", flag.Name)
		}
	})
}
