package simd

import "testing"

// These time the kernels alone, on data in the cache. No simulation can be faster.

func onEachPath(b *testing.B, unit string, count int, kernel func()) {
	for _, p := range available() {
		b.Run(p.name, func(b *testing.B) {
			use(b, p)
			for b.Loop() {
				kernel()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/"+unit)
		})
	}
}

func BenchmarkLogNormals(b *testing.B) {
	s, x := newStream(1), Aligned[float32](4096)
	onEachPath(b, "number", len(x), func() { s.LogNormals(x, 1) })
}

func BenchmarkGaps(b *testing.B) {
	s, x := newStream(1), Aligned[uint32](4096)
	onEachPath(b, "number", len(x), func() { s.Gaps(x, 0.1) })
}

// BenchmarkCombine adds random rows of the paper's matrix to one sum.
func BenchmarkCombine(b *testing.B) {
	const ligands = 256
	rows, weights := make([]uint32, 1024), make([]float32, 1024)
	newStream(1).Bits(rows)
	for k := range rows {
		rows[k] %= ligands
	}
	dst, matrix, ends := Aligned[float32](Step), Aligned[float32](ligands*Step), []int32{int32(len(rows))}
	onEachPath(b, "term", len(rows), func() { Combine(dst, matrix, Step, rows, weights, ends) })
}

// BenchmarkScatter adds one row to random sums of a tile of one megabyte.
func BenchmarkScatter(b *testing.B) {
	const sums = 8192
	random, terms := make([]uint32, 1<<16), make([]Term, 1<<16)
	newStream(1).Bits(random)
	for k := range terms {
		terms[k].At = Step * (random[k] % sums)
	}
	dst, matrix := Aligned[float32](sums*Step), Aligned[float32](Step)
	onEachPath(b, "term", len(terms), func() { Scatter(dst, matrix, Step, terms) })
}
