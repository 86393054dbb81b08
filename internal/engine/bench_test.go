package engine

import "testing"

// BenchmarkWorker times one thread on the workloads of scripts/peers.py.
func BenchmarkWorker(b *testing.B) {
	for _, w := range []struct {
		name               string
		receptors, ligands int
		size               float64
		fixed              bool
	}{
		{"paper-fixed", 32, 256, 25.6, true},
		{"paper-ensemble", 32, 256, 25.6, false},
		{"human", 300, 1e5, 100, true},
		{"mouse", 1000, 1e5, 100, true},
	} {
		b.Run(w.name, func(b *testing.B) {
			c := Config{Odors: Uniform{w.ligands, w.size / float64(w.ligands), 1, 1}, Receptors: w.receptors, Lambda: 1}
			if w.fixed {
				c.Matrix = must(DrawMatrix(b.Context(), w.ligands, w.receptors, 1, 1, 0))
				defer c.Matrix.Close()
			}
			e := must(New(c))
			worker, histogram := e.NewWorker(), make([]int64, w.receptors+1)
			count := func(parts []*Batch) { parts[0].CountActive(histogram, 1.4) }
			block, span := uint64(0), uint64(e.Span(1e6, 1))
			for ; b.Loop(); block++ {
				if block%span == 0 {
					_ = worker.Prepare(b.Context(), block, int64(span))
				}
				_ = worker.Block(b.Context(), block, e.BlockSize(), count)
			}
			odors, active := float64(b.N*e.BlockSize()), 0.0
			for k, n := range histogram {
				active += float64(k) * float64(n)
			}
			b.ReportMetric(float64(b.Elapsed())/odors, "ns/odor")
			b.ReportMetric(active/odors/float64(w.receptors), "activity")
		})
	}
}
