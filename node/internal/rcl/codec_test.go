//go:build ros

package rcl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"pamo/node/internal/msg"
)

// through copies a value to C as one struct, and back as another.
func through[Out, In any](typeName string, in *In) (out *Out, err error) {
	writer, writerErr := newCodec[In](typeName)
	reader, readerErr := newCodec[Out](typeName)
	if err := errors.Join(writerErr, readerErr); err != nil {
		return nil, err
	}
	return reader.receive(func(c unsafe.Pointer) error { return writer.copier.toC(c, unsafe.Pointer(in)) })
}

// wireType is a struct of package msg with the ROS type that it stands for.
type wireType struct {
	name      string
	goType    reflect.Type
	roundTrip func(pointer any) (any, error)
}

func wire[T any](name string) wireType {
	return wireType{name, reflect.TypeFor[T](), func(in any) (any, error) { return through[T](name, in.(*T)) }}
}

func topic[T msg.Message]() []wireType {
	var zero T
	return []wireType{wire[T](zero.TypeName())}
}

func serviceTypes[Q, A any](s msg.Service[Q, A]) []wireType {
	return []wireType{wire[Q](string(s) + "_Request"), wire[A](string(s) + "_Response")}
}

func actionTypes[G, R, F any](a msg.Action[G, R, F]) []wireType {
	return append(slices.Concat(serviceTypes(a.SendGoal()), serviceTypes(a.GetResult())), wire[msg.FeedbackMessage[F]](a.FeedbackType()))
}

var wireTypes = slices.Concat(
	topic[msg.Empty](), topic[msg.String](), topic[msg.Bool](), topic[msg.Clock](), topic[msg.Log](),
	topic[msg.PoseStamped](), topic[msg.PoseArray](), topic[msg.PoseWithCovarianceStamped](),
	topic[msg.Twist](), topic[msg.TwistStamped](), topic[msg.TFMessage](),
	topic[msg.OccupancyGrid](), topic[msg.OccupancyGridUpdate](), topic[msg.Path](), topic[msg.Odometry](),
	topic[msg.LaserScan](), topic[msg.Detection3DArray](), topic[msg.MarkerArray](), topic[msg.DiagnosticArray](),
	topic[msg.MovableObjectArray](), topic[msg.Plan](), topic[msg.GoalStatusArray](),
	topic[msg.TransitionEvent](), topic[msg.BondStatus](), topic[msg.ParameterEvent](),
	serviceTypes(msg.Trigger), serviceTypes(msg.IsPathValid), serviceTypes(msg.CancelGoal),
	serviceTypes(msg.ChangeState), serviceTypes(msg.GetState),
	serviceTypes(msg.GetAvailableStates), serviceTypes(msg.GetAvailableTransitions),
	serviceTypes(msg.GetParameters), serviceTypes(msg.GetParameterTypes), serviceTypes(msg.DescribeParameters),
	serviceTypes(msg.ListParameters), serviceTypes(msg.SetParameters), serviceTypes(msg.SetParametersAtomically),
	actionTypes(msg.ComputePlan), actionTypes(msg.ComputePathToPose),
	actionTypes(msg.ComputePathThroughPoses), actionTypes(msg.FollowPath),
)

// notEverywhere lists the fields that some distribution lacks. Any other must
// survive a round trip, which catches a misspelt name.
var notEverywhere = []string{
	"ComputePathToPoseGoal.Viapoints", "ComputePathThroughPosesGoal.GoalsHeader", "IsPathValidResponse.Success",
	"FollowPathGoal.PathHandlerID", "TransitionEvent.Stamp", "TransitionEvent.Timestamp",
}

var notOnHumble = []string{
	"ComputePathResult.ErrorCode", "ComputePathResult.ErrorMsg",
	"FollowPathGoal.ProgressCheckerID", "FollowPathResult.ErrorCode", "FollowPathResult.ErrorMsg",
}

func mayBeLacking(field string) bool {
	return slices.Contains(notEverywhere, field) || os.Getenv("ROS_DISTRO") == "humble" && slices.Contains(notOnHumble, field)
}

// filler makes values of any type from a fuzzer's bytes.
type filler struct{ data []byte }

func (f *filler) take(n int) []byte {
	taken := make([]byte, n)
	f.data = f.data[copy(taken, f.data):]
	return taken
}

