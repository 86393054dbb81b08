package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"odorcode/internal/check"
	"odorcode/pkg/encode"
)

// A threshold returns the level that a rule sets for some excitations, and
// writes its derivative by each of them to slopes.
type threshold func(excitation, slopes []float64) float64

// thresholdOf takes a rule apart into its threshold, and the susceptibilities
// that multiply it, which may be nil.
func thresholdOf(rule encode.Rule) (threshold, []float64, error) {
	switch r := rule.(type) {
	case encode.Global:
		return func(e, slopes []float64) float64 {
			fill(slopes, r.Alpha/float64(len(e)))
			return r.Threshold(e)
		}, r.Susceptibility, nil
	case encode.Fixed:
		return func(_, slopes []float64) float64 {
			clear(slopes)
			return r.Threshold
		}, nil, nil
	case encode.Divisive:
		return func(e, slopes []float64) float64 {
			inhibition := r.Gain * floats.Sum(e)
			level := math.Pow(math.Pow(r.Sigma, 1.5)+math.Pow(inhibition, 1.5), 1/1.5)
			fill(slopes, r.Gain*math.Sqrt(inhibition/level))
			return level
		}, nil, nil
	case encode.Primacy:
		return func(e, slopes []float64) float64 { return cut(e, slopes, r.Winners) }, nil, nil
	}
	return nil, nil, check.Unsupported("a matrix can be optimised for encode.Global, Fixed, Primacy and Divisive, whose thresholds have gradients, but not for %T", rule)
}

// cut returns the level midway between the last winner and the first loser.
func cut(excitation, slopes []float64, winners int) float64 {
	losers := len(excitation) - winners
	if winners == 0 || losers == 0 {
		clear(slopes)
		return 0
	}
	copy(slopes, excitation)
	slices.Sort(slopes)
	low, high := slopes[losers-1], slopes[losers]
	clear(slopes)
	slopes[slices.Index(excitation, low)] += 0.5
	slopes[slices.Index(excitation, high)] += 0.5
	return (low + high) / 2
}

func fill(x []float64, value float64) {
	for i := range x {
		x[i] = value
	}
}
