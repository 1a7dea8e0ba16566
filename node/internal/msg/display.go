package msg

// Values of Marker.Type.
const (
	MarkerArrow int32 = iota
	MarkerCube
	MarkerSphere
	MarkerCylinder
	MarkerLineStrip
	MarkerLineList
	MarkerCubeList
	MarkerSphereList
	MarkerPoints
	MarkerText
	MarkerMesh
	MarkerTriangleList
)

// Values of Marker.Action.
const (
	MarkerAdd       int32 = 0
	MarkerDelete    int32 = 2
	MarkerDeleteAll int32 = 3
)

// Marker is visualization_msgs/Marker.
type Marker struct {
	Header           Header
	NS               string
	ID, Type, Action int32
	Pose             Pose
	Scale            Vector3
	Color            ColorRGBA
	Lifetime         Duration
	FrameLocked      bool
	Points           []Point
	Colors           []ColorRGBA
	Text             string
}

// MarkerArray is visualization_msgs/MarkerArray.
type MarkerArray struct{ Markers []Marker }

// TypeName implements Message.
func (MarkerArray) TypeName() string { return "visualization_msgs/msg/MarkerArray" }

// Values of DiagnosticStatus.Level.
const (
	DiagnosticOK uint8 = iota
	DiagnosticWarn
	DiagnosticError
	DiagnosticStale
)

// DiagnosticArray is diagnostic_msgs/DiagnosticArray.
type DiagnosticArray struct {
	Header Header
	Status []DiagnosticStatus
}

// TypeName implements Message.
func (DiagnosticArray) TypeName() string { return "diagnostic_msgs/msg/DiagnosticArray" }

// DiagnosticStatus is diagnostic_msgs/DiagnosticStatus.
type DiagnosticStatus struct {
	Level                     uint8
	Name, Message, HardwareID string
	Values                    []KeyValue
}

// KeyValue is diagnostic_msgs/KeyValue.
type KeyValue struct{ Key, Value string }
