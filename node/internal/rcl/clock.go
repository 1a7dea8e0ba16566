//go:build ros

package rcl

import (
	"context"
	"sync"
	"time"

	"pamo/node/internal/msg"
)

// Clock tells ROS time: the system's, or with use_sim_time that of /clock,
// which starts at time.Unix(0, 0) and may stand still, race or jump back.
// Watchdogs that guard against a dead peer should use package time instead.
type Clock struct {
	mu        sync.Mutex
	simulated bool
	simTime   time.Time
	jumps     uint64
	changed   chan struct{} // closed and replaced at each tick or jump
	onJump    []func()
}

func newClock() *Clock { return &Clock{simTime: time.Unix(0, 0), changed: make(chan struct{})} }

func (n *Node) initClock() error {
	simulated, err := Declare(n, false, func(on *bool) []Parameter {
		return []Parameter{{Name: "use_sim_time", Field: on, Description: "Take the time from /clock."}}
	}, nil)
	if err != nil {
		return err
	}
	// Only a node that uses /clock should pay for its traffic.
	subscribe := sync.OnceValue(func() error {
		_, receive, err := newSubscription(n, "/clock", msg.Clock{}.TypeName(), BestEffort(1),
			func(m *msg.Clock) { n.clock.tick(m.Clock.Time()) })
		if err == nil {
			n.plumbing.run(receive)
		}
		return err
	})
	use := func(simulated bool) error {
		n.clock.setSource(simulated)
		if simulated {
			return subscribe()
		}
		return nil
	}
	simulated.OnChange(func(on bool) { n.report("Could not follow simulated time", "/clock", use(on)) })
	return use(simulated.Get())
}

// Now returns the current ROS time.
func (c *Clock) Now() time.Time { return c.read().now }

// Simulated reports whether the time comes from /clock.
func (c *Clock) Simulated() bool { return c.read().simulated }

// OnJump has f called after simulated time has gone back, or the source of time
// has changed. Whatever is stamped with earlier readings is then void. The
// clock does not advance while f runs.
func (c *Clock) OnJump(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.onJump = append(c.onJump, f)
}

// Sleep waits until d has passed on this clock, or the clock has jumped. It fails
// only if ctx ends first.
func (c *Clock) Sleep(ctx context.Context, d time.Duration) error {
	start := c.read()
	_, err := c.sleepUntil(ctx, start.now.Add(d), start.jumps)
	return err
}

// Every calls f once a period, until ctx ends. It skips the beats that it is too
// late for, and starts afresh after a jump.
func (c *Clock) Every(ctx context.Context, period time.Duration, f func(now time.Time)) {
	last := c.read()
	due := last.now.Add(period)
	if !last.simulated {
		due = last.now.Add(UntilBeat(period))
	}
	for {
		r, err := c.sleepUntil(ctx, due, last.jumps)
		if err != nil {
			return
		}
		if due = due.Add(period); r.jumps != last.jumps || !due.After(r.now) {
			due = r.now.Add(period)
		}
		last = r
		f(r.now)
	}
}

// reading is the state of a clock at one instant.
type reading struct {
	// now keeps Go's monotonic reading, so that setting the system's clock
	// disturbs no timer. Stamps from messages compare with it by wall time.
	now       time.Time
	simulated bool
	jumps     uint64
	changed   <-chan struct{}
}

func (c *Clock) read() reading {
	c.mu.Lock()
	defer c.mu.Unlock()
	r := reading{c.simTime, c.simulated, c.jumps, c.changed}
	if !c.simulated {
		r.now = time.Now()
	}
	return r
}

func (c *Clock) sleepUntil(ctx context.Context, due time.Time, jumps uint64) (reading, error) {
	for ctx.Err() == nil {
		r := c.read()
		if r.jumps != jumps || !r.now.Before(due) {
			return r, nil
		}
		timer := time.NewTimer(due.Sub(r.now))
		if r.simulated {
			timer.Stop()
		}
		select {
		case <-timer.C:
		case <-r.changed:
		case <-ctx.Done():
		}
		timer.Stop()
	}
	return reading{}, context.Cause(ctx)
}

func (c *Clock) tick(now time.Time) {
	c.update(func() bool {
		back := c.simulated && now.Before(c.simTime)
		c.simTime = now
		return back
	})
}

func (c *Clock) setSource(simulated bool) {
	c.update(func() bool {
		switched := c.simulated != simulated
		c.simulated = simulated
		return switched
	})
}

// update applies a change, which says whether it is a jump, and wakes the sleepers.
func (c *Clock) update(change func() (jumped bool)) {
	var listeners []func()
	c.mu.Lock()
	if change() {
		c.jumps++
		listeners = c.onJump
	}
	close(c.changed)
	c.changed = make(chan struct{})
	c.mu.Unlock()
	for _, f := range listeners {
		f()
	}
}

// started is what all periods are counted from, so that a node wakes once for those that end together.
var started = time.Now()

// UntilBeat returns the wall time to the end of the present period.
func UntilBeat(period time.Duration) time.Duration { return period - time.Since(started)%period }

// EveryWallPeriod calls f at once, and then each period of wall time until ctx ends.
func EveryWallPeriod(ctx context.Context, period time.Duration, f func()) {
	for ctx.Err() == nil {
		f()
		timer := time.NewTimer(UntilBeat(period))
		select {
		case <-timer.C:
		case <-ctx.Done():
			timer.Stop()
		}
	}
}
