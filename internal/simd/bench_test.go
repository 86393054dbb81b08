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

// BenchmarkScatter adds one row to random sums of a tile of half a megabyte.
func BenchmarkScatter(b *testing.B) {
	const sums = 4096
	random, terms := make([]uint32, 1<<14), make([]Term, 1<<14)
	newStream(1).Bits(random)
	for k := range terms {
		terms[k].Sum = random[k] % sums
	}
	dst, matrix := Aligned[float32](sums*Step), Aligned[float32](Step)
	onEachPath(b, "term", len(terms), func() { Scatter(dst, matrix, Step, terms) })
}
