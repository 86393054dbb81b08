package figure

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"

	"odorcode/pkg/figure/internal/canvas"
)

func TestMarkup(t *testing.T) {
	for line, want := range map[string][]run{
		"N_R = 32":    {{"N", true, 0}, {"R", false, subscript}, {" = 32", false, 0}},
		"⟨aₙ⟩":        {{"⟨", false, 0}, {"a", true, 0}, {"n", true, subscript}, {"⟩", false, 0}},
		"c_{tot}":     {{"c", true, 0}, {"tot", false, subscript}},
		"10^{−3}":     {{"10", false, 0}, {"−3", false, superscript}},
		"size $s$":    {{"size ", false, 0}, {"s", true, 0}},
		"σ/μ":         {{"σ", true, 0}, {"/", false, 0}, {"μ", true, 0}},
		"upper_bound": {{"upper_bound", false, 0}},
		"5 $ a_{ b^":  {{"5 $ a_{ b^", false, 0}},
	} {
		if got := parse(line); !slices.Equal(got, want) {
			t.Errorf("%q is set as %v, want %v", line, got, want)
		}
	}
}

func TestLiteralTextIsOneUprightRun(t *testing.T) {
	r, alphabet := rand.New(rand.NewPCG(1, 2)), []rune(`aN_^${}\ α₁ₙ2`)
	for range 2000 {
		name := make([]rune, 1+r.IntN(8))
		for i := range name {
			name[i] = alphabet[r.IntN(len(alphabet))]
		}
		parse(string(name)) // Any markup parses.
		if got := parse(Literal(string(name))); !slices.Equal(got, []run{{text: string(name)}}) {
			t.Fatalf("%q is set as %v", string(name), got)
		}
	}
}

func TestFontHasTheSymbols(t *testing.T) {
	const symbols = "ηταβγζκλμνξρσêĉ⟨⟩ₙ₁⁻⁰¹²³⁴⁵⁶⁷⁸⁹−×≥≈±→’…"
	for _, italic := range []bool{false, true} {
		face := run{italic: italic}.face(textStyle(10, 0, 0).Font)
		if !strings.HasPrefix(face.Name(), string(canvas.Sans.Typeface)) {
			t.Fatalf("the font is %s", face.Name())
		}
		for _, r := range symbols {
			if index, err := face.Face.GlyphIndex(nil, r); index == 0 || err != nil {
				t.Errorf("%s lacks %q", face.Name(), r)
			}
		}
	}
}

func labelsOf(marks []plot.Tick) string {
	var labels []string
	for _, m := range marks {
		if !m.IsMinor() {
			labels = append(labels, m.Label)
		}
	}
	return strings.Join(labels, " ")
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		ticker ticks
		lo, hi float64
		want   string
	}{
		{ticks{}, 0, 2.5, "0 0.5 1.0 1.5 2.0 2.5"},
		{ticks{}, -0.31, 0.3, "−0.2 0 0.2"},
		{ticks{}, 0, 3e-4, "0 5×10⁻⁵ 10⁻⁴ 1.5×10⁻⁴ 2×10⁻⁴ 2.5×10⁻⁴ 3×10⁻⁴"},
		{ticks{whole: true}, 0.9, 3.1, "1 2 3"},
		{ticks{log: true}, 1e-3, 1, "10⁻³ 10⁻² 10⁻¹ 10⁰"},
		{ticks{log: true}, 0.3, 250, "1 10 100"},
		{ticks{log: true}, 1, 24, "1 2 5 10 20"},
		{ticks{log: true}, 2, 4, "2.0 2.5 3.0 3.5 4.0"},
		{ticks{log: true}, 1e-24, 1, "10⁻²⁴ 10⁻²⁰ 10⁻¹⁶ 10⁻¹² 10⁻⁸ 10⁻⁴ 10⁰"},
	} {
		if got := labelsOf(c.ticker.Ticks(c.lo, c.hi)); got != c.want {
			t.Errorf("%+v from %g to %g: %s, want %s", c.ticker, c.lo, c.hi, got, c.want)
		}
	}
}

func TestEveryRangeHasTwoLabelsAndNoneTwice(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		lo := math.Pow(10, 40*r.Float64()-20)
		hi := lo * (1 + math.Pow(10, 16*r.Float64()-8))
		ticker := ticks{log: r.IntN(2) == 0, room: 12 * r.Float64()}
		labels := strings.Fields(labelsOf(ticker.Ticks(lo, hi)))
		if n := len(labels); n < 2 || len(slices.Compact(labels)) < n {
			t.Fatalf("%+v from %g to %g: %v", ticker, lo, hi, labels)
		}
	}
}
