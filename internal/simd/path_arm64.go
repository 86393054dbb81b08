package simd

// Every arm64 CPU that Go supports has NEON.
func vectorPaths() []path { return []path{neon} }
