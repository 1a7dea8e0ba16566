//go:build ros

package rcl

/*
#include <rcl/graph.h>
#include <rcl/rcl.h>
*/
import "C"

import (
	"context"
	"path"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

// CountPublishers counts a topic's publishers, this node's among them.
func (n *Node) CountPublishers(topic string) int { return len(n.endpoints(topic, publishing)) }

// CountSubscribers counts a topic's subscriptions, this node's among them. One
// made for AnyPublisher may count several times.
func (n *Node) CountSubscribers(topic string) int { return len(n.endpoints(topic, subscribing)) }

// Publishers returns the full names of the nodes that publish on a topic, sorted.
func (n *Node) Publishers(topic string) []string { return nodeNames(n.endpoints(topic, publishing)) }

// Subscribers returns the full names of the nodes that subscribe to a topic, sorted.
func (n *Node) Subscribers(topic string) []string { return nodeNames(n.endpoints(topic, subscribing)) }

// TopicTypes returns the full names of the nodes that use a topic, by the type that they take it to have.
func (n *Node) TopicTypes(topic string) map[string][]string {
	users := map[string][]endpoint{}
	for _, e := range slices.Concat(n.endpoints(topic, publishing), n.endpoints(topic, subscribing)) {
		users[e.kind] = append(users[e.kind], e)
	}
	types := make(map[string][]string, len(users))
	for kind, endpoints := range users {
		types[kind] = nodeNames(endpoints)
	}
	return types
}

// Resolve returns the full name of a topic or action, after remapping.
func (n *Node) Resolve(name string) (string, error) {
	given := C.CString(name)
	defer release(given)
	var resolved *C.char
	err := n.call(func() C.rcl_ret_t {
		const isService, onlyExpand = false, false
		return C.rcl_node_resolve_name(n.handle, given, C.rcutils_get_default_allocator(), isService, onlyExpand, &resolved)
	})
	if err != nil {
		return "", err
	}
	defer release(resolved)
	return C.GoString(resolved), nil
}

// endpoint is a publisher or a subscription somewhere in the graph.
type endpoint struct {
	node, kind          string
	latched, bestEffort bool
}

type direction bool

const publishing, subscribing direction = true, false

func (n *Node) endpoints(topic string, d direction) (found []endpoint) {
	resolved, err := n.Resolve(topic)
	if err != nil {
		n.report("Could not look up a topic", topic, err)
		return nil
	}
	name := C.CString(resolved)
	defer release(name)
	allocator := C.rcutils_get_default_allocator()
	var list C.rmw_topic_endpoint_info_array_t
	err = n.call(func() C.rcl_ret_t {
		if d == publishing {
			return C.rcl_get_publishers_info_by_topic(n.handle, &allocator, name, false, &list)
		}
		return C.rcl_get_subscriptions_info_by_topic(n.handle, &allocator, name, false, &list)
	})
	if err != nil {
		n.report("Could not look up a topic", topic, err)
		return nil
	}
	defer C.rmw_topic_endpoint_info_array_fini(&list, &allocator)
	for _, info := range unsafe.Slice(list.info_array, list.size) {
		found = append(found, endpoint{
			node:       path.Join(C.GoString(info.node_namespace), C.GoString(info.node_name)),
			kind:       C.GoString(info.topic_type),
			latched:    info.qos_profile.durability == C.RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL,
			bestEffort: info.qos_profile.reliability == C.RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT,
		})
	}
	return found
}

func nodeNames(endpoints []endpoint) (names []string) {
	for _, e := range endpoints {
		names = append(names, e.node)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// count asks rcl for a number, which is 0 if it cannot tell.
func (n *Node) count(name string, ask func(*C.size_t) C.rcl_ret_t) int {
	var count C.size_t
	n.report("Could not count peers", name, n.call(func() C.rcl_ret_t { return ask(&count) }))
	return int(count)
}

// graphPeriod is how often every waiter is woken, which bounds the harm of news that the middleware fails to tell of.
const graphPeriod = time.Second

// graphWatch passes on the news that the graph may have changed, since only one
// thread can wait for it.
type graphWatch struct {
	version atomic.Uint64
	mu      sync.Mutex
	waiters []*waiter
}

func (g *graphWatch) notify(w *waiter) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.waiters = append(g.waiters, w)
}

func (g *graphWatch) changed() {
	g.version.Add(1)
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, w := range g.waiters {
		w.wake()
	}
}

func (n *Node) watchGraph() error {
	alarm, err := create(n,
		func(g *C.rcl_guard_condition_t) C.rcl_ret_t {
			return C.rcl_guard_condition_init(g, n.context, C.rcl_guard_condition_get_default_options())
		},
		func(g *C.rcl_guard_condition_t) C.rcl_ret_t { return C.rcl_guard_condition_fini(g) })
	if err != nil {
		return err
	}
	const subscriptions, guards, timers, clients, services, events = 0, 2, 0, 0, 0, 0
	set, err := create(n,
		func(s *C.rcl_wait_set_t) C.rcl_ret_t {
			return C.rcl_wait_set_init(s, subscriptions, guards, timers, clients, services, events, n.context, C.rcutils_get_default_allocator())
		},
		func(s *C.rcl_wait_set_t) C.rcl_ret_t { return C.rcl_wait_set_fini(s) })
	if err != nil {
		return err
	}
	n.plumbing.run(func(ctx context.Context) {
		defer context.AfterFunc(ctx, func() {
			_ = n.call(func() C.rcl_ret_t { return C.rcl_trigger_guard_condition(alarm) }) // the wait also ends by itself
		})()
		for ctx.Err() == nil {
			n.graph.changed()
			if err := n.call(func() C.rcl_ret_t { return n.waitForGraph(set, alarm) }); err != nil {
				n.report("Could not receive", "the graph", err)
				time.Sleep(graphPeriod)
			}
		}
	})
	return nil
}

func (n *Node) waitForGraph(set *C.rcl_wait_set_t, alarm *C.rcl_guard_condition_t) C.rcl_ret_t {
	// The set has room for both, so adding cannot fail.
	C.rcl_wait_set_clear(set)
	C.rcl_wait_set_add_guard_condition(set, alarm, nil)
	C.rcl_wait_set_add_guard_condition(set, C.rcl_node_get_graph_guard_condition(n.handle), nil)
	if code := C.rcl_wait(set, C.int64_t(graphPeriod)); code != C.RCL_RET_TIMEOUT {
		return code
	}
	return C.RCL_RET_OK
}
