//go:build ros

package stress

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

var inMap = msg.Header{FrameID: "map"}

func underRaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

type plannerProcess struct {
	pid int
	log string // its file
}

// startPlanner builds the node, with the race detector if this test has it, and
// runs it until the test ends. It must then stop cleanly.
func startPlanner(t testing.TB, rosArgs ...string) plannerProcess {
	folder := t.TempDir()
	executable := filepath.Join(folder, "planner")
	build := exec.Command("go", "build", "-tags=ros", "-buildvcs=false", fmt.Sprint("-race=", underRaceDetector()), "-o", executable, "../planner")
	if said, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	log := rcltest.Must(os.Create(filepath.Join(folder, "log")))
	node := exec.Command(executable, rcltest.Args(t, rosArgs...)...)
	node.Stdout, node.Stderr = log, log
	rcltest.Check(node.Start())
	t.Cleanup(func() {
		defer log.Close()
		_ = node.Process.Signal(os.Interrupt) // if it has crashed, Wait says so
		err := node.Wait()
		said := string(rcltest.Must(os.ReadFile(log.Name())))
		for _, trouble := range []string{"WARNING: DATA RACE", "panic", "[ERROR]"} {
			if at := strings.Index(said, trouble); at >= 0 {
				t.Errorf("the planner logged:\n%.6000s", said[at:])
			}
		}
		if err != nil {
			t.Errorf("the planner ended with %v:\n%s", err, said[max(0, len(said)-4000):])
		}
	})
	return plannerProcess{node.Process.Pid, log.Name()}
}

// world plays map_server, localisation and a detector.
type world struct {
	maps    *rcl.Publisher[msg.OccupancyGrid]
	objects *rcl.Publisher[msg.MovableObjectArray]
}

func newWorld(t testing.TB, scene *floor.Scene) world {
	node := rcltest.NewNode(t, "world")
	robot := msg.Transform{Translation: msg.Vector3{X: scene.Start.X, Y: scene.Start.Y}, Rotation: msg.Yaw(scene.Start.Yaw)}
	rcltest.Must(rcl.NewPublisher[msg.TFMessage](node, "/tf_static", rcl.Latched(1))).Publish(&msg.TFMessage{
		Transforms: []msg.TransformStamped{{Header: inMap, ChildFrameID: "base_link", Transform: robot}},
	})
	w := world{
		maps:    rcltest.Must(rcl.NewPublisher[msg.OccupancyGrid](node, "map", rcl.Latched(1))),
		objects: rcltest.Must(rcl.NewPublisher[msg.MovableObjectArray](node, "objects", rcl.Latched(1))),
	}
	w.show(scene.Map.Raster(), scene.Objects)
	return w
}

func (w world) show(raster floor.Raster, objects []floor.Object) {
	grid, list := convert.GridMsg(inMap, raster), convert.ObjectsMsg(inMap, objects)
	w.maps.Publish(&grid)
	w.objects.Publish(&list)
}

// framed returns the same floor within a frame of wall, so with another size and origin.
func framed(r floor.Raster, cells int) floor.Raster {
	margin := float64(cells) * r.Resolution
	wide := floor.Raster{
		Width: r.Width + 2*cells, Height: r.Height + 2*cells, Resolution: r.Resolution,
		Origin: geom.Compose(r.Origin, geom.Pose{X: -margin, Y: -margin}),
	}
	wide.Cells = make([]floor.Cell, wide.Width*wide.Height)
	for i := range wide.Cells {
		wide.Cells[i] = floor.Occupied
	}
	for y := range r.Height {
		copy(wide.Cells[(y+cells)*wide.Width+cells:], r.Cells[y*r.Width:(y+1)*r.Width])
	}
	return wide
}

func stamped(pose geom.Pose) msg.PoseStamped {
	return msg.PoseStamped{Header: inMap, Pose: convert.PoseMsg(pose)}
}

// percentile returns the least value that the given share of all does not exceed.
func percentile[T ~int | ~int64](values []T, percent int) T {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[(len(sorted)*percent+99)/100-1]
}
