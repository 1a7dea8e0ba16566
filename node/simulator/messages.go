//go:build ros

package main

import (
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/laser"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
)

// What a detection says of an object. The planner pushes the first class by default.
const (
	movableClass   = "box"
	fixedClass     = "fixed"
	detectedHeight = 0.5 // metres
)

func header(now time.Time, frame string) msg.Header {
	return msg.Header{Stamp: msg.Stamp(now), FrameID: frame}
}

func scanMsg(header msg.Header, scan laser.Reading) *msg.LaserScan {
	m := &msg.LaserScan{
		Header:   header,
		AngleMin: float32(scan.First), AngleIncrement: float32(scan.Step),
		AngleMax: float32(scan.First + float64(len(scan.Ranges)-1)*scan.Step),
		ScanTime: float32((stepsPerSense * step).Seconds()), RangeMax: float32(scan.MaxRange),
		Ranges: make([]float32, len(scan.Ranges)),
	}
	for i, distance := range scan.Ranges {
		m.Ranges[i] = float32(distance)
	}
	return m
}

// posesMsg leaves out fixed objects, since the planner may push whatever is on object_poses.
func posesMsg(header msg.Header, objects []floor.Object) *msg.PoseArray {
	m := &msg.PoseArray{Header: header}
	for _, object := range objects {
		if !object.Fixed {
			m.Poses = append(m.Poses, convert.PoseMsg(object.Pose))
		}
	}
	return m
}

func detectionsMsg(header msg.Header, objects []floor.Object) *msg.Detection3DArray {
	m := &msg.Detection3DArray{Header: header}
	for _, object := range objects {
		box, hypothesis := boundingBox(object), msg.ObjectHypothesis{ClassID: movableClass, Score: 1}
		if object.Fixed {
			hypothesis.ClassID = fixedClass
		}
		m.Detections = append(m.Detections, msg.Detection3D{
			Header: header, ID: object.ID, BBox: box,
			Results: []msg.ObjectHypothesisWithPose{{Hypothesis: hypothesis, Pose: msg.PoseWithCovariance{Pose: box.Center}}},
		})
	}
	return m
}

// boundingBox is aligned with the object's own axes.
func boundingBox(object floor.Object) msg.BoundingBox3D {
	outline, _ := geom.NewOutline(object.Shape) // the world has checked it
	bounds := geom.Place(outline, geom.Pose{}).Bounds()
	middle, size := bounds.Min.Add(bounds.Max).Scale(0.5), bounds.Max.Sub(bounds.Min)
	centre := convert.PoseMsg(geom.Compose(object.Pose, geom.At(middle, 0)))
	centre.Position.Z = detectedHeight / 2
	return msg.BoundingBox3D{Center: centre, Size: msg.Vector3{X: size.X, Y: size.Y, Z: detectedHeight}}
}
