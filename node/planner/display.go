//go:build ros

package main

import (
	"context"
	"errors"
	"reflect"
	"sync"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/route"
	"pamo/internal/drive/mission"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/tf"
	"pamo/node/planner/internal/marker"
)

// redrawPeriod is how often the markers follow objects that move.
const redrawPeriod = 200 * time.Millisecond

// display publishes the current plan and the objects.
type display struct {
	world   *world
	plans   *rcl.Publisher[msg.Plan]
	paths   *rcl.Publisher[msg.Path]
	markers *rcl.Publisher[msg.MarkerArray]
	objects *rcl.Publisher[msg.MovableObjectArray]

	mutex    sync.Mutex // keeps the three topics of a plan in step
	shown    route.Plan
	asked    string // the id of the thing that the user is asked to click
	reserved bool   // for the plan that is being driven
}

func (s *server) startDisplay() error {
	d := &display{world: s.world}
	var errs [4]error
	d.plans, errs[0] = rcl.NewPublisher[msg.Plan](s.Node, "~/plan", rcl.Latched(1))
	d.paths, errs[1] = rcl.NewPublisher[msg.Path](s.Node, "~/path", rcl.Latched(1))
	d.markers, errs[2] = rcl.NewPublisher[msg.MarkerArray](s.Node, "~/markers", rcl.Latched(1))
	d.objects, errs[3] = rcl.NewPublisher[msg.MovableObjectArray](s.Node, "~/tracked_objects", rcl.Latched(1))
	s.display = d
	s.Go(d.followObjects)
	return errors.Join(errs[:]...)
}

// message writes a plan for the robot of the moment.
func (d *display) message(id uint64, plan route.Plan) msg.Plan {
	m := convert.PlanMsg(d.world.header(), plan)
	m.ID, m.Robot = wireID(id), convert.RobotMsg(d.world.parameters.Get().Robot())
	return m
}

// failure is the empty plan that says why there is none.
func (d *display) failure(code uint16, err error) msg.Plan {
	m := d.message(0, route.Plan{})
	m.ErrorCode, m.ErrorMsg = code, err.Error()
	return m
}

// show publishes a plan in all its forms. A preview does not displace a plan that is being driven.
func (d *display) show(m msg.Plan, plan route.Plan) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if m.Preview && d.reserved {
		return
	}
	if d.shown = plan; len(plan.Poses) > 0 {
		d.asked = ""
	}
	d.plans.Publish(&m)
	d.paths.Publish(&m.Path)
	d.draw()
}

// preview shows a plan that was only asked for.
func (d *display) preview(m msg.Plan, plan route.Plan) {
	m.Preview = true
	d.show(m, plan)
}

// revise shows the plan as it has been repaired.
func (d *display) revise(path msg.Path, plan route.Plan) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.shown = plan
	d.paths.Publish(&path)
}

// pointOut marks the thing that a failure asks the user to click, if it does.
func (d *display) pointOut(failure error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if asked := mission.ToClick(failure); asked != d.asked {
		d.asked = asked
		d.draw()
	}
}

func (d *display) reserve(reserved bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.reserved = reserved
}

func (d *display) draw() {
	objects, _ := d.world.tracker.Objects()
	p := d.world.parameters.Get()
	markers := marker.Draw(d.world.header(), marker.Picture{
		Objects: objects, Asked: d.asked, Plan: d.shown, Robot: p.Robot().Shape, RobotFrame: tf.Name(p.BaseFrame),
	})
	d.markers.Publish(&markers)
}

// followObjects publishes the objects whenever they change, and redraws them at a slower pace.
func (d *display) followObjects(ctx context.Context) {
	ticker := time.NewTicker(redrawPeriod)
	defer ticker.Stop()
	var published []floor.Object
	for undrawn := false; ; {
		due := false
		select {
		case <-d.world.objectsChanged:
		case <-ticker.C:
			due = true
		case <-ctx.Done():
			return
		}
		if objects, _ := d.world.tracker.Snapshot(); !reflect.DeepEqual(objects, published) {
			list := convert.ObjectsMsg(d.world.header(), objects)
			d.objects.Publish(&list)
			published, undrawn = objects, true
		}
		if due && undrawn {
			d.mutex.Lock()
			d.draw()
			d.mutex.Unlock()
			undrawn = false
		}
	}
}
