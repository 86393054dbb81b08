package engine

import "odorcode/internal/simd"

// tieMargin raises the threshold by more than rounding can lower it, so that a
// channel that ties with the threshold is silent.
const tieMargin = 1 + 0x1p-20

// A Batch holds the excitations of some odors. Each odor has float32 values of
// moderate size and a float64 scale; their product is the excitation e_n.
type Batch struct {
	receptors int
	mask      []float32 // 1 for each receptor, 0 for the padding
	values    []float32 // a padded row for each odor
	totals    []float32 // the rows' sums
	scales    []float64
	codes     []uint64
}

func (e *Engine) newBatch() *Batch {
	n := e.batchSize
	return &Batch{
		receptors: e.receptors, mask: ones(e.receptors), values: simd.Aligned[float32](n * len(e.factors)),
		totals: simd.Aligned[float32](n), scales: make([]float64, n), codes: make([]uint64, n*simd.Words(e.receptors)),
	}
}

func (b *Batch) resize(n int) {
	b.values, b.totals, b.scales, b.codes = b.values[:n*len(b.mask)], b.totals[:n], b.scales[:n], b.codes[:n*simd.Words(b.receptors)]
}

func (b *Batch) padded(i int) []float32 { return b.values[i*len(b.mask):][:len(b.mask)] }

// Len is the number of odors.
func (b *Batch) Len() int { return len(b.totals) }

// Row is a view of the values of odor i.
func (b *Batch) Row(i int) []float32 { return b.padded(i)[:b.receptors] }

// Total is the sum of Row(i).
func (b *Batch) Total(i int) float32 { return b.totals[i] }

// Scale turns Row(i) into excitations.
func (b *Batch) Scale(i int) float64 { return b.scales[i] }

// Mix sets the excitations of b to those of x plus weight times those of y,
// for a weight ≥ 0 of any scale. The batch b may be x or y.
func (b *Batch) Mix(x, y *Batch, weight float64) {
	b.resize(x.Len())
	for i := range b.scales {
		sx, sy := x.scales[i], weight*y.scales[i]
		wx, wy := float32(1), float32(1)
		switch {
		case y.totals[i] == 0 || sy == 0:
			b.scales[i], wy = sx, 0
		case x.totals[i] == 0:
			b.scales[i], wx = sy, 0
		case sx > sy:
			b.scales[i], wy = sx, float32(sy/sx)
		case sx < sy:
			b.scales[i], wx = sy, float32(sx/sy)
		default:
			b.scales[i] = sx
		}
		simd.Mix(b.padded(i), x.padded(i), y.padded(i), wx, wy)
	}
	simd.Totals(b.totals, b.values, b.mask)
}

// Codes returns the odors' codes under global inhibition of strength α (Eq. 2),
// one after the other, with channel n in bit n%64 of word n/64. The
// result is overwritten by the next call.
func (b *Batch) Codes(alpha float64) []uint64 {
	share := min(alpha/float64(b.receptors), 2) * tieMargin
	simd.Above(b.codes, b.values, b.totals, len(b.mask), float32(share))
	return b.codes
}
