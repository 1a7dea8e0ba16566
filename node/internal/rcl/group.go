//go:build ros

package rcl

import (
	"context"
	"sync"
)

// goroutineGroup owns goroutines that stop together.
type goroutineGroup struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	mu      sync.Mutex // orders run against stop
	running sync.WaitGroup
}

func newGoroutineGroup() *goroutineGroup {
	ctx, cancel := context.WithCancelCause(context.Background())
	return &goroutineGroup{ctx: ctx, cancel: cancel}
}

// run starts work, unless the group has been stopped.
func (g *goroutineGroup) run(work func(context.Context)) (started bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.ctx.Err() != nil {
		return false
	}
	g.running.Add(1)
	go func() {
		defer g.running.Done()
		work(g.ctx)
	}()
	return true
}

// stop cancels the group's work and waits for it to end.
func (g *goroutineGroup) stop() {
	g.mu.Lock()
	g.cancel(ErrShutdown)
	g.mu.Unlock()
	g.running.Wait()
}
