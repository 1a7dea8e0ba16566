//go:build ros

package rcl

/*
#include <rcl/rcl.h>
*/
import "C"

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"unsafe"
)

// processWide guards the state that rcl shares among nodes: its logging set-up.
var processWide sync.Mutex

func (n *Node) initContext(program string, args []string) error {
	// Our log does not go through rcl, which would leave an empty file at each start.
	args = append([]string{program, "--ros-args", "--disable-external-lib-logs", "--"}, args...)
	argv := make([]*C.char, len(args))
	for i, arg := range args {
		argv[i] = C.CString(arg)
		defer release(argv[i])
	}
	options, err := create(n,
		func(o *C.rcl_init_options_t) C.rcl_ret_t {
			return C.rcl_init_options_init(o, C.rcutils_get_default_allocator())
		},
		func(o *C.rcl_init_options_t) C.rcl_ret_t { return C.rcl_init_options_fini(o) })
	if err == nil {
		n.context, err = create(n,
			func(c *C.rcl_context_t) C.rcl_ret_t {
				processWide.Lock()
				defer processWide.Unlock()
				return C.rcl_init(C.int(len(argv)), &argv[0], options, c)
			},
			func(c *C.rcl_context_t) C.rcl_ret_t {
				if code := C.rcl_shutdown(c); code != C.RCL_RET_OK {
					return code
				}
				return C.rcl_context_fini(c)
			})
	}
	if err != nil {
		return fmt.Errorf("cannot start ROS: %w", err)
	}
	return n.refuseOtherArguments(args)
}

// refuseOtherArguments names the first argument that rcl did not understand.
func (n *Node) refuseOtherArguments(args []string) error {
	parsed, allocator := &n.context.global_arguments, C.rcutils_get_default_allocator()
	var outside, inside *C.int // of --ros-args
	err := errors.Join(
		try(func() C.rcl_ret_t { return C.rcl_arguments_get_unparsed(parsed, allocator, &outside) }),
		try(func() C.rcl_ret_t { return C.rcl_arguments_get_unparsed_ros(parsed, allocator, &inside) }))
	defer release(outside)
	defer release(inside)
	if err != nil {
		return err
	}
	others := slices.Concat(
		unsafe.Slice(outside, C.rcl_arguments_get_count_unparsed(parsed))[1:], // the first is the program's name
		unsafe.Slice(inside, C.rcl_arguments_get_count_unparsed_ros(parsed)))
	if len(others) > 0 {
		return fmt.Errorf("unexpected argument %q: set parameters with --ros-args -p NAME:=VALUE", args[others[0]])
	}
	return nil
}

func (n *Node) initHandle(name string) (err error) {
	cName, cNamespace := C.CString(name), C.CString("")
	defer release(cName)
	defer release(cNamespace)
	options := C.rcl_node_get_default_options()
	options.enable_rosout = false // we publish there ourselves
	n.handle, err = create(n,
		func(h *C.rcl_node_t) C.rcl_ret_t { return C.rcl_node_init(h, cName, cNamespace, n.context, &options) },
		func(h *C.rcl_node_t) C.rcl_ret_t { return C.rcl_node_fini(h) })
	if err != nil {
		return fmt.Errorf("cannot create the node %s: %w", name, err)
	}
	n.name = C.GoString(C.rcl_node_get_name(n.handle))
	n.namespace = C.GoString(C.rcl_node_get_namespace(n.handle))
	n.fullName = C.GoString(C.rcl_node_get_fully_qualified_name(n.handle))
	return nil
}
