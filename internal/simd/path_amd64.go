package simd

import "golang.org/x/sys/cpu"

func vectorPaths() (paths []path) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		paths = append(paths, avx512)
	}
	if cpu.X86.HasAVX2 {
		paths = append(paths, avx2)
	}
	return paths
}
