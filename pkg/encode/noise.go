package encode

import (
	"math"
	"math/rand/v2"

	"odorcode/internal/check"
)

// Noise disturbs each excitation independently before a rule sees it:
//
//	e → max(0, e·η + ε),
//
// with η log-normal of mean 1, and ε Gaussian of mean 0.
type Noise struct {
	Multiplicative float64 // the standard deviation of η
	Additive       float64 // the standard deviation of ε, in units of excitation
}

// Validate reports a strength that is out of range.
func (n Noise) Validate() error {
	return check.First(
		check.Between("noise", n.Multiplicative, 0, 1e3),
		check.Between("additive-noise", n.Additive, 0, 1e100))
}

// Apply disturbs the excitations in place.
func (n Noise) Apply(excitation []float64, r *rand.Rand) {
	width := math.Sqrt(math.Log1p(n.Multiplicative * n.Multiplicative))
	for k, e := range excitation {
		if n.Multiplicative > 0 {
			e *= math.Exp(width * (r.NormFloat64() - width/2))
		}
		if n.Additive > 0 {
			e = max(0, e+n.Additive*r.NormFloat64())
		}
		excitation[k] = e
	}
}
