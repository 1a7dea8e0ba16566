//go:build ros

package main

import (
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// monitor is Nav2's collision monitor, as the follower deals with it.
//
// The monitor is never switched off. It reads our copy of the scan, from which the objects that the robot is meant
// to touch are left out while we drive. So it still stops for all else, there is nothing to restore afterwards,
// and if we die its scan goes stale and it stops the robot.
type monitor struct {
	node   *rcl.Node
	driver *driver
	scans  *rcl.Publisher[msg.LaserScan]

	mutex   sync.Mutex
	braking bool
	braked  time.Time // when it last left off braking
}

const monitorStateTopic = "collision_monitor_state"

func newMonitor(node *rcl.Node, senses *senses, driver *driver) (m *monitor, err error) {
	if m, err = watchMonitor(node); err != nil {
		return nil, err
	}
	m.driver = driver
	if m.scans, err = rcl.NewPublisher[msg.LaserScan](node, "~/scan", rcl.Reliable(1)); err != nil {
		return nil, err
	}
	senses.onScan = m.passScan
	return m, nil
}

// watchMonitor returns a monitor that is passed no scan. Under the plugins, pamo::Controller does that.
func watchMonitor(node *rcl.Node) (m *monitor, err error) {
	m = &monitor{node: node}
	if _, err = rcl.Subscribe(node, monitorStateTopic, rcl.Reliable(10), m.takeState); errors.Is(err, rcl.ErrTypeMissing) {
		err = nil
	}
	return m, err
}

func (m *monitor) passScan(scan *msg.LaserScan, placed *laser.Scan) {
	passed := *scan
	if loads := m.driver.status().Loads; placed != nil && len(loads) > 0 {
		passed.Ranges = slices.Clone(scan.Ranges)
		for i, metres := range scan.Ranges {
			if follow.Covers(loads, placed.Origin.Add(placed.Beams[i].Along.Scale(float64(max(metres, scan.RangeMin))))) {
				passed.Ranges[i] = float32(math.NaN()) // no reading; infinity would claim that the way is free
			}
		}
	}
	m.scans.Publish(&passed)
}

func (m *monitor) takeState(state *msg.CollisionMonitorState) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.braking {
		m.braked = m.node.Clock().Now()
	}
	m.braking = state.ActionType == msg.MonitorStop || state.ActionType == msg.MonitorApproach
}

// hinders reports whether the monitor has just been holding the robot back.
func (m *monitor) hinders() bool {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.braking || m.node.Clock().Now().Sub(m.braked).Abs() < time.Second
}

// misconfigured reports whether there is a monitor that does not read our scan, and so will let nothing be touched.
func (m *monitor) misconfigured() bool {
	return m.scans.Subscribers() == 0 && m.node.CountPublishers(monitorStateTopic) > 0
}
