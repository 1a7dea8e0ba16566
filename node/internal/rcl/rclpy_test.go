//go:build ros

package rcl_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

// With this variable set, the test binary is the node that testdata/peer.py talks to.
const beTheNode = "RCL_TEST_BE_THE_NODE"

func TestMain(m *testing.M) {
	if os.Getenv(beTheNode) != "" {
		rcl.Main("echo", runEcho)
		return
	}
	os.Exit(m.Run())
}

type echoSettings struct {
	Low, High float64
	Mode      string
	Wait      time.Duration
	Classes   []string
	Seed      int
}

func (s *echoSettings) parameters() []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "speed.low", Field: &s.Low, Min: 0, Max: 5, Description: "The least speed."},
		{Name: "speed.high", Field: &s.High, Min: 0, Max: 5},
		{Name: "mode", Field: &s.Mode, Choices: []string{"a", "b"}},
		{Name: "wait", Field: &s.Wait},
		{Name: "classes", Field: &s.Classes},
		{Name: "seed", Field: &s.Seed, ReadOnly: true},
	}
}

func (s echoSettings) check() error {
	if s.Low > s.High {
		return errors.New("speed.low exceeds speed.high")
	}
	return nil
}

func runEcho(ctx context.Context, node *rcl.Node) error {
	defaults := echoSettings{High: 1, Mode: "a", Classes: []string{"box"}}
	if _, err := rcl.Declare(node, defaults, (*echoSettings).parameters, echoSettings.check); err != nil {
		return err
	}
	out := rcltest.Must(rcl.NewPublisher[msg.OccupancyGrid](node, "~/map", rcl.Latched(10)))
	rcltest.Must(rcl.Subscribe(node, "map", rcl.AnyPublisher(10), func(m *msg.OccupancyGrid) {
		m.Info.Origin.Position.Y += float64(m.Info.Width) // shows that the fields were understood
		out.Publish(m)
	}))
	rcltest.Check(rcl.ServeAction(node, "~/move", msg.MoveObjects, obedient))

	// Hands a goal on to an action server of rclpy's.
	downstream := rcltest.Must(rcl.NewActionClient(node, "downstream", msg.ComputePathThroughPoses))
	rcltest.Check(rcl.ServeAction(node, "~/relay", msg.ComputePathThroughPoses,
		rcl.ActionHandler[msg.ComputePathThroughPosesGoal, msg.ComputePathResult, msg.Empty]{
			Execute: func(ctx context.Context, g *rcl.Goal[msg.ComputePathThroughPosesGoal, msg.Empty]) (msg.ComputePathResult, error) {
				sent := rcltest.Must(downstream.Send(context.Background(), g.Request, nil))
				defer context.AfterFunc(ctx, func() { rcltest.Check(sent.Cancel(context.Background())) })()
				return sent.Result(context.Background())
			},
		}))
	farewell := rcltest.Must(rcl.NewPublisher[msg.String](node, "~/farewell", rcl.Reliable(1)))
	node.Spin(ctx)
	for farewell.Subscribers() == 0 { // the peer may have found us before we have found it
		time.Sleep(time.Millisecond)
	}
	farewell.Publish(&msg.String{Data: "stopped"})
	return nil
}

func echoCommand(t *testing.T, rosArgs ...string) (*exec.Cmd, *bytes.Buffer) {
	cmd := exec.CommandContext(rcltest.Context(t), os.Args[0], rcltest.Args(t, rosArgs...)...)
	cmd.Env = append(os.Environ(), beTheNode+"=1")
	output := new(bytes.Buffer)
	cmd.Stdout, cmd.Stderr = output, output
	return cmd, output
}

func TestAgainstRclpy(t *testing.T) {
	file := filepath.Join(t.TempDir(), "parameters.yaml")
	rcltest.Check(os.WriteFile(file, []byte(`
/**:
  ros__parameters: {mode: a, wait: 2, misspelt: 1}
/*/echo:
  ros__parameters: {mode: b, speed: {high: 3}, classes: []}
/elsewhere/echo:
  ros__parameters: {wait: 9}
`), 0o600))
	node, output := echoCommand(t, "--params-file", file, "-p", "seed:=7")
	rcltest.Check(node.Start())
	peer := exec.CommandContext(rcltest.Context(t), "python", append([]string{"testdata/peer.py"}, rcltest.Args(t)...)...)
	peer.Env = append(os.Environ(), "NODE_PID="+strconv.Itoa(node.Process.Pid))
	if said, err := peer.CombinedOutput(); err != nil {
		t.Errorf("peer.py: %v\n%s", err, said)
		_ = node.Process.Signal(syscall.SIGTERM) // it may have stopped already
	}
	if err := node.Wait(); err != nil || !strings.Contains(output.String(), `{"names":["misspelt"]}`) {
		t.Errorf("the node: %v\n%s", err, output)
	}
}

func TestABadParameterStopsTheStart(t *testing.T) {
	for given, want := range map[string]string{
		"speed.high:=6": "parameter speed.high must be from 0 to 5, not 6",
		"speed.low:=2":  "speed.low exceeds speed.high",
	} {
		node, output := echoCommand(t, "-p", given)
		if err := node.Run(); err == nil || node.ProcessState.ExitCode() != 1 || !strings.Contains(output.String(), want) {
			t.Errorf("%s: %v\n%s", given, err, output)
		}
	}
}
