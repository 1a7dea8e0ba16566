//go:build ros

package main

import (
	"context"
	"errors"

	"go.uber.org/zap"

	"pamo/internal/drive/navigator"
	"pamo/internal/drive/perceive"
	"pamo/node/internal/convert"
	"pamo/node/internal/loop"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/operator"
	"pamo/node/planner/internal/store"
)

// clicksQueued is how many clicks may wait. Each counts, since a second one undoes the first.
const clicksQueued = 20

// restorePermissions tells the core what the last process has stored, and stores what it learns from now on.
func (s *server) restorePermissions() {
	var memory perceive.Memory
	s.store, memory = store.Open(s.Logger(), s.FullName())
	s.core.Handle(navigator.Restore{Memory: memory})
	s.Go(s.store.Run)
}

// servePermission takes what the laser detector has found, and lets the user say what may be pushed.
func (s *server) servePermission() error {
	s.found.Name = "pamo_detector/objects"
	_, errFound := rcl.Subscribe(s.Node, s.found.Name, rcl.Reliable(1), s.takeFound)
	// Not latched: a click that was made before this node started may have been on something else.
	_, errClicks := rcl.Subscribe(s.Node, "clicked_point", rcl.Reliable(clicksQueued), s.takeClick)
	_, errUnknown := rcl.Subscribe(s.Node, "pamo_detector/push_unknown", rcl.Latched(1), func(m *msg.Bool) {
		s.core.Handle(navigator.PushUnknown{Allowed: m.Data})
	})
	return errors.Join(errFound, errClicks, errUnknown, operator.ListenToZones(s.Node, s.parameters.Get().GlobalFrame, s.core.Handle),
		rcl.Serve(s.Node, "~/list_permissions", msg.ListPermissions, s.listPermissions),
		rcl.Serve(s.Node, "~/clear_permissions", msg.Trigger, s.clearPermissions),
		rcl.Serve(s.Node, "~/allow_push", msg.AllowPush, s.allowPush),
		rcl.Serve(s.Node, "~/list_learnt", msg.ListLearnt, s.listLearnt),
		rcl.Serve(s.Node, "~/forget_learnt", msg.ForgetLearnt, s.forgetLearnt))
}

func (s *server) takeFound(m *msg.MovableObjectArray) {
	found := navigator.Found{Stamp: s.date(m.Header.Stamp)}
	toGlobal, err := s.toGlobal(context.Background(), m.Header, 0)
	if err == nil {
		found.Objects, _, err = convert.Objects(m.Objects, toGlobal)
	}
	s.take(&s.found, found, err)
}

func (s *server) takeClick(m *msg.PointStamped) {
	at, err := s.place(context.Background(), "the point", msg.PoseStamped{Header: m.Header, Pose: msg.Pose{Position: m.Point}})
	if err != nil {
		s.Logger().Warn("No permission has changed", zap.Error(err))
		return
	}
	s.core.HandleLocated(navigator.Click{At: at.Point()})
}

func (s *server) allowPush(request *msg.AllowPushRequest) msg.TriggerResponse {
	verdict, _ := loop.Find[navigator.Verdict](s.core.Handle(navigator.Permit(*request)))
	if err := s.store.Flush(); err != nil {
		verdict.Text += ", but a restart will forget that: " + err.Error()
	}
	return msg.TriggerResponse{Success: verdict.Changed, Message: verdict.Text}
}

func (s *server) listLearnt(*msg.Empty) msg.ListLearntResponse {
	learnt, _ := loop.Find[navigator.Learnt](s.core.Handle(navigator.ListLearnt{}))
	return msg.ListLearntResponse{Learnt: convert.ObjectsMsg(s.header(s.Clock().Now()), learnt.Objects)}
}

func (s *server) forgetLearnt(request *msg.ForgetLearntRequest) msg.ForgetLearntResponse {
	forgotten, _ := loop.Find[navigator.Forgotten](s.core.Handle(navigator.ForgetLearnt{IDs: request.IDs}))
	return msg.ForgetLearntResponse{Forgotten: forgotten.IDs}
}

func (s *server) listPermissions(*msg.Empty) msg.PermissionsResponse {
	list, _ := loop.Find[navigator.Permissions](s.core.Handle(navigator.ListPermissions{}))
	header := s.header(s.Clock().Now())
	return msg.PermissionsResponse{
		Approved: convert.ObjectsMsg(header, list.Approved), Forbidden: convert.ObjectsMsg(header, list.Forbidden),
		Immovable: convert.ObjectsMsg(header, list.Immovable), Animate: convert.ObjectsMsg(header, list.Animate),
		Imprints: convert.ObjectsMsg(header, list.Imprints), ClicksOnly: list.ClicksOnly, File: s.store.Path(),
	}
}

func (s *server) clearPermissions(*msg.Empty) msg.TriggerResponse {
	s.core.Handle(navigator.ClearPermissions{})
	return triggered("all that was said and learnt of objects is forgotten, on every map", s.store.Flush())
}
