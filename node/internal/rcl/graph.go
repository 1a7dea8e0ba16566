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

func (g *graphWatch) changed() error {
	g.version.Add(1)
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, w := range g.waiters {
		w.wake()
	}
	return nil
}

func (n *Node) watchGraph() error {
	w, err := newWaiter(n)
	if err != nil {
		return err
	}
	graph := &waitable{guard: C.rcl_node_get_graph_guard_condition(n.handle)}
	n.plumbing.run(func(ctx context.Context) { w.loop(ctx, "the graph", graph, n.graph.changed) })
	return nil
}
