package numeric

import (
	"math"
	"testing"

	"odorcode/internal/testkit"
)

func TestIntegrateResolvesAndBoundsItsError(t *testing.T) {
	for name, c := range map[string]struct {
		f        func(float64) float64
		from, to float64
		want     float64
	}{
		"oscillating": {func(x float64) float64 { return math.Cos(500 * x) }, 0, 3, math.Sin(1500) / 500},
		"far tail":    {NormalDensity, 30, 38, NormalTail(30)},
		"kink":        {math.Abs, -1, 2.5, 3.625},
	} {
		got, err := Integrate(func(x float64) (float64, float64) {
			return c.f(x), 2e-13 * math.Abs(c.f(x))
		}, Breaks(c.from, c.to, 1), 1e-13)
		if !testkit.Near(got, c.want, err) || !testkit.AtMost(err, 1e-9*math.Abs(c.want)) {
			t.Errorf("%s: %g ± %g, want %g", name, got, err, c.want)
		}
	}
}

func TestRoot(t *testing.T) {
	for name, c := range map[string]struct {
		f     func(float64) float64
		want  float64
		calls int
	}{
		"smooth":     {func(x float64) float64 { return x*x - 2 }, math.Sqrt2, 12},
		"infinite":   {func(x float64) float64 { return math.Log(max(0, 3-x)) }, 2, 12},
		"step":       {func(x float64) float64 { return math.Copysign(1, x-1.3) }, 1.3, 50},
		"at the end": {func(x float64) float64 { return x + 1e-17 }, 0, 2},
	} {
		calls := 0
		got := Root(func(x float64) float64 { calls++; return c.f(x) }, 0, 5, 1e-13)
		if !testkit.Near(got, c.want, 1e-13) || calls > c.calls {
			t.Errorf("%s: %v after %d calls, want %v after %d", name, got, calls, c.want, c.calls)
		}
	}
}
