//go:build ros

package main

import (
	"context"
	"errors"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/perceive"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/health"
	"pamo/node/planner/internal/settings"
)

// updatesKept is how many map updates may queue. Unlike whole maps, each of them counts.
const updatesKept = 100

func (w *world) listenToMaps() error {
	w.grid.Name, w.grid.Required, w.mask.Name = "map", true, "keepout_filter_mask"
	_, gridErr := rcl.Subscribe(w.Node, w.grid.Name, rcl.AnyPublisher(1), intoStore(w, &w.grid, w.maps.SetGrid))
	_, maskErr := rcl.Subscribe(w.Node, w.mask.Name, rcl.AnyPublisher(1), intoStore(w, &w.mask, w.maps.SetMask))
	return errors.Join(gridErr, maskErr)
}

// listenToMapUpdates follows the map's topic, as RViz does, so that one remap is enough to use a costmap.
func (w *world) listenToMapUpdates() error {
	w.gridUpdates.Name = "map_updates"
	topic, err := w.Resolve(w.grid.Name)
	if err == nil {
		_, err = rcl.Subscribe(w.Node, topic+"_updates", rcl.AnyPublisher(updatesKept), intoStore(w, &w.gridUpdates, w.maps.Update))
	}
	return err
}

func intoStore[T any](w *world, input *health.Input, take func(*T) error) func(*T) {
	return func(m *T) {
		if input != &w.mask {
			objects, _ := w.tracker.Snapshot()
			w.trail.Note(objects)
		}
		w.note(input, take(m))
		w.mapChanged.send()
	}
}

// prepareMaps does the work on each new map that a request would otherwise have to wait for.
func (w *world) prepareMaps(ctx context.Context) {
	for {
		select {
		case <-w.mapChanged:
			_, _ = w.prepare(w.parameters.Get()) // the next request reports any error
		case <-ctx.Done():
			return
		}
	}
}

// prepare is scene, with the map's walls worked out.
func (w *world) prepare(p settings.Settings) (perceive.Snapshot, error) {
	scene, err := w.scene(p)
	if err == nil && scene.Map != w.prepared.Load() {
		_, err = floor.Survey(scene.Scene)
		w.prepared.Store(scene.Map)
	}
	return scene, err
}

// promptScene is scene for those who cannot wait: while a large map is being prepared, it uses the one before.
func (w *world) promptScene(p settings.Settings) (perceive.Snapshot, error) {
	const patience = 8 * time.Millisecond
	var (
		newest perceive.Snapshot
		err    error
	)
	before, ready := w.prepared.Load(), make(chan struct{})
	go func() {
		defer close(ready)
		newest, err = w.prepare(p)
	}()
	if before != nil {
		select {
		case <-ready:
		case <-time.After(patience):
			return w.sceneOn(before, p), nil
		}
	}
	<-ready
	return newest, err
}
