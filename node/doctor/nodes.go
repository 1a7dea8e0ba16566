//go:build ros

package main

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"pamo/node/doctor/internal/diagnosis"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/remote"
)

// A healthy robot is done with long before any of these limits, which are for a busy one.
const (
	quietTime     = 2 * time.Second  // with no new node, after which discovery is taken to be over
	discoveryTime = 12 * time.Second // for a node that must be there
	answerTime    = 30 * time.Second // for all the answers of a node that has been found
)

// peer asks one of the robot's nodes.
type peer struct {
	remote.Node
	state *rcl.Client[msg.Empty, msg.GetStateResponse]
}

func newPeer(node *rcl.Node, name string) (peer, error) {
	other, err := remote.New(node, name)
	state, stateErr := rcl.NewClient(node, name+"/get_state", msg.GetState)
	return peer{other, state}, errors.Join(err, stateErr)
}

func readNodes(ctx context.Context, node *rcl.Node) (map[string]diagnosis.Node, error) {
	peers := map[string]peer{}
	for _, name := range diagnosis.Nodes {
		p, err := newPeer(node, name)
		if err != nil {
			return nil, err
		}
		peers[name] = p
	}
	found := discover(ctx, peers, false)
	nodes := readAll(ctx, peers, found)
	// Only the follower's answer tells that Nav2 must be there, if none of it has been found yet.
	if (diagnosis.Robot{Nodes: nodes}).UsesPlugins() && len(diagnosis.Awaited(found, true)) > len(diagnosis.Awaited(found, false)) {
		nodes = readAll(ctx, peers, discover(ctx, peers, true))
	}
	return nodes, nil
}

func readAll(ctx context.Context, peers map[string]peer, found []string) map[string]diagnosis.Node {
	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	answers := make([]diagnosis.Node, len(found))
	var group sync.WaitGroup
	for i, name := range found {
		group.Add(1)
		go func() {
			defer group.Done()
			answers[i] = peers[name].read(ctx)
		}()
	}
	group.Wait()
	nodes := map[string]diagnosis.Node{}
	for i, name := range found {
		nodes[name] = answers[i]
	}
	return nodes
}

// discover returns the names of the nodes that are there.
func discover(ctx context.Context, peers map[string]peer, usesPlugins bool) (found []string) {
	lastFound := time.Now()
	pollUntil(ctx, discoveryTime, func() bool {
		for name, p := range peers {
			if !slices.Contains(found, name) && p.Running() {
				found, lastFound = append(found, name), time.Now()
			}
		}
		return len(diagnosis.Awaited(found, usesPlugins)) == 0 && time.Since(lastFound) > quietTime
	})
	return found
}

func pollUntil(ctx context.Context, limit time.Duration, done func() bool) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for !done() && ctx.Err() == nil {
		time.Sleep(100 * time.Millisecond)
	}
}

// read gives no parameters for a node that does not answer.
func (p peer) read(ctx context.Context) diagnosis.Node {
	parameters, err := p.Parameters(ctx, diagnosis.Reads)
	if err != nil {
		return diagnosis.Node{}
	}
	node := diagnosis.Node{Parameters: parameters}
	if p.state.Ready() {
		state, err := remote.Call(ctx, p.state, msg.Empty{})
		if err != nil {
			return diagnosis.Node{}
		}
		node.State = state.CurrentState.Label
	}
	return node
}
