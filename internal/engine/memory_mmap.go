//go:build linux || darwin

package engine

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// allocateLarge maps memory outside Go's heap. There it can be freed at once,
// and it does not let the collector's garbage grow to the same size.
func allocateLarge(n int) (values []float32, release func(), err error) {
	memory, err := unix.Mmap(-1, 0, 4*n, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil, nil, err
	}
	adviseHugePages(memory)
	return unsafe.Slice((*float32)(unsafe.Pointer(&memory[0])), n), func() { _ = unix.Munmap(memory) }, nil
}
