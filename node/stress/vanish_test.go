//go:build ros

package stress

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

// With this variable set, the test binary is a client that sends goals until it is killed.
const beAClient = "STRESS_BE_A_CLIENT"

func TestMain(m *testing.M) {
	if os.Getenv(beAClient) != "" {
		rcl.Main("doomed", runDoomed)
		return
	}
	os.Exit(m.Run())
}

func runDoomed(ctx context.Context, node *rcl.Node) error {
	client := rcltest.Must(rcl.NewActionClient(node, planAction, msg.ComputePlan))
	ctx, cancel := context.WithTimeout(ctx, rcltest.Patience)
	defer cancel()
	if _, err := client.Send(ctx, msg.ComputePlanGoal{Goal: stamped(soakScene().Goal), MaxPushDistance: -1}, nil); err != nil {
		return err
	}
	fmt.Println("accepted")
	<-ctx.Done()
	return nil
}

// killAClient starts a client, and kills it as soon as its goal is accepted.
func killAClient(t *testing.T) {
	client := exec.Command(os.Args[0], rcltest.Args(t)...)
	client.Env, client.Stderr = append(os.Environ(), beAClient+"=1"), os.Stderr
	said := rcltest.Must(client.StdoutPipe())
	rcltest.Check(client.Start())
	if _, err := io.ReadFull(said, make([]byte, 1)); err != nil {
		t.Errorf("a new client got no acknowledgement: %v", err)
	}
	locks := segmentLocksOf(client.Process.Pid)
	_ = client.Process.Kill() // it may have given up already
	_ = client.Wait()
	for _, lock := range locks {
		removeIfAbandoned(lock)
	}
}

// Fast DDS guards each segment of shared memory with a lock file, and leaves both behind when it is killed.
const lockSuffix = "_el"

// segmentLocksOf lists the lock files that a process has open, inherited ones too.
func segmentLocksOf(pid int) (locks []string) {
	for _, descriptor := range rcltest.Must(filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))) {
		path, _ := os.Readlink(descriptor)
		if strings.HasPrefix(path, "/dev/shm/fast") && strings.HasSuffix(path, lockSuffix) && !strings.Contains(path, "port") {
			locks = append(locks, path)
		}
	}
	return locks
}

func removeIfAbandoned(lock string) {
	file, err := os.Open(lock)
	if err != nil {
		return
	}
	defer file.Close()
	if syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil {
		_ = os.Remove(strings.TrimSuffix(lock, lockSuffix)) // tidiness only
		_ = os.Remove(lock)
	}
}

// leaveMidGoal closes a client, with a goal sent but perhaps not yet acknowledged.
func leaveMidGoal(t *testing.T, goal msg.ComputePlanGoal, patience time.Duration) {
	node := rcltest.Must(rcl.NewNode("leaver", rcltest.Args(t)))
	defer node.Close()
	client := rcltest.Must(rcl.NewActionClient(node, planAction, msg.ComputePlan))
	if err := client.Wait(rcltest.Context(t)); err != nil {
		t.Error(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	_, _ = client.Send(ctx, goal, nil) // either way will do
}
