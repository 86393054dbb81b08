package engine

import (
	"math/bits"

	"odorcode/internal/simd"
)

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

// NewBatch returns an empty batch, to be filled by [Batch.Set] or [Batch.Mix].
func (e *Engine) NewBatch() *Batch {
	n := e.batchSize
	b := &Batch{
		receptors: e.receptors, mask: ones(e.receptors), values: simd.Aligned[float32](n * len(e.factors)),
		totals: simd.Aligned[float32](n), scales: make([]float64, n), codes: make([]uint64, n*simd.Words(e.receptors)),
	}
	b.resize(0)
	return b
}

func (b *Batch) resize(n int) {
	b.values, b.totals, b.scales, b.codes = b.values[:n*len(b.mask)], b.totals[:n], b.scales[:n], b.codes[:n*b.Words()]
}

func (b *Batch) padded(i int) []float32 { return b.values[i*len(b.mask):][:len(b.mask)] }

// Len is the number of odors.
func (b *Batch) Len() int { return len(b.totals) }

// Words is the length of a code.
func (b *Batch) Words() int { return simd.Words(b.receptors) }

// Row is a view of the values of odor i. After changing them, call [Batch.Refresh].
func (b *Batch) Row(i int) []float32 { return b.padded(i)[:b.receptors] }

// Total is the sum of Row(i).
func (b *Batch) Total(i int) float32 { return b.totals[i] }

// Scale turns Row(i) into excitations.
func (b *Batch) Scale(i int) float64 { return b.scales[i] }

// Excitations writes the excitations of odor i, in true units, to dst.
func (b *Batch) Excitations(dst []float64, i int) {
	row, scale := b.Row(i), b.scales[i]
	dst = dst[:len(row)]
	for n, v := range row {
		dst[n] = scale * float64(v)
	}
}

// Refresh sums the rows again.
func (b *Batch) Refresh() { simd.Totals(b.totals, b.values, b.mask) }

// Set makes b a copy of x.
func (b *Batch) Set(x *Batch) {
	b.resize(x.Len())
	copy(b.values, x.values)
	copy(b.totals, x.totals)
	copy(b.scales, x.scales)
}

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
	b.Refresh()
}

// Codes returns the odors' codes under global inhibition of strength α (Eq. 2),
// [Batch.Words] words for each, with channel n in bit n%64 of word n/64. The
// result is overwritten by b's next Codes or CountActive.
func (b *Batch) Codes(alpha float64) []uint64 {
	share := min(alpha/float64(b.receptors), 2) * tieMargin
	simd.Above(b.codes, b.values, b.totals, len(b.mask), float32(share))
	return b.codes
}

// CountActive adds 1 to histogram[k] for each odor whose code has k active channels.
func (b *Batch) CountActive(histogram []int64, alpha float64) {
	codes, words := b.Codes(alpha), b.Words()
	if words == 1 {
		for _, code := range codes {
			histogram[bits.OnesCount64(code)]++
		}
		return
	}
	for ; len(codes) > 0; codes = codes[words:] {
		active := 0
		for _, word := range codes[:words] {
			active += bits.OnesCount64(word)
		}
		histogram[active]++
	}
}

// Distance is the Hamming distance between two codes of equal length.
func Distance(a, b []uint64) int {
	d := 0
	for i, word := range a {
		d += bits.OnesCount64(word ^ b[i])
	}
	return d
}
