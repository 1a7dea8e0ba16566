//go:build ros

package main

import (
	"context"
	"errors"
	"time"

	"pamo/internal/core/floor"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
)

// drivePeriod is how often a robot without a laser is checked for what it pushes.
const drivePeriod = 100 * time.Millisecond

func (w *world) listenToScans() error {
	w.scans.Name = "scan"
	corrections, errPublisher := rcl.NewPublisher[msg.TransformStamped](w.Node, "~/correction", rcl.Reliable(1))
	_, err := rcl.Subscribe(w.Node, w.scans.Name, rcl.BestEffort(1), func(m *msg.LaserScan) {
		p := w.parameters.Get()
		walls := w.prepared.Load()
		if !p.UseScan || walls == nil {
			return
		}
		scan, fix, err := p.Frames().Scan(w.frames, m, p.Outline(), w.Clock().Now())
		if err == nil {
			err = w.model.Scan(floor.Scene{Map: walls, Robot: p.Robot(), AllowUnknown: p.AllowUnknown}, scan, fix.Fix)
		}
		if w.note(&w.scans, err); err != nil {
			return
		}
		if correction, refined := w.model.Correction(scan.Stamp); refined {
			link := convert.TransformMsg(w.header(), tf.Name(p.OdometryFrame), correction)
			corrections.Publish(&link)
		}
		w.objectsChanged.send()
	})
	w.Go(func(ctx context.Context) {
		w.Clock().Every(ctx, drivePeriod, func(now time.Time) {
			p := w.parameters.Get()
			if fix, err := p.Frames().Latest(w.frames); err == nil {
				w.model.Drive(now, p.Outline(), fix.Fix)
			}
		})
	})
	return errors.Join(errPublisher, err)
}
