package stage

import (
	"math"
	"testing"
)

func TestDivisiveIsTheFormulaOfOlsen(t *testing.T) {
	const sigma, m = 12, 10.63 / 190
	s := made(t, divisivePart, 3, 1, map[string]float64{"half-max": sigma, "suppression": m})
	olsen := func(e, total float64) float64 {
		return math.Pow(e, 1.5) / (math.Pow(e, 1.5) + math.Pow(sigma, 1.5) + math.Pow(m*total, 1.5))
	}
	wantResponse(t, s, []float64{150, 0, 7}, olsen(150, 157), 0, olsen(7, 157))
	wantResponse(t, divisive{0, 0.25}, []float64{0, 0}, 0, 0)
	wantResponse(t, divisive{0, 0.25}, []float64{1e250, 3e250}, 0.5, 1/(1+math.Pow(3, -1.5)))
}
