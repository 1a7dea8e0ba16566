//go:build ros

package rcl

/*
#include <dlfcn.h>
#include <stdlib.h>
#include <rosidl_runtime_c/message_type_support_struct.h>
#include <rosidl_runtime_c/service_type_support_struct.h>

static const void *call_getter(void *getter) { return ((const void *(*)(void))getter)(); }
*/
import "C"

import (
	"fmt"
	"runtime"
	"strings"
	"unsafe"
)

// Each ROS package ships a library for the middleware, and one that describes
// the layout of its C structs.
const (
	forMiddleware = "rosidl_typesupport_c"
	forLayout     = "rosidl_typesupport_introspection_c"
)

func messageSupport(library, typeName string) (*C.rosidl_message_type_support_t, error) {
	handle, err := typeSupport(library, "message", typeName)
	return (*C.rosidl_message_type_support_t)(handle), err
}

func serviceSupport(typeName string) (*C.rosidl_service_type_support_t, error) {
	handle, err := typeSupport(forMiddleware, "service", typeName)
	return (*C.rosidl_service_type_support_t)(handle), err
}

// typeSupport loads the handle of a type such as "nav_msgs/msg/Path". Its
// library stays loaded for good.
func typeSupport(library, kind, typeName string) (unsafe.Pointer, error) {
	pkg, _, _ := strings.Cut(typeName, "/")
	file := C.CString("lib" + pkg + "__" + library + ".so")
	defer release(file)
	symbol := C.CString(library + "__get_" + kind + "_type_support_handle__" + strings.ReplaceAll(typeName, "/", "__"))
	defer release(symbol)

	runtime.LockOSThread() // dlerror is thread-local
	defer runtime.UnlockOSThread()
	if loaded := C.dlopen(file, C.RTLD_LAZY); loaded != nil {
		if getter := C.dlsym(loaded, symbol); getter != nil {
			return C.call_getter(getter), nil
		}
	}
	return nil, fmt.Errorf("%w: %s (is the package %s built and sourced? %s)",
		ErrTypeMissing, typeName, pkg, C.GoString(C.dlerror()))
}
