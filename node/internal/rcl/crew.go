//go:build ros

package rcl

import (
	"context"
	"sync"
)

// crew owns goroutines that stop together.
type crew struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	mu      sync.Mutex // orders run against stop
	running sync.WaitGroup
}

func newCrew() *crew {
	ctx, cancel := context.WithCancelCause(context.Background())
	return &crew{ctx: ctx, cancel: cancel}
}

// run starts work, unless the crew has been stopped.
func (c *crew) run(work func(context.Context)) (started bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() != nil {
		return false
	}
	c.running.Add(1)
	go func() {
		defer c.running.Done()
		work(c.ctx)
	}()
	return true
}

// stop cancels the crew's work and waits for it to end.
func (c *crew) stop() {
	c.mu.Lock()
	c.cancel(ErrShutdown)
	c.mu.Unlock()
	c.running.Wait()
}
