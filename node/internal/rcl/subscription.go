//go:build ros

package rcl

/*
#include <rcl/rcl.h>
*/
import "C"

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"pamo/node/internal/msg"
)

// Subscription receives a topic.
//
// A DDS reader hears only publishers that offer what it asks for, and gets only
// what it asks for. For AnyPublisher a subscription therefore opens a reader for
// each kind of publisher that appears, and drops what two readers both heard.
type Subscription struct {
	node    *Node
	topic   string
	qos     QoS
	support *C.rosidl_message_type_support_t
	waiter  *waiter
	first   *C.rcl_subscription_t
	paused  atomic.Bool
	take    func() error

	taking  sync.Mutex // guards the rest, and keeps the handler's calls in order
	readers []reader
	graph   uint64
	history history

	repeated bool // two readers have heard one message, so closing the spare one loses none that it alone holds
}

type reader struct {
	handle *C.rcl_subscription_t
	kind   QoS
}

// Subscribe calls handle with each message of a topic. The handler may keep it.
func Subscribe[T msg.Message](n *Node, topic string, qos QoS, handle func(*T)) (*Subscription, error) {
	var zero T
	s, receive, err := newSubscription(n, topic, zero.TypeName(), qos, handle)
	if err == nil {
		n.Go(receive)
	}
	return s, err
}

// newSubscription leaves it to the caller to run receive.
func newSubscription[T any](n *Node, topic, typeName string, qos QoS, handle func(*T)) (
	s *Subscription, receive func(context.Context), err error,
) {
	s = &Subscription{node: n, topic: topic, qos: qos}
	c, err := newCodec[T](typeName)
	if err == nil {
		err = s.init(typeName)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot subscribe to %s: %w", topic, err)
	}
	s.take = func() error {
		s.taking.Lock()
		defer s.taking.Unlock()
		s.adapt()
		return takeFromEach(s, c, handle)
	}
	return s, func(ctx context.Context) { s.waiter.loop(ctx, topic, s.take) }, nil
}

// Drain handles the messages that wait, but no more than the queue holds. The handler must not call it.
func (s *Subscription) Drain() {
	for range s.qos.depth {
		if s.take() != nil {
			return // the subscription's own goroutine reports a fault that lasts
		}
	}
}

// Pause closes the readers of an AnyPublisher, or opens them again. A latched message then arrives once more.
func (s *Subscription) Pause(paused bool) {
	if s.paused.Swap(paused) != paused {
		s.node.graph.changed()
	}
}

// Publishers counts the publishers that the subscription hears.
func (s *Subscription) Publishers() int {
	if s.qos.adaptive {
		return s.node.CountPublishers(s.topic)
	}
	return s.node.count(s.topic, func(count *C.size_t) C.rcl_ret_t {
		return C.rcl_subscription_get_publisher_count(s.first, count)
	})
}

func (s *Subscription) init(typeName string) (err error) {
	if s.support, err = messageSupport(forMiddleware, typeName); err != nil {
		return err
	}
	if s.waiter, err = newWaiter(s.node); err != nil {
		return err
	}
	if err = s.addReader(s.qos); err != nil {
		return err
	}
	s.first = s.readers[0].handle
	return nil
}

func (s *Subscription) addReader(kind QoS) error {
	topic := C.CString(s.topic)
	defer release(topic)
	options := C.rcl_subscription_get_default_options()
	kind.apply(&options.qos)
	node := s.node.handle
	handle, err := create(s.node,
		func(h *C.rcl_subscription_t) C.rcl_ret_t {
			return C.rcl_subscription_init(h, node, s.support, topic, &options)
		},
		func(h *C.rcl_subscription_t) C.rcl_ret_t { return C.rcl_subscription_fini(h, node) })
	if err != nil {
		return err
	}
	s.readers = append(s.readers, reader{handle, kind})
	if kind.quiet {
		return nil
	}
	return s.waiter.listenToTopic(handle)
}

// adapt opens a reader for each kind of publisher that has none yet, and closes those that are not wanted.
func (s *Subscription) adapt() {
	version := s.node.graph.version.Load()
	if !s.qos.adaptive || version == s.graph {
		return
	}
	s.graph = version
	if s.paused.Load() {
		s.keepReaders(nil)
		s.history = nil
		return
	}
	var wanted []QoS
	for _, publisher := range s.node.endpoints(s.topic, publishing) {
		kind := s.qos
		kind.latched, kind.bestEffort = publisher.latched, publisher.bestEffort
		wanted = append(wanted, kind)
	}
	if len(wanted) == 0 {
		wanted = append(wanted, s.qos)
	}
	for _, kind := range wanted {
		if !slices.ContainsFunc(s.readers, func(r reader) bool { return r.kind == kind }) {
			s.node.report("Could not subscribe", s.topic, s.addReader(kind))
		}
	}
	if s.qos.bulky && s.repeated {
		s.keepReaders(wanted)
	}
}

// keepReaders closes all but those of some kinds.
func (s *Subscription) keepReaders(kinds []QoS) {
	s.repeated = false
	s.readers = slices.DeleteFunc(s.readers, func(r reader) bool {
		unwanted := !slices.Contains(kinds, r.kind)
		if unwanted {
			s.node.report("Could not unsubscribe", s.topic, destroy(s.node, r.handle))
		}
		return unwanted
	})
}

// takeFromEach handles at most one message of each reader, so that a flood on
// one starves neither the others nor the shutdown.
func takeFromEach[T any](s *Subscription, c *codec[T], handle func(*T)) error {
	news := errNoNews
	for _, r := range s.readers {
		message, err := c.receive(func(into unsafe.Pointer) error {
			var info C.rmw_message_info_t
			err := s.node.call(func() C.rcl_ret_t { return C.rcl_take(r.handle, into, &info, nil) })
			if err == nil {
				news = nil
			}
			if err == nil && s.qos.adaptive && !s.history.admit(originOf(&info)) {
				s.repeated = true
				return &failure{code: C.RCL_RET_SUBSCRIPTION_TAKE_FAILED}
			}
			return err
		})
		if err == nil {
			handle(message)
		} else if !failedWith(err, C.RCL_RET_SUBSCRIPTION_TAKE_FAILED) {
			return err
		}
	}
	return news
}

func originOf(info *C.rmw_message_info_t) origin {
	o := origin{sent: int64(info.source_timestamp)}
	gid := &info.publisher_gid.data
	copy(o.publisher[:], unsafe.Slice((*byte)(&gid[0]), len(gid)))
	if number := uint64(info.publication_sequence_number); number != math.MaxUint64 { // "not supported"
		o.number = number
	}
	return o
}
