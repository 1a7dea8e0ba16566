package bench

import (
	"cmp"
	"context"
	"math"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	"pamo/internal/files/scene"
	"pamo/internal/search/published"
	"pamo/planner"
)

// Search names what is timed: one of the planner's algorithms, or a baseline.
type Search string

// The baselines.
const (
	Dijkstra    Search = "dijkstra"
	PublishedRC Search = "published rc"
	PublishedMO Search = "published mo"

	PublishedHybrid Search = "published hybrid"
)

// Job is one run to be made. It can be sent to another process as JSON.
type Job struct {
	Scene  string // YAML with all of its options, a timeout, and paths that lead from the working folder
	Search Search
}

// Run is what one search did on one scene.
type Run struct {
	Scene      string         `json:"scene"`
	Family     string         `json:"family"`
	Search     Search         `json:"search"`
	Status     planner.Status `json:"status"`
	Error      string         `json:"error,omitempty"` // why the status is "error"
	Seconds    float64        `json:"seconds"`
	CPU        float64        `json:"cpu_seconds"` // on all cores; a busy machine changes it far less than Seconds
	Limit      float64        `json:"limit"`       // seconds
	Expansions int64          `json:"expansions"`
	Memory     int64          `json:"memory"` // the most bytes that the process held; 0 if the system does not say
	Front      []Point        `json:"front"`  // one for each plan

	FirstPlan   float64 `json:"first_plan,omitempty"`   // seconds that are enough for a plan, if asked for
	KnownLength float64 `json:"known_length,omitempty"` // from a known.json beside the scene
}

// Point is what a plan costs.
type Point struct {
	Length       float64 `json:"length"`
	Duration     float64 `json:"duration"`
	PushDistance float64 `json:"push_distance"`
	Delicate     bool    `json:"delicate,omitempty"`
}

// refused is the status of a scene that cannot be planned.
const refused planner.Status = "error"

func (r Run) solved() bool { return len(r.Front) > 0 }

// proved is false for all that the hybrid search says, since it is not complete.
func (r Run) proved() bool {
	return (r.Status == planner.Optimal || r.Status == planner.NoPath) && !r.Search.isHybrid() && r.Search != Dijkstra
}

func (s Search) isHybrid() bool { return s == Search(planner.Hybrid) || s == PublishedHybrid }

// Measure does a job in this process. The time is all the work after the files are decoded.
func Measure(ctx context.Context, job Job) (Run, error) {
	s, err := scene.Decode("job.yaml", []byte(job.Scene))
	if err != nil {
		return Run{}, err
	}
	runtime.GC() // so that the search does not pay for the decoder's garbage
	run := Run{Search: job.Search, Limit: s.Timeout.Seconds(), Front: []Point{}}
	began, used := time.Now(), cpuSeconds()
	ctx, cancel := context.WithTimeout(ctx, s.Timeout)
	defer cancel()
	result, err := solve(ctx, s.Request, job.Search)
	run.Seconds, run.CPU = time.Since(began).Seconds(), cpuSeconds()-used
	run.Memory = peakMemory()
	if run.Status, run.Expansions = result.Status, result.Expansions; err != nil {
		run.Status, run.Error = refused, err.Error()
	}
	for _, plan := range result.Plans {
		run.Front = append(run.Front, Point{plan.Length, plan.Duration, plan.PushDistance, plan.Delicate})
	}
	return run, nil
}

func solve(ctx context.Context, request planner.Request, search Search) (planner.Result, error) {
	switch search {
	case PublishedRC, PublishedMO:
		return solvePublished(ctx, request, search == PublishedMO), nil
	case Dijkstra:
		length, expansions := dijkstra(request.Floor)
		if math.IsInf(length, 1) {
			return planner.Result{Status: planner.NoPath, Expansions: expansions}, nil
		}
		return planner.Result{Status: planner.Feasible, Expansions: expansions, Plans: []planner.Plan{{Length: length}}}, nil
	}
	if request.Algorithm = planner.Algorithm(search); search == PublishedHybrid {
		request.Algorithm, request.Hybrid.PaperPreset = planner.Hybrid, true
	}
	return planner.Solve(ctx, request)
}

func solvePublished(ctx context.Context, request planner.Request, front bool) planner.Result {
	g, cells := request.Grid, strings.Join(request.Grid.Rows, "")
	grid := published.Grid{
		Width: len(g.Rows[0]), Height: len(g.Rows), Walls: make([]bool, len(cells)),
		Start: strings.IndexByte(cells, 'S'), Goal: strings.IndexByte(cells, 'G'),
		MoveTime: int64(g.MoveTime), PushTime: int64(cmp.Or(g.PushTime, g.MoveTime)),
	}
	for i, cell := range cells {
		if grid.Walls[i] = cell == '#'; cell == 'B' {
			grid.Objects = append(grid.Objects, i)
		}
	}
	options := published.Options{Front: front, MaxPushes: published.Unlimited, MemoryLimit: cmp.Or(request.MemoryLimit, planner.DefaultMemoryLimit)}
	if request.MaxPush != nil && *request.MaxPush < math.MaxInt32 {
		options.MaxPushes = int64(*request.MaxPush)
	}
	found := published.Search(ctx, published.NewGridRules(grid), options)

	result := planner.Result{Status: planner.Timeout, Expansions: found.Expansions}
	for _, path := range found.Paths {
		result.Status = planner.Feasible
		result.Plans = append(result.Plans, planner.Plan{
			Length: float64(len(path.States) - 1), Duration: float64(path.Cost.Time), PushDistance: float64(path.Cost.Pushes),
		})
	}
	if found.Complete {
		result.Status = map[planner.Status]planner.Status{planner.Timeout: planner.NoPath, planner.Feasible: planner.Optimal}[result.Status]
	}
	return result
}

// cpuSeconds returns the processor time that this process has used.
func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// peakMemory asks Linux, which also counts what Box2D allocates.
func peakMemory() int64 {
	kibibytes, _ := strconv.ParseInt(systemFact("/proc/self/status", `VmHWM:\s*(\d+)`), 10, 64)
	return kibibytes << 10
}

// systemFact returns what a pattern captures in a file, or "" on a system without it.
func systemFact(path, pattern string) string {
	text, _ := os.ReadFile(path)
	if found := regexp.MustCompile(pattern).FindSubmatch(text); found != nil {
		return string(found[1])
	}
	return ""
}
