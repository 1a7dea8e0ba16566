//go:build ros

package rcltest

// #include <malloc.h>
import "C"

// CHeap returns the bytes that C code in this process has allocated and not freed.
func CHeap() int64 {
	info := C.mallinfo2()
	return int64(info.uordblks + info.hblkhd)
}
