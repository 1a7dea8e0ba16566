//go:build ros

package main

import (
	"context"
	"errors"
	"sync"
	"time"

	"go.uber.org/zap"

	"pamo/internal/drive/follow"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

const (
	reportPeriod = 100 * time.Millisecond
	clockTimeout = 400 * time.Millisecond // of wall time without a tick, after which a simulated clock has stopped
)

var errInactive = errors.New("the follower is not active")

// driver steps the executor, commands the wheels and reports the progress. It is safe for concurrent use.
type driver struct {
	clock    *rcl.Clock
	log      *zap.Logger
	settings func() settings
	senses   *senses
	reports  *rcl.Publisher[msg.Progress]

	mutex    sync.Mutex
	enabled  bool
	executor *follow.Executor
	wheels   *wheels
	order    *order           // nil unless the executor is at work
	revision *follow.Revision // the newest, which may have overtaken its plan
	limit    msg.SpeedLimit
	lent     bool // another controller may be commanding the wheels
	returned bool // it has finished its stretch, and the executor is yet to hear of that
	output   follow.Output
	reported time.Time // on the ROS clock
	ticked   time.Time // on the wall clock
}

func newDriver(node *rcl.Node, settings func() settings, senses *senses) (*driver, error) {
	executor, errExecutor := follow.New(settings().executor(nil))
	wheels, errWheels := newWheels(node, settings)
	reports, errReports := rcl.NewPublisher[msg.Progress](node, "pamo/progress", rcl.Reliable(10))
	d := &driver{clock: node.Clock(), log: node.Logger(), settings: settings, senses: senses, reports: reports, executor: executor, wheels: wheels}
	_, errRevisions := rcl.Subscribe(node, "pamo/revision", rcl.Latched(1), d.takeRevision)
	if err := errors.Join(errExecutor, errWheels, errReports, errRevisions); err != nil {
		return nil, err
	}
	node.Go(func(ctx context.Context) { d.clock.Every(ctx, settings().period(), d.tick) })
	node.Go(d.watchClock)
	return d, nil
}

func (d *driver) enable() error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.enabled = true
	return nil
}

// disable stops the robot. After it the driver is silent and refuses orders.
func (d *driver) disable() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.letGo(follow.Progress{})
	d.enabled, d.wheels.owed = false, 0
}

// take drives an order in place of the last. One that cannot be driven stops the robot.
func (d *driver) take(o order) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !d.enabled {
		return errInactive
	}
	d.order, d.returned = &o, false
	err := d.configure()
	if err == nil {
		err = d.executor.Follow(o.Order)
	}
	if err == nil && d.revision != nil {
		err = d.executor.Revise(*d.revision)
	}
	if d.fail(err) == nil && o.Shared {
		d.step(d.clock.Now()) // who is to drive must be known before the other controller is told anything
	}
	return err
}

// fail gives the order up if there is an error, which it returns.
func (d *driver) fail(err error) error {
	if err != nil {
		d.letGo(follow.Progress{Plan: d.order.ID, State: follow.Strayed, Reason: err.Error()})
	}
	return err
}

func (d *driver) takeRevision(m *msg.Revision) {
	revised, err := readOrder(&m.Plan, d.senses)
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.revision = nil; err == nil {
		d.revision = &follow.Revision{ID: revised.ID, Plan: revised.Plan, StopBefore: int(m.StopBefore), Why: m.Reason}
	}
	if d.order == nil || d.order.ID != m.Plan.ID {
		return
	}
	if err == nil {
		err = d.executor.Revise(*d.revision)
	}
	_ = d.fail(err) // it is reported as progress
}

func (d *driver) configure() error {
	settings := d.settings().executor(d.order.robot)
	if most := d.limit.SpeedLimit; most > 0 {
		if d.limit.Percentage {
			most *= settings.Robot.Speed / 100
		}
		r := &settings.Robot
		r.Speed, r.PushSpeed, r.ReverseSpeed = min(r.Speed, most), min(r.PushSpeed, most), min(r.ReverseSpeed, most)
	}
	d.senses.setShape(settings.Robot.Shape)
	return d.executor.Configure(settings)
}

