//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/perceive"
	"pamo/internal/drive/track"
	"pamo/node/internal/convert"
	"pamo/node/internal/mapstore"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
	"pamo/node/planner/internal/fault"
	"pamo/node/planner/internal/health"
	"pamo/node/planner/internal/settings"
)

const (
	// mapPatience is how long a request waits for the first map, as with Nav2's costmap_update_timeout.
	mapPatience = time.Second
	pollPeriod  = 10 * time.Millisecond
)

// world is all that the node has heard of the map, the objects and the robot.
type world struct {
	*rcl.Node
	parameters *rcl.Parameters[settings.Settings]

	frames      *tf.Buffer
	maps        mapstore.Store
	trail       mapstore.Trail
	model       *perceive.Model
	tracker     *track.Tracker            // the model's
	prepared    atomic.Pointer[floor.Map] // the last map whose walls are ready
	initialPose atomic.Pointer[geom.Pose]

	grid, gridUpdates, mask, objects, objectPoses, detections, scans, found health.Input

	mapChanged, objectsChanged nudge
}

func (s *server) startWorld() (err error) {
	w := &world{
		Node: s.Node, parameters: s.parameters, model: perceive.NewModel(s.parameters.Get().Tracking),
		mapChanged: newNudge(), objectsChanged: newNudge(),
	}
	s.world, w.tracker = w, w.model.Tracker
	s.parameters.OnChange(func(p settings.Settings) {
		w.tracker.Configure(p.Tracking)
		w.mapChanged.send()
	})
	if w.frames, err = tf.Listen(s.Node); err != nil {
		return err
	}
	s.Go(w.prepareMaps)
	return errors.Join(
		w.listenToMaps(), s.optional("map updates", w.listenToMapUpdates()),
		w.listenToObjects(), w.listenToObjectPoses(), s.optional("detections", w.listenToDetections()),
		w.listenToScans(), w.listenToFound(), w.listenToInitialPose())
}

func (w *world) header() msg.Header {
	return msg.Header{Stamp: msg.Stamp(w.Clock().Now()), FrameID: tf.Name(w.parameters.Get().GlobalFrame)}
}

// note records what became of a message.
func (w *world) note(input *health.Input, refusal error) {
	if input.Note(time.Now(), refusal) {
		w.Logger().Error("Refused a message on "+input.Name, zap.Error(refusal))
	}
}

// scene takes one whole snapshot, without a start or a goal. Nothing that arrives later changes it.
func (w *world) scene(p settings.Settings) (perceive.Snapshot, error) {
	if err := cmp.Or(w.mask.Unusable(), w.objects.Unusable()); err != nil {
		return perceive.Snapshot{}, err
	}
	m, err := w.maps.Map(p.LethalCost, func(frame string) (tf.Transform, error) {
		return w.toGlobal(context.Background(), msg.Header{FrameID: frame}, 0)
	})
	if errors.Is(err, mapstore.ErrNoMap) {
		err = fault.New(msg.PlanTimeout, "%w", cmp.Or(w.grid.Unusable(), err))
	}
	if err != nil {
		return perceive.Snapshot{}, err
	}
	return w.sceneOn(m, p), nil
}

func (w *world) sceneOn(m *floor.Map, p settings.Settings) perceive.Snapshot {
	known := w.model.Snapshot(w.Clock().Now(), floor.Scene{Map: m, Robot: p.Robot(), AllowUnknown: p.AllowUnknown, Tolerance: p.Tolerance})
	if known.Imprints = append(known.Imprints, w.trail.Behind(known.Objects)...); !p.UseScan {
		known.Marks = nil
	}
	return known
}

// present is scene, starting where the robot is.
func (w *world) present(p settings.Settings) (perceive.Snapshot, error) {
	scene, err := w.scene(p)
	if err != nil {
		return scene, err
	}
	found, err := w.locateRobot(p)
	scene.Start = found.pose
	return scene, err
}

// await retries for a moment, since a request may overtake the map or the transform that was sent just before it.
func await(ctx context.Context, p settings.Settings, snapshot func(settings.Settings) (perceive.Snapshot, error)) (perceive.Snapshot, error) {
	for began := time.Now(); ; time.Sleep(pollPeriod) {
		scene, err := snapshot(p)
		if err == nil || time.Since(began) >= patienceWith(err, p) || ctx.Err() != nil {
			return scene, err
		}
	}
}

// patienceWith returns how long a request waits for what a snapshot lacks.
func patienceWith(lack error, p settings.Settings) time.Duration {
	if fault.Code(lack) == msg.PlanTFError {
		return p.TransformTolerance
	}
	return mapPatience
}

// toGlobal returns the transform from a message's frame to the global one. What is measured from the robot is placed
// by its refined pose, so it does not jump with the localiser.
func (w *world) toGlobal(ctx context.Context, header msg.Header, patience time.Duration) (tf.Transform, error) {
	p := w.parameters.Get()
	frame, rest := p.GlobalFrame, tf.Identity
	if correction, refined := w.model.Correction(w.Clock().Now()); refined && header.FrameID != "" && w.frames.Below(header.FrameID, p.OdometryFrame) {
		frame, rest = p.OdometryFrame, tf.Transform(convert.TransformMsg(header, frame, correction).Transform)
	}
	transform, err := w.frames.Await(ctx, frame, header, patience)
	if err != nil {
		return transform, fault.New(msg.PlanTFError, "%w", err)
	}
	return rest.Compose(transform), nil
}

// place reads a pose, such as "the goal", into the global frame.
func (w *world) place(ctx context.Context, name string, stamped msg.PoseStamped) (geom.Pose, error) {
	if _, err := convert.Pose(stamped.Pose); err != nil {
		return geom.Pose{}, fmt.Errorf("%s %w", name, err)
	}
	transform, err := w.toGlobal(ctx, stamped.Header, w.parameters.Get().TransformTolerance)
	if err != nil {
		return geom.Pose{}, fmt.Errorf("%s: %w", name, err)
	}
	pose, err := convert.Pose(transform.Apply(stamped.Pose))
	if err != nil {
		return geom.Pose{}, fmt.Errorf("%s %w", name, err)
	}
	return pose, nil
}

// whereabouts is the robot's pose, and how that is known.
type whereabouts struct {
	pose   geom.Pose
	source string
	age    time.Duration
}

// locateRobot takes the newest transform however old it is, as Nav2's planner does. The follower is the one to stop.
func (w *world) locateRobot(p settings.Settings) (whereabouts, error) {
	fix, err := p.Frames().Latest(w.frames)
	if err != nil {
		if pose := w.initialPose.Load(); pose != nil {
			return whereabouts{pose: *pose, source: "initialpose"}, nil
		}
		return whereabouts{}, fault.New(msg.PlanTFError, "the robot's pose is unknown: %w", err)
	}
	now := w.Clock().Now()
	found := whereabouts{pose: w.model.Locate(now, fix.Fix), source: "tf"}
	if !fix.Motion.Static {
		found.age = now.Sub(fix.Motion.Stamp.Time())
	}
	if w.model.Matched(now) {
		found.source = "tf, and scans matched to the map"
	}
	return found, nil
}

func (w *world) listenToInitialPose() error {
	_, err := rcl.Subscribe(w.Node, "initialpose", rcl.AnyPublisher(1), func(m *msg.PoseWithCovarianceStamped) {
		pose, err := w.place(context.Background(), "the pose", msg.PoseStamped{Header: m.Header, Pose: m.Pose.Pose})
		if err != nil {
			w.Logger().Error("Refused a message on initialpose", zap.Error(err))
			return
		}
		w.initialPose.Store(&pose)
	})
	return err
}
