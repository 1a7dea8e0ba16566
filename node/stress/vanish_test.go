//go:build ros

package stress

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

// Fast DDS never reclaims the shared memory that it has queued for a killed process. Some ten kills
// can leave the survivor's segment too fragmented for a plan, which then never arrives. So by default
// the clients that we kill use UDP, as those on another machine would.
var killOnSharedMemory = flag.Bool("kill-on-shared-memory", false,
	"let killed clients use shared memory, to see whether Fast DDS copes; this litters /dev/shm")

// With this variable set, the test binary is a client that sends a goal and waits to be killed.
// Its value says whether it may use shared memory.
const beAClient = "STRESS_BE_A_CLIENT"

func TestMain(m *testing.M) {
	switch os.Getenv(beAClient) {
	case "":
		os.Exit(m.Run())
	case "false":
		// With discovery kept to this machine no setting turns shared memory off, but having no room for it does.
		rcltest.Check(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{}))
	}
	rcl.Main("doomed", runDoomed)
}

// accepted is the line with which the client says that it has a goal running.
const accepted = "accepted"

func runDoomed(ctx context.Context, node *rcl.Node) error {
	client := rcltest.Must(rcl.NewActionClient(node, planAction, msg.ComputePlan))
	ctx, cancel := context.WithTimeout(ctx, rcltest.Patience)
	defer cancel()
	if _, err := client.Send(ctx, msg.ComputePlanGoal{Goal: stamped(soakScene().Goal), MaxPushDistance: -1}, nil); err != nil {
		return err
	}
	fmt.Println("\n" + accepted)
	<-ctx.Done()
	return nil
}

// killAClient starts a client, and kills it as soon as its goal is accepted.
func killAClient(t *testing.T) {
	client := exec.Command(os.Args[0], rcltest.Args(t)...)
	client.Env = append(os.Environ(), fmt.Sprint(beAClient, "=", *killOnSharedMemory))
	output := rcltest.Must(client.StdoutPipe())
	client.Stderr = client.Stdout
	rcltest.Check(client.Start())
	var said []string
	for lines := bufio.NewScanner(output); !slices.Contains(said, accepted) && lines.Scan(); {
		said = append(said, lines.Text())
	}
	_ = client.Process.Kill() // it may have given up already
	_ = client.Wait()
	if !slices.Contains(said, accepted) {
		t.Errorf("a new client got no acknowledgement: %q", said)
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
