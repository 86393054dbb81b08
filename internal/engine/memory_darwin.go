package engine

import "golang.org/x/sys/unix"

// availableMemory is three quarters of the physical memory. macOS keeps little
// free, and makes room by compressing other programs.
func availableMemory() float64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unknownMemory
	}
	return 0.75 * float64(total)
}

func adviseHugePages([]byte) {}
