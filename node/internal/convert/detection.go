package convert

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/track"
	"pamo/node/internal/msg"
	"pamo/node/internal/tf"
)

// In metres.
const (
	thinnest         = 0.02 // the least side of a box: a detector that sees one face may give it no depth
	largestSide      = 20.0 // a longer side is in another unit
	highestUnderside = 0.25 // a box any higher stands on something; this leaves room for a camera's error
)

// Why a detection is an obstacle whatever its class.
const (
	warnPixels = "bbox is in pixels, as from depthai-ros. Such a detection is placed by results[0].pose, " +
		"with the size of object_length, object_width or object_radius, and is not pushed"
	warnUnsized = "bbox has no size. Such a detection is placed by results[0].pose, " +
		"with the size of object_length, object_width or object_radius, and is not pushed"
	warnRaised = "a detection does not stand on the floor, and is not pushed. If it does, check the camera's height and pitch in tf"
)

// ObjectPoses reads poses as nameless objects of one shape.
//
// Depth cameras often give NaN for one object among several, which must not hide the others. So with the first
// error come all the objects that could be read.
func ObjectPoses(poses []msg.Pose, toGlobal tf.Transform, shape geom.Shape) (objects []floor.Object, first error) {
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

// Detected is what one Detection3DArray holds.
type Detected struct {
	Objects  []floor.Object
	Labels   []track.Label // for each object; a person is also Fixed
	Warnings []string      // those that the reader has not given before
}

// DetectionContext is what a message does not say.
type DetectionContext struct {
	ToGlobal    tf.Transform
	FloorHeight float64 // z of the floor in the global frame
	Classes     Classes
	Unsized     geom.Shape // stands in for an object whose size is not given in metres
}

// DetectionReader reads the messages of one topic, and remembers what it has warned of.
// Its zero value is ready. It is not safe for concurrent use.
type DetectionReader struct {
	warned       map[string]bool
	classesShown map[string]bool
}

// Read turns detections into objects. One whose hypotheses all score too little is left out. One is pushable only if
// its class is, its size is known and it stands on the floor. Those with the id of an earlier one lose it.
// Errors are as with ObjectPoses.
func (r *DetectionReader) Read(list []msg.Detection3D, c DetectionContext) (found Detected, first error) {
	if err := checkCount(len(list)); err != nil {
		return found, err
	}
	names, err := c.Classes.names()
	if err != nil {
		return found, err
	}
	var unlisted []string
	taken := make(map[string]bool, len(list))
	for i, detection := range list {
		class := c.Classes.judge(detection.Results, names)
		if class.ignored {
			continue
		}
		object, height, doubt, err := c.locate(detection)
		if err != nil {
			first = cmp.Or(first, fmt.Errorf("detection %d: %w", i, err))
			continue
		}
		if doubt == warnRaised && !class.pushable {
			doubt = "" // it would not be pushed anyway
		}
		found.Warnings = append(found.Warnings, r.unsaid(class.doubt, doubt)...)
		unlisted = append(unlisted, class.unlisted...)
		if object.Fixed = !class.pushable || doubt != ""; !taken[detection.ID] {
			object.ID, taken[detection.ID] = detection.ID, true
		}
		found.Objects = append(found.Objects, object)
		found.Labels = append(found.Labels, track.Label{Class: class.class, Person: class.person, Height: height})
	}
	if fresh := r.unshown(unlisted); len(fresh) > 0 {
		found.Warnings = append(found.Warnings, c.Classes.unlistedWarning(fresh))
	}
	return found, first
}

func (r *DetectionReader) unsaid(warnings ...string) (fresh []string) {
	if r.warned == nil {
		r.warned = map[string]bool{"": true}
	}
	for _, warning := range warnings {
		if !r.warned[warning] {
			r.warned[warning], fresh = true, append(fresh, warning)
		}
	}
	return fresh
}

// unshown returns the classes that no warning has listed yet. A detector that numbers its objects in the class would
// fill the log, so it stops after a hundred.
func (r *DetectionReader) unshown(classes []string) (fresh []string) {
	const mostShown = 100
	if r.classesShown == nil {
		r.classesShown = map[string]bool{}
	}
	for _, class := range classes {
		if class = fmt.Sprintf("%.40q", class); !r.classesShown[class] && len(r.classesShown) < mostShown {
			r.classesShown[class], fresh = true, append(fresh, class)
		}
	}
	return fresh
}

// locate returns the rectangle that a detection covers when seen from above, its height or 0, and a warning if it must not be pushed.
func (c DetectionContext) locate(d msg.Detection3D) (object floor.Object, height float64, doubt string, err error) {
	var stated msg.Pose
	if len(d.Results) > 0 {
		stated = d.Results[0].Pose.Pose
	}
	box, hasPose := d.BBox, stated.Position != msg.Point{}
	switch pixels := inPixels(box, stated.Position); {
	case pixels && !hasPose:
		return object, 0, "", errors.New("its bbox is in pixels, and results[0].pose has no position, as when the camera finds no depth")
	case pixels:
		object, err = c.behindSurface(stated)
		return object, 0, warnPixels, err
	case hasPose && box.Size == msg.Vector3{}:
		object.Shape = c.Unsized
		object.Pose, _, err = lieFlat(c.ToGlobal.Apply(stated))
		return object, 0, warnUnsized, wrapPose(err)
	case hasPose && box.Center.Position == msg.Point{}:
		box.Center = stated
	}
	object, underside, height, err := readBox(box, c.ToGlobal)
	if underside-c.FloorHeight > highestUnderside {
		doubt = warnRaised
	}
	return object, height, doubt, err
}

// inPixels reports whether a box is a rectangle in the image. depthai-ros sends those: whole pixels, 0.01 deep, at z = 0.
func inPixels(box msg.BoundingBox3D, stated msg.Point) bool {
	const depthaiDepth, elsewhere = 0.01, 1.0
	centre, size := box.Center.Position, box.Size
	if centre.Z != 0 || size.Z > depthaiDepth || size == (msg.Vector3{}) {
		return false
	}
	whole := size.X == math.Round(size.X) && size.Y == math.Round(size.Y)
	apart := stated != msg.Point{} && centre != msg.Point{} && math.Hypot(stated.X-centre.X, stated.Y-centre.Y) > elsewhere
	return max(size.X, size.Y) > largestSide || whole && (size.Z == depthaiDepth || apart)
}

// behindSurface places an object of unknown size and heading behind the point at which a depth camera saw it.
func (c DetectionContext) behindSurface(seen msg.Pose) (floor.Object, error) {
	surface, err := Pose(c.ToGlobal.Apply(seen))
	if err != nil {
		return floor.Object{}, wrapPose(err)
	}
	radius := max(c.Unsized.Radius, c.Unsized.Length/2, c.Unsized.Width/2)
	ray := surface.Point().Sub(geom.Point{X: c.ToGlobal.Translation.X, Y: c.ToGlobal.Translation.Y})
	centre := surface.Point().Add(geom.Heading(math.Atan2(ray.Y, ray.X)).Scale(radius))
	return floor.Object{Pose: geom.At(centre, 0), Shape: geom.Shape{Radius: radius}}, nil
}

func wrapPose(err error) error {
	if err != nil {
		return fmt.Errorf("results[0].pose %w", err)
	}
	return nil
}

// readBox returns the rectangle under a box, the height of the box's lowest point, and its own.
func readBox(box msg.BoundingBox3D, toGlobal tf.Transform) (object floor.Object, underside, height float64, err error) {
	centre := toGlobal.Apply(box.Center)
	pose, axes, err := lieFlat(centre)
	if err != nil {
		return object, 0, 0, fmt.Errorf("its centre %w", err)
	}
	sides := [3]float64{box.Size.X, box.Size.Y, box.Size.Z}
	if !geom.Finite(sides[:]...) || slices.Min(sides[:]) < 0 || slices.Max(sides[:]) == 0 || slices.Max(sides[:]) > largestSide {
		return object, 0, 0, fmt.Errorf("its size is %v, and must be in metres, above 0 and at most %v", sides, largestSide)
	}
	var length, width float64
	along := geom.Heading(pose.Yaw)
	for i, axis := range axes {
		length += sides[i] * math.Abs(along.Dot(axis))
		width += sides[i] * math.Abs(along.Cross(axis))
		height += sides[i] * math.Sqrt(max(0, 1-axis.Dot(axis)))
	}
	underside = centre.Position.Z - height/2
	if height < thinnest { // a planar detector gives none
		underside, height = centre.Position.Z-max(length, width)/2, 0
	}
	shape := geom.Shape{Length: max(length, thinnest), Width: max(width, thinnest)}
	return floor.Object{Pose: pose, Shape: shape}, underside, height, nil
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
