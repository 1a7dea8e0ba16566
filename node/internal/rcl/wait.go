//go:build ros

package rcl

/*
#include <rcl/rcl.h>
*/
import "C"

import (
	"context"
	"time"
)

// longestWait bounds the harm of a wake-up that the middleware loses.
const longestWait = time.Second

// waiter lets one goroutine sleep until the middleware has something for it.
type waiter struct {
	node  *Node
	set   *C.rcl_wait_set_t
	alarm *C.rcl_guard_condition_t
}

// waitable is what a waiter watches. Any part may be left out.
type waitable struct {
	subscriptions []*C.rcl_subscription_t
	service       *C.rcl_service_t
	client        *C.rcl_client_t
	guard         *C.rcl_guard_condition_t
}

func newWaiter(n *Node) (*waiter, error) {
	alarm, err := create(n,
		func(g *C.rcl_guard_condition_t) C.rcl_ret_t {
			return C.rcl_guard_condition_init(g, n.context, C.rcl_guard_condition_get_default_options())
		},
		func(g *C.rcl_guard_condition_t) C.rcl_ret_t { return C.rcl_guard_condition_fini(g) })
	if err != nil {
		return nil, err
	}
	const guards, timers, clients, services, events = 2, 0, 1, 1, 0
	set, err := create(n,
		func(s *C.rcl_wait_set_t) C.rcl_ret_t {
			return C.rcl_wait_set_init(s, maxReaders, guards, timers, clients, services, events,
				n.context, C.rcutils_get_default_allocator())
		},
		func(s *C.rcl_wait_set_t) C.rcl_ret_t { return C.rcl_wait_set_fini(s) })
	return &waiter{n, set, alarm}, err
}

// loop calls step whenever there may be news, until ctx ends. Step may change
// what is watched.
func (w *waiter) loop(ctx context.Context, name string, watched *waitable, step func() error) {
	defer context.AfterFunc(ctx, w.wake)()
	for ctx.Err() == nil {
		err := step()
		if err == nil && ctx.Err() == nil {
			err = w.wait(watched)
		}
		if err != nil {
			w.node.report("Could not receive", name, err)
			time.Sleep(10 * time.Millisecond) // a lasting fault must not take a whole core
		}
	}
}

// wake ends the current or the next wait.
func (w *waiter) wake() {
	_ = w.node.call(func() C.rcl_ret_t { return C.rcl_trigger_guard_condition(w.alarm) }) // the wait also ends by itself
}

func (w *waiter) wait(on *waitable) error {
	return w.node.call(func() C.rcl_ret_t {
		// The set has room for all of these, so adding cannot fail.
		C.rcl_wait_set_clear(w.set)
		C.rcl_wait_set_add_guard_condition(w.set, w.alarm, nil)
		for _, s := range on.subscriptions {
			C.rcl_wait_set_add_subscription(w.set, s, nil)
		}
		if on.service != nil {
			C.rcl_wait_set_add_service(w.set, on.service, nil)
		}
		if on.client != nil {
			C.rcl_wait_set_add_client(w.set, on.client, nil)
		}
		if on.guard != nil {
			C.rcl_wait_set_add_guard_condition(w.set, on.guard, nil)
		}
		if code := C.rcl_wait(w.set, C.int64_t(longestWait)); code != C.RCL_RET_TIMEOUT {
			return code
		}
		return C.RCL_RET_OK
	})
}

// await polls until ready holds, for what the middleware does not announce.
func (n *Node) await(ctx context.Context, ready func() bool) error {
	for pause := time.Millisecond; !ready(); pause = min(2*pause, 50*time.Millisecond) {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-n.plumbing.ctx.Done():
			return ErrShutdown
		}
	}
	return nil
}
