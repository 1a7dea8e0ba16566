//go:build ros

package rcl

/*
#include <stdlib.h>
#include <rosidl_runtime_c/string_functions.h>
#include <rosidl_typesupport_introspection_c/field_types.h>
#include <rosidl_typesupport_introspection_c/message_introspection.h>

typedef rosidl_typesupport_introspection_c__MessageMembers layout_t;
typedef rosidl_typesupport_introspection_c__MessageMember member_t;

// Go cannot call through a C function pointer.
static void message_init(const layout_t *l, void *m) { l->init_function(m, ROSIDL_RUNTIME_C_MSG_INIT_ALL); }
static void message_fini(const layout_t *l, void *m) { l->fini_function(m); }
static bool sequence_resize(const member_t *m, void *s, size_t n) { return m->resize_function(s, n); }
static size_t sequence_size(const member_t *m, const void *s) { return m->size_function(s); }
static void *sequence_first(const member_t *m, void *s) { return m->get_function(s, 0); }

static bool string_assign(rosidl_runtime_c__String *s, _GoString_ text) {
  return rosidl_runtime_c__String__assignn(s, _GoStringLen(text) ? _GoStringPtr(text) : "", _GoStringLen(text));
}
*/
import "C"

import (
	"reflect"
	"strings"
	"unsafe"
)

// layout describes the C struct of a ROS message.
type layout struct{ c *C.layout_t }

// member describes one field of a layout.
type member struct{ c *C.member_t }

// primitives gives the Go kind of each ROS type that is not a message.
var primitives = map[C.uint8_t]reflect.Kind{
	C.rosidl_typesupport_introspection_c__ROS_TYPE_FLOAT:   reflect.Float32,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_DOUBLE:  reflect.Float64,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_BOOLEAN: reflect.Bool,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_CHAR:    reflect.Uint8,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_OCTET:   reflect.Uint8,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT8:   reflect.Uint8,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT8:    reflect.Int8,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT16:  reflect.Uint16,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT16:   reflect.Int16,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT32:  reflect.Uint32,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT32:   reflect.Int32,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT64:  reflect.Uint64,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT64:   reflect.Int64,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_STRING:  reflect.String,
}

const stringSize = unsafe.Sizeof(C.rosidl_runtime_c__String{})

func layoutOf(typeName string) (layout, error) {
	support, err := messageSupport(forLayout, typeName)
	if err != nil {
		return layout{}, err
	}
	return layout{(*C.layout_t)(support.data)}, nil
}

func (l layout) size() uintptr { return uintptr(l.c.size_of_) }

// name is such as "nav_msgs/Path".
func (l layout) name() string {
	pkg, _, _ := strings.Cut(C.GoString(l.c.message_namespace_), "__")
	return pkg + "/" + C.GoString(l.c.message_name_)
}

func (l layout) members() []member {
	all := unsafe.Slice(l.c.members_, l.c.member_count_)
	members := make([]member, len(all))
	for i := range all {
		members[i] = member{&all[i]}
	}
	return members
}

// create returns a C message that holds the type's defaults.
func (l layout) create() unsafe.Pointer {
	message := zeroed(l.size())
	C.message_init(l.c, message)
	return message
}

func (l layout) destroy(message unsafe.Pointer) {
	C.message_fini(l.c, message)
	C.free(message)
}

// find follows a dotted path of field names, ignoring case and underscores. It
// returns the last field and its offset from the start of the message.
func (l layout) find(path string) (found member, offset uintptr, ok bool) {
	name, rest, nested := strings.Cut(path, ".")
	for _, m := range l.members() {
		if !strings.EqualFold(strings.ReplaceAll(m.name(), "_", ""), strings.ReplaceAll(name, "_", "")) {
			continue
		}
		if !nested {
			return m, uintptr(m.c.offset_), true
		}
		if m.kind() == reflect.Struct && !m.isArray() {
			found, offset, ok = m.nested().find(rest)
			return found, offset + uintptr(m.c.offset_), ok
		}
	}
	return member{}, 0, false
}

func (m member) name() string { return C.GoString(m.c.name_) }

// kind is the Go kind of the field, or of its elements if it is an array.
func (m member) kind() reflect.Kind {
	if m.c.type_id_ == C.rosidl_typesupport_introspection_c__ROS_TYPE_MESSAGE {
		return reflect.Struct
	}
	return primitives[m.c.type_id_]
}

func (m member) nested() layout { return layout{(*C.layout_t)(m.c.members_.data)} }

func (m member) isArray() bool { return bool(m.c.is_array_) }

// isSequence tells an array of varying length from one that lies in the struct.
func (m member) isSequence() bool {
	return m.isArray() && (m.c.array_size_ == 0 || bool(m.c.is_upper_bound_))
}

// arrayLimit is the length of a fixed array, or the bound of a sequence; 0 is none.
func (m member) arrayLimit() int { return int(m.c.array_size_) }

// stringLimit is the bound of a string; 0 is none.
func (m member) stringLimit() int { return int(m.c.string_upper_bound_) }

func (m member) resize(sequence unsafe.Pointer, length int) bool {
	return bool(C.sequence_resize(m.c, sequence, C.size_t(length)))
}

func (m member) elements(sequence unsafe.Pointer) (first unsafe.Pointer, length int) {
	if length = int(C.sequence_size(m.c, sequence)); length > 0 {
		first = C.sequence_first(m.c, sequence)
	}
	return first, length
}

// viewString returns a C message's string without copying it.
func viewString(field unsafe.Pointer) string {
	s := (*C.rosidl_runtime_c__String)(field)
	return unsafe.String((*byte)(unsafe.Pointer(s.data)), s.size)
}

func assignString(field unsafe.Pointer, text string) bool {
	return bool(C.string_assign((*C.rosidl_runtime_c__String)(field), text))
}
