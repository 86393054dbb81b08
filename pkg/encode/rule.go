package encode

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"odorcode/internal/check"
)

// Rule turns excitations into a code. It must be safe for concurrent use.
type Rule interface {
	// Encode sets the active channels of code, which starts out silent. It
	// must not change or keep excitation.
	Encode(code Code, excitation []float64)
}

// Validate reports why one of this package's rules cannot serve that many
// receptors. A rule from elsewhere is taken as it is.
func Validate(rule Rule, receptors int) error {
	switch rule := rule.(type) {
	case nil:
		return errors.New("there is no rule: the paper's is encode.Global")
	case interface{ validate(receptors int) error }:
		return rule.validate(receptors)
	}
	return nil
}

// Global is the paper's rule (Eqs. 2 and 3). A channel is active when
//
//	e_n > γ = α Σ_m e_m / N_R.
type Global struct {
	Alpha float64 // α, the strength of inhibition

	// Susceptibility multiplies the threshold channel by channel; nil means all 1.
	Susceptibility []float64
}

// Threshold returns γ.
func (g Global) Threshold(excitation []float64) float64 {
	return g.Alpha * (intensity(excitation) / float64(len(excitation)))
}

// Encode implements [Rule].
func (g Global) Encode(code Code, excitation []float64) {
	threshold := g.Threshold(excitation) * tie(excitation)
	if g.Susceptibility == nil {
		setAbove(code, excitation, threshold)
		return
	}
	for n, e := range excitation {
		if e > g.Susceptibility[n]*threshold {
			code.Set(n)
		}
	}
}

func (g Global) validate(receptors int) error {
	if g.Susceptibility != nil && len(g.Susceptibility) != receptors {
		return fmt.Errorf("susceptibility needs a value for each of the %d receptors, but has %d", receptors, len(g.Susceptibility))
	}
	for _, s := range g.Susceptibility {
		if err := check.NonNegative("susceptibility", s); err != nil {
			return err
		}
	}
	return check.NonNegative("alpha", g.Alpha)
}

// Fixed has no inhibition: a channel is active above a constant threshold.
type Fixed struct {
	Threshold float64
}

// Encode implements [Rule].
func (f Fixed) Encode(code Code, excitation []float64) { setAbove(code, excitation, f.Threshold) }

func (f Fixed) validate(int) error { return check.NonNegative("threshold", f.Threshold) }

// Primacy activates the most excited channels. Channels that tie across the
// cut stay silent, as do those with no excitation, so there may be fewer.
type Primacy struct {
	Winners int // K
}

// Encode implements [Rule].
func (p Primacy) Encode(code Code, excitation []float64) {
	setAbove(code, excitation, largest(excitation, p.Winners+1))
}

func (p Primacy) validate(receptors int) error {
	return check.Between("winners", p.Winners, 0, receptors)
}

// largest returns the k-th largest excitation, or 0 if there are fewer.
func largest(excitation []float64, k int) float64 {
	var buffer [64]float64
	switch {
	case k > len(excitation):
		return 0
	case k > len(buffer):
		return slices.Sorted(slices.Values(excitation))[len(excitation)-k]
	}
	top := buffer[:k] // in rising order
	for _, e := range excitation {
		if e > top[0] {
			j := 1
			for ; j < k && top[j] < e; j++ {
				top[j-1] = top[j]
			}
			top[j-1] = e
		}
	}
	return top[0]
}

// Divisive is the normalisation of Olsen, Bhandawat and Wilson (2010). A
// channel is active when its response
//
//	r_n = e_n^1.5 / (e_n^1.5 + σ^1.5 + (m Σ e)^1.5)
//
// is above ½. With σ = 0 this is [Global] at α = m N_R.
type Divisive struct {
	Sigma float64 // σ, the excitation that gives half the response without inhibition
	Gain  float64 // m, the strength of inhibition
}

// Encode implements [Rule].
func (d Divisive) Encode(code Code, excitation []float64) {
	inhibition := d.Gain * intensity(excitation) * tie(excitation)
	threshold := max(d.Sigma, inhibition)
	if low := min(d.Sigma, inhibition); low > 0 {
		ratio := low / threshold
		root := math.Cbrt(1 + float64(ratio*math.Sqrt(ratio)))
		threshold *= root * root
	}
	setAbove(code, excitation, threshold)
}

func (d Divisive) validate(int) error {
	return check.First(check.NonNegative("sigma", d.Sigma), check.NonNegative("gain", d.Gain))
}

func setAbove(code Code, excitation []float64, threshold float64) {
	for n, e := range excitation {
		if e > threshold {
			code.Set(n)
		}
	}
}

// intensity sums in order, so that every CPU rounds alike.
func intensity(excitation []float64) float64 {
	total := 0.0
	for _, e := range excitation {
		total += e
	}
	return total
}

// tie is the factor that lifts a threshold made from the sum of the excitations
// above its own rounding error, so that a tie is silent however it rounds.
func tie(excitation []float64) float64 { return 1 + float64(len(excitation)+4)*0x1p-52 }
