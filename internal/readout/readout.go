// Package readout trains linear classifiers of binary codes.
package readout

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"odorcode/internal/check"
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

// settled is the slope of the summed loss, by any weight, at which training ends.
// The penalty keeps the weights about as near to their optimum.
const settled = 1e-3

// Logistic has the w and b that minimise the summed log loss plus ½‖w‖².
func Logistic(ctx context.Context, t Trials) (Linear, error) {
	var loss float64
	var at []float64
	gradient := make([]float64, t.Channels+1)
	visit := func(x []float64) float64 { // gonum asks for the value and the gradient in turn
		if !floats.Equal(x, at) {
			at, loss = append(at[:0], x...), t.logLoss(x, gradient)
		}
		return loss
	}
	result, err := optimize.Minimize(optimize.Problem{
		Func:   visit,
		Grad:   func(dst, x []float64) { visit(x); copy(dst, gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}, make([]float64, t.Channels+1), &optimize.Settings{GradientThreshold: settled, MajorIterations: 10_000},
		&optimize.LBFGS{Store: 8, Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4, CurvatureFactor: 0.9}})
	if result == nil || ctx.Err() != nil {
		return Linear{}, check.First(ctx.Err(), err)
	}
	// With very many trials, rounding ends the descent before the slope is settled.
	if visit(result.X); !(floats.Norm(gradient, math.Inf(1)) <= settled*max(1, loss/100)) {
		return Linear{}, fmt.Errorf("the logistic readout did not converge (%v)", result.Status)
	}
	return Linear{result.X[:t.Channels], result.X[t.Channels]}, nil
}

// logLoss takes the weights and then the bias, and writes its gradient by them.
func (t Trials) logLoss(x, gradient []float64) float64 {
	l, loss := Linear{x[:t.Channels], x[t.Channels]}, 0.0
	copy(gradient, l.Weights)
	gradient[t.Channels] = 0
	for _, w := range l.Weights {
		loss += float64(w*w) / 2
	}
	for code, present := range t.all {
		sign := float64(2*present - 1)
		margin := sign * l.drive(code)
		odds := math.Exp(-math.Abs(margin))
		miss := odds / (1 + odds) // the probability that the readout gives to the wrong answer
		if loss += math.Log1p(odds); margin < 0 {
			loss, miss = loss-margin, 1-miss
		}
		addTo(gradient, code, -sign*miss)
		gradient[t.Channels] -= sign * miss
	}
	return loss
}
