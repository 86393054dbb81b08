package testkit

import (
	"math"
	"testing"
)

func TestComparisons(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		holds func(x, y float64) bool
		want  [3]bool // for 1, 2 and 2.5 against 2
	}{
		"Near":         {func(x, y float64) bool { return Near(x, y, 0.5) }, [3]bool{false, true, true}},
		"NearRelative": {func(x, y float64) bool { return NearRelative(-x, -y, 0.25) }, [3]bool{false, true, true}},
		"AtMost":       {AtMost, [3]bool{true, true, false}},
		"AtLeast":      {AtLeast, [3]bool{false, true, true}},
		"Below":        {Below, [3]bool{true, false, false}},
		"Above":        {Above, [3]bool{false, false, true}},
	} {
		if got := [3]bool{c.holds(1, 2), c.holds(2, 2), c.holds(2.5, 2)}; got != c.want {
			t.Errorf("%s gives %v, want %v", name, got, c.want)
		}
		if c.holds(nan, 2) || c.holds(2, nan) {
			t.Errorf("%s accepts NaN", name)
		}
	}
	if Near(1, 1, nan) || Near(1, 2, math.Inf(1)) {
		t.Error("Near accepts a tolerance that is not finite")
	}
}
