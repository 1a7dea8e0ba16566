//go:build ros

package main

import (
	"errors"
	"slices"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/sim"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

// footprintFrame is where Nav2's stock configuration looks for the robot.
const footprintFrame = "base_footprint"

// outputs publishes the world. A publisher that is nil is not in use.
type outputs struct {
	globalFrame, odomFrame, baseFrame string
	odomOrigin                        geom.Pose

	clock       *rcl.Publisher[msg.Clock]
	tf          *rcl.Publisher[msg.TFMessage]
	odom        *rcl.Publisher[msg.Odometry]
	scan        *rcl.Publisher[msg.LaserScan]
	trueObjects *rcl.Publisher[msg.MovableObjectArray]
	objects     *rcl.Publisher[msg.MovableObjectArray]
	objectPoses *rcl.Publisher[msg.PoseArray]
	detections  *rcl.Publisher[msg.Detection3DArray]
}

func advertise[T msg.Message](node *rcl.Node, topic string, qos rcl.QoS, into **rcl.Publisher[T]) (err error) {
	*into, err = rcl.NewPublisher[T](node, topic, qos)
	return err
}

// latch publishes something that never changes.
func latch[T msg.Message](node *rcl.Node, topic string, message T) error {
	publisher, err := rcl.NewPublisher[T](node, topic, rcl.Latched(1))
	if err == nil {
		publisher.Publish(&message)
	}
	return err
}

func newOutputs(node *rcl.Node, s settings, scene *floor.Scene, keepsTime bool) (*outputs, error) {
	o := &outputs{
		globalFrame: tf.Name(s.GlobalFrame), odomFrame: tf.Name(s.OdomFrame), baseFrame: tf.Name(s.BaseFrame),
		odomOrigin: scene.Start,
	}
	errs := []error{
		o.latchScene(node, scene),
		advertise(node, "/tf", rcl.Reliable(100), &o.tf),
		advertise(node, "odom", rcl.Reliable(10), &o.odom),
		advertise(node, "~/true_objects", rcl.Reliable(1), &o.trueObjects),
		advertise(node, onObjects, rcl.Reliable(1), &o.objects),
		advertise(node, onObjectPoses, rcl.Reliable(1), &o.objectPoses),
	}
	err := advertise(node, onDetections, rcl.Reliable(1), &o.detections)
	if s.Detector == onDetections || !errors.Is(err, rcl.ErrTypeMissing) {
		errs = append(errs, err)
	}
	if s.World.Beams > 0 {
		errs = append(errs, advertise(node, "scan", rcl.Reliable(5), &o.scan))
	}
	if keepsTime {
		errs = append(errs, advertise(node, "/clock", rcl.Reliable(1), &o.clock))
	}
	return o, errors.Join(errs...)
}

func (o *outputs) latchScene(node *rcl.Node, scene *floor.Scene) error {
	now := node.Clock().Now()
	links := []msg.TransformStamped{link(header(now, o.globalFrame), o.odomFrame, o.odomOrigin)}
	if !slices.Contains([]string{o.globalFrame, o.odomFrame, o.baseFrame}, footprintFrame) {
		links = append(links, link(header(now, o.baseFrame), footprintFrame, geom.Pose{}))
	}
	walls, keepOut := splitKeepOut(scene.Map.Raster())
	err := errors.Join(
		latch(node, "/tf_static", msg.TFMessage{Transforms: links}),
		latch(node, "map", convert.GridMsg(header(now, o.globalFrame), walls)),
		latch(node, "~/goal", msg.PoseStamped{Header: msg.Header{FrameID: o.globalFrame}, Pose: convert.PoseMsg(scene.Goal)}),
	)
	if err == nil && keepOut != nil {
		return latch(node, "keepout_filter_mask", convert.GridMsg(header(now, o.globalFrame), *keepOut))
	}
	return err
}

// splitKeepOut parts a scene's map into the two that ROS has. The mask is nil if nothing is kept out.
func splitKeepOut(both floor.Raster) (walls floor.Raster, mask *floor.Raster) {
	if !slices.Contains(both.Cells, floor.KeptOut) {
		return both, nil
	}
	walls, kept := both, both
	walls.Cells, kept.Cells = slices.Clone(both.Cells), make([]floor.Cell, len(both.Cells))
	for i, cell := range both.Cells {
		if cell == floor.KeptOut {
			walls.Cells[i], kept.Cells[i] = floor.Free, floor.Occupied
		}
	}
	return walls, &kept
}

func (o *outputs) tick(now time.Time) {
	if o.clock != nil {
		o.clock.Publish(&msg.Clock{Clock: msg.Stamp(now)})
	}
}

func (o *outputs) move(now time.Time, robot geom.Pose, velocity follow.Command) {
	inOdom, pose := header(now, o.odomFrame), geom.Relative(o.odomOrigin, robot)
	o.tf.Publish(&msg.TFMessage{Transforms: []msg.TransformStamped{link(inOdom, o.baseFrame, pose)}})
	twist := msg.Twist{Linear: msg.Vector3{X: velocity.Speed}, Angular: msg.Vector3{Z: velocity.TurnRate}}
	o.odom.Publish(&msg.Odometry{
		Header: inOdom, ChildFrameID: o.baseFrame,
		Pose: msg.PoseWithCovariance{Pose: convert.PoseMsg(pose)}, Twist: msg.TwistWithCovariance{Twist: twist},
	})
}

func (o *outputs) sense(now time.Time, world *sim.World, detector string) {
	if o.scan != nil {
		o.scan.Publish(scanMsg(header(now, o.baseFrame), world.Scan()))
	}
	inMap := header(now, o.globalFrame)
	if o.trueObjects.Subscribers() > 0 {
		truth := convert.ObjectsMsg(inMap, world.Objects())
		o.trueObjects.Publish(&truth)
	}
	switch {
	case detector == onObjects:
		seen := convert.ObjectsMsg(inMap, world.Detect())
		o.objects.Publish(&seen)
	case detector == onObjectPoses:
		o.objectPoses.Publish(posesMsg(inMap, world.Detect()))
	case detector == onDetections && o.detections != nil:
		o.detections.Publish(detectionsMsg(inMap, world.Detect()))
	}
}
