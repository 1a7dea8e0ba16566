//go:build ros

package rcl

/*
#cgo LDFLAGS: -lrcl -lrcl_yaml_param_parser -lrcutils -lrmw -lrosidl_runtime_c -ldl
#include <stdlib.h>
#include <rcl/error_handling.h>
#include <rcl/types.h>
*/
import "C"

import (
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"unsafe"
)

// failure is a call of rcl that did not return RCL_RET_OK.
type failure struct {
	code C.rcl_ret_t
	text string
}

// sourcePlace matches the place in its own source that rcl adds to a message.
var sourcePlace = regexp.MustCompile(`,? at \S+:\d+`)

func (f *failure) Error() string {
	if f.text == "" {
		return fmt.Sprintf("rcl error %d", f.code)
	}
	return strings.TrimSpace(sourcePlace.ReplaceAllString(f.text, ""))
}

// try makes one call of rcl. It holds the thread, since rcl leaves the text of
// an error in thread-local storage.
func try(call func() C.rcl_ret_t) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	code := call()
	if code == C.RCL_RET_OK {
		return nil
	}
	f := &failure{code: code}
	if C.rcutils_error_is_set() {
		text := C.rcutils_get_error_string()
		f.text = C.GoString(&text.str[0])
		C.rcutils_reset_error()
	}
	return f
}

// failedWith reports whether err is the given return code of rcl.
func failedWith(err error, code C.rcl_ret_t) bool {
	var f *failure
	return errors.As(err, &f) && f.code == code
}

// allocate returns a zeroed T in C's memory, where rcl may keep pointers to it.
func allocate[T any]() *T {
	var zero T
	return (*T)(zeroed(unsafe.Sizeof(zero)))
}

func zeroed(size uintptr) unsafe.Pointer {
	p := C.malloc(C.size_t(size)) // cgo's malloc never returns nil
	clear(unsafe.Slice((*byte)(p), size))
	return p
}

func release[T any](p *T) { C.free(unsafe.Pointer(p)) }
