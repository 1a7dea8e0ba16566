//go:build ros

// Package remote reads the parameters of other nodes.
package remote

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
)

// retryTime is for a first answer. Each further attempt gets twice as long.
const retryTime = time.Second

// Node is another node, which need not be running.
type Node struct {
	lister *rcl.Client[msg.ListParametersRequest, msg.ListParametersResponse]
	typer  *rcl.Client[msg.ParameterNames, msg.GetParameterTypesResponse]
	getter *rcl.Client[msg.ParameterNames, msg.GetParametersResponse]
}

// New returns the node of a name, as one of ours sees it.
func New(ours *rcl.Node, name string) (Node, error) {
	lister, listErr := rcl.NewClient(ours, name+"/list_parameters", msg.ListParameters)
	typer, typeErr := rcl.NewClient(ours, name+"/get_parameter_types", msg.GetParameterTypes)
	getter, getErr := rcl.NewClient(ours, name+"/get_parameters", msg.GetParameters)
	return Node{lister, typer, getter}, errors.Join(listErr, typeErr, getErr)
}

// Running reports whether the node has been discovered.
func (n Node) Running() bool { return n.lister.Ready() }

// Parameters returns the values of the wanted parameters.
func (n Node) Parameters(ctx context.Context, wanted func(name string) bool) (map[string]any, error) {
	names, err := n.setNames(ctx, wanted)
	if err != nil {
		return nil, err
	}
	answer, err := Call(ctx, n.getter, msg.ParameterNames{Names: names})
	if err != nil {
		return nil, err
	}
	if len(answer.Values) != len(names) {
		return nil, fmt.Errorf("%d parameters were asked for, and %d came", len(names), len(answer.Values))
	}
	values := map[string]any{}
	for i, name := range names {
		values[name] = answer.Values[i].Plain()
	}
	return values, nil
}

// setNames leaves out what is declared without a value. To ask for that spoils rclcpp's whole answer, and on Humble
// it ends the node.
func (n Node) setNames(ctx context.Context, wanted func(string) bool) (set []string, err error) {
	list, err := Call(ctx, n.lister, msg.ListParametersRequest{})
	if err != nil {
		return nil, err
	}
	var names []string
	for _, name := range list.Result.Names {
		if wanted(name) {
			names = append(names, name)
		}
	}
	answer, err := Call(ctx, n.typer, msg.ParameterNames{Names: names})
	if err != nil {
		return nil, err
	}
	if len(answer.Types) != len(names) {
		return nil, fmt.Errorf("%d types were asked for, and %d came", len(names), len(answer.Types))
	}
	for i, name := range names {
		if answer.Types[i] != msg.ParameterNotSet {
			set = append(set, name)
		}
	}
	return set, nil
}

// Call asks until it is answered or ctx ends, since a server drops the answer to a client that it has yet to discover.
func Call[Request, Response any](ctx context.Context, client *rcl.Client[Request, Response], request Request) (answer Response, err error) {
	for patience := retryTime; ; patience *= 2 {
		if err := client.Wait(ctx); err != nil {
			return answer, err
		}
		attempt, cancel := context.WithTimeout(ctx, patience)
		answer, err = client.Call(attempt, request)
		timedOut := attempt.Err() != nil
		cancel()
		if err == nil || !timedOut || ctx.Err() != nil {
			return answer, err
		}
	}
}
