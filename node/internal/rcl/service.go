//go:build ros

package rcl

/*
#include <rcl/rcl.h>
*/
import "C"

import (
	"context"
	"fmt"
	"time"
	"unsafe"

	"go.uber.org/zap"

	"pamo/node/internal/msg"
)

const (
	// serviceDepth is how many requests or answers may queue before the oldest
	// is lost. ROS's default of 10 loses some in any burst.
	serviceDepth = 256
	// answersInFlight bounds the threads that wait for clients to be discovered.
	answersInFlight = 64
	// discoveryTime is how long an answer waits for its client. A new client's
	// request can arrive before we know where to send the answer.
	discoveryTime = 2 * time.Second
)

// Serve answers a service's requests, one at a time.
func Serve[Request, Response any](n *Node, name string, kind msg.Service[Request, Response], handle func(*Request) Response) error {
	serve, err := newService(n, name, kind, func(request *Request, answer func(Response)) { answer(handle(request)) })
	if err == nil {
		n.Go(serve)
	}
	return err
}

// serviceCodecs is what both ends of a service need of its type.
type serviceCodecs[Request, Response any] struct {
	support  *C.rosidl_service_type_support_t
	request  *codec[Request]
	response *codec[Response]
}

func (c *serviceCodecs[Request, Response]) load(kind msg.Service[Request, Response]) (err error) {
	if c.support, err = serviceSupport(string(kind)); err != nil {
		return err
	}
	if c.request, err = newCodec[Request](string(kind) + "_Request"); err != nil {
		return err
	}
	c.response, err = newCodec[Response](string(kind) + "_Response")
	return err
}

type service[Request, Response any] struct {
	serviceCodecs[Request, Response]
	node     *Node
	name     string
	handle   *C.rcl_service_t
	waiter   *waiter
	inFlight chan struct{}
}

// newService leaves it to the caller to run serve. The handler may answer later.
func newService[Request, Response any](n *Node, name string, kind msg.Service[Request, Response],
	handle func(request *Request, answer func(Response)),
) (serve func(context.Context), err error) {
	s := &service[Request, Response]{node: n, name: name, inFlight: make(chan struct{}, answersInFlight)}
	if err := s.init(kind); err != nil {
		return nil, fmt.Errorf("cannot serve %s: %w", name, err)
	}
	return func(ctx context.Context) {
		s.waiter.loop(ctx, name, func() error { return s.take(handle) })
	}, nil
}

func (s *service[Request, Response]) init(kind msg.Service[Request, Response]) (err error) {
	if err = s.load(kind); err != nil {
		return err
	}
	if s.waiter, err = newWaiter(s.node); err != nil {
		return err
	}
	name := C.CString(s.name)
	defer release(name)
	options := C.rcl_service_get_default_options()
	Reliable(serviceDepth).apply(&options.qos)
	node := s.node.handle
	s.handle, err = create(s.node,
		func(h *C.rcl_service_t) C.rcl_ret_t { return C.rcl_service_init(h, node, s.support, name, &options) },
		func(h *C.rcl_service_t) C.rcl_ret_t { return C.rcl_service_fini(h, node) })
	if err != nil {
		return err
	}
	return s.waiter.listenToService(s.handle)
}

func (s *service[Request, Response]) take(handle func(*Request, func(Response))) error {
	id := new(C.rmw_request_id_t)
	request, err := s.request.receive(func(into unsafe.Pointer) error {
		return s.node.call(func() C.rcl_ret_t { return C.rcl_take_request(s.handle, id, into) })
	})
	if failedWith(err, C.RCL_RET_SERVICE_TAKE_FAILED) {
		return errNoNews
	}
	if err == nil {
		handle(request, func(response Response) { s.answer(id, &response) })
	}
	return err
}

// answer sends in the background: the middleware blocks while it looks for a
// client that is new or has vanished, and other clients must not wait for that.
func (s *service[Request, Response]) answer(id *C.rmw_request_id_t, response *Response) {
	message := s.response.create() // copied now, so that the handler may reuse what it returned
	if err := s.response.copier.toC(message, unsafe.Pointer(response)); err != nil {
		s.response.destroy(message)
		s.node.report("Could not answer", s.name, err)
		return
	}
	s.inFlight <- struct{}{}
	done := func() {
		s.response.destroy(message)
		<-s.inFlight
	}
	if !s.node.plumbing.run(func(ctx context.Context) {
		defer done()
		s.deliver(ctx, id, message)
	}) {
		done()
	}
}

func (s *service[Request, Response]) deliver(ctx context.Context, id *C.rmw_request_id_t, message unsafe.Pointer) {
	for start := time.Now(); ; {
		err := s.node.call(func() C.rcl_ret_t { return C.rcl_send_response(s.handle, id, message) })
		if !failedWith(err, C.RCL_RET_TIMEOUT) {
			s.node.report("Could not answer", s.name, err)
			return
		}
		if ctx.Err() != nil || time.Since(start) > discoveryTime {
			s.node.log.Debug("A client left before its answer", zap.String("name", s.name))
			return
		}
	}
}
