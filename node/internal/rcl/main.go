//go:build ros

package rcl

/*
#include <malloc.h>
#include <sys/prctl.h>

// Goroutines wander between threads, and the arena of each would keep a large message's memory.
__attribute__((constructor)) static void share_one_arena(void) { mallopt(M_ARENA_MAX, 1); }

// Each thread inherits this leave to wake 2 ms late. Without it, Go's monitor thread polls every 20 microseconds while a handler runs.
__attribute__((constructor)) static void slacken_timers(void) { prctl(PR_SET_TIMERSLACK, 2000000UL); }
*/
import "C"

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// shutdownTime is how long a program may take to stop. It equals the time that
// `ros2 launch` allows between its SIGINT and its SIGKILL, less a second.
const shutdownTime = 9 * time.Second

// spareProcessors keeps handlers from queueing behind busy goroutines. Go lets
// those run for 10 ms at a time, and a handler queues anew after each call into
// C; the kernel, in contrast, runs a thread that has just woken almost at once.
const spareProcessors = 4

const usage = `Usage: %s [--ros-args OPTION...]

A ROS 2 node. Options:
  -p NAME:=VALUE       set a parameter ("ros2 param list" shows them)
  --params-file FILE   set parameters from a YAML file
  -r FROM:=TO          remap a topic, service or action, or __node or __ns
  --log-level LEVEL    debug, info, warn, error or fatal
`

// Main is the whole of a node's main function. It creates the node from the
// command line and calls run, whose context ends on SIGINT, SIGTERM or SIGHUP.
// If run fails, Main logs the error and exits with status 1.
func Main(name string, run func(context.Context, *Node) error) {
	args := os.Args[1:]
	if slices.Contains(args, "--help") || slices.Contains(args, "-h") {
		fmt.Printf(usage, os.Args[0])
		return
	}
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareProcessors)
	// A closed console, as in `planner | head`, must not kill a node that drives a robot.
	signal.Ignore(syscall.SIGPIPE)
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	// Signals stay caught: Ctrl-C under a launcher sends two, and the second must not cut the shutdown short.
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	context.AfterFunc(ctx, func() {
		time.Sleep(shutdownTime)
		fmt.Fprintf(os.Stderr, "%s: did not stop within %v\n", name, shutdownTime)
		os.Exit(1)
	})

	node, err := NewNode(name, args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
	go node.reportMemory(ctx)
	if err := run(ctx, node); err != nil {
		node.log.Error(err.Error())
		node.Close()
		os.Exit(1)
	}
	node.Close()
}
