//go:build ros

// Package operator is the planner's topics for a program that decides what may be pushed.
package operator

import (
	"errors"
	"fmt"

	"go.uber.org/zap"

	"pamo/internal/core/floor"
	"pamo/internal/drive/navigator"
	"pamo/node/internal/convert"
	"pamo/node/internal/mapstore"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

const (
	movesKept = 20
	maskTopic = "push_unknown_mask"
)

// Topics tells the operator.
type Topics struct {
	requests *rcl.Publisher[msg.PushRequest]
	moves    *rcl.Publisher[msg.MovedObject]
}

// Advertise opens the topics.
func (t *Topics) Advertise(node *rcl.Node) error {
	return errors.Join(
		rcl.Advertise(node, "~/push_request", rcl.Latched(1), &t.requests),
		rcl.Advertise(node, "~/moved", rcl.Reliable(movesKept), &t.moves))
}

// Publish sends an effect, if it is one for the operator.
func (t *Topics) Publish(header msg.Header, effect navigator.Effect) {
	switch e := effect.(type) {
	case navigator.Question:
		t.requests.Publish(&msg.PushRequest{Header: header, Object: convert.ObjectMsg(e.Object), Kind: e.Object.Kind, TimeSaved: e.Saved})
	case navigator.Moved:
		t.moves.Publish(&msg.MovedObject{
			Header: header, ID: e.Object.ID, Kind: e.Object.Kind, Before: convert.PoseMsg(e.Before), After: convert.PoseMsg(e.Object.Pose),
		})
	}
}

// ListenToZones hands on each mask of the zones in which push_unknown holds. A bad one leaves no zone at all.
func ListenToZones(node *rcl.Node, globalFrame string, take func(navigator.Event) []navigator.Effect) error {
	inGlobalFrame := func(frame string) (tf.Transform, error) {
		if frame != "" && tf.Name(frame) != tf.Name(globalFrame) {
			return tf.Identity, fmt.Errorf("its frame is %.80q, and must be %q", frame, globalFrame)
		}
		return tf.Identity, nil
	}
	_, err := rcl.Subscribe(node, maskTopic, rcl.AnyPublisher(1), func(m *msg.OccupancyGrid) {
		var store mapstore.Store
		var mask *floor.Map
		err := store.SetGrid(m)
		if err == nil {
			mask, err = store.Map(convert.GridOccupied, inGlobalFrame)
		}
		if err != nil {
			node.Logger().Error("Refused a message on "+maskTopic, zap.Error(err))
		}
		take(navigator.Zones{Mask: mask})
	})
	return err
}
