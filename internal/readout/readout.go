// Package readout trains linear classifiers of binary codes.
package readout

import (
	"context"
	"math/bits"

	"odorcode/pkg/encode"
)

// Linear says "present" when w · a + b > 0.
type Linear struct {
	Weights []float64
	Bias    float64
}

// Says reports whether the readout takes the target to be in the odor of a code.
func (l Linear) Says(code encode.Code) bool { return l.drive(code) > 0 }

func (l Linear) drive(code encode.Code) float64 {
	sum := l.Bias
	for w, word := range code {
		for ; word != 0; word &= word - 1 {
			sum += l.Weights[64*w+bits.TrailingZeros64(word)]
		}
	}
	return sum
}

// addTo adds x to the entry of each active channel.
func addTo(sums []float64, code encode.Code, x float64) {
	for w, word := range code {
		for ; word != 0; word &= word - 1 {
			sums[64*w+bits.TrailingZeros64(word)] += x
		}
	}
}

// Trials are the codes to learn from, one after the other. The target is absent
// from the first, present in the second, and so on in turn.
type Trials struct {
	Channels int
	Codes    []uint64
}

// all yields each code, with 1 if the target was present and 0 if not.
func (t Trials) all(yield func(code encode.Code, present int) bool) {
	words := (t.Channels + 63) / 64
	for k := 0; k*words < len(t.Codes) && yield(t.Codes[k*words:][:words], k%2); k++ {
	}
}

// A Trainer learns from at least two trials.
type Trainer func(context.Context, Trials) (Linear, error)

// Hebbian says "present" when (a − (m₁ + m₀)/2) · (m₁ − m₀) > 0, where m₁ and m₀ are
// the mean codes with and without the target.
func Hebbian(_ context.Context, t Trials) (Linear, error) {
	var trials [2]float64
	counts := [2][]float64{make([]float64, t.Channels), make([]float64, t.Channels)}
	for code, present := range t.all {
		trials[present]++
		addTo(counts[present], code, 1)
	}
	l := Linear{Weights: make([]float64, t.Channels)}
	for n := range l.Weights {
		without, with := counts[0][n]/trials[0], counts[1][n]/trials[1]
		l.Weights[n] = with - without
		l.Bias -= float64(l.Weights[n] * (with + without) / 2)
	}
	return l, nil
}
