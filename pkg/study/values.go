package study

import (
	"math"
	"math/big"
	"slices"

	"odorcode/internal/numeric"
)

// Values are the values that one parameter takes in a grid.
type Values []float64

// Range returns n evenly spaced values, both ends included.
func Range(from, to float64, n int) Values {
	return spaced(from, to, n, func(k, steps int) float64 { return from + (to-from)*float64(k)/float64(steps) })
}

// LogRange returns n values that are evenly spaced in their logarithm, both ends included.
func LogRange(from, to float64, n int) Values {
	return spaced(from, to, n, func(k, steps int) float64 { return geometric(from, to, k, steps) })
}

// geometric returns the x with xⁿ = aⁿ⁻ᵏ bᵏ. The last bit of math.Pow depends on
// the CPU, and would reach the cache's keys, so a Newton step in high precision
// rounds it correctly.
func geometric(a, b float64, k, n int) float64 {
	x := a * math.Pow(b/a, float64(k)/float64(n))
	if !(a > 0 && x > 0 && x <= math.MaxFloat64) {
		return math.NaN()
	}
	ratio := power(a, n-k)
	ratio.Mul(ratio, power(b, k)).Quo(ratio, power(x, n))
	excess, _ := ratio.Sub(ratio, big.NewFloat(1)).Float64()
	return x + x*excess/float64(n)
}

func power(x float64, n int) *big.Float {
	result, square := big.NewFloat(1).SetPrec(128), big.NewFloat(x).SetPrec(128)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result.Mul(result, square)
		}
		square.Mul(square, square)
	}
	return result
}

func spaced(from, to float64, n int, at func(k, steps int) float64) Values {
	values := make(Values, max(n, 0))
	for k := range values {
		switch k {
		case 0:
			values[k] = from
		case n - 1:
			values[k] = to
		default:
			values[k] = numeric.Snap(at(k, n-1))
		}
	}
	return values
}

// Rounded returns the values as whole numbers, without the repeats that
// rounding makes. It turns a range into a range of counts.
func (v Values) Rounded() Values {
	rounded := make(Values, len(v))
	for k, x := range v {
		rounded[k] = math.Round(x)
	}
	return slices.Compact(rounded)
}
