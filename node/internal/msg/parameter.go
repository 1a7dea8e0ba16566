package msg

// The parameter services that every node offers.
const (
	GetParameters           Service[ParameterNames, GetParametersResponse]                 = "rcl_interfaces/srv/GetParameters"
	GetParameterTypes       Service[ParameterNames, GetParameterTypesResponse]             = "rcl_interfaces/srv/GetParameterTypes"
	DescribeParameters      Service[ParameterNames, DescribeParametersResponse]            = "rcl_interfaces/srv/DescribeParameters"
	ListParameters          Service[ListParametersRequest, ListParametersResponse]         = "rcl_interfaces/srv/ListParameters"
	SetParameters           Service[SetParametersRequest, SetParametersResponse]           = "rcl_interfaces/srv/SetParameters"
	SetParametersAtomically Service[SetParametersRequest, SetParametersAtomicallyResponse] = "rcl_interfaces/srv/SetParametersAtomically"
)

// Values of ParameterValue.Type.
const (
	ParameterNotSet uint8 = iota
	ParameterBool
	ParameterInteger
	ParameterDouble
	ParameterString
	ParameterByteArray
	ParameterBoolArray
	ParameterIntegerArray
	ParameterDoubleArray
	ParameterStringArray
)

// Parameter is rcl_interfaces/Parameter.
type Parameter struct {
	Name  string
	Value ParameterValue
}

// ParameterValue is rcl_interfaces/ParameterValue.
type ParameterValue struct {
	Type              uint8
	BoolValue         bool
	IntegerValue      int64
	DoubleValue       float64
	StringValue       string
	ByteArrayValue    []byte
	BoolArrayValue    []bool
	IntegerArrayValue []int64
	DoubleArrayValue  []float64
	StringArrayValue  []string
}

// Plain returns a bool, an int64, a float64, a string or a list of strings, and nil for any other type.
func (v ParameterValue) Plain() any {
	switch v.Type {
	case ParameterBool:
		return v.BoolValue
	case ParameterInteger:
		return v.IntegerValue
	case ParameterDouble:
		return v.DoubleValue
	case ParameterString:
		return v.StringValue
	case ParameterDoubleArray:
		return v.DoubleArrayValue
	case ParameterStringArray:
		return v.StringArrayValue
	}
	return nil
}

// ParameterDescriptor is rcl_interfaces/ParameterDescriptor.
type ParameterDescriptor struct {
	Name                               string
	Type                               uint8
	Description, AdditionalConstraints string
	ReadOnly                           bool
	FloatingPointRange                 []FloatingPointRange
	IntegerRange                       []IntegerRange
}

// FloatingPointRange is rcl_interfaces/FloatingPointRange.
type FloatingPointRange struct{ FromValue, ToValue float64 }

// IntegerRange is rcl_interfaces/IntegerRange.
type IntegerRange struct{ FromValue, ToValue int64 }

// ParameterEvent is rcl_interfaces/ParameterEvent.
type ParameterEvent struct {
	Stamp                            Time
	Node                             string
	NewParameters, ChangedParameters []Parameter
}

// TypeName implements Message.
func (ParameterEvent) TypeName() string { return "rcl_interfaces/msg/ParameterEvent" }

// SetParametersResult is rcl_interfaces/SetParametersResult.
type SetParametersResult struct {
	Successful bool
	Reason     string
}

// ListParametersResult is rcl_interfaces/ListParametersResult.
type ListParametersResult struct{ Names, Prefixes []string }

// ParameterNames is the request of the services that read parameters.
type ParameterNames struct{ Names []string }

// GetParametersResponse is the answer of GetParameters.
type GetParametersResponse struct{ Values []ParameterValue }

// GetParameterTypesResponse is the answer of GetParameterTypes.
type GetParameterTypesResponse struct{ Types []uint8 }

// DescribeParametersResponse is the answer of DescribeParameters.
type DescribeParametersResponse struct{ Descriptors []ParameterDescriptor }

// ListParametersRequest is the request of ListParameters.
type ListParametersRequest struct {
	Prefixes []string
	Depth    uint64
}

// ListParametersResponse is the answer of ListParameters.
type ListParametersResponse struct{ Result ListParametersResult }

// SetParametersRequest is the request of both services that set parameters.
type SetParametersRequest struct{ Parameters []Parameter }

// SetParametersResponse is the answer of SetParameters.
type SetParametersResponse struct{ Results []SetParametersResult }

// SetParametersAtomicallyResponse is the answer of SetParametersAtomically.
type SetParametersAtomicallyResponse struct{ Result SetParametersResult }
