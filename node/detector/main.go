//go:build ros

// Command detector finds boxes and discs with a 2D laser, among the returns that the map does not explain.
// It only proposes them. The planner confirms and tracks them, and decides which may be pushed.
package main

import (
	"context"
	"errors"
	"sync"

	"go.uber.org/zap"

	"pamo/internal/core/floor"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/perceive"
	"pamo/node/internal/convert"
	"pamo/node/internal/inherit"
	"pamo/node/internal/lifecycle"
	"pamo/node/internal/mapstore"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

func main() { rcl.Main("pamo_detector", run) }

// detector is the node.
type detector struct {
	*rcl.Node
	log        *zap.Logger
	parameters *rcl.Parameters[settings]
	life       *lifecycle.Machine
	frames     *tf.Buffer
	maps       mapstore.Local
	lasers     laser.Sensors        // only the handler of scans uses them
	news       [3]*rcl.Subscription // from the planner, which waits for a scan
	found      *rcl.Publisher[msg.MovableObjectArray]

	mutex  sync.Mutex
	finder perceive.Detector
}

func run(ctx context.Context, node *rcl.Node) (err error) {
	d := &detector{Node: node, log: rcl.Sparing(node.Logger())}
	if d.parameters, err = rcl.Declare(node, defaults(), (*settings).parameters, settings.Check); err != nil {
		return err
	}
	var errs [5]error
	d.life, errs[0] = lifecycle.New(node, lifecycle.Hooks{})
	d.frames, errs[1] = tf.Listen(node)
	d.found, errs[2] = rcl.NewPublisher[msg.MovableObjectArray](node, "~/objects", rcl.Reliable(1))
	errs[3] = d.maps.Listen(node, func(err error) { d.log.Error("Refused a map", zap.Error(err)) })
	_, errs[4] = rcl.Subscribe(node, "scan", rcl.BestEffort(1), func(m *msg.LaserScan) {
		if err := d.takeScan(m); err != nil {
			d.log.Warn("Cannot use a scan", zap.Error(err))
		}
	})
	if err := errors.Join(append(errs[:], inherit.Listen(node), d.listenToPlanner(), d.announcePushUnknown(), d.startHeartbeat())...); err != nil {
		return err
	}
	node.Logger().Info("Looking for things that the map lacks", zap.Bool("push_unknown", d.parameters.Get().PushUnknown))
	node.Spin(ctx)
	return nil
}

// listenToPlanner takes the planner's pose and objects, so that there is only one of each.
func (d *detector) listenToPlanner() error {
	var errs [3]error
	d.news[0], errs[0] = rcl.Subscribe(d.Node, "pamo/correction", rcl.Reliable(1).Quiet(), d.takeCorrection)
	d.news[1], errs[1] = rcl.Subscribe(d.Node, "pamo/tracked_objects", rcl.Latched(1).Quiet(), d.takeTracked)
	d.news[2], errs[2] = rcl.Subscribe(d.Node, "pamo/nearby_objects", rcl.Reliable(1).Quiet(), d.takeTracked)
	return errors.Join(errs[:]...)
}

func (d *detector) takeCorrection(m *msg.TransformStamped) {
	p := d.parameters.Get()
	pose, err := convert.Pose(tf.Transform(m.Transform).Pose())
	sameFrames := tf.Name(m.Header.FrameID) == tf.Name(p.GlobalFrame) && tf.Name(m.ChildFrameID) == tf.Name(p.OdometryFrame)
	if err != nil || !sameFrames {
		d.log.Warn("Ignoring the planner's correction of the pose: give both nodes the same global_frame and odom_frame")
		return
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.finder.SetCorrection(d.Clock().Now(), pose)
}

func (d *detector) takeTracked(m *msg.MovableObjectArray) {
	var objects []floor.Object
	toGlobal, err := d.frames.Await(context.Background(), d.parameters.Get().GlobalFrame, msg.Header{FrameID: m.Header.FrameID}, 0)
	if err == nil {
		objects, _, err = convert.Objects(m.Objects, toGlobal)
	}
	if err != nil {
		d.log.Warn("Cannot use the planner's objects", zap.Error(err))
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.finder.SetTracked(objects)
}

// announcePushUnknown tells the planner that parameter, now and whenever it is set.
func (d *detector) announcePushUnknown() error {
	topic, err := rcl.NewPublisher[msg.Bool](d.Node, "~/push_unknown", rcl.Latched(1))
	if err != nil {
		return err
	}
	announce := func(s settings) { topic.Publish(&msg.Bool{Data: s.PushUnknown}) }
	d.parameters.OnChange(announce)
	announce(d.parameters.Get())
	return nil
}

// startHeartbeat lets the follower stop the robot if this node dies.
func (d *detector) startHeartbeat() error {
	beats, err := rcl.NewPublisher[msg.Heartbeat](d.Node, "~/heartbeat", rcl.Reliable(1))
	if err != nil {
		return err
	}
	d.Go(func(ctx context.Context) {
		rcl.EveryWallPeriod(ctx, msg.HeartbeatPeriod, func() { beats.Publish(&msg.Heartbeat{}) })
	})
	return nil
}

func (d *detector) takeScan(m *msg.LaserScan) error {
	if !d.life.Active() {
		return nil
	}
	for _, subscription := range d.news {
		subscription.Drain()
	}
	d.maps.Choose()
	p := d.parameters.Get()
	walls, err := d.maps.Map(p.LethalCost, func(frame string) (tf.Transform, error) {
		return d.frames.Await(context.Background(), p.GlobalFrame, msg.Header{FrameID: frame}, 0)
	})
	if err != nil {
		return err
	}
	reading, fix, err := p.Frames().Read(d.frames, m, d.Clock().Now())
	if err != nil {
		return err
	}
	scan, err := d.lasers.Read(reading, p.Outline())
	if err != nil {
		return err
	}
	d.mutex.Lock()
	found, err := d.finder.Scan(floor.Scene{Map: walls, Robot: p.Robot()}, &scan, fix.Fix)
	d.mutex.Unlock()
	if err != nil {
		return err
	}
	list := convert.ObjectsMsg(msg.Header{Stamp: msg.Stamp(scan.Stamp), FrameID: tf.Name(p.GlobalFrame)}, found)
	d.found.Publish(&list)
	return nil
}
