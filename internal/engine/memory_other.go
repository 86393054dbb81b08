//go:build !linux && !darwin && !windows

package engine

func availableMemory() float64 { return unknownMemory }
