//go:build ros

package rcl

import (
	"errors"
	"slices"
	"strings"

	"pamo/node/internal/msg"
)

func (n *Node) initParameters() (err error) {
	s := &parameterServer{node: n}
	n.parameters = s
	if s.overrides, err = n.readOverrides(); err != nil {
		return err
	}
	if s.events, err = NewPublisher[msg.ParameterEvent](n, "/parameter_events", Reliable(1000)); err != nil {
		return err
	}
	return errors.Join(
		Serve(n, "~/get_parameters", msg.GetParameters, func(r *msg.ParameterNames) msg.GetParametersResponse {
			return msg.GetParametersResponse{Values: lookUp(s, r.Names, Parameter.Value)}
		}),
		Serve(n, "~/get_parameter_types", msg.GetParameterTypes, func(r *msg.ParameterNames) msg.GetParameterTypesResponse {
			return msg.GetParameterTypesResponse{Types: lookUp(s, r.Names, func(p Parameter) uint8 { return p.Value().Type })}
		}),
		Serve(n, "~/describe_parameters", msg.DescribeParameters, func(r *msg.ParameterNames) msg.DescribeParametersResponse {
			return msg.DescribeParametersResponse{Descriptors: lookUp(s, r.Names, Parameter.Descriptor)}
		}),
		Serve(n, "~/list_parameters", msg.ListParameters, s.list),
		Serve(n, "~/set_parameters", msg.SetParameters, s.setEach),
		Serve(n, "~/set_parameters_atomically", msg.SetParametersAtomically,
			func(r *msg.SetParametersRequest) msg.SetParametersAtomicallyResponse {
				return msg.SetParametersAtomicallyResponse{Result: setResult(s.set(r.Parameters))}
			}),
	)
}

// lookUp reads something of each named parameter. An unknown one reads as unset.
func lookUp[T any](s *parameterServer, names []string, read func(Parameter) T) []T {
	_, rows := s.drafts()
	found := make([]T, len(names))
	for i, name := range names {
		row := rows[name].Parameter
		row.Name = name
		found[i] = read(row)
	}
	return found
}

func (s *parameterServer) setEach(request *msg.SetParametersRequest) (response msg.SetParametersResponse) {
	for i := range request.Parameters {
		response.Results = append(response.Results, setResult(s.set(request.Parameters[i:i+1])))
	}
	return response
}

func setResult(err error) msg.SetParametersResult {
	if err != nil {
		return msg.SetParametersResult{Reason: err.Error()}
	}
	return msg.SetParametersResult{Successful: true}
}

func (s *parameterServer) list(request *msg.ListParametersRequest) msg.ListParametersResponse {
	_, rows := s.drafts()
	var result msg.ListParametersResult
	for name := range rows {
		if !listed(name, request) {
			continue
		}
		result.Names = append(result.Names, name)
		if dot := strings.LastIndex(name, "."); dot >= 0 && !slices.Contains(result.Prefixes, name[:dot]) {
			result.Prefixes = append(result.Prefixes, name[:dot])
		}
	}
	slices.Sort(result.Names)
	slices.Sort(result.Prefixes)
	return msg.ListParametersResponse{Result: result}
}

// listed reports whether a dotted name lies within the request's depth of one
// of its prefixes. A depth of 0 is any depth.
func listed(name string, request *msg.ListParametersRequest) bool {
	shallow := func(rest string) bool { return request.Depth == 0 || uint64(strings.Count(rest, ".")) < request.Depth }
	if len(request.Prefixes) == 0 {
		return shallow(name)
	}
	return slices.ContainsFunc(request.Prefixes, func(prefix string) bool {
		rest, under := strings.CutPrefix(name, prefix+".")
		return name == prefix || under && shallow(rest)
	})
}
