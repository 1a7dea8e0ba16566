//go:build ros

package main

import (
	"fmt"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
	"pamo/internal/drive/follow"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
)

// order is a plan to drive, in the global frame.
type order struct {
	follow.Order
	robot  *floor.Robot // the one that it was made for, if it says
	polled bool         // pamo::Controller's requests step it, and not the clock

	vouched  func() bool // whoever made the plan still stands behind it
	hindered func() bool // optional: something downstream holds the robot back, so no object is to blame for a stall
}

// readOrder checks a plan and brings it into the global frame.
func readOrder(m *msg.Plan, senses *senses) (order, error) {
	plan, err := convert.Plan(m)
	if err != nil {
		return order{}, err
	}
	frame := m.Path.Header.FrameID
	if frame == "" {
		frame = m.Header.FrameID
	}
	toGlobal, err := senses.toGlobal(frame)
	if err != nil {
		return order{}, fmt.Errorf("its frame: %w", err)
	}
	origin, err := convert.Pose(toGlobal.Pose())
	if err != nil {
		return order{}, fmt.Errorf("its frame %w", err)
	}
	route.Transform(&plan, origin)
	o := order{Order: follow.Order{ID: m.ID, Plan: plan}}
	if robot, err := convert.Robot(m.Robot); err == nil {
		o.robot = &robot
	}
	return o, nil
}
