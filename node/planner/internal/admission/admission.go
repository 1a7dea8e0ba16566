// Package admission decides which request may search: the newest, and one at a time.
package admission

import (
	"context"
	"errors"
	"sync"
	"time"
)

// ErrReplaced is why a request's context ends when a newer one comes.
var ErrReplaced = errors.New("replaced by a newer goal")

// Preemptor lets a newer request interrupt an older one. Its zero value is ready, and safe for concurrent use.
type Preemptor struct {
	mutex     sync.Mutex
	newest    uint64
	interrupt context.CancelCauseFunc

	running sync.Mutex
}

// Take interrupts the request whose turn it is, and waits for it to finish, so that two never use memory at once.
// Order rises with arrival, since goroutines may get here in any order. The caller must call done in any case,
// and should not search if the context has already ended.
func (p *Preemptor) Take(parent context.Context, order uint64) (ctx context.Context, done func()) {
	ctx, interrupt := context.WithCancelCause(parent)
	p.mutex.Lock()
	if order < p.newest {
		p.mutex.Unlock()
		interrupt(ErrReplaced)
		return ctx, func() {}
	}
	if p.interrupt != nil {
		p.interrupt(ErrReplaced)
	}
	p.newest, p.interrupt = order, interrupt
	p.mutex.Unlock()

	p.running.Lock()
	return ctx, func() {
		interrupt(nil)
		p.running.Unlock()
	}
}

// Interrupt replaces the request whose turn it is with none.
func (p *Preemptor) Interrupt() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.interrupt != nil {
		p.interrupt(ErrReplaced)
	}
}

// Limiter holds requests to a rate. Its zero value is ready, and safe for concurrent use.
type Limiter struct {
	mutex sync.Mutex
	paid  time.Time // when the requests so far would have been done, at the rate
}

// Allow reports whether one more request stays within a rate. A second's worth may come at once.
func (l *Limiter) Allow(now time.Time, perSecond float64) bool {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.paid.Before(now) {
		l.paid = now
	}
	if l.paid.Sub(now) >= time.Second {
		return false
	}
	l.paid = l.paid.Add(time.Duration(float64(time.Second) / perSecond))
	return true
}
