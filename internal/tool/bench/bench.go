// Package bench times searches side by side on sets of scenes, each against a baseline timed in the same run:
// the paper's own search and, on maps, a textbook Dijkstra.
package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"pamo/internal/files/scene"
	"pamo/planner"
)

// Options say what to run.
type Options struct {
	Algorithms []planner.Algorithm // by default hybrid on maps, and rc and mo on grids
	Baselines  bool
	Repeat     int  // of this many runs, the one of median time counts
	FirstPlan  bool // also find a deadline that is enough for a plan

	// Measure does one job. For a cold start and a true peak of memory, it calls this package's in a new process.
	Measure func(context.Context, Job) (Run, error)
	// Progress is told of each run before it starts.
	Progress func(done, total int, what string)
}

// searchesFor lists each baseline before what it is compared with.
func (o Options) searchesFor(c Case) (searches []Search) {
	algorithms := o.Algorithms
	switch {
	case algorithms == nil && c.grid:
		algorithms = []planner.Algorithm{planner.RC, planner.MO}
	case algorithms == nil:
		algorithms = []planner.Algorithm{planner.Hybrid}
	}
	for _, algorithm := range algorithms {
		if c.grid && algorithm == planner.Hybrid {
			continue
		}
		var wanted []Search
		if o.Baselines && !c.grid {
			wanted = append(wanted, Dijkstra)
		}
		if o.Baselines && (c.grid || algorithm == planner.Hybrid) {
			wanted = append(wanted, publishedFor[Search(algorithm)])
		}
		for _, search := range append(wanted, Search(algorithm)) {
			if !slices.Contains(searches, search) {
				searches = append(searches, search)
			}
		}
	}
	return searches
}

var publishedFor = map[Search]Search{Search(planner.RC): PublishedRC, Search(planner.MO): PublishedMO, Search(planner.Hybrid): PublishedHybrid}

func (s Search) isBaseline() bool {
	return s == Dijkstra || s == PublishedRC || s == PublishedMO || s == PublishedHybrid
}

// RunAll runs every search on every case, one at a time. If the context ends, it reports on the cases that are done.
func RunAll(ctx context.Context, cases []Case, o Options) (Report, error) {
	var runs []Run
	total := 0
	for _, c := range cases {
		total += len(o.searchesFor(c))
	}
	if total == 0 {
		return Report{}, fmt.Errorf("there is nothing to run: hybrid needs a map, and all %d scenes are grids", len(cases))
	}
	for _, c := range cases {
		before := len(runs)
		for _, search := range o.searchesFor(c) {
			o.Progress(len(runs), total, fmt.Sprintf("%s, %s", c.Name, search))
			run, err := o.time(ctx, c, search)
			if ctx.Err() != nil {
				return newReport(runs[:before], true), nil
			}
			if err != nil {
				return Report{}, fmt.Errorf("%s, %s: %w", c.Name, search, err)
			}
			run.Scene, run.Family, run.KnownLength = c.Name, c.Family, c.knownLength
			runs = append(runs, run)
		}
	}
	return newReport(runs, false), nil
}

func (o Options) time(ctx context.Context, c Case, search Search) (Run, error) {
	runs := make([]Run, max(o.Repeat, 1))
	for i := range runs {
		var err error
		if runs[i], err = o.Measure(ctx, c.job(search, c.timeout)); err != nil {
			return Run{}, err
		}
	}
	slices.SortFunc(runs, func(a, b Run) int { return cmp.Compare(a.Seconds, b.Seconds) })
	run := runs[len(runs)/2]
	if !o.FirstPlan || search.isBaseline() || !run.solved() {
		return run, nil
	}
	// A search does not say when it had its first plan, so ask it as a user would: with ever later deadlines.
	run.FirstPlan = run.Seconds
	for deadline := time.Millisecond; deadline.Seconds() < run.Seconds; deadline *= 2 {
		hurried, err := o.Measure(ctx, c.job(search, deadline))
		if err != nil {
			return Run{}, err
		}
		if hurried.solved() {
			run.FirstPlan = min(run.FirstPlan, hurried.Seconds)
			break
		}
	}
	return run, nil
}

func (c Case) job(search Search, timeout time.Duration) Job {
	return Job{Scene: fmt.Sprintf("%stimeout: %v\n", c.text, timeout), Search: search}
}

// encode leaves the timeout out, for job to add.
func encode(s scene.Scene) string {
	s.Timeout = 0
	return string(scene.Encode(s))
}
