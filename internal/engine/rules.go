package engine

import (
	"math"

	"odorcode/internal/simd"
)

// Each rule in this file returns the odors' codes one after the other, with
// channel n in bit n%64 of word n/64. The next rule on the batch overwrites them.

// tieMargin raises a threshold that is made from a row's sum by more than
// rounding can lower it, so that a channel that ties with it is silent.
const tieMargin = 1 + 0x1p-20

// share is the part of a row's sum that is α times its mean.
func (b *Batch) share(alpha float64) float32 {
	return float32(min(alpha/float64(b.receptors), 2) * tieMargin)
}

// Codes applies global inhibition of strength α (Eq. 2).
func (b *Batch) Codes(alpha float64) []uint64 {
	simd.Above(b.codes, b.values, b.sums(), len(b.mask), b.share(alpha))
	return b.codes
}

// Susceptible is [Batch.Codes] with a factor on each channel's threshold. It uses
// the batch excess, and returns that one's codes.
func (b *Batch) Susceptible(alpha float64, susceptibility Factors, excess *Batch) []uint64 {
	excess.reshape(b.Len(), b.receptors)
	share := alpha * susceptibility.scale / float64(b.receptors) * tieMargin
	for i, total := range b.sums() {
		excess.weights[i] = [2]float32{1, -float32(min(min(share, mostWeight)*float64(total), math.MaxFloat32))}
	}
	simd.Blend(excess.values, b.values, susceptibility.values, excess.weights)
	clear(excess.thresholds)
	return excess.aboveThresholds()
}

// Above activates the channels whose signal is above a threshold of at least 0,
// exactly as if they were compared in float64.
func (b *Batch) Above(threshold float64) []uint64 {
	for i, scale := range b.scales {
		if i > 0 && scale == b.scales[i-1] {
			b.thresholds[i] = b.thresholds[i-1]
		} else {
			b.thresholds[i] = lastSilent(threshold, scale)
		}
	}
	return b.aboveThresholds()
}

// lastSilent returns the largest value whose product with scale is not above the threshold.
func lastSilent(threshold, scale float64) float32 {
	const largest = 0x7f7fffff
	signal := func(bits uint32) float64 { return scale * float64(math.Float32frombits(bits)) }
	if !(signal(largest) > threshold) {
		return math.MaxFloat32
	}
	bits := min(math.Float32bits(float32(threshold/scale))&^(1<<31), largest) // the nearest, so one too many at most
	if bits > 0 && signal(bits) > threshold {
		bits--
	}
	return math.Float32frombits(bits)
}

// AboveEach is [Batch.Above] with a threshold that rises with the sum of an odor's signal.
func (b *Batch) AboveEach(threshold func(intensity float64) float64) []uint64 {
	for i, total := range b.sums() {
		b.thresholds[i] = lastSilent(threshold(b.scales[i]*float64(total)*tieMargin), b.scales[i])
	}
	return b.aboveThresholds()
}

func (b *Batch) aboveThresholds() []uint64 {
	simd.Above(b.codes, b.values, b.thresholds, len(b.mask), 1)
	return b.codes
}

// Leaders activates the channels above an odor's (winners + 1)-th largest. So those that
// tie across the cut stay silent, as do those with no signal.
func (b *Batch) Leaders(winners int) []uint64 {
	words := simd.Words(b.receptors)
	switch {
	case winners >= b.receptors:
		return b.Above(0)
	case b.receptors <= simd.MaxLeaders && simd.Vectorized():
		simd.Leaders(b.codes, b.values, b.receptors, winners)
	default:
		for i, total := range b.totals {
			row := b.padded(i)
			b.thresholds[i] = b.search.cut(row, winners, total)
			simd.Above(b.codes[i*words:][:words], row, b.thresholds[i:i+1], len(row), 1) // while the row is in the cache
		}
	}
	for i, scale := range b.scales {
		if scale == 0 {
			clear(b.codes[i*words:][:words])
		}
	}
	return b.codes
}
