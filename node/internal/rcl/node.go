//go:build ros

package rcl

/*
#include <rcl/rcl.h>
*/
import "C"

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"
)

// flushTime is the longest that Close waits for messages and answers to arrive.
const flushTime = 500 * time.Millisecond

// Node is a ROS node with a context of its own. It owns everything created on it.
type Node struct {
	context *C.rcl_context_t
	handle  *C.rcl_node_t

	name, namespace, fullName string

	log        *zap.Logger
	clock      *Clock
	parameters *parameterServer
	graph      graphWatch
	goalCount  atomic.Uint64
	recorded   atomic.Int64 // bytes

	spinning chan struct{}   // closed by Spin
	handlers *goroutineGroup // runs the program's code, until Spin returns
	plumbing *goroutineGroup // runs our own, until Close

	open   sync.RWMutex // read-locked around calls of rcl, so that Close cannot free what they use
	closed bool

	building   sync.Mutex // rcl creates one entity at a time; also guards the lists
	starters   []func()
	flushers   []func(context.Context)
	finalizers []finalizer
	closeOnce  sync.Once
}

// NewNode joins the ROS graph. It honours --ros-args among args, which do not
// include the program's name, and refuses any other argument.
func NewNode(name string, args []string) (*Node, error) {
	n := &Node{
		log: zap.NewNop(), clock: newClock(),
		spinning: make(chan struct{}), handlers: newGoroutineGroup(), plumbing: newGoroutineGroup(),
	}
	steps := []func() error{
		func() error { return n.initContext(name, args) },
		func() error { return n.initHandle(name) },
		n.initLog,
		n.initParameters,
		n.initClock,
		n.watchGraph,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			n.Close()
			return nil, err
		}
	}
	return n, nil
}

// Name returns the node's name after remapping, without its namespace.
func (n *Node) Name() string { return n.name }

// Namespace returns the node's namespace, "/" if it has none.
func (n *Node) Namespace() string { return n.namespace }

// FullName returns the node's namespace and name, such as "/robot1/pamo".
func (n *Node) FullName() string { return n.fullName }

// Logger writes to the console and to /rosout.
func (n *Node) Logger() *zap.Logger { return n.log }

// Clock returns the node's clock, which follows the parameter use_sim_time.
func (n *Node) Clock() *Clock { return n.clock }

// Go runs work while the node spins. Spin cancels its context and waits for it.
func (n *Node) Go(work func(context.Context)) { n.handlers.run(n.onceSpinning(work)) }

func (n *Node) onceSpinning(work func(context.Context)) func(context.Context) {
	return func(ctx context.Context) {
		select {
		case <-n.spinning:
		case <-ctx.Done():
		}
		select {
		case <-n.spinning: // work gets its turn to clean up, however brief the spin
			work(ctx)
		default:
		}
	}
}

// OnSpin has Spin call f before it starts any handler.
func (n *Node) OnSpin(f func()) {
	n.building.Lock()
	defer n.building.Unlock()
	n.starters = append(n.starters, f)
}

// Spin runs the node's handlers until ctx ends or the node is closed. It then
// cancels every goal and waits for every handler. A node spins only once.
func (n *Node) Spin(ctx context.Context) {
	n.parameters.warnOfUnused()
	n.building.Lock()
	starters := n.starters
	n.building.Unlock()
	for _, start := range starters {
		start()
	}
	close(n.spinning)
	select {
	case <-ctx.Done():
	case <-n.handlers.ctx.Done():
	}
	n.handlers.stop()
}

// Close gives the last messages and answers a moment to arrive, and leaves the
// graph. A handler must not call it.
func (n *Node) Close() {
	n.closeOnce.Do(func() {
		n.handlers.stop()
		n.flush()
		n.plumbing.stop()

		n.open.Lock()
		n.closed = true
		n.open.Unlock()
		for i := len(n.finalizers) - 1; i >= 0; i-- {
			if err := try(n.finalizers[i].finalize); err != nil {
				n.log.Warn("Could not close part of the node", zap.Error(err))
			}
		}
	})
}

func (n *Node) flush() {
	n.building.Lock()
	flushers := n.flushers
	n.building.Unlock()

	ctx, cancel := context.WithTimeout(context.Background(), flushTime)
	defer cancel()
	var flushing sync.WaitGroup
	for _, flush := range flushers {
		flushing.Add(1)
		go func() {
			defer flushing.Done()
			flush(ctx)
		}()
	}
	flushing.Wait()
}

// beforeClose has Close wait for flush, which must return soon after its context ends.
func (n *Node) beforeClose(flush func(context.Context)) {
	n.building.Lock()
	defer n.building.Unlock()
	n.flushers = append(n.flushers, flush)
}

// call makes a call of rcl, unless the node is closed.
func (n *Node) call(f func() C.rcl_ret_t) error {
	n.open.RLock()
	defer n.open.RUnlock()
	if n.closed {
		return ErrShutdown
	}
	return try(f)
}

// finalizer ends one of a node's entities.
type finalizer struct {
	entity   any
	finalize func() C.rcl_ret_t
}

// create makes an rcl entity that lives until it is destroyed, or the node is closed.
func create[T any](n *Node, initialize, finalize func(*T) C.rcl_ret_t) (*T, error) {
	entity := allocate[T]()
	err := n.call(func() C.rcl_ret_t {
		n.building.Lock()
		defer n.building.Unlock()
		code := initialize(entity)
		if code == C.RCL_RET_OK {
			n.finalizers = append(n.finalizers, finalizer{entity, func() C.rcl_ret_t {
				defer release(entity)
				return finalize(entity)
			}})
		}
		return code
	})
	if err != nil {
		release(entity)
		return nil, err
	}
	return entity, nil
}

func destroy[T any](n *Node, entity *T) error {
	return n.call(func() C.rcl_ret_t {
		n.building.Lock()
		defer n.building.Unlock()
		i := slices.IndexFunc(n.finalizers, func(f finalizer) bool { return f.entity == any(entity) })
		finalize := n.finalizers[i].finalize
		n.finalizers = slices.Delete(n.finalizers, i, i+1)
		return finalize()
	})
}

// report logs a failure that the caller can do nothing about.
func (n *Node) report(what, name string, err error) {
	if err != nil && !errors.Is(err, ErrShutdown) {
		n.log.Error(what, zap.String("name", name), zap.Error(err))
	}
}
