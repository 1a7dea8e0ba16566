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

// driver runs the control law, commands the wheels and reports the progress. It is safe for concurrent use.
type driver struct {
	clock    *rcl.Clock
	log      *zap.Logger
	settings func() settings
	senses   *senses
	reports  *rcl.Publisher[msg.Progress]

	mutex    sync.Mutex
	enabled  bool
	law      *follow.Follower
	wheels   *wheels
	order    *order // nil unless the law is at work
	finished bool   // the last order was driven to its end
	limit    msg.SpeedLimit
	command  follow.Command
	progress follow.Progress
	reported time.Time // on the ROS clock
	ticked   time.Time // on the wall clock
}

func newDriver(node *rcl.Node, settings func() settings, senses *senses) (*driver, error) {
	law, errLaw := follow.New(settings().law(nil))
	wheels, errWheels := newWheels(node, settings)
	reports, errReports := rcl.NewPublisher[msg.Progress](node, "pamo/progress", rcl.Reliable(10))
	if err := errors.Join(errLaw, errWheels, errReports); err != nil {
		return nil, err
	}
	d := &driver{clock: node.Clock(), log: node.Logger(), settings: settings, senses: senses, reports: reports, law: law, wheels: wheels}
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
	d.order, d.finished = &o, false
	if err := d.begin(); err != nil {
		d.letGo(follow.Progress{Plan: o.id, State: follow.Strayed, Reason: err.Error()})
		return err
	}
	d.progress = follow.Progress{Plan: o.id, State: d.progress.State, PosesLeft: len(o.plan.Poses) - 1, Distance: o.plan.Length}
	if o.stretch != nil {
		d.progress.PosesLeft -= o.stretch.First
	}
	if d.progress.State != follow.Pushing {
		d.progress.State = follow.Driving
	}
	return nil
}

// begin hands the order to the law, which carries on from wherever on it the robot is.
func (d *driver) begin() error {
	if err := d.configure(); err != nil {
		return err
	}
	if o := d.order; o.stretch != nil {
		return d.law.FollowStretch(o.id, o.plan, *o.stretch)
	}
	return d.law.Follow(d.order.id, d.order.plan)
}

func (d *driver) configure() error {
	law := d.settings().law(d.order.robot)
	if most := d.limit.SpeedLimit; most > 0 {
		if d.limit.Percentage {
			most *= law.Robot.Speed / 100
		}
		r := &law.Robot
		r.Speed, r.PushSpeed, r.ReverseSpeed = min(r.Speed, most), min(r.PushSpeed, most), min(r.ReverseSpeed, most)
	}
	return d.law.Configure(law)
}

// reconfigure applies new parameters to the order at hand.
func (d *driver) reconfigure() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.order == nil {
		return
	}
	if err := d.configure(); err != nil {
		d.letGo(follow.Progress{Plan: d.order.id, State: follow.Strayed, Reason: err.Error()})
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
	d.law.Stop()
	d.order, d.command = nil, follow.Command{}
	d.wheels.rest(now)
	d.report(now, progress)
}

// status returns the newest command and progress, and whether the last order was driven to its end.
func (d *driver) status() (_ follow.Command, _ follow.Progress, finished bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.command, d.progress, d.finished
}

func (d *driver) tick(now time.Time) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.ticked = time.Now(); d.order == nil {
		d.wheels.rest(now)
		d.report(now, d.progress)
		return
	}
	command, progress := d.step(now)
	if progress.State.Final() {
		stretch, last := d.order.stretch, len(d.order.plan.Poses)-1
		if d.finished = progress.State == follow.Arrived; d.finished && stretch != nil && stretch.Last < last {
			progress.State = follow.Driving // another controller does the rest
		}
		d.letGo(progress)
		return
	}
	d.command = command
	d.wheels.drive(now, command)
	d.report(now, progress)
}

func (d *driver) step(now time.Time) (follow.Command, follow.Progress) {
	in, noPose := d.senses.read(now)
	vouched := d.order.vouched()
	if !vouched {
		in.PoseTime = time.Time{} // the law waits, and later starts from rest
	}
	command, progress := d.law.Step(in)
	switch stuck := progress.State == follow.BackingOff || progress.State == follow.Stalled; {
	case !vouched:
		progress.Reason = "the planner is silent"
	case noPose != nil:
		progress.Reason = "there is no pose of the robot: " + noPose.Error()
	case stuck && d.progress.State != follow.BackingOff && d.order.hindered != nil && d.order.hindered() && d.begin() == nil:
		progress = d.progress
		progress.State, progress.Reason = follow.Waiting, "the collision monitor holds the robot back"
	}
	return command, progress
}

// report publishes the progress when it is due, or its state has changed.
func (d *driver) report(now time.Time, progress follow.Progress) {
	changed := progress.State != d.progress.State || progress.Plan != d.progress.Plan
	if progress.State != d.progress.State {
		d.announce(progress)
	}
	d.progress = progress
	// Ticks jitter, so a report that is nearly due goes out now rather than a whole tick late.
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
	ticker := time.NewTicker(clockTimeout / 8)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		d.mutex.Lock()
		if d.wheels.engaged && time.Since(d.ticked) > clockTimeout {
			d.wheels.rest(d.clock.Now())
		}
		d.mutex.Unlock()
	}
}
