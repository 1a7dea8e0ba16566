//go:build ros

package rcl_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

func listen[T msg.Message](node *rcl.Node, topic string, qos rcl.QoS) <-chan *T {
	heard := make(chan *T, 1000)
	rcltest.Must(rcl.Subscribe(node, topic, qos, func(m *T) { heard <- m }))
	return heard
}

func TestAnyPublisherHearsEveryKindOnce(t *testing.T) {
	talker, listener := rcltest.NewNode(t, "talker"), rcltest.NewNode(t, "listener")
	latched := rcltest.Must(rcl.NewPublisher[msg.String](talker, "news", rcl.Latched(100)))
	latched.Publish(&msg.String{Data: "before"})
	heard := listen[msg.String](listener, "news", rcl.AnyPublisher(100))
	rcltest.Spin(t, listener)
	if got := rcltest.Receive(t, heard).Data; got != "before" {
		t.Fatalf("got %q", got)
	}

	plain := rcltest.Must(rcl.NewPublisher[msg.String](talker, "news", rcl.Reliable(100)))
	hasty := rcltest.Must(rcl.NewPublisher[msg.String](talker, "news", rcl.BestEffort(100)))
	rcltest.Eventually(t, "a reader for each kind", func() bool {
		return latched.Subscribers() == 3 && plain.Subscribers() == 2 && hasty.Subscribers() == 1
	})
	for i := range 60 {
		want := fmt.Sprint(i)
		[]*rcl.Publisher[msg.String]{latched, plain, hasty}[i%3].Publish(&msg.String{Data: want})
		if got := rcltest.Receive(t, heard).Data; got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	if got := listener.Publishers("news"); !slices.Equal(got, []string{talker.FullName()}) || listener.CountPublishers("news") != 3 {
		t.Errorf("publishers: %v, %d", got, listener.CountPublishers("news"))
	}
}

func TestABulkyTopicKeepsOneReaderAndNoneWhilePaused(t *testing.T) {
	talker, listener := rcltest.NewNode(t, "talker"), rcltest.NewNode(t, "listener")
	latched, heard := rcltest.Must(rcl.NewPublisher[msg.String](talker, "map", rcl.Latched(1))), make(chan string, 10)
	subscription := rcltest.Must(rcl.Subscribe(listener, "map", rcl.AnyPublisher(1).Bulky(), func(m *msg.String) { heard <- m.Data }))
	rcltest.Spin(t, listener)
	readers := func(count int) {
		t.Helper()
		rcltest.Eventually(t, fmt.Sprint(count, " readers"), func() bool { return latched.Subscribers() == count })
	}
	readers(2)
	for i := 0; latched.Subscribers() == 2 && i < 600; i++ { // a reader may not yet know that it has been matched
		latched.Publish(&msg.String{Data: "first"})
		rcltest.Receive(t, heard)
		time.Sleep(100 * time.Millisecond)
	}
	readers(1)
	subscription.Pause(true)
	readers(0)
	latched.Publish(&msg.String{Data: "second"})
	subscription.Pause(false)
	if got := rcltest.Receive(t, heard); got != "second" {
		t.Errorf("got %q", got)
	}
}

func TestAQuietTopicIsHandledWhenItIsDrained(t *testing.T) {
	talker, listener := rcltest.NewNode(t, "talker"), rcltest.NewNode(t, "listener") // which never spins
	publisher := rcltest.Must(rcl.NewPublisher[msg.String](talker, "news", rcl.Latched(3)))
	var heard []string
	subscription := rcltest.Must(rcl.Subscribe(listener, "news", rcl.Latched(3).Quiet(), func(m *msg.String) { heard = append(heard, m.Data) }))
	want := []string{"a", "b", "c"}
	for _, text := range want {
		publisher.Publish(&msg.String{Data: text})
	}
	rcltest.Eventually(t, "all three", func() bool { subscription.Drain(); return slices.Equal(heard, want) })
}

func TestNamesAreRemapped(t *testing.T) {
	node := rcltest.NewNode(t, "old", "-r", "__node:=new", "-r", "~/out:=elsewhere")
	if want := rcltest.Namespace(t) + "/new"; node.FullName() != want || node.Name() != "new" {
		t.Errorf("the node is %s", node.FullName())
	}
	heard := listen[msg.Bool](node, "elsewhere", rcl.Latched(1))
	rcltest.Must(rcl.NewPublisher[msg.Bool](node, "~/out", rcl.Latched(1))).Publish(&msg.Bool{Data: true})
	rcltest.Spin(t, node)
	if !rcltest.Receive(t, heard).Data || node.CountSubscribers("~/out") != 1 {
		t.Error("the remapped topic is not the same one")
	}
}

type uninstalled struct{}

func (uninstalled) TypeName() string { return "absent_msgs/msg/Thing" }

func TestMistakesAreNamed(t *testing.T) {
	node := rcltest.NewNode(t, "node")
	_, publishing := rcl.NewPublisher[uninstalled](node, "a", rcl.Reliable(1))
	_, subscribing := rcl.Subscribe(node, "a", rcl.Reliable(1), func(*uninstalled) {})
	_, calling := rcl.NewClient(node, "a", msg.Service[msg.Empty, msg.Empty]("std_srvs/srv/Absent"))
	serving := rcl.ServeAction(node, "a", msg.Action[int, int, int]("absent_msgs/action/Do"), rcl.ActionHandler[int, int, int]{})
	for _, err := range []error{publishing, subscribing, calling, serving} {
		if !errors.Is(err, rcl.ErrTypeMissing) {
			t.Errorf("got %v", err)
		}
	}
	if _, err := rcl.NewPublisher[msg.Bool](node, "no spaces", rcl.Reliable(1)); err == nil || !strings.Contains(err.Error(), "no spaces") {
		t.Errorf("got %v", err)
	}
	for want, args := range map[string][]string{
		"scene.yaml":  append([]string{"scene.yaml"}, rcltest.Args(t)...),
		"absent.yaml": rcltest.Args(t, "--params-file", "absent.yaml"),
		"--nonsense":  rcltest.Args(t, "--nonsense"),
	} {
		if _, err := rcl.NewNode("node", args); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAClosedNodeIsHarmless(t *testing.T) {
	node := rcltest.NewNode(t, "node")
	publisher := rcltest.Must(rcl.NewPublisher[msg.Bool](node, "a", rcl.Reliable(1)))
	client := rcltest.Must(rcl.NewClient(node, "a", msg.Trigger))
	ended := make(chan error)
	go func() {
		for range 2000 {
			publisher.Publish(&msg.Bool{})
		}
		_, err := client.Call(rcltest.Context(t), msg.Empty{})
		ended <- err
	}()
	node.Close()
	_, err := rcl.NewPublisher[msg.Bool](node, "b", rcl.Reliable(1))
	for _, err := range []error{err, rcltest.Receive(t, ended)} {
		if !errors.Is(err, rcl.ErrShutdown) {
			t.Errorf("got %v", err)
		}
	}
}

func TestLogsReachRosoutFromTheirLevelUp(t *testing.T) {
	node := rcltest.NewNode(t, "node", "--log-level", "warn")
	heard := listen[msg.Log](node, "/rosout", rcl.Latched(10))
	rcltest.Spin(t, node)
	node.Logger().Info("too low")
	node.Logger().With(zap.Int("a", 1)).Warn("Mind", zap.String("id", "x\ny"))
	got := rcltest.Receive(t, heard)
	if got.Msg != `Mind {"a":1,"id":"x\ny"}` || got.Level != 30 || !strings.HasSuffix(got.Name, ".node") || got.File != "topic_test.go" {
		t.Errorf("got %+v", got)
	}
}

func TestTheClockFollowsSimulatedTime(t *testing.T) {
	node := rcltest.NewNode(t, "node", "-p", "use_sim_time:=true")
	clock, jumps := node.Clock(), make(chan bool, 10)
	clock.OnJump(func() { jumps <- true })
	source := rcltest.Must(rcl.NewPublisher[msg.Clock](node, "/clock", rcl.Reliable(1)))
	setter := rcltest.Must(rcl.NewClient(node, "~/set_parameters", msg.SetParameters))
	rcltest.Spin(t, node)
	if !clock.Simulated() || !msg.Stamp(clock.Now()).IsZero() {
		t.Fatalf("it starts at %v", clock.Now())
	}
	set := func(second int32) {
		rcltest.Eventually(t, "the time to arrive", func() bool {
			source.Publish(&msg.Clock{Clock: msg.Time{Sec: second}})
			return clock.Now().Unix() == int64(second)
		})
	}
	set(100)
	woke := make(chan error, 1)
	go func() { woke <- clock.Sleep(rcltest.Context(t), time.Millisecond) }()
	time.Sleep(50 * time.Millisecond)
	if len(woke)+len(jumps) > 0 {
		t.Fatal("something happened while the clock stood still")
	}
	set(3)
	rcltest.Receive(t, jumps)

	rcltest.Must(setter.Call(rcltest.Context(t), msg.SetParametersRequest{
		Parameters: []msg.Parameter{{Name: "use_sim_time", Value: msg.ParameterValue{Type: msg.ParameterBool}}},
	}))
	rcltest.Receive(t, jumps)
	if err := rcltest.Receive(t, woke); err != nil || time.Since(clock.Now()).Abs() > time.Minute {
		t.Errorf("got %v, at %v", err, clock.Now())
	}
}