func (f *filler) fill(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			if !mayBeLacking(v.Type().Name() + "." + v.Type().Field(i).Name) {
				f.fill(v.Field(i))
			}
		}
	case reflect.Slice:
		length := int(f.take(1)[0] % 4)
		if strings.HasSuffix(v.Type().Elem().Name(), "Range") { // bounded by ROS
			length = min(length, 1)
		}
		v.Set(reflect.MakeSlice(v.Type(), length, length))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			f.fill(v.Index(i))
		}
	case reflect.String:
		v.SetString(wireText(string(f.take(int(f.take(1)[0] % 20)))))
	case reflect.Bool:
		v.SetBool(f.take(1)[0]%2 == 1)
	default:
		size := int(v.Type().Size())
		copy(unsafe.Slice((*byte)(v.Addr().UnsafePointer()), size), f.take(size))
	}
}

func FuzzRoundTrip(f *testing.F) {
	random := rand.New(rand.NewSource(1))
	for i := range 8 * len(wireTypes) {
		var data []byte
		for range 512 * min(1, i/len(wireTypes)) {
			data = binary.LittleEndian.AppendUint64(data, random.Uint64())
		}
		f.Add(uint(i), data)
	}
	f.Fuzz(func(t *testing.T, pick uint, data []byte) {
		w := wireTypes[pick%uint(len(wireTypes))]
		in := reflect.New(w.goType)
		(&filler{data}).fill(in.Elem())
		out, err := w.roundTrip(in.Interface())
		if err != nil {
			t.Fatal(err)
		}
		// Compared as text, where NaN equals NaN.
		if want, got := fmt.Sprintf("%+v", in.Interface()), fmt.Sprintf("%+v", out); got != want {
			t.Errorf("%s\nsent %s\ngot  %s", w.name, want, got)
		}
	})
}

func TestFieldsThatOneSideLacksDoNoHarm(t *testing.T) {
	type otherDistribution struct {
		Invented []string
		Position struct{ Z, X float64 }
	}
	in := otherDistribution{Invented: []string{"lost"}}
	in.Position.X, in.Position.Z = 1, 3
	got, err := through[msg.Pose]("geometry_msgs/msg/Pose", &in)
	want := msg.Pose{Position: msg.Point{X: 1, Z: 3}, Orientation: msg.Quaternion{W: 1}} // ROS's default
	if err != nil || *got != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestATagReachesIntoNestedMessages(t *testing.T) {
	type flat struct {
		Frame string  `ros:"frame,header.frame_id"`
		Y     float64 `ros:"pose.position.y"`
	}
	got, err := through[flat]("geometry_msgs/msg/PoseStamped",
		&msg.PoseStamped{Header: msg.Header{FrameID: "map"}, Pose: msg.Pose{Position: msg.Point{Y: 2}}})
	if err != nil || *got != (flat{"map", 2}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	refused := func(err error, want string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
	_, err := newCodec[struct{ X float32 }]("geometry_msgs/msg/Point")
	refused(err, "x: a float64 does not fit a Go float32")
	_, err = newCodec[struct{ Covariance [9]float64 }]("geometry_msgs/msg/PoseWithCovariance")
	refused(err, "covariance: this array does not fit")
	_, err = newCodec[struct{ Poses msg.Pose }]("geometry_msgs/msg/PoseArray")
	refused(err, "poses: this array does not fit")
	_, err = through[msg.Empty]("rcl_interfaces/msg/ParameterDescriptor",
		&msg.ParameterDescriptor{IntegerRange: make([]msg.IntegerRange, 2)})
	refused(err, "integer_range: 2 elements where at most 1 fit")
}

func TestTextThatROSCannotCarryIsMarked(t *testing.T) {
	got, err := through[msg.String]("std_msgs/msg/String", &msg.String{Data: "a\x00b\xffé"})
	if err != nil || got.Data != "a\uFFFDb\uFFFDé" {
		t.Errorf("got %q, %v", got, err)
	}
}

func BenchmarkCodec(b *testing.B) {
	b.Run("map of 1.7 million cells", benchmarkCodec(msg.OccupancyGrid{Data: make([]int8, 1_700_000)}))
	path := msg.Path{Poses: make([]msg.PoseStamped, 1000)}
	for i := range path.Poses {
		path.Poses[i].Header.FrameID = "map"
	}
	b.Run("path of 1000 poses", benchmarkCodec(path))
}

func benchmarkCodec[T msg.Message](message T) func(*testing.B) {
	return func(b *testing.B) {
		b.ReportAllocs()
		for range b.N {
			if _, err := through[T](message.TypeName(), &message); err != nil {
				b.Fatal(err)
			}
		}
	}
}
