package convert

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// thinnest is the least side of a detected box, in metres. A detector that sees one face may give it no depth.
const thinnest = 0.02

// Sightings reads poses as nameless objects of one shape.
//
// Depth cameras often give NaN for one object among several, which must not hide the others. So with the first
// error come all the objects that could be read.
func Sightings(poses []msg.Pose, toGlobal tf.Transform, shape geom.Shape) (objects []floor.Object, first error) {
	if err := checkCount(len(poses)); err != nil {
		return nil, err
	}
	for i, p := range poses {
		pose, _, err := lieFlat(toGlobal.Apply(p))
		if err != nil {
			first = cmp.Or(first, fmt.Errorf("pose %d %w", i, err))
			continue
		}
		objects = append(objects, floor.Object{Shape: shape, Pose: pose})
	}
	return objects, first
}

// Classes says what to make of a detection's hypotheses.
type Classes struct {
	Pushable []string
	MinScore float64
}

// Detections reads boxes as objects. One whose hypotheses all score too little is left out.
// One of a class that is not pushable, or of none, is fixed. Those with the id of an earlier one lose it.
// Errors are as with Sightings.
func Detections(list []msg.Detection3D, toGlobal tf.Transform, classes Classes) (objects []floor.Object, first error) {
	if err := checkCount(len(list)); err != nil {
		return nil, err
	}
	taken := make(map[string]bool, len(list))
	for i, detection := range list {
		believed, pushable := classes.judge(detection.Results)
		if !believed {
			continue
		}
		object, err := readBox(detection.BBox, toGlobal)
		if err != nil {
			first = cmp.Or(first, fmt.Errorf("detection %d: %w", i, err))
			continue
		}
		if object.Fixed = !pushable; !taken[detection.ID] {
			object.ID, taken[detection.ID] = detection.ID, true
		}
		objects = append(objects, object)
	}
	return objects, first
}

// judge is cautious: every hypothesis that scores enough must be pushable, so a box that may be a person is fixed.
func (c Classes) judge(results []msg.ObjectHypothesisWithPose) (believed, pushable bool) {
	if len(results) == 0 {
		return true, false
	}
	pushable = true
	for _, result := range results {
		if h := result.Hypothesis; !(h.Score < c.MinScore) {
			believed = true
			pushable = pushable && !math.IsNaN(h.Score) && slices.Contains(c.Pushable, h.ClassID)
		}
	}
	return believed, pushable
}

// readBox returns the rectangle that a box covers when seen from above.
func readBox(box msg.BoundingBox3D, toGlobal tf.Transform) (floor.Object, error) {
	pose, axes, err := lieFlat(toGlobal.Apply(box.Center))
	if err != nil {
		return floor.Object{}, fmt.Errorf("its centre %w", err)
	}
	sides := [3]float64{box.Size.X, box.Size.Y, box.Size.Z}
	if !geom.Finite(sides[:]...) || slices.Min(sides[:]) < 0 || slices.Max(sides[:]) == 0 || slices.Max(sides[:]) > geom.MaxSize/2 {
		return floor.Object{}, fmt.Errorf("its size is %v, and must be above 0 and at most %v m", sides, geom.MaxSize/2)
	}
	var length, width float64
	along := geom.Heading(pose.Yaw)
	for i, axis := range axes {
		length += sides[i] * math.Abs(along.Dot(axis))
		width += sides[i] * math.Abs(along.Cross(axis))
	}
	return floor.Object{Pose: pose, Shape: geom.Shape{Length: max(length, thinnest), Width: max(width, thinnest)}}, nil
}

// lieFlat projects a pose and its three axes onto the floor. The yaw is that of the x axis, or of the y axis
// if x points up or down, as it may for what a camera saw.
func lieFlat(p msg.Pose) (pose geom.Pose, axes [3]geom.Point, err error) {
	if pose, err = Pose(p); err != nil {
		return pose, axes, err
	}
	for i, axis := range [3]msg.Vector3{{X: 1}, {Y: 1}, {Z: 1}} {
		turned := tf.Rotate(p.Orientation, axis)
		axes[i] = geom.Point{X: turned.X, Y: turned.Y}
	}
	if axes[0].Norm() < math.Sqrt2/2 {
		pose.Yaw = math.Atan2(axes[1].Y, axes[1].X)
	}
	return pose, axes, nil
}
