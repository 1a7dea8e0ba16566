//go:build ros

package main

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/navigator"
	"pamo/node/internal/convert"
	"pamo/node/internal/mapstore"
	"pamo/node/internal/rcl"
	"pamo/node/planner/internal/health"
)

const (
	updatesKept = 100                    // how many map updates may queue; unlike whole maps, each of them counts
	mapPeriod   = 250 * time.Millisecond // at which the map follows its frame and the parameters
)

// maps makes the navigator's map, away from the core, since that takes a while for a large one.
type maps struct {
	mapstore.Store
	arrived chan struct{} // a message has; those that come meanwhile count as one
	fresh   atomic.Bool   // and the core has not been told

	mutex sync.Mutex
	told  navigator.Map

	window mapstore.Window
}

func (s *server) listenToMaps() error {
	s.grid.Name, s.grid.Required, s.mask.Name, s.gridUpdates.Name = "map", true, "keepout_filter_mask", "map_updates"
	s.maps.arrived = make(chan struct{}, 1)
	s.Go(s.followMaps)
	_, errGrid := rcl.Subscribe(s.Node, s.grid.Name, rcl.AnyPublisher(1).Bulky(), intoStore(s, &s.grid, s.maps.SetGrid))
	_, errMask := rcl.Subscribe(s.Node, s.mask.Name, rcl.AnyPublisher(1), intoStore(s, &s.mask, s.maps.SetMask))
	// The updates follow the map's topic, as in RViz, so that one remap is enough to use a costmap.
	topic, err := s.Resolve(s.grid.Name)
	if err == nil {
		_, err = rcl.Subscribe(s.Node, topic+"_updates", rcl.AnyPublisher(updatesKept), intoStore(s, &s.gridUpdates, s.maps.Update))
	}
	return errors.Join(errGrid, errMask, s.optional("map updates", err))
}

func intoStore[T any](s *server, input *health.Input, take func(*T) error) func(*T) {
	return func(m *T) {
		s.note(input, take(m))
		s.maps.fresh.Store(true)
		select {
		case s.maps.arrived <- struct{}{}:
		default:
		}
	}
}

func (s *server) followMaps(ctx context.Context) {
	for ctx.Err() == nil {
		select {
		case <-s.maps.arrived:
		case <-time.After(rcl.UntilBeat(mapPeriod)):
		case <-ctx.Done():
		}
		s.shareMap(s.syncMap())
	}
}

// shareMap sends the detector the part of a map that is near the robot.
func (s *server) shareMap(walls *floor.Map) {
	fix, err := s.parameters.Get().Frames().Latest(s.frames)
	if walls == nil || err != nil {
		return
	}
	if near, changed := s.maps.window.Follow(walls, fix.Localised.Point()); changed {
		grid := convert.GridMsg(s.header(s.Clock().Now()), near)
		s.out.localMaps.Publish(&grid)
	}
}

// syncMap tells the core of the newest map, with its walls worked out. A goal calls it too, so as not to overtake it.
func (s *server) syncMap() *floor.Map {
	s.maps.mutex.Lock()
	defer s.maps.mutex.Unlock()
	p, fresh := s.parameters.Get(), s.maps.fresh.Swap(false)
	walls, err := s.maps.Map(p.LethalCost, s.fromFrame)
	if errors.Is(err, mapstore.ErrNoMap) {
		err = fault.New(fault.Timeout, "%v", cmp.Or(s.grid.Unusable(), err))
	}
	newest, told := navigator.Map{Map: walls, Failure: fault.Of(cmp.Or(s.mask.Unusable(), err))}, s.maps.told
	if !fresh && walls == told.Map && reflect.DeepEqual(newest.Failure, told.Failure) {
		return walls
	}
	if walls != nil && walls != told.Map {
		_, _ = floor.Survey(floor.Scene{Map: walls, Robot: p.Robot(), AllowUnknown: p.AllowUnknown}) // a search reports any error
	}
	s.maps.told = newest
	s.core.Handle(newest)
	return walls
}
