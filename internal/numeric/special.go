package numeric

import "math"

// NormalTail returns P(Z > z) for a standard normal Z, to full relative
// precision however far out z is.
func NormalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// NormalDensity returns the standard normal density.
func NormalDensity(z float64) float64 { return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi) }

// BinaryEntropy returns the entropy in bits of a channel that is active with probability p.
func BinaryEntropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -(p*math.Log(p) + (1-p)*math.Log1p(-p)) / math.Ln2
}
