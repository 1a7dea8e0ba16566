//go:build ros

package stress

import (
	"context"
	"flag"
	"math/rand"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/files/mapfile"
	"pamo/internal/tool/generate"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
	"pamo/planner"
)

var mapPath = flag.String("map", "", "the map_server map to benchmark on; by default the warehouse under $PAMO_DATA")

// nav2Patience is how long Nav2's behaviour tree waits for an acknowledgement or a service.
const nav2Patience = 20 * time.Millisecond

func benchmarkScene(b *testing.B) *floor.Scene {
	path := *mapPath
	if path == "" {
		path = filepath.Join(os.Getenv("PAMO_DATA"), "rosmaps/warehouse/warehouse.yaml")
		if _, err := os.Stat(path); err != nil {
			b.Skip("give a map with -map")
		}
	}
	m, err := mapfile.Load(path)
	if err != nil {
		b.Fatal(err)
	}
	scene, err := generate.Floor(context.Background(), m, generate.FloorOptions{Radius: 0.22, Clutter: 150}, 1)
	if err != nil {
		b.Fatal(err)
	}
	return scene
}

// BenchmarkAcknowledge times round trips as Nav2's tree sees them: of a goal to its
// acknowledgement, and of is_path_valid. The baseline is a node with nothing to do.
func BenchmarkAcknowledge(b *testing.B) {
	scene := benchmarkScene(b)
	// As in a node, so that the client's own scheduler adds little.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.NumCPU() + 4))
	startPlanner(b)
	world, node := newWorld(b, scene), rcltest.NewNode(b, "tree")
	tree := &tree{
		goals:    rcltest.Must(rcl.NewActionClient(node, "pamo/compute_path_to_pose", msg.ComputePathToPose)),
		validity: rcltest.Must(rcl.NewClient(node, "pamo/is_path_valid", msg.IsPathValid)),
		goal:     msg.ComputePathToPoseGoal{Goal: stamped(scene.Goal), Start: stamped(scene.Start), UseStart: true},
	}
	ctx := rcltest.Context(b)
	rcltest.Eventually(b, "a first plan", func() bool {
		result, err := rcltest.Must(tree.goals.Send(ctx, tree.goal, nil)).Result(ctx)
		tree.path = result.Path
		return err == nil
	})

	// A goal for an unknown planner is acknowledged like any other, but starts no search.
	b.Run("idle", func(b *testing.B) { tree.measure(b, "unknown") })
	// The whole Pareto front takes long enough for each goal to arrive during a search.
	b.Run("planning", func(b *testing.B) { tree.measure(b, string(planner.MO)) })
	b.Run("planning and 5 maps a second", func(b *testing.B) {
		defer keepChanging(world, scene, time.Second/5)()
		tree.measure(b, string(planner.MO))
	})
}

// keepChanging publishes a map of another size each period, until stop is called.
func keepChanging(w world, scene *floor.Scene, period time.Duration) (stop func()) {
	grids := []msg.OccupancyGrid{
		convert.GridMsg(inMap, framed(scene.Map.Raster(), 1)), convert.GridMsg(inMap, scene.Map.Raster()),
	}
	done := make(chan struct{})
	go func() {
		for i := 0; ; i++ {
			select {
			case <-time.After(period):
				w.maps.Publish(&grids[i%len(grids)])
			case <-done:
				return
			}
		}
	}()
	return func() { done <- struct{}{} }
}

// tree plays Nav2's behaviour tree.
type tree struct {
	goals    *rcl.ActionClient[msg.ComputePathToPoseGoal, msg.ComputePathResult, msg.Empty]
	validity *rcl.Client[msg.IsPathValidRequest, msg.IsPathValidResponse]
	goal     msg.ComputePathToPoseGoal
	path     msg.Path
}

func (t *tree) measure(b *testing.B, plannerID string) {
	ctx, cancel := context.WithTimeout(context.Background(), rcltest.Patience+time.Duration(b.N)*time.Second)
	defer cancel()
	goal, random := t.goal, rand.New(rand.NewSource(1))
	goal.PlannerID = plannerID
	running := rcltest.Must(t.goals.Send(ctx, goal, nil))
	timed := func(call func()) time.Duration {
		time.Sleep(time.Duration(10+random.Intn(60)) * time.Millisecond)
		start := time.Now()
		call()
		return time.Since(start)
	}
	var acks, checks []time.Duration
	duringSearch := 0
	for range b.N {
		checks = append(checks, timed(func() { rcltest.Must(t.validity.Call(ctx, msg.IsPathValidRequest{Path: t.path})) }))
		acks = append(acks, timed(func() {
			select {
			case <-running.Done():
			default:
				duringSearch++
			}
			running = rcltest.Must(t.goals.Send(ctx, goal, nil))
		}))
	}
	rcltest.Check(running.Cancel(ctx))
	<-running.Done()

	b.ReportMetric(0, "ns/op") // mostly pauses
	b.ReportMetric(100*float64(duringSearch)/float64(b.N), "%-during-search")
	report(b, "ack", acks)
	report(b, "valid", checks)
}

func report(b *testing.B, name string, times []time.Duration) {
	prompt := 0
	for _, took := range times {
		if took <= nav2Patience {
			prompt++
		}
	}
	b.ReportMetric(100*float64(prompt)/float64(len(times)), name+"-%-in-20ms")
	for unit, percent := range map[string]int{"-p50-ms": 50, "-p99-ms": 99, "-worst-ms": 100} {
		b.ReportMetric(percentile(times, percent).Seconds()*1000, name+unit)
	}
}
