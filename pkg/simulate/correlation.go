package simulate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"odorcode/pkg/encode"
)

const (
	// fewestCoincidences is how often channels must be active together, in the
	// samples or by chance, for a correlation to mean anything.
	fewestCoincidences = 10

	// The error of a mean over unlike pairs comes from the first samples, at
	// most this many of them and of their words.
	mostKept, mostKeptWords = 1 << 16, 1 << 18
)

// Correlation estimates ρ, the Pearson correlation of two channels' activities
// averaged over all pairs. Where channels differ, those that never changed are
// left out, and the note says how many. If activity is too rare, ρ is NaN.
func Correlation(ctx context.Context, m Model, rules []encode.Rule, opt Options) ([]Estimate, error) {
	j, err := newJob("correlation", m, rules, opt)
	if err != nil {
		return nil, err
	}
	keptWords := j.words * int(min(opt.Samples, mostKept, int64(mostKeptWords/j.words)))
	j.tallyBytes = 8 * j.channels
	if slices.ContainsFunc(j.limits, func(r codeLimits) bool { return !r.exchangeable() }) {
		j.tallyBytes = 8 * (triangle(j.channels) + keptWords)
	}
	return estimateEach(ctx, j, func(r codeLimits) correlationTally {
		if r.exchangeable() {
			return newCountTally(r)
		}
		return newPairTally(r, opt.Samples, keptWords)
	}, correlationTally.correlation)
}

type correlationTally interface {
	tally
	correlation() Estimate
}

var (
	tooFewChannels = notEstimable("a correlation needs two channels that change, and there were fewer")
	tooRare        = notEstimable("the channels change too rarely to estimate their correlation: raise the samples")
)

// correlation solves var K = N_R ⟨a⟩(1 − ⟨a⟩)(1 + (N_R − 1) ρ), which holds for
// exchangeable channels. The error follows from each sample's influence on ρ.
func (t countTally) correlation() Estimate {
	channels := float64(t.channels)
	k := t.scatter(func(k float64) float64 { return k })
	a := k.mean / channels
	binomial := channels * a * (1 - a)
	if channels < 2 || binomial == 0 {
		return tooFewChannels
	}
	if t.certain() {
		return Estimate{Value: -1 / (channels - 1)}
	}
	rarer := t.scatter(func(k float64) float64 { // pairs in the rarer of the two states
		if a > 0.5 {
			k = channels - k
		}
		return k * (k - 1) / 2
	})
	chance := channels * (channels - 1) / 2 * min(a, 1-a) * min(a, 1-a)
	if k.n < 2 || k.n*max(rarer.mean, chance) < fewestCoincidences {
		return tooRare
	}
	ratio := k.variance() / binomial
	influence := t.scatter(func(x float64) float64 {
		x -= k.mean
		return (x*x - ratio*(1-2*a)*x) / binomial
	})
	coincidence := 2 / (k.n * binomial) // as in the covariance
	return Estimate{
		Value:  (ratio - 1) / (channels - 1),
		StdErr: math.Hypot(math.Sqrt(influence.variance()/(k.n-1)), coincidence) / (channels - 1),
	}
}

// A channel that changes, standardised.
type channel struct {
	n               int
	activity, width float64
	partners        float64 // the sum of its correlations with the others
}

// correlation averages over the pairs of channels that change.
func (t *pairTally) correlation() Estimate {
	var channels []channel
	for n := range t.channels {
		if a := t.both(n, n) / t.samples; a > 0 && a < 1 {
			channels = append(channels, channel{n: n, activity: a, width: math.Sqrt(a * (1 - a))})
		}
	}
	if len(channels) < 2 {
		return tooFewChannels
	}
	var sum, seen, chance float64
	for i := range channels {
		x := &channels[i]
		for k := range channels[:i] {
			y := &channels[k]
			covariance := t.both(x.n, y.n)/t.samples - x.activity*y.activity
			rho := covariance / (x.width * y.width)
			sum, x.partners, y.partners = sum+rho, x.partners+rho, y.partners+rho

			rarer := min(x.activity, 1-x.activity) * min(y.activity, 1-y.activity)
			if (x.activity > 0.5) != (y.activity > 0.5) {
				covariance = -covariance
			}
			seen, chance = seen+rarer+covariance, chance+rarer
		}
	}
	if t.samples*max(seen, chance) < fewestCoincidences {
		return tooRare
	}
	pairs := float64(triangle(len(channels) - 1))
	e := Estimate{Value: sum / pairs, StdErr: t.errorOfSum(channels) / pairs}
	if left := t.channels - len(channels); left > 0 {
		e.Note = fmt.Sprintf("%d of the %d channels never changed, and are left out", left, t.channels)
	}
	return e
}

// errorOfSum returns the standard error of the sum of all correlations. With z
// for the standardised activities, a sample's influence on that of one pair is
// z_n z_m − ρ_nm (z_n² + z_m²)/2.
func (t *pairTally) errorOfSum(channels []channel) float64 {
	var influence scatter
	for code := range slices.Chunk(t.kept, len(encode.NewCode(t.channels))) {
		var sum, squares float64
		for _, c := range channels {
			z := -c.activity / c.width
			if encode.Code(code).Active(c.n) {
				z += 1 / c.width
			}
			sum, squares = sum+z, squares+z*z*(1+c.partners)
		}
		influence.add((sum*sum-squares)/2, 1)
	}
	// Two channels that are too rare to meet in the kept samples add 1 to the
	// variance, as any two independent ones do.
	variance := influence.variance()
	for i, x := range channels {
		for _, y := range channels[:i] {
			variance += math.Exp(-influence.n * min(x.activity, 1-x.activity) * min(y.activity, 1-y.activity))
		}
	}
	return math.Sqrt(variance / (t.samples - 1))
}
