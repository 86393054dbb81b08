//go:build !linux && !darwin

package engine

import (
	"runtime/debug"

	"odorcode/internal/simd"
)

func allocateLarge(n int) (values []float32, release func(), err error) {
	return simd.Aligned[float32](n), debug.FreeOSMemory, nil
}

func adviseHugePages([]byte) {}
