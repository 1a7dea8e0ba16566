//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"go.uber.org/zap"

	"pamo/internal/core/floor"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/sense"
	"pamo/node/internal/tf"
	"pamo/node/planner/internal/fault"
	"pamo/node/planner/internal/health"
)

// retryPeriod is how often a list of objects is tried again while its frame is unknown.
const retryPeriod = 50 * time.Millisecond

func (w *world) listenToObjects() error {
	w.objects.Name = "objects"
	lists := make(chan *msg.MovableObjectArray, 1)
	w.Go(func(ctx context.Context) { w.takeLists(ctx, lists) })
	_, err := rcl.Subscribe(w.Node, w.objects.Name, rcl.AnyPublisher(1), func(list *msg.MovableObjectArray) {
		select {
		case <-lists: // overtaken
		default:
		}
		lists <- list
	})
	return err
}

// takeLists keeps trying a list whose frame is unknown, since a latched one may come before tf and never again.
func (w *world) takeLists(ctx context.Context, lists <-chan *msg.MovableObjectArray) {
	var (
		list   *msg.MovableObjectArray
		retry  <-chan time.Time
		warned bool
	)
	for {
		select {
		case list = <-lists:
		case <-retry:
		case <-ctx.Done():
			return
		}
		renamed, err := w.takeList(ctx, list)
		w.note(&w.objects, err)
		if retry = nil; fault.Code(err) == msg.PlanTFError {
			retry = time.After(retryPeriod)
		}
		if len(renamed) > 0 && !warned {
			w.Logger().Warn("Renamed objects whose id is empty or a duplicate", zap.Int("count", len(renamed)), zap.String("first", renamed[0]))
		}
		warned = len(renamed) > 0
	}
}

func (w *world) takeList(ctx context.Context, list *msg.MovableObjectArray) (renamed []string, err error) {
	transform := tf.Identity
	if len(list.Objects) > 0 {
		// An unknown frame is refused at once, or a request could meanwhile be planned without the list.
		if _, err = w.toGlobal(ctx, msg.Header{FrameID: list.Header.FrameID}, 0); err != nil {
			return nil, err
		}
		if transform, err = w.toGlobal(ctx, list.Header, w.parameters.Get().TransformTolerance); err != nil {
			return nil, err
		}
	}
	objects, renamed, err := convert.Objects(list.Objects, transform)
	if err != nil {
		return nil, err
	}
	defer w.objectsChanged.send()
	return renamed, w.tracker.SetList(w.Clock().Now(), objects)
}

// reportsKept is how many reports of detectors may queue: a few, since several cameras may share a topic.
const reportsKept = 5

func (w *world) listenToObjectPoses() error {
	w.objectPoses.Name = "object_poses"
	_, err := rcl.Subscribe(w.Node, w.objectPoses.Name, rcl.AnyPublisher(reportsKept), func(m *msg.PoseArray) {
		w.observe(&w.objectPoses, m.Header, func(toGlobal tf.Transform) ([]floor.Object, []bool, error) {
			objects, err := convert.ObjectPoses(m.Poses, toGlobal, w.parameters.Get().ObjectShape())
			return objects, nil, err
		})
	})
	return err
}

func (w *world) listenToDetections() error {
	w.detections.Name = "detections"
	var reader convert.DetectionReader
	_, err := rcl.Subscribe(w.Node, w.detections.Name, rcl.AnyPublisher(reportsKept), func(m *msg.Detection3DArray) {
		if m.Header.FrameID == "" && len(m.Detections) > 0 {
			m.Header = m.Detections[0].Header // some detectors fill in only those
		}
		w.observe(&w.detections, m.Header, func(toGlobal tf.Transform) ([]floor.Object, []bool, error) {
			p := w.parameters.Get()
			given := convert.DetectionContext{ToGlobal: toGlobal, Classes: p.Classes, Unsized: p.ObjectShape()}
			if base, err := w.toGlobal(context.Background(), msg.Header{FrameID: p.BaseFrame}, 0); err == nil {
				given.FloorHeight = base.Translation.Z
			}
			found, err := reader.Read(m.Detections, given)
			for _, warning := range found.Warnings {
				w.Logger().Warn("On " + w.detections.Name + ": " + warning)
			}
			return found.Objects, found.Person, err
		})
	})
	return err
}

// date returns when a report was true. A stamp that is long past is taken to be from another clock.
func (w *world) date(stamp msg.Time) time.Time {
	const latest = 2 * time.Second
	now := w.Clock().Now()
	if taken := sense.Taken(stamp, now); now.Sub(taken) < latest {
		return taken
	}
	return now
}

// observe hands a detector's report to the tracker, or as much of it as can be read, and which objects are people.
func (w *world) observe(input *health.Input, header msg.Header, read func(toGlobal tf.Transform) ([]floor.Object, []bool, error)) {
	transform, err := w.toGlobal(context.Background(), header, w.parameters.Get().TransformTolerance)
	if err == nil {
		seen, people, partly := read(transform)
		if err = partly; err == nil || len(seen) > 0 {
			err = cmp.Or(w.tracker.Observe(w.date(header.Stamp), input.Name, seen, people), err)
		}
	}
	w.note(input, err)
	w.objectsChanged.send()
}

func (s *server) serveLearnt() error {
	tracker := s.world.tracker
	list := func(*msg.Empty) msg.ListLearntResponse {
		ids := tracker.Learnt()
		known, _ := tracker.Snapshot()
		learnt := make([]floor.Object, len(ids))
		for i, id := range ids {
			learnt[i] = floor.Object{ID: id, Fixed: true} // all that is known of one that has left the list
		}
		for _, object := range known {
			if i, found := slices.BinarySearch(ids, object.ID); found {
				learnt[i] = object
			}
		}
		return msg.ListLearntResponse{Learnt: convert.ObjectsMsg(s.world.header(), learnt)}
	}
	forget := func(request *msg.ForgetLearntRequest) msg.ForgetLearntResponse {
		defer s.world.objectsChanged.send()
		return msg.ForgetLearntResponse{Forgotten: tracker.Forget(request.IDs...)}
	}
	return errors.Join(
		rcl.Serve(s.Node, "~/list_learnt", msg.ListLearnt, list),
		rcl.Serve(s.Node, "~/forget_learnt", msg.ForgetLearnt, forget))
}
