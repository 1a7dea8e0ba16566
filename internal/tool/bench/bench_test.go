package bench

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pamo/internal/files/scene"
	"pamo/planner"
)

func TestDijkstraAgreesWithRelaxation(t *testing.T) {
	const side = 12
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		cells, want := make([]planner.Cell, side*side), make([]float64, side*side)
		for i := 1; i < len(cells); i++ {
			cells[i], want[i] = planner.Cell(max(0, random.IntN(6)-3)), math.Inf(1)
		}
		for changed := true; changed; {
			changed = false
			for a := range cells {
				for b := range cells {
					step := math.Hypot(float64(a%side-b%side), float64(a/side-b/side))
					if step < 1.5 && cells[b] == planner.Free && want[a]+step < want[b]-1e-9 {
						want[b], changed = want[a]+step, true
					}
				}
			}
		}
		m, err := planner.NewMap(planner.Raster{Width: side, Height: side, Resolution: 1, Cells: cells})
		if err != nil {
			t.Fatal(err)
		}
		length, expansions := dijkstra(&planner.Floor{Map: m, Start: planner.Pose{X: side - 0.5, Y: side - 0.5}})
		corner := want[len(want)-1]
		reached := len(slices.DeleteFunc(want, func(d float64) bool { return math.IsInf(d, 1) }))
		if length != corner && !(math.Abs(length-corner) < 1e-6) || int(expansions) != reached {
			t.Fatalf("got %v in %d expansions, want %v in %d", length, expansions, corner, reached)
		}
	}
}

func timed(name string, search Search, status planner.Status, seconds float64, lengths ...float64) Run {
	run := Run{Scene: name, Family: "f", Search: search, Status: status, Seconds: seconds, Limit: 1}
	for _, length := range lengths {
		run.Front = append(run.Front, Point{Length: length, Duration: length})
	}
	return run
}

func TestSpeedUpCountsTimeOutsAtTheirLimit(t *testing.T) {
	r := newReport([]Run{
		timed("quick", PublishedRC, planner.Optimal, 0.001, 5), timed("quick", "rc", planner.Optimal, 0.002, 6),
		timed("slow", PublishedRC, planner.NoPath, 0.08), timed("slow", "rc", planner.NoPath, 0.01),
		timed("stalls", PublishedRC, planner.Timeout, 0.5), timed("stalls", "rc", planner.Optimal, 0.008, 7),
		timed("both stall", PublishedRC, planner.Timeout, 1.2), timed("both stall", "rc", planner.Feasible, 0.9, 9),
	}, false)
	c := r.Comparisons[0]
	if c.SlowScenes != 3 || math.Abs(c.SpeedUp-10) > 1e-9 { // the cube root of 8 x 125 x 1
		t.Errorf("got a speed-up of %v on %d scenes", c.SpeedUp, c.SlowScenes)
	}
	if !slices.Equal(c.Disagreements, []string{"quick"}) || r.Sound() || !strings.Contains(r.Table(true), "DISAGREES") {
		t.Errorf("got the disagreements %q", c.Disagreements)
	}
	if row := r.Totals[1]; row.Solved != 3 || row.Proved != 3 || row.Length.Median != 7 || math.Abs(row.Seconds.Median-0.009) > 1e-9 {
		t.Errorf("got the row %+v", row)
	}
}

func TestGivingUpEarlyDoesNotBeatDijkstra(t *testing.T) {
	r := newReport([]Run{
		timed("a", Dijkstra, planner.Feasible, 0.125, 5), timed("a", "hybrid", planner.Feasible, 0.25, 6),
		timed("b", Dijkstra, planner.Feasible, 0.125, 5), timed("b", "hybrid", planner.Timeout, 0.001),
	}, false)
	if got := r.Comparisons[0].Dijkstra; got.Median != 5 || got.Worst != 8 {
		t.Errorf("got %+v", got)
	}
}

func paperCases(t *testing.T) []Case {
	t.Helper()
	folder := t.TempDir()
	for _, family := range paperFamilies {
		text := "type octile\nheight 4\nwidth 5\nmap\n" + strings.Repeat(".....\n", 4)
		if err := os.WriteFile(filepath.Join(folder, family.name+".map"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cases, err := Paper(folder, 1, func(s *scene.Scene) { s.Timeout, s.Grid.MoveTime = time.Minute, 3 })
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

func TestThePapersExperimentsRunSideBySide(t *testing.T) {
	last := ""
	r, err := RunAll(context.Background(), paperCases(t), Options{
		Baselines: true, Measure: Measure, Progress: func(done, total int, _ string) { last = fmt.Sprint(done, "/", total) },
	})
	if err != nil || !r.Sound() || len(r.Families) != 6*4 || last != "239/240" {
		t.Fatalf("%v after %s\n%s", err, last, r.Table(false))
	}
	for _, curve := range r.Chart().Curves {
		if len(curve.Times) != 60 {
			t.Errorf("%s proves %d scenes", curve.Name, len(curve.Times))
		}
	}
}

func TestFirstPlanRepeatsAndInterruption(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	fullRuns := []float64{3, 1, 2}
	measure := func(_ context.Context, job Job) (Run, error) { // a search that has its first plan after 5 ms
		s, err := scene.Decode("job.yaml", []byte(job.Scene))
		switch {
		case s.Timeout < 5*time.Millisecond:
			return timed("", job.Search, planner.Timeout, s.Timeout.Seconds()), err
		case s.Timeout < time.Minute:
			return timed("", job.Search, planner.Feasible, s.Timeout.Seconds(), 1), err
		case len(fullRuns) == 0:
			cancel()
			return Run{}, ctx.Err()
		}
		seconds := fullRuns[0]
		fullRuns = fullRuns[1:]
		return timed("", job.Search, planner.Optimal, seconds, 1), err
	}
	r, err := RunAll(ctx, paperCases(t), Options{
		Algorithms: []planner.Algorithm{planner.RC}, Repeat: 3, FirstPlan: true, Measure: measure, Progress: func(int, int, string) {},
	})
	if err != nil || !r.Interrupted || len(r.Runs) != 1 || r.Runs[0].Seconds != 2 || r.Runs[0].FirstPlan != 0.008 {
		t.Errorf("got %+v, %v", r, err)
	}
}
