//go:build ros

package main

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"pamo/node/doctor/internal/diagnosis"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

// patience is how long a node or a topic may take to be discovered and to answer.
const patience = 4 * time.Second

// observe spins the node for as long as it takes to see the robot.
func observe(ctx context.Context, node *rcl.Node) (robot diagnosis.Robot, err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	node.Go(func(ctx context.Context) {
		defer stop()
		if robot.Nodes, err = readNodes(ctx, node); err == nil {
			err = watchTopics(ctx, node, &robot)
		}
	})
	node.Spin(ctx)
	return robot, err
}

func readNodes(ctx context.Context, node *rcl.Node) (map[string]diagnosis.Parameters, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	parameters, failures := make([]diagnosis.Parameters, len(diagnosis.Nodes)), make([]error, len(diagnosis.Nodes))
	var group sync.WaitGroup
	for i, name := range diagnosis.Nodes {
		group.Add(1)
		go func() {
			defer group.Done()
			parameters[i], failures[i] = readParameters(ctx, node, name)
		}()
	}
	group.Wait()
	nodes := map[string]diagnosis.Parameters{}
	for i, name := range diagnosis.Nodes {
		nodes[name] = parameters[i]
	}
	return nodes, errors.Join(failures...)
}

// readParameters returns nil for a node that does not answer.
func readParameters(ctx context.Context, node *rcl.Node, name string) (diagnosis.Parameters, error) {
	lister, listErr := rcl.NewClient(node, name+"/list_parameters", msg.ListParameters)
	getter, getErr := rcl.NewClient(node, name+"/get_parameters", msg.GetParameters)
	if err := errors.Join(listErr, getErr); err != nil {
		return nil, err
	}
	list, answered := call(ctx, lister, msg.ListParametersRequest{})
	if !answered {
		return nil, nil
	}
	// rclcpp answers with no values at all if one of those asked for is unset, so ask for each in turn.
	parameters := diagnosis.Parameters{}
	for _, name := range slices.DeleteFunc(list.Result.Names, func(name string) bool { return !diagnosis.Reads(name) }) {
		answer, answered := call(ctx, getter, msg.ParameterNames{Names: []string{name}})
		if !answered {
			return nil, nil
		}
		if len(answer.Values) == 1 {
			parameters[name] = answer.Values[0].Plain()
		}
	}
	return parameters, nil
}

// call asks until it is answered or ctx ends, since a server drops the answer to a client that it has yet to discover.
func call[Request, Response any](ctx context.Context, client *rcl.Client[Request, Response], request Request) (answer Response, answered bool) {
	for !answered && client.Wait(ctx) == nil && ctx.Err() == nil {
		attempt, cancel := context.WithTimeout(ctx, patience/4)
		got, err := client.Call(attempt, request)
		cancel()
		answer, answered = got, err == nil
	}
	return answer, answered
}

// latest keeps the last message of some topics.
func latest[T msg.Message](node *rcl.Node, into *atomic.Pointer[T], topics ...string) (err error) {
	for _, topic := range topics {
		_, failure := rcl.Subscribe(node, topic, rcl.AnyPublisher(1), into.Store)
		err = errors.Join(err, failure)
	}
	return err
}

func watchTopics(ctx context.Context, node *rcl.Node, robot *diagnosis.Robot) error {
	var (
		velocities []string
		scan       atomic.Pointer[msg.LaserScan]
		odometry   atomic.Pointer[msg.Odometry]
		grid       atomic.Pointer[msg.OccupancyGrid]
		objects    atomic.Pointer[msg.MovableObjectArray]
	)
	robot.ScanTopic, robot.OdomTopic, velocities = diagnosis.Topics(robot.Nodes)
	planner, mapTopic := robot.Nodes[diagnosis.Planner], "map"
	if robot.Nodes[diagnosis.Follower].Flag("use_nav2_plugins") {
		mapTopic = "pamo/nav2/map"
	}
	frames, err := tf.ListenOn(node, "tf", "tf_static") // as in Nav2, a robot in a namespace has its transforms there
	if err := errors.Join(err,
		node.AdoptParameters(map[string]any{"use_sim_time": planner.Flag("use_sim_time")}),
		latest(node, &scan, robot.ScanTopic), latest(node, &odometry, robot.OdomTopic),
		latest(node, &grid, mapTopic), latest(node, &objects, "pamo/tracked_objects"),
	); err != nil {
		return err
	}
	select {
	case <-time.After(patience / 2):
	case <-ctx.Done():
	}

	base := planner.Text("robot_base_frame", "base_link")
	pose, err := frames.Latest(planner.Text("global_frame", "map"), base)
	if robot.PoseError = err; err == nil && !pose.Static {
		robot.PoseAge = node.Clock().Now().Sub(pose.Stamp.Time())
	}
	if last := scan.Load(); last != nil {
		robot.Scans = true
		_, robot.LaserError = frames.Latest(base, last.Header.FrameID)
	}
	robot.Odometry, robot.Map = odometry.Load() != nil, grid.Load() != nil
	if last := objects.Load(); last != nil {
		robot.Pushable = slices.ContainsFunc(last.Objects, func(o msg.MovableObject) bool { return !o.Fixed })
	}
	robot.VelocityTypes = map[string]map[string][]string{}
	for _, topic := range velocities {
		if name, err := node.Resolve(topic); err == nil {
			robot.VelocityTypes[name] = node.TopicTypes(name)
		}
	}
	return nil
}
