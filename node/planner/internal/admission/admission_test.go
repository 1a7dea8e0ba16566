package admission

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestOnlyTheNewestRequestSurvivesAndNoTwoRunAtOnce(t *testing.T) {
	const requests = 200
	var (
		keeper  Preemptor
		running atomic.Int32
		others  sync.WaitGroup
	)
	for order := range uint64(requests) {
		others.Add(1)
		go func() {
			defer others.Done()
			ctx, done := keeper.Take(context.Background(), order)
			defer done()
			if ctx.Err() == nil {
				if running.Add(1) > 1 {
					t.Error("two requests run at once")
				}
				defer running.Add(-1)
			}
			if order == requests-1 {
				if ctx.Err() != nil {
					t.Error("the newest request was replaced")
				}
				keeper.Interrupt()
			}
			if <-ctx.Done(); !errors.Is(context.Cause(ctx), ErrReplaced) {
				t.Errorf("request %d ended with %v", order, context.Cause(ctx))
			}
		}()
	}
	others.Wait()
}

func TestTheLimiterAllowsOneSecondsWorthAndThenTheRate(t *testing.T) {
	var limiter Limiter
	for _, step := range []struct {
		at   time.Duration
		want int
	}{{0, 10}, {500 * time.Millisecond, 5}, {time.Hour, 10}} {
		allowed := 0
		for range 100 {
			if limiter.Allow(time.Unix(0, 0).Add(step.at), 10) {
				allowed++
			}
		}
		if allowed != step.want {
			t.Errorf("at %v allowed %d, want %d", step.at, allowed, step.want)
		}
	}
}
