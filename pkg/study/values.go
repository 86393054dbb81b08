package study

import (
	"math"
	"slices"
	"strconv"
)

// Values are the values that one parameter takes in a grid.
type Values []float64

// Range returns n evenly spaced values, both ends included.
func Range(from, to float64, n int) Values {
	return spaced(from, to, n, func(k, steps float64) float64 { return from + (to-from)*k/steps })
}

// LogRange returns n values that are evenly spaced in their logarithm, both ends included.
func LogRange(from, to float64, n int) Values {
	return spaced(from, to, n, func(k, steps float64) float64 { return from * math.Pow(to/from, k/steps) })
}

func spaced(from, to float64, n int, at func(k, steps float64) float64) Values {
	values := make(Values, max(n, 0))
	for k := range values {
		switch k {
		case 0:
			values[k] = from
		case n - 1:
			values[k] = to
		default:
			values[k] = snap(at(float64(k), float64(n-1)))
		}
	}
	return values
}

// snap turns 9.999999999999998 into the 10 that was meant, which also lets
// different ranges share their cached points.
func snap(x float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64)
	if err == nil && math.Abs(short-x) <= 4e-15*math.Abs(x) {
		return short
	}
	return x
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

// value is a parameter's value at a point, and 0 where it plays no part.
func (v Values) value() float64 {
	if len(v) == 0 {
		return 0
	}
	return v[0]
}

func (v Values) count() int { return int(v.value()) }

func (v Values) anyPositive() bool {
	return slices.ContainsFunc(v, func(x float64) bool { return x > 0 })
}
