//go:build ros

package main

import (
	"context"
	"errors"

	"go.uber.org/zap"

	"pamo/internal/drive/perceive"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// clicksQueued is how many clicks may wait. Each counts, since a second one undoes the first.
const clicksQueued = 20

// listenToFound takes what the laser detector has found.
func (w *world) listenToFound() error {
	w.found.Name = "pamo_detector/objects"
	_, err := rcl.Subscribe(w.Node, w.found.Name, rcl.Reliable(1), func(m *msg.MovableObjectArray) {
		defer w.objectsChanged.send()
		w.note(&w.found, w.takeFound(m))
	})
	return err
}

func (w *world) takeFound(m *msg.MovableObjectArray) error {
	toGlobal, err := w.toGlobal(context.Background(), m.Header, 0)
	if err != nil {
		return err
	}
	objects, _, err := convert.Objects(m.Objects, toGlobal)
	if err != nil {
		return err
	}
	verdicts, err := w.model.SetFound(w.date(m.Header.Stamp), objects)
	for _, verdict := range verdicts {
		w.logVerdict(verdict)
	}
	return err
}

// servePermission lets the user say what may be pushed: by a click in RViz, or from a program.
func (s *server) servePermission() error {
	w := s.world
	// Not latched: a click that was made before this node started may have been on something else.
	_, err := rcl.Subscribe(s.Node, "clicked_point", rcl.Reliable(clicksQueued), func(m *msg.PointStamped) {
		at, err := w.place(context.Background(), "the point", msg.PoseStamped{Header: m.Header, Pose: msg.Pose{Position: m.Point}})
		if err != nil {
			w.logVerdict(perceive.Verdict{Err: err})
			return
		}
		known, _ := w.present(w.parameters.Get()) // without a map, a click can still hit an object
		w.logVerdict(w.model.Click(w.Clock().Now(), known.Scene, at.Point()))
	})
	return errors.Join(err, rcl.Serve(s.Node, "~/allow_push", msg.AllowPush, func(request *msg.AllowPushRequest) msg.TriggerResponse {
		verdict := perceive.Verdict{ID: request.ID, Allowed: request.Allow, Err: w.tracker.Allow(request.ID, request.Allow)}
		w.logVerdict(verdict)
		return msg.TriggerResponse{Success: verdict.Err == nil, Message: verdict.String()}
	}))
}

func (w *world) logVerdict(verdict perceive.Verdict) {
	if w.objectsChanged.send(); verdict.Err != nil {
		w.Logger().Warn("No permission has changed", zap.Error(verdict.Err))
		return
	}
	w.Logger().Info(verdict.String())
}
