//go:build ros

// Package rcltest runs nodes on real DDS for tests, on loopback and apart from
// whatever else is running.
package rcltest

import (
	"context"
	"fmt"
	"hash/crc32"
	"os"
	"strconv"
	"sync"
	"testing"
	"time"

	"pamo/node/internal/rcl"
)

// Patience is how long a test waits for something that must happen.
const Patience = time.Minute

// isolate also binds the processes that a test starts.
var isolate = sync.OnceFunc(func() {
	settings := map[string]string{
		"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
		"ROS_STATIC_PEERS":              "",
		"ROS_DOMAIN_ID":                 strconv.Itoa(90 + os.Getpid()%10),
	}
	if os.Getenv("ROS_DISTRO") == "humble" { // later distributions warn of this name
		settings["ROS_LOCALHOST_ONLY"] = "1"
	}
	for name, value := range settings {
		if err := os.Setenv(name, value); err != nil {
			panic(err)
		}
	}
})

// Namespace returns a namespace that no other test uses.
func Namespace(t testing.TB) string {
	return fmt.Sprintf("/test_%d_%x", os.Getpid(), crc32.ChecksumIEEE([]byte(fmt.Sprintf("%s %p", t.Name(), t))))
}

// Args returns the command line that puts a node, with its clock and transforms,
// into the test's namespace, followed by the given ROS arguments.
func Args(t testing.TB, rosArgs ...string) []string {
	isolate()
	args := []string{"--ros-args", "-r", "__ns:=" + Namespace(t)}
	for _, topic := range []string{"clock", "tf", "tf_static", "rosout", "parameter_events"} {
		args = append(args, "-r", "/"+topic+":="+topic)
	}
	return append(args, rosArgs...)
}

// NewNode returns a node in the test's namespace, which closes with the test.
func NewNode(t testing.TB, name string, rosArgs ...string) *rcl.Node {
	t.Helper()
	node, err := rcl.NewNode(name, Args(t, rosArgs...))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(node.Close)
	return node
}

// Spin spins the nodes until the test ends, or until stop is called.
func Spin(t testing.TB, nodes ...*rcl.Node) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var spinning sync.WaitGroup
	for _, node := range nodes {
		spinning.Add(1)
		go func() {
			defer spinning.Done()
			node.Spin(ctx)
		}()
	}
	stop = func() {
		cancel()
		spinning.Wait()
	}
	t.Cleanup(stop)
	return stop
}

// Context ends with the test, or when Patience runs out.
func Context(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	t.Cleanup(cancel)
	return ctx
}

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > Patience {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// Receive waits for the next value on a channel.
func Receive[T any](t testing.TB, values <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-values:
	case <-time.After(Patience):
		t.Fatalf("waited in vain for a %T", value)
	}
	return value
}

// Must unwraps the result of a call that has no reason to fail.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check panics if a call that has no reason to fail did.
func Check(err error) {
	if err != nil {
		panic(err)
	}
}