// reconfigure applies new parameters to the order at hand.
func (d *driver) reconfigure() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.order != nil {
		_ = d.fail(d.configure()) // it is reported as progress
	}
}

func (d *driver) limitSpeed(limit *msg.SpeedLimit) {
	d.mutex.Lock()
	changed := limit.SpeedLimit != d.limit.SpeedLimit || limit.Percentage != d.limit.Percentage
	d.limit = *limit
	d.mutex.Unlock()
	if changed {
		d.reconfigure()
	}
}

// standBy stops the robot at once if we are driving it, and from then on reports the given progress.
func (d *driver) standBy(progress follow.Progress) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.letGo(progress)
}

func (d *driver) letGo(progress follow.Progress) {
	now := d.clock.Now()
	d.executor.Stop()
	d.order = nil
	d.wheels.rest(now)
	d.report(now, follow.Output{Progress: progress})
}

// lend leaves the wheels to another controller, unless the executor has come to want them meanwhile.
func (d *driver) lend() bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.lent = d.lent || !d.output.Phase.Drives()
	return d.lent
}

// reclaim tells that the other controller has let go of the wheels, and whether it had finished its stretch.
func (d *driver) reclaim(finished bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.lent, d.returned = false, finished; finished && d.order != nil {
		d.step(d.clock.Now())
	}
}

// status returns the executor's last output.
func (d *driver) status() follow.Output {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.output
}

func (d *driver) tick(now time.Time) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.ticked = time.Now(); d.order != nil {
		if !d.order.polled {
			d.step(now)
		}
		return
	}
	d.wheels.rest(now)
	d.report(now, d.output)
}

// step returns what the executor was told.
func (d *driver) step(now time.Time) follow.Input {
	in, noPose := d.senses.read(now)
	in.Busy, in.Returned, d.returned = d.lent, d.returned, false
	in.Hindered = d.order.hindered != nil && d.order.hindered()
	if !d.order.vouched() {
		in.Pause = "the planner is silent"
	} else if d.senses.detectorRestarting() {
		in.Pause = "the detector is silent"
	}
	out := d.executor.Step(in)
	if out.Phase == follow.Wait && in.Pause == "" && noPose != nil {
		out.Progress.Reason = "there is no pose of the robot: " + noPose.Error()
	}
	if out.Progress.State == follow.Stalled && !d.order.polled {
		d.wheels.explain(&out.Progress)
	}
	switch {
	case out.Phase == follow.Done:
		d.letGo(out.Progress)
		return in
	case out.Phase.Drives() && !d.lent:
		d.wheels.drive(now, out.Command)
	default:
		d.wheels.rest(now)
	}
	d.report(now, out)
	return in
}

// report publishes the progress when it is due, or its state has changed.
func (d *driver) report(now time.Time, out follow.Output) {
	before, progress := d.output.Progress, out.Progress
	if progress.State != before.State {
		d.announce(progress)
	}
	d.output = out
	// Ticks jitter, so a report that is nearly due goes out now rather than a whole tick late.
	changed := progress.State != before.State || progress.Plan != before.Plan
	if age := now.Sub(d.reported); d.enabled && (changed || age < 0 || age > reportPeriod*9/10) {
		d.reported = now
		m := convert.ProgressMsg(msg.Header{Stamp: msg.Stamp(now), FrameID: d.settings().Robot.GlobalFrame}, progress)
		d.reports.Publish(&m)
	}
}

func (d *driver) announce(progress follow.Progress) {
	fields := []zap.Field{zap.Stringer("state", progress.State)}
	if progress.Object != "" {
		fields = append(fields, zap.String("object", progress.Object))
	}
	if progress.Reason != "" {
		d.log.Warn("Stopped", append(fields, zap.String("reason", progress.Reason))...)
	} else {
		d.log.Info("Progress", fields...)
	}
}

// watchClock stops the robot when ticks cease, as they do when use_sim_time is on and /clock falls silent.
func (d *driver) watchClock(ctx context.Context) {
	rcl.EveryWallPeriod(ctx, clockTimeout/8, func() {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		if d.wheels.engaged && time.Since(d.ticked) > clockTimeout {
			d.wheels.rest(d.clock.Now())
		}
	})
}
