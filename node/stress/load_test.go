//go:build ros

package stress

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/navigator"
	"pamo/internal/files/scene"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

var (
	baseline = flag.String("baseline", "", "the source `folder` of a release, whose nodes BenchmarkLoad runs beside these")
	loadTime = flag.Duration("load.time", 15*time.Second, "for which BenchmarkLoad watches a robot that stands")
)

const loadScene = "../../examples/door.yaml"

// robot is the three nodes of one build, on a simulator of their own.
type robot struct {
	testing.TB
	build string
	pids  []int
	maps  *rcl.Publisher[msg.OccupancyGrid]
	goals *rcl.Publisher[msg.PoseStamped]
	state atomic.Uint32 // of the goal
}

// Name gives each robot its own namespace.
func (r *robot) Name() string { return r.TB.Name() + r.build }

func buildNodes(t testing.TB, source string) (folder string) {
	folder = t.TempDir()
	build := exec.Command("go", "build", "-C", source, "-tags=ros", "-buildvcs=false", "-o", folder,
		"./node/planner", "./node/follower", "./node/detector", "./node/simulator")
	if said, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	return folder
}

func (r *robot) start(executable string, rosArgs ...string) (pid int) {
	node := exec.Command(executable, rcltest.Args(r, rosArgs...)...)
	node.Env = append(os.Environ(), "ROS_HOME="+r.TempDir())
	rcltest.Check(startWithUsualTimers(node))
	r.Cleanup(func() {
		rcltest.Check(node.Process.Signal(os.Interrupt))
		if err := node.Wait(); err != nil {
			r.Errorf("%s ended with %v", executable, err)
		}
	})
	return node.Process.Pid
}

// startWithUsualTimers keeps a node from inheriting the timer slack that rcl gives this process, which would flatter the baseline.
func startWithUsualTimers(node *exec.Cmd) error {
	const usualSlack = 50 * time.Microsecond
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if _, _, errno := syscall.RawSyscall(syscall.SYS_PRCTL, syscall.PR_SET_TIMERSLACK, uintptr(usualSlack), 0); errno != 0 {
		return errno
	}
	return node.Start()
}

func startRobot(t testing.TB, build, nodes, simulator string) *robot {
	r := &robot{TB: t, build: build}
	for _, name := range []string{"planner", "follower", "detector"} {
		r.pids = append(r.pids, r.start(filepath.Join(nodes, name)))
	}
	r.start(filepath.Join(simulator, "simulator"), "-p", "scene:="+loadScene, "-p", "imperfection:=1.0", "-p", "detector:=detections", "-r", "map:=unused")
	user := rcltest.NewNode(r, "user")
	r.maps = rcltest.Must(rcl.NewPublisher[msg.OccupancyGrid](user, "map", rcl.Latched(1)))
	r.goals = rcltest.Must(rcl.NewPublisher[msg.PoseStamped](user, "goal_pose", rcl.Reliable(1)))
	rcltest.Must(rcl.Subscribe(user, "pamo/goal_state", rcl.Latched(1), func(m *msg.GoalState) { r.state.Store(uint32(m.State)) }))
	rcltest.Spin(r, user)
	return r
}

// processorTime is that of all the nodes' threads so far.
func (r *robot) processorTime() (sum time.Duration) {
	for _, pid := range r.pids {
		for _, thread := range rcltest.Must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))) {
			var ran time.Duration
			rcltest.Must(fmt.Sscan(string(rcltest.Must(os.ReadFile(thread))), &ran))
			sum += ran
		}
	}
	return sum
}

// megabytes is the nodes' resident memory, with the pages that they share with any process divided among those.
func (r *robot) megabytes() (sum float64) {
	for _, pid := range r.pids {
		var kilobytes float64
		_, line, _ := strings.Cut(string(rcltest.Must(os.ReadFile(fmt.Sprintf("/proc/%d/smaps_rollup", pid)))), "Pss:")
		rcltest.Must(fmt.Sscan(line, &kilobytes))
		sum += kilobytes / 1000
	}
	return sum
}

// watch reports each robot's share of a core and its mean memory, until it is done.
func watch(b *testing.B, robots []*robot, phase string, done func(*robot, time.Duration) bool) {
	const period = 250 * time.Millisecond
	finished := make(chan struct{})
	for _, r := range robots {
		go func() {
			defer func() { finished <- struct{}{} }()
			began, before, memory, looks := time.Now(), r.processorTime(), 0.0, 0.0
			for ; !done(r, time.Since(began)); looks++ {
				time.Sleep(period)
				memory += r.megabytes()
			}
			fmt.Printf("%-22s %-9s %5.1f%% of a core %5.0f MB\n", phase, r.build, 100*float64(r.processorTime()-before)/float64(time.Since(began)), memory/looks)
		}()
	}
	for range robots {
		<-finished
	}
}

// surveyed returns a map of 200 x 200 m with a small one in its corner, and rooms everywhere else.
func surveyed(small floor.Raster) floor.Raster {
	const room, door = 120, 20 // cells
	large := small
	large.Width = int(200 / small.Resolution)
	large.Height, large.Cells = large.Width, make([]floor.Cell, large.Width*large.Width)
	for i := range large.Cells {
		switch x, y := i%large.Width, i/large.Width; {
		case x < small.Width && y < small.Height:
			large.Cells[i] = small.Cells[y*small.Width+x]
		case y > large.Height*3/4:
			large.Cells[i] = floor.Unknown
		case x%room < 2 && y%room > door || y%room < 2 && x%room > door:
			large.Cells[i] = floor.Occupied
		}
	}
	return large
}

// sendMaps plays SLAM, which changes a few cells near the robot each second and sends the whole map.
func sendMaps(ctx context.Context, robots []*robot, raster floor.Raster) {
	grid, sent := convert.GridMsg(inMap, raster), 0
	rcl.EveryWallPeriod(ctx, time.Second, func() {
		sent++
		grid.Data[sent] = convert.GridUnknown
		for _, r := range robots {
			r.maps.Publish(&grid)
		}
	})
}

// BenchmarkLoad runs the planner, the follower and the detector of each build at the same time, and prints what they take.
func BenchmarkLoad(b *testing.B) {
	const settling = 5 * time.Second
	loaded := rcltest.Must(scene.Load(loadScene)).Floor
	own := buildNodes(b, "../..")
	var robots []*robot
	if *baseline != "" {
		robots = append(robots, startRobot(b, "baseline", buildNodes(b, *baseline), own))
	}
	robots = append(robots, startRobot(b, "pamo", own, own))
	grid, goal := convert.GridMsg(inMap, loaded.Map.Raster()), stamped(loaded.Goal)
	for _, r := range robots {
		r.maps.Publish(&grid)
	}
	time.Sleep(settling)
	aWhile := func(_ *robot, passed time.Duration) bool { return passed > *loadTime }
	watch(b, robots, "standing still", aWhile)

	for _, r := range robots {
		r.goals.Publish(&goal)
	}
	watch(b, robots, "driving and pushing", func(r *robot, passed time.Duration) bool {
		return navigator.State(r.state.Load()) >= navigator.Arrived || passed > rcltest.Patience
	})
	for _, r := range robots {
		if navigator.State(r.state.Load()) != navigator.Arrived {
			b.Errorf("%s has not arrived", r.build)
		}
	}

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	go sendMaps(ctx, robots, surveyed(loaded.Map.Raster()))
	time.Sleep(settling)
	watch(b, robots, "a large map a second", aWhile)
}
