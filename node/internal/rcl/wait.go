//go:build ros

package rcl

/*
#include <stdint.h>
#include <sys/eventfd.h>
#include <rcl/rcl.h>

static void ring(const void *bell, size_t count) { eventfd_write((int)(intptr_t)bell, count); }

static rcl_ret_t ring_for_messages(const rcl_subscription_t *s, int bell) {
	return rcl_subscription_set_on_new_message_callback(s, ring, (void *)(intptr_t)bell);
}

static rcl_ret_t ring_for_requests(const rcl_service_t *s, int bell) {
	return rcl_service_set_on_new_request_callback(s, ring, (void *)(intptr_t)bell);
}

static rcl_ret_t ring_for_responses(const rcl_client_t *c, int bell) {
	return rcl_client_set_on_new_response_callback(c, ring, (void *)(intptr_t)bell);
}
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"
)

// pollPeriod is how often a middleware is asked that cannot tell of news by itself.
const pollPeriod = 5 * time.Millisecond

// errNoNews is how a step of a waiter's loop says that there was nothing to take.
var errNoNews = errors.New("no news")

// waiter lets one goroutine sleep until the middleware has something for it. It sleeps on an eventfd, in Go's poller.
// A wait in rcl would hold a thread, and during each one Go's scheduler would poll for 10 ms to take its processor back.
type waiter struct {
	node  *Node
	bell  *os.File
	fd    C.int // the bell's
	polls bool
}

// newWaiter must come before the entities that it listens to, so that it is closed after them.
func newWaiter(n *Node) (*waiter, error) {
	fd, err := C.eventfd(0, C.EFD_NONBLOCK|C.EFD_CLOEXEC)
	if fd < 0 {
		return nil, fmt.Errorf("cannot make an eventfd: %w", err)
	}
	w := &waiter{node: n, bell: os.NewFile(uintptr(fd), "bell"), fd: fd}
	n.graph.notify(w)
	n.building.Lock()
	defer n.building.Unlock()
	n.finalizers = append(n.finalizers, finalizer{w, func() C.rcl_ret_t {
		_ = w.bell.Close() // nothing is written that could be lost
		return C.RCL_RET_OK
	}})
	return w, nil
}

func (w *waiter) listenToTopic(s *C.rcl_subscription_t) error {
	return w.listen(func() C.rcl_ret_t { return C.ring_for_messages(s, w.fd) })
}

func (w *waiter) listenToService(s *C.rcl_service_t) error {
	return w.listen(func() C.rcl_ret_t { return C.ring_for_requests(s, w.fd) })
}

func (w *waiter) listenToClient(c *C.rcl_client_t) error {
	return w.listen(func() C.rcl_ret_t { return C.ring_for_responses(c, w.fd) })
}

func (w *waiter) listen(setCallback func() C.rcl_ret_t) error {
	err := w.node.call(setCallback)
	if failedWith(err, C.RCL_RET_UNSUPPORTED) {
		w.polls, err = true, nil
	}
	return err
}

// loop calls step until that has no news, and again whenever there may be some, until ctx ends.
func (w *waiter) loop(ctx context.Context, name string, step func() error) {
	defer context.AfterFunc(ctx, w.wake)()
	for ctx.Err() == nil {
		err := step()
		if errors.Is(err, errNoNews) {
			err = w.wait()
		}
		if err != nil {
			w.node.report("Could not receive", name, err)
			time.Sleep(10 * time.Millisecond) // a lasting fault must not take a whole core
		}
	}
}

// wake ends the current or the next wait.
func (w *waiter) wake() {
	_, _ = w.bell.Write([]byte{1, 0, 0, 0, 0, 0, 0, 0}) // it fails only once the node is closed
}

func (w *waiter) wait() error {
	if w.polls {
		time.Sleep(pollPeriod)
		return nil
	}
	var rings [8]byte
	_, err := w.bell.Read(rings[:])
	return err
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
