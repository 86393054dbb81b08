package numeric

import (
	"math"
	"strconv"
)

// Snap turns 9.999999999999998 into the 10 that was meant, which also lets
// different ranges share their cached points.
func Snap(x float64) float64 {
	short, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64)
	if err == nil && math.Abs(short-x) <= 4e-15*math.Abs(x) {
		return short
	}
	return x
}
