//go:build ros

package rcl

/*
#include <rcl/graph.h>
#include <rcl/rcl.h>
*/
import "C"

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"pamo/node/internal/msg"
)

// A server counts as gone when it is missing at several looks in a row. One look
// is not enough: it also fails while a second server is half discovered.
const (
	serverLookPeriod = 100 * time.Millisecond
	serverLooks      = 5
)

// Client calls a service.
type Client[Request, Response any] struct {
	serviceCodecs[Request, Response]
	node   *Node
	name   string
	handle *C.rcl_client_t

	mu      sync.Mutex
	pending map[C.int64_t]chan *Response // by the request's sequence number
	surplus atomic.Int64
}

// NewClient prepares to call a service, which need not exist yet.
func NewClient[Request, Response any](n *Node, name string, kind msg.Service[Request, Response]) (*Client[Request, Response], error) {
	c := &Client[Request, Response]{node: n, name: name, pending: map[C.int64_t]chan *Response{}}
	if err := c.init(kind); err != nil {
		return nil, fmt.Errorf("cannot be a client of %s: %w", name, err)
	}
	return c, nil
}

func (c *Client[Request, Response]) init(kind msg.Service[Request, Response]) error {
	if err := c.load(kind); err != nil {
		return err
	}
	w, err := newWaiter(c.node)
	if err != nil {
		return err
	}
	name := C.CString(c.name)
	defer release(name)
	options := C.rcl_client_get_default_options()
	Reliable(serviceDepth).apply(&options.qos)
	node := c.node.handle
	c.handle, err = create(c.node,
		func(h *C.rcl_client_t) C.rcl_ret_t { return C.rcl_client_init(h, node, c.support, name, &options) },
		func(h *C.rcl_client_t) C.rcl_ret_t { return C.rcl_client_fini(h, node) })
	if err == nil {
		err = w.listenToClient(c.handle)
	}
	if err == nil {
		c.node.plumbing.run(func(ctx context.Context) { w.loop(ctx, c.name, c.take) })
	}
	return err
}

// Ready reports whether a server is there.
func (c *Client[Request, Response]) Ready() bool {
	var ready C.bool
	err := c.node.call(func() C.rcl_ret_t { return C.rcl_service_server_is_available(c.node.handle, c.handle, &ready) })
	return err == nil && bool(ready)
}

// Wait returns once a server is there.
func (c *Client[Request, Response]) Wait(ctx context.Context) error {
	if err := c.node.await(ctx, c.Ready); err != nil {
		return fmt.Errorf("no server for %s: %w", c.name, err)
	}
	return nil
}

// Call waits for a server, sends the request and waits for the answer. It fails
// with ErrServerGone if the server leaves meanwhile.
func (c *Client[Request, Response]) Call(ctx context.Context, request Request) (Response, error) {
	var none Response
	if err := c.Wait(ctx); err != nil {
		return none, err
	}
	response, err := c.exchange(ctx, &request)
	if err != nil {
		return none, err
	}
	return *response, nil
}

// Surplus counts the answers that no call was waiting for: late ones, and second ones.
func (c *Client[Request, Response]) Surplus() int { return int(c.surplus.Load()) }

// exchange is Call without the wait for a server.
func (c *Client[Request, Response]) exchange(ctx context.Context, request *Request) (*Response, error) {
	if ctx.Err() != nil {
		return nil, fmt.Errorf("did not call %s: %w", c.name, context.Cause(ctx))
	}
	answer := make(chan *Response, 1)
	number := new(C.int64_t)
	err := c.request.send(request, func(message unsafe.Pointer) error {
		c.mu.Lock() // the answer must find its entry
		defer c.mu.Unlock()
		err := c.node.call(func() C.rcl_ret_t { return C.rcl_send_request(c.handle, message, number) })
		if err == nil {
			c.pending[*number] = answer
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot call %s: %w", c.name, err)
	}
	defer c.withdraw(*number)
	response, err := c.receive(ctx, answer)
	if err != nil {
		return nil, fmt.Errorf("no answer from %s: %w", c.name, err)
	}
	return response, nil
}

func (c *Client[Request, Response]) receive(ctx context.Context, answer <-chan *Response) (*Response, error) {
	look := time.NewTicker(serverLookPeriod)
	defer look.Stop()
	for misses := 0; misses < serverLooks; {
		select {
		case response := <-answer:
			return response, nil
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-c.node.plumbing.ctx.Done():
			return nil, ErrShutdown
		case <-look.C:
			if misses++; c.Ready() {
				misses = 0
			}
		}
	}
	return nil, ErrServerGone
}

// withdraw removes and returns the channel that awaits an answer, if any does.
func (c *Client[Request, Response]) withdraw(number C.int64_t) chan<- *Response {
	c.mu.Lock()
	defer c.mu.Unlock()
	answer := c.pending[number]
	delete(c.pending, number)
	return answer
}

func (c *Client[Request, Response]) take() error {
	id := new(C.rmw_request_id_t)
	response, err := c.response.receive(func(into unsafe.Pointer) error {
		return c.node.call(func() C.rcl_ret_t { return C.rcl_take_response(c.handle, id, into) })
	})
	if failedWith(err, C.RCL_RET_CLIENT_TAKE_FAILED) {
		return errNoNews
	}
	if err != nil {
		return err
	}
	if answer := c.withdraw(id.sequence_number); answer != nil {
		answer <- response
	} else {
		c.surplus.Add(1)
	}
	return nil
}
