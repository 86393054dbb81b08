package engine

import (
	"math"
	"slices"
)

const (
	cellBits  = 14 // the low bits of a float32, which a Binner's table ignores
	edgeGuard = 32 // units in the last place within which float32 cannot tell on which side of an edge a value is
)

// A Binner sorts signals over their mean into the bins between rising edges.
// It is safe for concurrent use.
type Binner struct {
	edges []int32  // their bits, between two that no value reaches
	table []uint32 // for the high bits of a value, from those of first on, a bin that is not past its own
	first int32
}

// NewBinner takes finite, rising edges.
func NewBinner(edges []float64) *Binner {
	b := &Binner{edges: []int32{math.MinInt32}}
	for _, edge := range edges {
		bits := int32(-2 * edgeGuard) // below every value, as no signal is negative
		if edge > 0 {
			bits = int32(math.Float32bits(float32(min(edge, 1e30))))
		}
		b.edges = append(b.edges, bits)
	}
	last := max(b.edges[len(edges)], 0) >> cellBits
	b.first = max(last-32*octave>>cellBits, 0)
	for cell := b.first; cell <= last+1; cell++ {
		bin, _ := slices.BinarySearch(b.edges[1:], cell<<cellBits)
		b.table = append(b.table, uint32(bin))
	}
	b.table[0], b.edges = 0, append(b.edges, math.MaxInt32)
	return b
}

// Bins writes, for each channel of odor i, how many edges lie at or below its signal
// over the mean. It reports false, and leaves the answer to float64, if the odor is
// empty or a value is too near an edge.
func (b *Binner) Bins(dst []uint32, in *Batch, i int) bool {
	weight := in.perMean(in.Total(i))
	if !(weight > 1/mostWeight && weight < mostWeight && in.scales[i] > 0) {
		return false
	}
	row, edges, table, perMean := in.Row(i), b.edges, b.table, float32(weight)
	dst, first, last := dst[:len(row)], b.first, uint(len(table)-1)
	for n, x := range row {
		bits := int32(math.Float32bits(x*perMean)) + edgeGuard
		bin := table[min(uint(max(bits>>cellBits-first, 0)), last)]
		bin += uint32(edges[bin+1]-1-bits) >> 31 // a cell seldom has a second edge, so the loop's branch is predictable
		for bits >= edges[bin+1] {
			bin++
		}
		if bits-2*edgeGuard < edges[bin] {
			return false
		}
		dst[n] = bin
	}
	return true
}
